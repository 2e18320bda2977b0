"""The default method: hand a draft to the smallest search that covers its rules."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from seqalloc.base.budget import Budget
from seqalloc.base.numbers import Exact
from seqalloc.engine import one_turn
from seqalloc.engine.encoding import Encoding
from seqalloc.engine.plain import adapter as plain
from seqalloc.engine.plain.opponents import has_plain_opponents
from seqalloc.model.draft import binding_caps
from seqalloc.model.instance import Instance
from seqalloc.model.results import Finding
from seqalloc.model.simulation import simulate

if TYPE_CHECKING:
    from seqalloc.engine.replay.replayer import Replayer
    from seqalloc.engine.school.adapter import SchoolSearch

_SMALLEST_SCHOOL = 65  # agents; with fewer, the wide search is as quick


def best_response(
    instance: Instance, agent: str, budget: Budget, good_enough: Exact | None = None
) -> Finding:
    """With `good_enough`, stop at the first strategy whose utility is above it."""
    truth = simulate(instance, {agent: instance.truthful_ranking(agent)})
    bundle = truth.bundle_of(agent)
    encoding = Encoding(instance)
    school = school_search(encoding)
    finding = best_response_from(encoding, agent, bundle, budget, good_enough, school)
    return replace(finding, truthful_allocation=truth)


def school_search(encoding: Encoding, replayer: "Replayer | None" = None) -> "SchoolSearch | None":
    """The search that comes first in a large draft with seats, or None in any other."""
    instance = encoding.instance
    is_school = len(instance.agents) >= _SMALLEST_SCHOOL and bool(instance.seats)
    if not is_school or instance.lineup or binding_caps(instance):
        return None
    from seqalloc.engine.replay.replayer import Replayer
    from seqalloc.engine.school.adapter import SchoolSearch

    return SchoolSearch(replayer or Replayer(encoding))


def best_response_from(
    encoding: Encoding,
    agent: str,
    truthful_bundle: Sequence[str],
    budget: Budget,
    good_enough: Exact | None = None,
    school: "SchoolSearch | None" = None,
) -> Finding:
    """For one of many agents, which share the encoding and its `school_search`."""
    instance, board = encoding.instance, encoding.board
    if binding_caps(instance):
        return one_turn.best_response(instance, agent)
    if school and not budget.exceeded():  # it is short, and reads no clock itself
        finding = school.best_response(encoding, agent, truthful_bundle)
        if finding:
            return finding
    are_opponents_plain = has_plain_opponents(board, agent)
    if are_opponents_plain and (
        finding := plain.best_response(board, agent, truthful_bundle, budget, good_enough)
    ):
        return finding

    from seqalloc.engine.wide.adapter import best_response_from as wide_search

    def is_final(finding: Finding) -> bool:
        """These searches give a whole bundle as their strategy, or none for the truth."""
        bundle = [*board.held[agent], *finding.strategy] if finding.strategy else truthful_bundle
        utility = instance.utility(agent, bundle)
        is_good_enough = good_enough is not None and utility > good_enough
        return utility >= finding.upper_bound or is_good_enough or finding.stopped_by is not None

    question = encoding, agent, truthful_bundle, budget, good_enough
    if not are_opponents_plain:
        return wide_search(*question)
    finding = wide_search(*question, first_bound_only=True)
    if not is_final(finding):
        from seqalloc.engine.priced import adapter as priced  # late, as it loads HiGHS

        finding = priced.best_response(instance, agent, finding, budget, good_enough)
    return finding if is_final(finding) else wide_search(*question, finding)
