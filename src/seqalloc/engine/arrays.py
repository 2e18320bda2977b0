"""The kinds of array that kernels take.

A kernel's argument also names its axes, as in `Annotated[Ints, "agent item"]`. Axes of one name
must have one length throughout a call. `item+1` is one longer, `2` is fixed, and `_` is free.
"""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

Ints = Annotated[NDArray[np.int64], np.dtype(np.int64)]
SmallInts = Annotated[NDArray[np.int32], np.dtype(np.int32)]
Indices = Annotated[NDArray[np.uint32], np.dtype(np.uint32)]
"""Unsigned, which spares each look-up a check for negative indices."""
Floats = Annotated[NDArray[np.float64], np.dtype(np.float64)]
Flags = Annotated[NDArray[np.bool_], np.dtype(np.bool_)]
