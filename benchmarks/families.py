"""The drafts that are measured: seeded families, and the reference cases where they are present."""

import csv
import math
import random
import shlex
from dataclasses import dataclass
from pathlib import Path

from seqalloc import Instance, load

SHARED = Path(__file__).resolve().parents[2] / "shared"
UNIFORM = math.inf
NOISES = (0.05, 0.15, 0.4, UNIFORM)


@dataclass(frozen=True)
class Generated:
    """A snake draft whose middle seat is advised.

    Each agent sorts the items by (common rank + 10) times a log-normal draw of spread `noise`, so
    agents agree most on the best items. Even seeds have Borda values, and odd seeds steep ones.
    """

    agents: int
    rounds: int
    noise: float
    seed: int = 0
    spare_items: int = 0

    @property
    def name(self) -> str:
        return f"{self.agents}x{self.rounds}-{noise_name(self.noise)}-seed{self.seed}"

    @property
    def agent(self) -> str:
        return str(self.agents // 2 + 1)

    def load(self) -> Instance:
        rng = random.Random(self.name)
        count = self.agents * self.rounds + self.spare_items
        items = [f"g{rank}" for rank in range(1, count + 1)]

        def ranking() -> list[str]:
            if self.noise == UNIFORM:
                return rng.sample(items, count)
            keys = [(rank + 10) * rng.lognormvariate(0, self.noise) for rank in range(count)]
            return [item for _, item in sorted(zip(keys, items, strict=True))]

        rankings = {str(seat + 1): ranking() for seat in range(self.agents)}
        steep = {item: 10**6 // (25 + place) for place, item in enumerate(rankings[self.agent])}
        values = {self.agent: steep} if self.seed % 2 else None
        return Instance(
            items=items, rankings=rankings, values=values, order="snake", rounds=self.rounds
        )


@dataclass(frozen=True)
class Reference:
    """A row of ../shared/cases/expected.tsv."""

    path: Path
    arguments: tuple[str, ...]
    best_known: int
    upper_bound: int

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def agent(self) -> str:
        return self._options["agent"]

    @property
    def _options(self) -> dict[str, str]:
        flags, values = self.arguments[::2], self.arguments[1::2]
        return {flag.removeprefix("--"): value for flag, value in zip(flags, values, strict=True)}

    def load(self) -> Instance:
        options = self._options
        return load(self.path, **{k: int(v) if k == "rounds" else v for k, v in options.items()})


Case = Generated | Reference


def typical(noise: float, seed: int = 0) -> Generated:
    """The 12x15 family, which has 250 items."""
    return Generated(12, 15, noise, seed, spare_items=70)


def noise_name(noise: float) -> str:
    return "uniform" if noise == UNIFORM else f"noise{round(100 * noise):02}"


def reference_cases() -> list[Reference]:
    """Empty where ../shared is absent."""
    expected = SHARED / "cases" / "expected.tsv"
    if not expected.is_file():
        return []
    return [
        Reference(
            SHARED / row["file"],
            tuple(shlex.split(row["options"])),
            int(row["best"]),
            int(row["upper_bound"]),
        )
        for row in csv.DictReader(expected.read_text().splitlines(), delimiter="\t")
    ]
