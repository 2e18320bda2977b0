"""Compiled drafts under every rule of model/rules.py, one for each sample of the opponents.

The advised agent is agent 0. Items are numbered by falling value to it. One more item ends every
ranking: it is worth nothing, is always open, and stands for a pass.

The agent's own ranking holds entries. Entry 2i takes item i; entry 2i + 1 takes it only while a
starting slot is empty for it, which lets a ranking stand for an agent that minds its roster.
"""

from typing import Annotated, Any, NamedTuple

from numpy.typing import NDArray

from seqalloc.engine.arrays import Flags, Floats, Indices, SmallInts
from seqalloc.engine.native.declare import helper, inlined, kernel
from seqalloc.engine.sampling.seating import Roster, utility

Array = NDArray[Any]
PLACE, SPARE, PICKED, QUOTAS = range(4)
_EMPTY = -1


class Setting(NamedTuple):
    """What stays fixed in a draft, as in `Encoding`."""

    order: Annotated[Indices, "step"]
    group: Annotated[Indices, "item+1"]
    closed: Annotated[Flags, "agent item"]
    clash_starts: Annotated[SmallInts, "item+2"]
    clash_others: Annotated[SmallInts, "clash"]
    is_unrestricted: Annotated[Flags, "agent"]
    """[agent]: whether every item with a copy left is open to it."""
    slot_starts: Annotated[Indices, "item+2"]
    slots: Annotated[Indices, "fit"]
    """Item i fits the starting slots `slots[slot_starts[i] : slot_starts[i + 1]]`."""


class Position(NamedTuple):
    """What changes in a draft."""

    copies: Annotated[SmallInts, "item+1"]
    agents: Annotated[SmallInts, "agent column"]
    """[agent, column]: the `PLACE` that it has read its ranking to, its `SPARE` turns (those left
    less its unmet minimums), the turns it has `PICKED` at, and each group's need and room."""
    clashing: Annotated[Flags, "agent clashing"]
    """[agent, item]: whether it clashes with a pick. Without clashes there are no columns."""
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
def _is_allowed(rules: Setting, board: Position, agent: int, item: int) -> bool:
    """Whether the item is open to the agent if a copy is left and it has not picked one."""
    if rules.is_unrestricted[agent] or item == len(rules.group) - 1:
        return True
    if rules.closed[agent, item] or (board.clashing.size and board.clashing[agent, item]):
        return False
    own, need = board.agents[agent], QUOTAS + 2 * rules.group[item]
    return bool(own[need + 1] > 0 and (own[SPARE] > 0 or own[need] > 0))


@inlined
def _give(rules: Setting, board: Position, agent: int, item: int) -> None:
    own = board.agents[agent]
    board.copies[item] -= 1
    if not rules.is_unrestricted[agent]:
        need = QUOTAS + 2 * rules.group[item]
        own[need if own[need] > 0 else SPARE] -= 1
        own[need + 1] -= 1
        for index in range(rules.clash_starts[item], rules.clash_starts[item + 1]):
            board.clashing[agent, rules.clash_others[index]] = True


@helper
def _reset(board: Position, source: Position) -> None:
    for index in range(board.copies.size):
        board.copies[index] = source.copies[index]
    for index in range(board.agents.size):
        board.agents.flat[index] = source.agents.flat[index]
    for index in range(board.clashing.size):
        board.clashing.flat[index] = source.clashing.flat[index]
    for index in range(board.bundle.size):
        board.bundle[index] = source.bundle[index]
    for index in range(board.is_filled.size):
        board.is_filled[index] = source.is_filled[index]


@inlined
def _opponent_picks(rules: Setting, board: Position, agent: int, ranking: Array) -> int:
    """Play an opponent's turn. Returns the place of its pick."""
    place = max(board.agents[agent, PLACE], 0)  # spares each index a check of its sign
    while not (board.copies[ranking[place]] and _is_allowed(rules, board, agent, ranking[place])):
        place += 1
    board.agents[agent, PLACE] = place + (ranking[place] != len(rules.group) - 1)
    _give(rules, board, agent, ranking[place])
    return int(place)


@inlined
def _empty_slot(rules: Setting, board: Position, item: int) -> int:
    for index in range(rules.slot_starts[item], rules.slot_starts[item + 1]):
        if not board.is_filled[rules.slots[index]]:
            return int(rules.slots[index])
    return _EMPTY


@inlined
def _is_open(rules: Setting, board: Position, lasts: Array, entry: int) -> bool:
    """Whether the agent would take the entry now. Once it would not, it never will."""
    item, turn = entry >> 1, board.agents[0, PICKED]
    if not (lasts[item] > turn if lasts.size else board.copies[item] > 0):
        return False
    if entry & 1 and _empty_slot(rules, board, item) == _EMPTY:
        return False
    if not _is_allowed(rules, board, 0, item):
        return False
    for earlier in range(turn):
        if board.bundle[earlier] == item:
            return item == len(rules.group) - 1
    return True


@inlined
def _own_place(rules: Setting, board: Position, lasts: Array, ranking: Array) -> int:
    """Read the agent's ranking on to the first entry that it would take."""
    place = max(board.agents[0, PLACE], 0)
    while not _is_open(rules, board, lasts, ranking[place]):
        place += 1
    board.agents[0, PLACE] = place
    return int(place)


@inlined
def _take(rules: Setting, board: Position, entry: int) -> None:
    item = entry >> 1
    board.bundle[board.agents[0, PICKED]] = item
    board.agents[0, PICKED] += 1
    slot = _empty_slot(rules, board, item)
    if slot != _EMPTY:
        board.is_filled[slot] = True
    _give(rules, board, 0, item)


@helper
def _play_one(rules: Setting, board: Position, sample: Array, ranking: Array, lasts: Array) -> None:
    for agent in rules.order:
        if agent == 0:
            _take(rules, board, ranking[_own_place(rules, board, lasts[:0], ranking)])
            continue
        turn, row, first = board.agents[0, PICKED], sample[agent], board.agents[agent, PLACE]
        place = _opponent_picks(rules, board, agent, row)
        for read in range(max(first, 0), place + 1):
            item = row[read]
            is_just_gone = turn < lasts[item] and not board.copies[item]
            if is_just_gone and (read == place or _is_allowed(rules, board, agent, item)):
                lasts[item] = turn


@kernel
def play(
    rules: Setting,
    start: Position,
    board: Position,
    roster: Roster,
    samples: Annotated[Indices, "sample agent item+1"],
    ranking: Annotated[Indices, "entry"],
    utilities: Annotated[Floats, "sample"],
    picks: Annotated[Indices, "sample turn"],
    lasts: Annotated[SmallInts, "sample item+1"],
) -> None:
    """Fill in, by sample, the agent's utility and picks, and how many of its turns each item lasts.

    `lasts` starts at the number of turns. An item that the agent takes lasts until an opponent
    reaches it.
    """
    for index in range(len(samples)):
        _reset(board, start)
        _play_one(rules, board, samples[index], ranking, lasts[index])
        utilities[index] = utility(roster, board.bundle)
        for turn in range(picks.shape[1]):
            picks[index, turn] = board.bundle[turn]


@helper
def _try_one(
    rules: Setting,
    board: Position,
    branch: Position,
    roster: Roster,
    sample: Array,
    lasts: Array,
    move: Move,
    rises: Array,
) -> tuple[int, int]:
    first_place, drafts, above, worth_above = 0, 1, 0, 0.0
    for step, agent in enumerate(rules.order):
        if agent:
            _opponent_picks(rules, board, agent, sample[agent])
            continue
        is_open = _is_open(rules, board, lasts, move.entry)
        if not (is_open or above):
            break
        place = _own_place(rules, board, lasts, move.rest)
        if is_open and board.agents[0, PICKED] < move.first_turn and place < move.usual_place:
            first_place = place + 1
        elif is_open:
            _reset(branch, board)
            _take(rules, branch, move.entry)
            for later in rules.order[step + 1 :]:
                if later:
                    _opponent_picks(rules, branch, later, sample[later])
                else:
                    _take(rules, branch, move.rest[_own_place(rules, branch, lasts, move.rest)])
            worth = utility(roster, branch.bundle)
            rises[above] += worth - worth_above
            above, worth_above, drafts = place + 1, worth, drafts + 1
        _take(rules, board, move.rest[place])
    if above:
        rises[above] += utility(roster, board.bundle) - worth_above
    return first_place, drafts


@kernel
def try_places(
    rules: Setting,
    start: Position,
    board: Position,
    branch: Position,
    roster: Roster,
    samples: Annotated[Indices, "sample agent item+1"],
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
        _reset(board, start)
        first, count = _try_one(
            rules, board, branch, roster, samples[index], lasts[index], move, rises
        )
        first_place, drafts = max(first_place, first), drafts + count
    return first_place, drafts
