"""Improve a ranking against the turns at which items fill in the truthful lotteries.

This takes it that a lie moves none of those turns, which is nearly so in a large draft. It only
proposes rankings: what they gain is measured by real replays.
"""

from typing import Annotated, NamedTuple

from seqalloc.engine.arrays import Floats, Indices, SmallInts
from seqalloc.engine.native.declare import helper, inlined, kernel
from seqalloc.engine.replay.changes import restart_agent
from seqalloc.engine.replay.record import Record
from seqalloc.engine.rules import NONE, DraftState, Rules, is_allowed, take
from seqalloc.engine.sampling.seating import Roster, utility

_AGENT = 0


class ListFit(NamedTuple):
    """One agent's ranking and its lotteries. The states have only that agent's row.

    As a roster needs, a last item that is worth nothing stands for a pass. No ranking lists it.
    """

    rules: Rules
    start: DraftState
    state: DraftState
    branch: DraftState
    roster: Roster
    lasts: Annotated[SmallInts, "lottery listed"]
    """At how many of the agent's turns the others have left a copy."""
    ranking: Annotated[SmallInts, "listed"]
    bundle: Annotated[Indices, "held"]
    """The picks, and then the keepers."""
    gains: Annotated[Floats, "listed+1"]
    tolerance: float
    """Sums over the lotteries that differ by less count as equal."""


@kernel
def write_lasts(
    record: Record,
    copies: Annotated[SmallInts, "item"],
    agents: Annotated[SmallInts, "row"],
    lasts: Annotated[SmallInts, "row item"],
) -> None:
    """An item with c copies lasts for an agent until the c-th request of the others."""
    for row in range(len(agents)):
        for item in range(len(copies)):
            last = record.queue_starts[item] + copies[item] - 1
            turn = record.first_turn[agents[row]]
            while turn != NONE:
                if record.picks[turn] == item:
                    last += 1
                turn = record.next_turn[turn]
            never_fills = last >= record.queue_starts[item + 1]
            count, turn = 0, record.first_turn[agents[row]]
            while copies[item] and turn != NONE and (never_fills or turn < record.queues[last]):
                count += 1
                turn = record.next_turn[turn]
            lasts[row, item] = count


@inlined
def _is_open(fit: ListFit, state: DraftState, lottery: int, turn: int, item: int) -> bool:
    return bool(fit.lasts[lottery, item] > turn and is_allowed(fit.rules, state, _AGENT, item))


@inlined
def _next_place(
    fit: ListFit, state: DraftState, lottery: int, turn: int, place: int, end: int
) -> int:
    """The first place from this one on whose item is open, or `end`."""
    while place < end and not _is_open(fit, state, lottery, turn, fit.ranking[place]):
        place += 1
    return place


@inlined
def _pick(fit: ListFit, state: DraftState, turn: int, place: int, end: int) -> None:
    item = fit.ranking[place] if place < end else NONE
    take(fit.rules, state, _AGENT, item)
    fit.bundle[turn] = len(fit.ranking) if item == NONE else item


@helper
def _finish(
    fit: ListFit, state: DraftState, lottery: int, first_turn: int, place: int, end: int
) -> float:
    """Play the agent's remaining turns on `ranking[place:end]`, and return its utility."""
    for turn in range(first_turn, fit.start.turns_left[_AGENT]):
        place = _next_place(fit, state, lottery, turn, place, end)
        _pick(fit, state, turn, place, end)
    return utility(fit.roster, fit.bundle)


@kernel
def play_ranking(
    fit: ListFit, utilities: Annotated[Floats, "lottery"], times: Annotated[SmallInts, "item"]
) -> None:
    """Write the utility in each lottery, and count how often each item is picked."""
    for lottery in range(len(fit.lasts)):
        restart_agent(fit.start, fit.state, _AGENT)
        utilities[lottery] = _finish(fit, fit.state, lottery, 0, 0, len(fit.ranking))
        for turn in range(fit.start.turns_left[_AGENT]):
            times[fit.bundle[turn]] += 1


@helper
def _price_places(fit: ListFit, lottery: int) -> None:
    """Add to `gains[p]` what the ranking's last item gains by standing at place p, not at p - 1.

    It is taken at the first turn whose pick would come from below it, if it is open then. So one
    branch for each turn prices all the places.
    """
    end = len(fit.ranking) - 1
    item = fit.ranking[end]
    restart_agent(fit.start, fit.state, _AGENT)
    turn, place, first_unpriced, worth_above = 0, 0, 0, 0.0
    while turn < fit.start.turns_left[_AGENT] and _is_open(fit, fit.state, lottery, turn, item):
        place = _next_place(fit, fit.state, lottery, turn, place, end)
        restart_agent(fit.state, fit.branch, _AGENT)
        take(fit.rules, fit.branch, _AGENT, item)
        fit.bundle[turn] = item
        worth = _finish(fit, fit.branch, lottery, turn + 1, place, end)
        fit.gains[first_unpriced] += worth - worth_above
        if place == end:
            return
        first_unpriced, worth_above = place + 1, worth
        _pick(fit, fit.state, turn, place, end)
        turn += 1
    if turn:
        worth = _finish(fit, fit.state, lottery, turn, place, end)
        fit.gains[first_unpriced] += worth - worth_above


@inlined
def _move(ranking: SmallInts, source: int, target: int) -> None:
    item = ranking[source]
    for place in range(source, target):
        ranking[place] = ranking[place + 1]
    for place in range(source, target, -1):
        ranking[place] = ranking[place - 1]
    ranking[target] = item


@kernel
def move_to_best_place(fit: ListFit, item: int) -> int:
    """Of the best places, the item gets the nearest. Returns how far it moved."""
    end, old_place = len(fit.ranking) - 1, 0
    while fit.ranking[old_place] != item:
        old_place += 1
    _move(fit.ranking, old_place, end)
    for place in range(len(fit.gains)):
        fit.gains[place] = 0
    for lottery in range(len(fit.lasts)):
        _price_places(fit, lottery)

    fit.gains[0] = 0  # the same for every place
    best = 0.0
    for place in range(1, end + 1):
        fit.gains[place] += fit.gains[place - 1]
        best = max(best, fit.gains[place])
    new_place, distance = old_place, end + 1
    for place in range(end + 1):
        if fit.gains[place] >= best - fit.tolerance and abs(place - old_place) < distance:
            new_place, distance = place, abs(place - old_place)
    _move(fit.ranking, end, new_place)
    return distance
