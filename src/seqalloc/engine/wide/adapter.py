"""The way into the wide search: from an encoded draft to a finding."""

from collections.abc import Iterable

import numpy as np

from seqalloc.base.budget import Budget
from seqalloc.base.numbers import Exact
from seqalloc.engine.encoding import Encoding
from seqalloc.engine.rules import working_copy
from seqalloc.engine.status import SearchStatus
from seqalloc.engine.wide.narrowing import items_that_matter, narrowed
from seqalloc.engine.wide.own_picks import own_quotas
from seqalloc.engine.wide.search import make_search_input, search
from seqalloc.engine.wide.timeline import Timeline, make_timeline, play
from seqalloc.engine.wide.valuation import Valuation
from seqalloc.model.results import Finding

_ITEMS_PER_STEP_TO_NARROW = 1.5  # with fewer, too few items are left out to repay the copying


def best_response_from(
    encoding: Encoding,
    agent: str,
    truthful_bundle: Iterable[str] | None,
    budget: Budget,
    good_enough: Exact | None = None,
    known: Finding | None = None,
    first_bound_only: bool = False,
) -> Finding:
    """The strategy is a whole bundle, or empty for the truth.

    Many agents may share the encoding, which is only read. `known` is a strategy to try, with a
    true bound. With `first_bound_only`, just the root is visited, or a few more nodes where all
    opponents share a list.
    """
    held, turns = encoding.board.held[agent], encoding.board.turns_left[agent]
    if not turns or not encoding.items:
        return Finding([], encoding.instance.utility(agent, held))
    timeline = make_timeline(encoding, agent)
    quotas = own_quotas(timeline, has_lineup=encoding.instance.lineup is not None)
    valuation = Valuation(encoding, agent, quotas, turns)

    if truthful_bundle is None:
        truth = _bundle_of(timeline, encoding, ())
    else:
        truth = [encoding.item_index[item] for item in truthful_bundle if item not in held]
    hint = _bundle_of(timeline, encoding, known.strategy) if known else []
    has_many_items = len(encoding.items) > _ITEMS_PER_STEP_TO_NARROW * len(timeline.picker)
    if has_many_items and not encoding.instance.clashes:
        kept = items_that_matter(timeline, valuation.worth, truth + hint)
        timeline, valuation.worth = narrowed(timeline, valuation.worth, kept)
        valuation.items = [encoding.items[item] for item in kept.tolist()]
        truth, hint = (np.searchsorted(kept, bundle).tolist() for bundle in (truth, hint))

    value, ceiling = valuation.worth_of(truth), valuation.ceiling(turns)
    status = SearchStatus(budget, value, ceiling, valuation.to_utility, good_enough, truth)
    if known:
        status.offer(valuation.worth_of(hint), hint)
        status.tighten(int((known.upper_bound - valuation.base) * valuation.scale))
        status.states = known.states

    def run() -> None:
        search(make_search_input(timeline, valuation.worth), valuation, status, first_bound_only)

    cause = status.run(run)
    strategy = [] if status.strategy is truth else status.strategy
    names = [valuation.items[item] for item in strategy]
    return Finding(names, status.to_utility(status.bound), status.states, cause)


def _bundle_of(timeline: Timeline, encoding: Encoding, strategy: Iterable[str]) -> list[int]:
    bundle = np.zeros(timeline.turns_before[-1], np.int64)
    state = working_copy(timeline.rules, timeline.start)
    size = play(timeline, state, encoding.numbered(strategy).astype(np.int64), bundle)
    return list(bundle[:size].tolist())
