"""Progress through many searches."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tally:
    """How many searches are done. While `compiling`, the count waits for the engine."""

    done: int
    total: int
    compiling: bool = False
