"""Series and DataFrames keep their labels. Nothing here imports pandas.

An index of 0, 1, 2, ... is the one that pandas supplies, so it counts as no labels.
"""

from collections.abc import Mapping
from typing import Any


def as_pandas(value: Any) -> Any:
    """A Series or a DataFrame, from one or from its like in another library; else None."""
    if hasattr(value, "to_pandas"):
        value = value.to_pandas()
    return value if hasattr(value, "iloc") else None


def is_keyed(value: object) -> bool:
    """Whether its entries, or its rows, have names."""
    labelled = as_pandas(value)
    if labelled is None:
        return isinstance(value, Mapping)
    labels = labelled.index.tolist()
    return labels != list(range(len(labels))) or labelled.index.name is not None


def entries_of(labelled: Any) -> list[Any]:
    """The cells of a Series, or the rows of a DataFrame, each cell with its own type."""
    if labelled.ndim == 2:
        whole = labelled if labelled.dtypes.nunique() < 2 else labelled.astype(object)
        return [row for _, row in whole.iterrows()]
    return list(labelled.to_numpy()) if labelled.dtype == "float32" else list(labelled.tolist())
