import threading
from itertools import count


class StopsAfter(threading.Event):
    """Ends a search at its n-th look, so that no test depends on the clock."""

    def __init__(self, looks):
        super().__init__()
        self.looks = count(-looks)

    def is_set(self):
        return next(self.looks) >= 0
