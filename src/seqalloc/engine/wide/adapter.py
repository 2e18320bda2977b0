"""Drafts under wider rules, in the terms of the engine that covers them all."""

from collections.abc import Iterable

import numpy as np

from seqalloc.base.budget import Budget
from seqalloc.base.numbers import Exact
from seqalloc.engine.encoding import Encoding
from seqalloc.engine.status import SearchStatus
from seqalloc.engine.wide.narrowing import items_that_matter, narrowed
from seqalloc.engine.wide.problem import make_problem, own_quotas, working_copy
from seqalloc.engine.wide.search import search
from seqalloc.engine.wide.valuation import Valuation
from seqalloc.engine.wide.world import Rules, World, play
from seqalloc.model.instance import Instance
from seqalloc.model.results import Finding

_ITEMS_PER_STEP_TO_NARROW = 1.5


def best_response(
    instance: Instance,
    agent: str,
    budget: Budget,
    good_enough: Exact | None,
    known: Finding | None = None,
) -> Finding:
    """`known` is a strategy to try, with a true bound."""
    return best_response_from(Encoding(instance), agent, None, budget, good_enough, known)


def best_response_from(
    encoding: Encoding,
    agent: str,
    truthful_bundle: Iterable[str] | None,
    budget: Budget,
    good_enough: Exact | None = None,
    known: Finding | None = None,
    first_bound_only: bool = False,
) -> Finding:
    """For one of many agents, which may share the encoding. It is only read.

    The strategy is a whole bundle, or empty for the truth.
    """
    held, turns = encoding.board.held[agent], encoding.board.turns_left[agent]
    if not turns or not encoding.items:
        return Finding([], encoding.instance.utility(agent, held))
    rules, start = rules_and_start(encoding, agent)
    valuation = Valuation(encoding, agent, own_quotas(rules, start, encoding), turns)

    def bundle_of(strategy: Iterable[str]) -> list[int]:
        wishes, bundle = encoding.numbered(strategy).astype(np.int64), np.zeros(turns + 1, np.int64)
        size = play(rules, start, working_copy(rules, start), wishes, bundle)
        return list(bundle[:size].tolist())

    if truthful_bundle is None:
        truth = bundle_of(())
    else:
        truth = [encoding.item_index[item] for item in truthful_bundle if item not in held]
    hint = bundle_of(known.strategy) if known else []
    if len(rules.group) > _ITEMS_PER_STEP_TO_NARROW * len(rules.picker) and not len(
        rules.clash_items
    ):
        kept = items_that_matter(rules, start, valuation.worth, truth + hint)
        rules, start, valuation.worth = narrowed(rules, start, valuation.worth, kept)
        valuation.items = [encoding.items[item] for item in kept.tolist()]
        truth, hint = (np.searchsorted(kept, bundle).tolist() for bundle in (truth, hint))
    value, ceiling = valuation.worth_of(truth), valuation.ceiling(turns)
    status = SearchStatus(budget, value, ceiling, valuation.to_utility, good_enough, truth)
    if known:
        status.offer(valuation.worth_of(hint), hint)
        status.tighten(int((known.upper_bound - valuation.base) * valuation.scale))
        status.states = known.states

    def run() -> None:
        search(make_problem(rules, start, valuation.worth), valuation, status, first_bound_only)

    cause = status.run(run)
    strategy = [] if status.strategy is truth else status.strategy
    names = [valuation.items[item] for item in strategy]
    return Finding(names, status.to_utility(status.bound), status.states, cause)


def rules_and_start(encoding: Encoding, agent: str) -> tuple[Rules, World]:
    """The draft up to the agent's last turn."""
    own, agents = encoding.agent_index[agent], len(encoding.agent_index)
    (own_turns,) = np.nonzero(encoding.order == own)
    steps_between = np.diff(own_turns, prepend=-1) - 1
    needed, room = encoding.quotas
    start = World(
        copies=encoding.copies,
        closed=encoding.closed,
        needed=needed,
        room=room,
        unmet=needed.sum(axis=1, dtype=np.int32),
        turns_left=np.bincount(encoding.order, minlength=agents).astype(np.int32),
        place=np.zeros(agents, np.int32),
    )
    clash_starts, clash_items = encoding.clashes
    rules = Rules(
        own=own,
        truth=encoding.numbered(encoding.instance.truthful_ranking(agent)),
        lists=encoding.rankings,
        picker=np.delete(encoding.order[: own_turns[-1]], own_turns[:-1]),
        turns_before=np.repeat(np.arange(len(own_turns) + 1), np.append(steps_between, 1)),
        group=encoding.group,
        clash_starts=clash_starts,
        clash_items=clash_items,
        tracks_closed=bool(len(clash_items) or start.copies.max() > 1),
    )
    return rules, start
