"""Compiled drafts under the rules of engine/rules.py, one for each sample of the opponents.

The advised agent is agent 0. Items are numbered by falling value to it. One more item ends every
ranking: it is worth nothing, is always open, and stands for a pass.

The agent's own ranking holds entries. Entry 2i takes item i; entry 2i + 1 takes it only while a
starting slot is empty for it, which lets a ranking stand for an agent that minds its roster.
"""

from typing import Annotated, Any, NamedTuple

from numpy.typing import NDArray

from seqalloc.engine.arrays import Flags, Floats, Indices, SmallInts
from seqalloc.engine.native.declare import helper, inlined, kernel
from seqalloc.engine.rules import DraftState, Rules, is_allowed, reset, take
from seqalloc.engine.sampling.seating import Roster, utility

Array = NDArray[Any]
_EMPTY = -1


class SampleInput(NamedTuple):
    """What stays fixed in a sampled draft."""

    rules: Rules
    order: Annotated[Indices, "step"]
    turns: int
    """The advised agent's."""
    is_unrestricted: Annotated[Flags, "agent"]
    """[agent]: whether every item with a copy left is open to it, so that no rule need be asked."""
    slot_starts: Annotated[Indices, "item+1"]
    slots: Annotated[Indices, "fit"]
    """Item i fits the starting slots `slots[slot_starts[i] : slot_starts[i + 1]]`."""


class SampleState(NamedTuple):
    """The state of a draft, with the advised agent's roster."""

    draft: DraftState
    bundle: Annotated[Indices, "held"]
    """The advised agent's picks, and then what it held before."""
    is_filled: Annotated[Flags, "slot"]
    """[slot]: whether one of its items has gone there."""


class Move(NamedTuple):
    """An entry that is taken out of a ranking, to be put back."""

    entry: int
    rest: Annotated[Indices, "entry"]
    usual_place: int
    first_turn: int
    """Places above the usual one that would take it before this turn are not tried."""


@inlined
def _is_pass(given: SampleInput, item: int) -> bool:
    return item == len(given.rules.group) - 1


@inlined
def _picked(given: SampleInput, board: SampleState) -> int:
    """How many turns the advised agent has had."""
    return int(given.turns - board.draft.turns_left[0])


@inlined
def _is_allowed(given: SampleInput, board: SampleState, agent: int, item: int) -> bool:
    """Whether the item is open to the agent if a copy is left and it has not picked one."""
    if given.is_unrestricted[agent] or _is_pass(given, item):
        return True
    return is_allowed(given.rules, board.draft, agent, item)


@inlined
def _reset(given: SampleInput, board: SampleState, source: SampleState) -> None:
    reset(given.rules, board.draft, source.draft)
    for index in range(board.bundle.size):
        board.bundle[index] = source.bundle[index]
    for index in range(board.is_filled.size):
        board.is_filled[index] = source.is_filled[index]


@inlined
def _opponent_picks(given: SampleInput, board: SampleState, agent: int, ranking: Array) -> int:
    """Play an opponent's turn. Returns the place of its pick."""
    draft = board.draft
    place = max(draft.place[agent], 0)  # spares each index a check of its sign
    while not (draft.copies[ranking[place]] and _is_allowed(given, board, agent, ranking[place])):
        place += 1
    item = ranking[place]
    draft.place[agent] = place if _is_pass(given, item) else place + 1
    if given.is_unrestricted[agent]:
        draft.copies[item] -= 1
    else:
        take(given.rules, draft, agent, item)
    return int(place)


@inlined
def _empty_slot(given: SampleInput, board: SampleState, item: int) -> int:
    for index in range(given.slot_starts[item], given.slot_starts[item + 1]):
        if not board.is_filled[given.slots[index]]:
            return int(given.slots[index])
    return _EMPTY


@inlined
def _is_open(given: SampleInput, board: SampleState, lasts: Array, entry: int) -> bool:
    """Whether the agent would take the entry now. Once it would not, it never will."""
    item, turn = entry >> 1, _picked(given, board)
    is_left = lasts[item] > turn if lasts.size else board.draft.copies[item] > 0
    if not is_left:
        return False
    needs_a_slot = entry & 1
    if needs_a_slot and _empty_slot(given, board, item) == _EMPTY:
        return False
    if not _is_allowed(given, board, 0, item):
        return False
    for earlier in range(turn):
        if board.bundle[earlier] == item:
            return _is_pass(given, item)
    return True


@inlined
def _own_place(given: SampleInput, board: SampleState, lasts: Array, ranking: Array) -> int:
    """Read the agent's ranking on to the first entry that it would take."""
    place = max(board.draft.place[0], 0)
    while not _is_open(given, board, lasts, ranking[place]):
        place += 1
    board.draft.place[0] = place
    return int(place)


@inlined
def _take(given: SampleInput, board: SampleState, entry: int) -> None:
    item = entry >> 1
    board.bundle[_picked(given, board)] = item
    slot = _empty_slot(given, board, item)
    if slot != _EMPTY:
        board.is_filled[slot] = True
    take(given.rules, board.draft, 0, item)


@helper
def _play_one(
    given: SampleInput, board: SampleState, sample: Array, ranking: Array, lasts: Array
) -> None:
    for agent in given.order:
        if agent == 0:
            _take(given, board, ranking[_own_place(given, board, lasts[:0], ranking)])
            continue
        turn, row, first = _picked(given, board), sample[agent], board.draft.place[agent]
        place = _opponent_picks(given, board, agent, row)
        for read in range(max(first, 0), place + 1):
            item = row[read]
            is_just_gone = turn < lasts[item] and not board.draft.copies[item]
            if is_just_gone and (read == place or _is_allowed(given, board, agent, item)):
                lasts[item] = turn


@kernel
def play(
    given: SampleInput,
    start: SampleState,
    board: SampleState,
    roster: Roster,
    samples: Annotated[Indices, "sample agent item"],
    ranking: Annotated[Indices, "entry"],
    utilities: Annotated[Floats, "sample"],
    picks: Annotated[Indices, "sample turn"],
    lasts: Annotated[SmallInts, "sample item"],
) -> None:
    """Fill in, by sample, the agent's utility and picks, and how many of its turns each item lasts.

    `lasts` starts at the number of turns. An item that the agent takes lasts until an opponent
    reaches it.
    """
    for index in range(len(samples)):
        _reset(given, board, start)
        _play_one(given, board, samples[index], ranking, lasts[index])
        utilities[index] = utility(roster, board.bundle)
        for turn in range(picks.shape[1]):
            picks[index, turn] = board.bundle[turn]


@helper
def _try_one(
    given: SampleInput,
    board: SampleState,
    branch: SampleState,
    roster: Roster,
    sample: Array,
    lasts: Array,
    move: Move,
    rises: Array,
) -> tuple[int, int]:
    """Play the rest of the ranking, and at each own turn branch off with the entry taken there.

    `above` is the first place that no branch has priced, and `worth_above` the last branch's worth.
    """
    first_place, drafts, above, worth_above = 0, 1, 0, 0.0
    for step, agent in enumerate(given.order):
        if agent != 0:
            _opponent_picks(given, board, agent, sample[agent])
            continue
        is_open = _is_open(given, board, lasts, move.entry)
        if not (is_open or above):
            break
        place = _own_place(given, board, lasts, move.rest)
        if is_open and _picked(given, board) < move.first_turn and place < move.usual_place:
            first_place = place + 1
        elif is_open:
            _reset(given, branch, board)
            _take(given, branch, move.entry)
            for later in given.order[step + 1 :]:
                if later != 0:
                    _opponent_picks(given, branch, later, sample[later])
                else:
                    _take(given, branch, move.rest[_own_place(given, branch, lasts, move.rest)])
            worth = utility(roster, branch.bundle)
            rises[above] += worth - worth_above
            above, worth_above = place + 1, worth
            drafts += 1
        _take(given, board, move.rest[place])
    if above:
        rises[above] += utility(roster, board.bundle) - worth_above
    return first_place, drafts


@kernel
def try_places(
    given: SampleInput,
    start: SampleState,
    board: SampleState,
    branch: SampleState,
    roster: Roster,
    samples: Annotated[Indices, "sample agent item"],
    lasts: Annotated[SmallInts, "sample lasting"],
    move: Move,
    rises: Annotated[Floats, "entry+1"],
) -> tuple[int, int]:
    """Add to `rises[p]` what is gained by putting the entry at place p, not at p - 1.

    Wherever it stands, the entry is taken at one turn or at none, so a draft for each turn prices
    every place. Returns the first place that was priced, and how many drafts were run.

    If `lasts` has columns, it says what is left in place of the opponents, who are not in `rules`.
    """
    first_place = drafts = 0
    for index in range(len(samples)):
        _reset(given, board, start)
        first, count = _try_one(
            given, board, branch, roster, samples[index], lasts[index], move, rises
        )
        first_place, drafts = max(first_place, first), drafts + count
    return first_place, drafts
