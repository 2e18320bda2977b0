"""A subgame-perfect play: agents pick in turn, and each foresees the others."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence

from seqalloc.base.budget import Budget
from seqalloc.base.errors import InputError, flag
from seqalloc.base.numbers import Exact, common_denominator
from seqalloc.model.draft import binding_caps
from seqalloc.model.instance import Instance
from seqalloc.model.rules import Board
from seqalloc.model.simulation import allocation_of, simulate
from seqalloc.questions.equilibria.covered import has_seats, refuse_rules
from seqalloc.questions.equilibria.result import Equilibrium, Play

Preferences = Mapping[str, Mapping[str, Exact]]
"""For each agent, the values of the items left, in the order of its ranking."""

_LINEAR_TIES = "An agent prefers, of items of equal value, the one higher on its ranking."
_INDUCTION_TIES = "Of equally good picks, an agent makes the one higher on its ranking."


def subgame_perfect(instance: Instance, budget: Budget) -> Equilibrium:
    board = Board(instance)
    items = [item for item in instance.items if board.copies_left[item]]
    coming = enumerate(instance.order[len(board.history) :], len(board.history) + 1)
    order = [agent for turn, agent in coming if turn not in instance.keepers][: len(items)]
    preferences = {}
    for agent in dict.fromkeys(order):
        values, ranking = instance.values_of(agent), instance.ranking_of(agent)
        preferences[agent] = {item: values[item] for item in ranking if board.copies_left[item]}
    refuse_rules(
        "a subgame-perfect play is not computed",
        {
            "seats": has_seats(instance),
            "shared_seats": binding_caps(instance),
            "limits": any(instance.limits.values()) or instance.my_limits,
            "clashes": instance.clashes,
            "bans": instance.banned,
            "a lineup": instance.lineup,
            "rankings that leave items out": any(
                len(row) < len(items) for row in preferences.values()
            ),
        },
    )
    if not order or (len(preferences) <= 2 and len(order) == len(items)):
        picks, tie_break = _two_captains(order, preferences), _LINEAR_TIES
        has_ties = any(len(set(row.values())) < len(row) for row in preferences.values())
        is_only = len(preferences) < 2 or not has_ties
    else:
        picks, is_only = _by_induction(order, items, preferences, budget)
        tie_break = _INDUCTION_TIES
    unplayed = iter(picks)
    while not board.finished:
        board.play(board.keeper or board.first_open(board.agent, unplayed))
    return Equilibrium(
        "subgame-perfect",
        True,
        Play.of(instance, allocation_of(board)),
        Play.of(instance, simulate(instance)),
        may_have_others=not is_only,
        tie_break=tie_break,
    )


def _two_captains(order: Sequence[str], preferences: Preferences) -> list[str]:
    """From the last turn back, its owner gets the item that the other likes least."""
    best_first = [sorted(row, key=row.__getitem__, reverse=True) for row in preferences.values()]
    others_list = dict(zip(preferences, map(reversed, best_first[::-1]), strict=True))
    gone: dict[str, None] = {}
    for agent in reversed(order):
        gone[next(item for item in others_list[agent] if item not in gone)] = None
    return list(reversed(gone))


def _by_induction(
    order: Sequence[str], items: Sequence[str], preferences: Preferences, budget: Budget
) -> tuple[list[str], bool]:
    from seqalloc.engine.induction.search import Game, fits, perfect_play
    from seqalloc.engine.status import Stop

    seat = {agent: index for index, agent in enumerate(preferences)}
    number = {item: index for index, item in enumerate(items)}
    scales = [common_denominator(row.values()) for row in preferences.values()]
    game = Game(
        order=[seat[agent] for agent in order],
        values=[
            [int(row[i] * scales[seat[agent]]) for i in items] for agent, row in preferences.items()
        ],
        rankings=[[number[item] for item in row] for row in preferences.values()],
    )
    limbs = game.limbs

    def can_settle(count: int) -> bool:
        return fits(count, min(count, len(order)), min(count, len(preferences)), limbs, budget)

    more = f"raise {flag('time_limit')} and {flag('memory_limit')}"
    if not can_settle(len(items)):
        most = bisect_left(range(1, len(items)), True, key=lambda count: not can_settle(count))
        raise InputError(
            f"backward induction over {len(items):,} items and {len(order):,} turns cannot finish "
            f"within the time and memory limits; {most:,} items would fit",
            f"use fewer items or turns, {more}, or ask for {flag('kind', 'bluff')}",
        )
    try:
        picks, is_only = perfect_play(game, budget)
    except Stop as stop:
        if stop.cause == "interrupt":
            raise KeyboardInterrupt from None
        raise InputError("backward induction reached the time limit", more) from None
    except MemoryError:
        raise InputError("backward induction ran out of memory", "use fewer items") from None
    return [items[pick] for pick in picks], is_only
