"""The rows of a study's table: one for each agent of each draft. Workers compute them."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product

from seqalloc.model.instance import Instance
from seqalloc.model.lottery import RANDOM_ORDERS, draw_order
from seqalloc.model.orders import make_order
from seqalloc.model.results import Result
from seqalloc.questions.solve.run import solve
from seqalloc.study.profiles import Sample
from seqalloc.study.spec import Spec

CELL_COLUMNS = ("model", "parameter", "agents", "items", "rounds", "order", "scoring")
KEY_COLUMNS = (*CELL_COLUMNS, "sample", "seed", "agent")
COLUMNS = (*KEY_COLUMNS, "truthful_utility", "utility", "upper_bound", "gain", "ratio", "status")

Row = tuple[str, ...]


def keys_of(spec: Spec, profile: Sample) -> Iterator[Row]:
    """The first cells of the profile's rows. All are numbers or names of ours, none a formula."""
    model = profile.model
    size = map(str, (profile.agents, profile.items, profile.round_count))
    head = (model.name, model.shown_parameter, *size)
    draw = (str(profile.sample), str(profile.seed))
    for order, scoring, seat in product(spec.orders, spec.scorings, range(profile.agents)):
        yield (*head, order, scoring, *draw, str(seat + 1))


def drafts_of(spec: Spec, profile: Sample) -> Iterator[Instance]:
    """The same rankings under each order and scoring, so that these are compared like for like."""
    agents = [str(seat + 1) for seat in range(profile.agents)]
    items = list(map(str, range(profile.items)))
    rankings = [[items[index] for index in ranking] for ranking in profile.rankings()]
    for order, scoring in product(spec.orders, spec.scorings):
        if order in RANDOM_ORDERS:
            turns = draw_order(order, agents, profile.round_count, str(profile.seed))
        else:
            turns = make_order(order, agents, profile.round_count)
        yield Instance(items=items, agents=agents, rankings=rankings, order=turns, scoring=scoring)


def rows_of(spec: Spec, profiles: Sequence[Sample]) -> list[Row]:
    memory = spec.memory_limit_mib * 2**20
    rows: list[Row] = []
    for profile in profiles:
        results = (
            solve(draft, agent, time_limit=spec.time_limit, memory_limit=memory, threads=1)
            for draft in drafts_of(spec, profile)
            for agent in draft.agents
        )
        rows += (
            (*key, *_figures(result))
            for key, result in zip(keys_of(spec, profile), results, strict=True)
        )
    return rows


def _figures(result: Result) -> Row:
    if result.stopped_by == "interrupt":
        raise KeyboardInterrupt  # a row that a resumed study would not repeat
    ratio = Fraction(result.truthful_utility, result.utility) if result.utility else 1
    exact = (result.truthful_utility, result.utility, result.upper_bound, result.gain)
    return (*map(str, exact), f"{float(ratio):.9f}", result.status)
