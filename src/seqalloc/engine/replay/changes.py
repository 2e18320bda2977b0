"""Replay only the turns at which a draft may differ from its record.

An agent whose picks so far are those of the record makes the recorded requests. Its pick differs
only if one of them is answered differently, which takes an item of which more or fewer copies are
gone than in the record. For such an item the queue tells the first request that may be. So it is
enough to play those turns, the reporter's, and all later turns of an agent whose pick has changed.

`test_the_compiled_replay_is_the_plain_simulator` holds this to the plain simulator.
"""

from typing import Annotated, NamedTuple

import numpy as np

from seqalloc.engine.arrays import Flags, Ints, SmallInts
from seqalloc.engine.native.declare import helper, inlined, kernel
from seqalloc.engine.replay.heap import SIZE, TOP, pop, push
from seqalloc.engine.replay.record import Record
from seqalloc.engine.rules import NONE, DraftState, Rules, is_allowed, take, working_copy

UNCHANGED = -2


class Replay(NamedTuple):
    """A recorded draft, and how the one being played differs. Only one thread may use it."""

    rules: Rules
    start: DraftState
    record: Record
    state: DraftState
    """An agent's row is worked out anew when it is needed. `copies` is never read."""
    extra: Annotated[SmallInts, "item"]
    """How many more copies are gone than at this point of the record. It may be negative."""
    new_pick: Annotated[SmallInts, "turn"]
    """The item, `NONE` or `UNCHANGED`."""
    changed: Annotated[SmallInts, "turn+1"]
    """The number of changed turns, and then those turns."""
    due: Annotated[Ints, "turn+1"]
    """A heap of the turns to play."""
    is_due: Annotated[Flags, "turn"]
    is_reserved: Annotated[Flags, "item"]
    """Whether a copy is set aside for the reporter, and no one has yet been refused the item."""


def new_replay(rules: Rules, start: DraftState, record: Record) -> Replay:
    turns, items = len(record.order), len(start.copies)
    return Replay(
        rules=rules,
        start=start,
        record=record,
        state=working_copy(rules, start),
        extra=np.zeros(items, np.int32),
        new_pick=np.full(turns, UNCHANGED, np.int32),
        changed=np.zeros(turns + 1, np.int32),
        due=np.zeros(turns + 1, np.int64),
        is_due=np.zeros(turns, np.bool_),
        is_reserved=np.zeros(items, np.bool_),
    )


@inlined
def restart_agent(start: DraftState, state: DraftState, agent: int) -> None:
    """Put the agent's row of `state` back to before its first turn."""
    state.unmet[agent] = start.unmet[agent]
    state.turns_left[agent] = start.turns_left[agent]
    for group in range(state.room.shape[1]):
        state.needed[agent, group] = start.needed[agent, group]
        state.room[agent, group] = start.room[agent, group]
    closed, closed_at_start = state.closed[agent], start.closed[agent]
    for item in range(len(closed)):
        closed[item] = closed_at_start[item]


@inlined
def has_copy(replay: Replay, item: int, turn: int) -> bool:
    """Whether a copy is left at this turn. All due turns before it must have been played."""
    record, extra = replay.record, replay.extra[item]
    if extra < 0:
        return True
    grants = replay.start.copies[item] - extra
    if grants <= 0:
        return False
    last_grant = record.queue_starts[item] + grants - 1
    return bool(last_grant >= record.queue_starts[item + 1] or turn <= record.queues[last_grant])


@inlined
def pick_at(replay: Replay, turn: int) -> int:
    if replay.new_pick[turn] == UNCHANGED:
        return int(replay.record.picks[turn])
    return int(replay.new_pick[turn])


@inlined
def _make_due(replay: Replay, turn: int) -> None:
    if turn != NONE and not replay.is_due[turn]:
        replay.is_due[turn] = True
        push(replay.due, turn)


@inlined
def _watch(replay: Replay, item: int, now: int) -> None:
    """Make due the next request that may be answered differently, or that meets a reservation."""
    if not (replay.extra[item] or replay.is_reserved[item]):
        return
    record = replay.record
    end = record.queue_starts[item + 1]
    granted_in_both = replay.start.copies[item] - max(replay.extra[item], 0)
    low, high = record.queue_starts[item] + granted_in_both, end
    while low < high:
        middle = (low + high) // 2
        if record.queues[middle] <= now:
            low = middle + 1
        else:
            high = middle
    if low < end:
        _make_due(replay, record.queues[low])


@inlined
def _choose(replay: Replay, agent: int, ranking: SmallInts, turn: int) -> int:
    for item in ranking:
        if item == NONE:
            break
        if is_allowed(replay.rules, replay.state, agent, item):
            if has_copy(replay, item, turn):
                return int(item)
            replay.is_reserved[item] = False
    return NONE


@inlined
def _play_turn(replay: Replay, turn: int, reporter: int, report: SmallInts) -> None:
    record = replay.record
    agent = record.order[turn]
    has_changed = agent == reporter
    restart_agent(replay.start, replay.state, agent)
    earlier = record.first_turn[agent]
    while earlier != turn:
        take(replay.rules, replay.state, agent, pick_at(replay, earlier))
        if replay.new_pick[earlier] != UNCHANGED:
            has_changed = True
        earlier = record.next_turn[earlier]

    item = _choose(replay, agent, report if agent == reporter else record.rankings[agent], turn)
    if item != record.picks[turn]:
        has_changed = True
        replay.new_pick[turn] = item
        replay.changed[SIZE] += 1
        replay.changed[replay.changed[SIZE]] = turn
        if record.picks[turn] != NONE:
            replay.extra[record.picks[turn]] -= 1
        if item != NONE:
            replay.extra[item] += 1
            _watch(replay, item, turn)
    for index in range(record.request_starts[turn], record.request_starts[turn + 1]):
        _watch(replay, record.requests[index], turn)
    if has_changed:
        _make_due(replay, record.next_turn[turn])


@helper
def begin(replay: Replay, reporter: int) -> None:
    """Forget the last replay, and start one in which this agent reports."""
    for index in range(1, replay.changed[SIZE] + 1):
        replay.new_pick[replay.changed[index]] = UNCHANGED
    for index in range(TOP, replay.due[SIZE] + 1):
        replay.is_due[replay.due[index]] = False
    replay.changed[SIZE] = 0
    replay.due[SIZE] = 0
    for item in range(len(replay.extra)):
        replay.extra[item] = 0
        replay.is_reserved[item] = False
    _make_due(replay, replay.record.first_turn[reporter])


@helper
def reserve(replay: Replay, item: int) -> None:
    """Set a copy aside before the first turn."""
    replay.extra[item] += 1
    replay.is_reserved[item] = True
    _watch(replay, item, -1)


@helper
def play_until(replay: Replay, end: int, reporter: int, report: SmallInts) -> None:
    """Play the turns before `end`. `report` ends with the array, or at a `NONE`."""
    while replay.due[SIZE] and replay.due[TOP] < end:
        turn = pop(replay.due)
        replay.is_due[turn] = False
        _play_turn(replay, turn, reporter, report)


@kernel
def replay_report(replay: Replay, reporter: int, report: Annotated[SmallInts, "_"]) -> None:
    """Play the whole draft, which leaves its differences in `changed` and `new_pick`."""
    begin(replay, reporter)
    play_until(replay, len(replay.record.order), reporter, report)


@kernel
def replay_reports(
    replay: Replay,
    reporters: Annotated[SmallInts, "report"],
    reports: Annotated[SmallInts, "report item"],
    picks: Annotated[SmallInts, "report _"],
) -> None:
    """For each report alone, write its reporter's picks. A row must have room for them all."""
    for row in range(len(reporters)):
        reporter = reporters[row]
        begin(replay, reporter)
        turn, count = replay.record.first_turn[reporter], 0
        while turn != NONE:
            play_until(replay, turn + 1, reporter, reports[row])
            picks[row, count] = pick_at(replay, turn)
            count += 1
            turn = replay.record.next_turn[turn]
