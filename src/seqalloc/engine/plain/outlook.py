"""Which floor to sweep at next, judged by what earlier sweeps cost."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

_GROWTH = 5  # of each sweep over the one before
_GROWTH_FOR_A_PROOF = 40
_SHARE_OF_TIME = 0.5  # forecasts run low by up to half


class Effort(NamedTuple):
    floor: int
    states: int
    seconds: float


@dataclass
class FloorChooser:
    """States grow like a power of the floor's depth below the ceiling."""

    ceiling: int
    """The first bound."""
    first_floor: int
    efforts: list[Effort] = field(default_factory=list)

    def add(self, effort: Effort) -> None:
        self.efforts.append(effort._replace(states=max(effort.states, 1)))

    @property
    def last_states(self) -> int:
        return self.efforts[-1].states if self.efforts else -1

    def states_at(self, floor: int) -> float:
        deeper = max(self.ceiling - floor, 1) / (self.ceiling - self.efforts[-1].floor)
        return self.last_states * math.exp(min(self._power() * math.log(deeper), 100))

    def next_floor(self, incumbent: int, seconds_left: float = math.inf) -> int:
        """The incumbent's value if a proof looks near, else a floor that the time allows."""
        if not self.efforts:
            return max(incumbent, self.first_floor)
        last = self.efforts[-1]
        affordable = _SHARE_OF_TIME * seconds_left / max(last.seconds, 1e-6)
        if self.states_at(incumbent) < last.states * min(_GROWTH_FOR_A_PROOF, affordable):
            return incumbent
        growth = _GROWTH if affordable > 2 * _GROWTH else max(affordable, 1.3)
        depth = (self.ceiling - last.floor) * min(growth ** (1 / self._power()), 2)
        return max(incumbent, min(last.floor - 1, self.ceiling - int(depth)))

    def _power(self) -> float:
        if len(self.efforts) < 2:
            return 4
        earlier, last = self.efforts[-2:]
        deeper = (self.ceiling - last.floor) / (self.ceiling - earlier.floor)
        return max(1, math.log(last.states / earlier.states) / math.log(max(deeper, 1.001)))
