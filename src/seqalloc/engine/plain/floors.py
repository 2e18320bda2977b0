"""Which floor to sweep at next, judged by what earlier sweeps cost. It steers speed alone."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

_GROWTH = 5  # of each sweep over the one before, so that all earlier ones add only a quarter
_GROWTH_FOR_A_PROOF = 40  # a proof is worth a larger step, as it ends the search
_LEAST_GROWTH = 1.3  # when time is short; a smaller step would hardly move the bound
_MOST_DEEPENING = 2  # forecasts do not reach further than twice the depth that was measured
_SHARE_OF_TIME = 0.5  # forecasts run low by up to half
_USUAL_POWER = 4  # until two sweeps give a measurement
_LEAST_RATIO = 1.001  # of two depths, which keeps its logarithm from 0
_MOST_EXPONENT = 100  # keeps a forecast within floats
_LEAST_SECONDS = 1e-6


class SweepCost(NamedTuple):
    floor: int
    states: int
    seconds: float


@dataclass
class FloorSchedule:
    """A sweep's states grow like a power of its floor's depth below the ceiling."""

    ceiling: int
    """The first bound."""
    first_floor: int
    sweeps: list[SweepCost] = field(default_factory=list)

    def add(self, cost: SweepCost) -> None:
        self.sweeps.append(cost._replace(states=max(cost.states, 1)))

    @property
    def last_states(self) -> int:
        return self.sweeps[-1].states if self.sweeps else -1

    def states_at(self, floor: int) -> float:
        deeper = max(self.ceiling - floor, 1) / (self.ceiling - self.sweeps[-1].floor)
        return self.last_states * math.exp(min(self._power() * math.log(deeper), _MOST_EXPONENT))

    def next_floor(self, incumbent: int, seconds_left: float = math.inf) -> int:
        """The incumbent's value if a proof looks near, else a floor that the time allows."""
        if not self.sweeps:
            return max(incumbent, self.first_floor)
        last = self.sweeps[-1]
        affordable = _SHARE_OF_TIME * seconds_left / max(last.seconds, _LEAST_SECONDS)
        if self.states_at(incumbent) < last.states * min(_GROWTH_FOR_A_PROOF, affordable):
            return incumbent
        has_time_for_two = affordable > 2 * _GROWTH
        growth = _GROWTH if has_time_for_two else max(affordable, _LEAST_GROWTH)
        deepening = min(growth ** (1 / self._power()), _MOST_DEEPENING)
        depth = (self.ceiling - last.floor) * deepening
        return max(incumbent, min(last.floor - 1, self.ceiling - int(depth)))

    def _power(self) -> float:
        if len(self.sweeps) < 2:
            return _USUAL_POWER
        earlier, last = self.sweeps[-2:]
        deeper = (self.ceiling - last.floor) / (self.ceiling - earlier.floor)
        return max(1, math.log(last.states / earlier.states) / math.log(max(deeper, _LEAST_RATIO)))
