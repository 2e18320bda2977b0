"""A draft as the advised agent meets it: the opponents' steps, with its own turns kept in hand."""

from typing import Annotated, NamedTuple

import numpy as np

from seqalloc.engine.arrays import Flags, Ints, SmallInts
from seqalloc.engine.encoding import Encoding
from seqalloc.engine.native.declare import helper, inlined, kernel
from seqalloc.engine.rules import NONE, DraftState, Rules, first_open, is_open, reset, take


class Timeline(NamedTuple):
    """A *step* is an opponent's turn. Those after the advised agent's last turn are left out."""

    rules: Rules
    start: DraftState
    own: int
    """The advised agent."""
    truth: Annotated[SmallInts, "item"]
    """Its truthful ranking."""
    rankings: Annotated[SmallInts, "agent item+1"]
    """[agent, place]: the item, and then `NONE`."""
    picker: Annotated[SmallInts, "step"]
    """[step]: the opponent."""
    turns_before: Annotated[Ints, "step+1"]
    """[step]: the advised agent's turns before that step. A last entry has all its turns."""


def make_timeline(encoding: Encoding, agent: str) -> Timeline:
    """The agent must have a turn left."""
    own = encoding.agent_index[agent]
    (own_turns,) = np.nonzero(encoding.order == own)
    steps_before_turn = np.diff(own_turns, prepend=-1) - 1
    return Timeline(
        rules=encoding.rules,
        start=encoding.start(),
        own=own,
        truth=encoding.numbered(encoding.instance.truthful_ranking(agent)),
        rankings=encoding.rankings,
        picker=np.delete(encoding.order[: own_turns[-1]], own_turns[:-1]),
        turns_before=np.repeat(np.arange(len(own_turns) + 1), np.append(steps_before_turn, 1)),
    )


def list_opponents(timeline: Timeline) -> list[int]:
    """Those that have a step."""
    return list(np.flatnonzero(np.bincount(timeline.picker)).tolist())


def open_list(timeline: Timeline, state: DraftState, opponent: int) -> Ints:
    """The opponent's ranking, less the items that are gone or closed. Limits are not looked at."""
    ranking = timeline.rankings[opponent]
    items = ranking[ranking != NONE].astype(np.int64)
    return np.compress((state.copies[items] > 0) & ~state.closed[opponent, items], items)


def mark_own_turns(timeline: Timeline) -> Flags:
    """[turn of the draft]: whether it is the advised agent's."""
    steps = len(timeline.picker)
    is_own = np.ones(steps + timeline.turns_before[-1], np.bool_)
    is_own[np.arange(steps) + timeline.turns_before[:-1]] = False
    return is_own


@inlined
def turns_spent(timeline: Timeline, state: DraftState) -> int:
    return int(timeline.turns_before[-1] - state.turns_left[timeline.own])


@inlined
def _choice(timeline: Timeline, state: DraftState, step: int) -> int:
    opponent = timeline.picker[step]
    return first_open(timeline.rules, state, opponent, timeline.rankings[opponent])


@helper
def replay_claims(timeline: Timeline, state: DraftState, claims: Ints) -> int:
    """Claim each item as its last copy is threatened, or else at the end. Returns the next step."""
    rules = timeline.rules
    reset(rules, state, timeline.start)
    step = 0
    for claim in claims:
        while step < len(timeline.picker):
            item = _choice(timeline, state, step)
            if item == claim and state.copies[item] == 1:
                break
            take(rules, state, timeline.picker[step], item)
            step += 1
        take(rules, state, timeline.own, claim)
    return step


@kernel
def run_opponents(
    timeline: Timeline,
    state: DraftState,
    first_step: int,
    lost: Annotated[Ints, "item"],
    deadline: Annotated[Ints, "item"],
) -> int:
    """Play on without claims. List the items as they run out, set their deadlines, count them."""
    count = 0
    for step in range(first_step, len(timeline.picker)):
        item = _choice(timeline, state, step)
        take(timeline.rules, state, timeline.picker[step], item)
        if item != NONE and not state.copies[item]:
            deadline[item] = timeline.turns_before[step]
            lost[count] = item
            count += 1
    return count


@kernel
def play(
    timeline: Timeline,
    state: DraftState,
    strategy: Annotated[Ints, "_"],
    bundle: Annotated[Ints, "_"],
) -> int:
    """Run the draft with `strategy` ahead of the truthful ranking. Returns the bundle's size."""
    rules, own = timeline.rules, timeline.own
    reset(rules, state, timeline.start)
    size = turn = place = 0
    for step in range(len(timeline.turns_before)):
        while turn < timeline.turns_before[step]:
            item = _reported(timeline, strategy, place)
            while item != NONE and not is_open(rules, state, own, item):
                place += 1
                item = _reported(timeline, strategy, place)
            take(rules, state, own, item)
            turn += 1
            if item != NONE:
                bundle[size] = item
                size += 1
                place += 1
        if step < len(timeline.picker):
            take(rules, state, timeline.picker[step], _choice(timeline, state, step))
    return size


@inlined
def _reported(timeline: Timeline, strategy: Ints, place: int) -> int:
    if place < len(strategy):
        return int(strategy[place])
    if place < len(strategy) + len(timeline.truth):
        return int(timeline.truth[place - len(strategy)])
    return NONE
