"""Writing an answer as a page."""

from typing import TYPE_CHECKING

from seqalloc.base.errors import InputError, quote
from seqalloc.formats.text.writing import PathName, check_output, write_atomically
from seqalloc.model.instance import Instance, require_order
from seqalloc.model.results import Result

if TYPE_CHECKING:
    from seqalloc.questions.audit.comparison import Comparison
    from seqalloc.questions.audit.findings import Audit
    from seqalloc.questions.lottery.results import LotteryAudit


def save_report(
    answer: "Result | Audit | Comparison | LotteryAudit",
    path: PathName,
    instance: Instance | None = None,
    *,
    source: str = "",
) -> None:
    """Write the answer of `solve`, an audit or `compare_orders` as one self-contained HTML page.

    The answer of `solve` also needs the `instance` that was solved. `source` names the input,
    under the page's title. This needs the `report` extra.
    """
    from seqalloc.questions.audit.comparison import Comparison
    from seqalloc.questions.audit.findings import Audit
    from seqalloc.questions.lottery.results import LotteryAudit
    from seqalloc.report.pages import audit_page, lottery_page, solve_page

    check_output(path)
    if isinstance(answer, Audit | Comparison):
        page = audit_page(answer, source)
    elif isinstance(answer, LotteryAudit):
        page = lottery_page(answer, source)
    elif isinstance(answer, Result):
        page = solve_page(_solved(instance, answer), answer, source)
    else:
        raise InputError(
            f"there is no report for {quote(answer)}",
            "give the answer of solve, of an audit or of compare_orders, and then the path",
        )
    write_atomically(path, page)


def _solved(instance: Instance | None, result: Result) -> Instance:
    if instance is not None:
        require_order(instance)
        turns = dict(enumerate(instance.order, start=1))
        if (
            tuple(result.allocation.bundles) == instance.agents
            and len(result.picks) + len(result.allocation.passes) == len(turns)
            and all(turns[pick.turn] == pick.agent for pick in result.picks)
            and set(result.ranking) == set(instance.items)
            and instance.utility(result.agent, result.bundle) == result.utility
        ):
            return instance
    raise InputError("this report needs the instance that was solved", "give it as instance=")
