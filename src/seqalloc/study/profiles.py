"""Preference models, and seeded profiles from them."""

import hashlib
import math
from dataclasses import dataclass
from typing import NamedTuple


class Parameter(NamedTuple):
    name: str
    lowest: int
    highest: float
    whole: bool = False


# Samplers of prefsampling.ordinal, with the parameter that each needs.
MODELS: dict[str, Parameter | None] = {
    "impartial": None,
    "impartial_anonymous": None,
    "identity": None,
    "mallows": Parameter("phi", 0, 1),
    "norm_mallows": Parameter("norm_phi", 0, 1),
    "urn": Parameter("alpha", 0, 1e6),
    "stratification": Parameter("weight", 0, 1),
    "euclidean": Parameter("num_dimensions", 1, 100, whole=True),
    "single_peaked_walsh": None,
    "single_peaked_conitzer": None,
    "single_peaked_circle": None,
    "single_crossing": None,
}


@dataclass(frozen=True)
class Model:
    name: str
    parameter: float | None = None

    @property
    def shown_parameter(self) -> str:
        return "" if self.parameter is None else repr(self.parameter).removesuffix(".0")


@dataclass(frozen=True)
class Sample:
    """One sample of one cell. Its seed depends on nothing else in the grid."""

    model: Model
    agents: int
    items: int
    rounds: int | None
    sample: int
    study_seed: int

    @property
    def seed(self) -> int:
        cell = (self.model.name, self.model.shown_parameter, self.agents, self.items)
        text = " ".join(map(str, (self.study_seed, *cell, self.sample)))
        # Six bytes are few enough digits for a spreadsheet to keep.
        return int.from_bytes(hashlib.sha256(text.encode()).digest()[:6])

    @property
    def round_count(self) -> int:
        return self.rounds or math.ceil(self.items / self.agents)

    def rankings(self) -> list[list[int]]:
        import numpy as np
        from prefsampling import ordinal

        rng = np.random.default_rng([self.seed, 1])
        arguments: dict[str, object] = {}
        if parameter := MODELS[self.model.name]:
            arguments[parameter.name] = self.model.parameter
        if self.model.name == "euclidean":
            # Left to itself, a seeded prefsampling puts agent i at the very point of item i.
            dimensions = int(self.model.parameter or 1)
            arguments["voters_positions"] = rng.random((self.agents, dimensions))
            arguments["candidates_positions"] = rng.random((self.items, dimensions))
        sampler = getattr(ordinal, self.model.name)
        rankings = sampler(self.agents, self.items, seed=self.seed, **arguments)
        # Some samplers list similar agents together, which would tie taste to seat.
        return [list(map(int, rankings[index])) for index in rng.permutation(self.agents)]
