"""Whether a proof is out of reach."""

import math

from seqalloc.base.budget import Budget

_FIRST_LOOK_SECONDS = 3
_HOPELESS_FACTOR = 100  # times the time limit
_MOST_DOUBLINGS = 20  # a longer limit is taken as a wish to go on


class GapForecast:
    """Watches the gap, which falls by about the same amount each time the work doubles."""

    def __init__(self) -> None:
        self.seconds, self.gap = 0.0, 0

    def is_hopeless(self, budget: Budget, gap: int) -> bool:
        seconds = budget.seconds
        if seconds < max(2 * self.seconds, _FIRST_LOOK_SECONDS):
            return False
        fall, is_first_look = self.gap - gap, not self.seconds
        self.seconds, self.gap = seconds, gap
        doublings = math.log2(_HOPELESS_FACTOR * budget.time_limit / seconds)
        return not is_first_look and doublings < _MOST_DOUBLINGS and gap > fall * int(doublings)
