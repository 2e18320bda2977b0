"""Backward induction: its cost, and the run from the last turn to the first."""

from bisect import bisect_right
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from math import comb
from typing import NamedTuple

import numpy as np

from seqalloc.base.budget import Budget, Progress, local_cores
from seqalloc.engine.arrays import Ints
from seqalloc.engine.induction.layer import (
    LEAST,
    LIMB_BITS,
    MOST,
    MOST_STATES,
    Cursor,
    Stage,
    settle_states,
)
from seqalloc.engine.native.declare import slowdown
from seqalloc.engine.status import Stop

_SECONDS_A_MOVE = 1.5e-8  # for each limb: about two cores' worth, whatever the machine
_MOVES_A_CALL = 1_000_000
_RUNTIME_BYTES = 64 * 2**20
_BYTES_A_CHOICE, _BYTES_A_LIMB = 4, 3 * 8  # a state has three sums for each agent


class Game(NamedTuple):
    """Agents and items are numbers. There are no more turns than items."""

    order: Sequence[int]
    values: Sequence[Sequence[int]]
    rankings: Sequence[Sequence[int]]

    @property
    def limbs(self) -> int:
        return max(abs(value) for row in self.values for value in row).bit_length() // LIMB_BITS + 1


def fits(items: int, turns: int, agents: int, limbs: int, budget: Budget) -> bool:
    """Whether a game of this size can be settled within the limits. It reads no clock."""
    moves = states = widest = before = 0
    for turn in range(turns):
        layer = comb(items, turn)
        moves, states = moves + layer * (items - turn), states + layer
        widest, before = max(widest, layer + before), layer
        if layer >= MOST_STATES:
            return False
    held = min(_RUNTIME_BYTES, budget.memory_limit // 2) + _BYTES_A_CHOICE * states
    held += _BYTES_A_LIMB * widest * agents * limbs
    return held <= budget.memory_limit and moves * limbs * _SECONDS_A_MOVE <= budget.time_limit


def _in_limbs(game: Game) -> Ints:
    whole = np.array(game.values, object)
    limbs = [(whole >> (LIMB_BITS * limb)) % 2**LIMB_BITS for limb in range(game.limbs - 1)]
    return np.stack([*limbs, whole >> (LIMB_BITS * len(limbs))], axis=2).astype(np.int64)


def _choose(size: int, items: int) -> int:
    return comb(items, size)


def _state_at(number: int, size: int, items: int) -> Ints:
    """The state with this number, as the kernel's `gone`."""
    gone = [items]
    for place in range(size, 0, -1):
        gone.append(bisect_right(range(items), number, key=partial(_choose, place)) - 1)
        number -= comb(gone[-1], place)
    return np.array(gone[::-1], np.int64)


def _settle_part(turn: Stage, played: int, first: int, count: int) -> int:
    items = len(turn.ranking)
    room = Cursor(_state_at(first, played, items), *np.zeros((2, items), np.uint32))
    settle_states(turn, room, first, count)
    return min(count, len(turn.choices) - first)


def perfect_play(game: Game, budget: Budget) -> tuple[list[int], bool]:
    """The item of each turn, and whether every tie-break is proved to give the same utilities."""
    items, turns, values = len(game.values[0]), len(game.order), _in_limbs(game)
    rankings = np.array(game.rankings, np.uint32)
    binomials = np.array([[comb(n, k) for k in range(turns + 2)] for n in range(items + 1)], object)
    binomials = np.minimum(binomials, MOST_STATES).astype(np.int64)
    sums = np.zeros((len(values), 1, 3, values.shape[2]), np.int64)
    choices, done = {}, 0
    step = max(1, _MOVES_A_CALL // slowdown(settle_states) // items)
    pool = ThreadPoolExecutor(budget.threads or local_cores())
    try:
        for played in reversed(range(turns)):
            states, mover, later = comb(items, played), game.order[played], sums
            sums = np.empty((len(values), states, *later.shape[2:]), np.int64)
            choices[played] = np.empty(states, np.int32)
            tables = values[mover], rankings[mover], binomials, later, sums, choices[played]
            settle = partial(_settle_part, Stage(mover, *tables), played, count=step)
            for count in pool.map(settle, range(0, states, step)):
                done += count
                if cause := budget.exceeded():
                    raise Stop(cause)
                if budget.progress:
                    budget.progress(Progress(budget.seconds, done))
            del tables, settle, later
    finally:
        pool.shutdown(cancel_futures=True)

    play: list[int] = []
    for played in range(turns):
        state = sum(comb(item, place) for place, item in enumerate(sorted(play), 1))
        play.append(int(choices[played][state]))
    spreads = (sums[:, 0, MOST] - sums[:, 0, LEAST]).tolist()
    return play, not any(
        sum(limb << (LIMB_BITS * index) for index, limb in enumerate(row)) for row in spreads
    )
