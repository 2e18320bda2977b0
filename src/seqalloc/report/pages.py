"""Self-contained HTML pages for `solve` and `audit`. Importing this needs the report extra."""

from typing import Any

from seqalloc.base.extras import require
from seqalloc.base.numbers import show
from seqalloc.base.text import safe
from seqalloc.model.instance import Instance
from seqalloc.model.results import Result
from seqalloc.questions.audit.comparison import MEASURES, Comparison
from seqalloc.questions.audit.fairness import Valuations, effects_of, trade_of
from seqalloc.questions.audit.findings import Audit
from seqalloc.report import phrases
from seqalloc.report.board import BoardView, board_of

require("report", "jinja2", "matplotlib")

_MOST_BOARD_TURNS = 3000


def solve_page(instance: Instance, result: Result, source: str = "") -> str:
    """The page for one best response. `source` names the input."""
    from seqalloc.report.charts import seat_chart

    effects = effects_of(result, Valuations(instance))
    changes = {
        **dict.fromkeys(instance.agents, 0),
        **{effect.agent: effect.change for effect in effects},
        result.agent: result.gain,
    }
    return _render(
        "solve.html",
        source=source,
        instance=instance,
        result=result,
        lines=result.summary().rsplit("\n", 1),
        effects=effects,
        board=board_of(instance, result),
        seat_chart=seat_chart(changes, "Change in own utility") if effects else None,
    )


def audit_page(answer: Audit | Comparison, source: str = "") -> str:
    """The page for an audit, or for a comparison and the audit of its first order."""
    from seqalloc.report.charts import order_chart, seat_chart

    comparison = answer if isinstance(answer, Comparison) else None
    found = answer.orders[0].audit if isinstance(answer, Comparison) else answer
    charted = ("mean_gain", "share_can_gain")
    gains = {agent: result.gain for agent, result in found.results.items()}
    return _render(
        "audit.html",
        source=source,
        instance=found.instance,
        audit=found,
        boards=_boards(found),
        seat_chart=seat_chart(gains, "Gain from lying") if found.can_gain else None,
        comparison=comparison,
        measures=MEASURES,
        order_charts=comparison and {name: order_chart(comparison, name) for name in charted},
    )


def _boards(found: Audit) -> list[tuple[Result, BoardView]]:
    """The boards of the largest gains, as many as a page can bear; at least one."""
    results = [found.results[agent] for agent in found.can_gain or found.instance.agents[:1]]
    boards, room = [], _MOST_BOARD_TURNS
    for result in sorted(results, key=lambda result: result.gain, reverse=True):
        if room > 0:
            board = board_of(found.instance, result)
            boards.append((result, board))
            room -= len(board.turns)
    return boards


def _render(template: str, **content: Any) -> str:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("seqalloc.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_without_control_codes,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        show=show,
        signed=phrases.signed,
        gain=phrases.gain_of,
        proof=phrases.proof_of,
        losers=phrases.losers_of,
        trade=trade_of,
    )
    return environment.get_template(template).render(content)


def _without_control_codes(value: object) -> object:
    # Markup, a subclass of str, is the output of our own macros.
    return safe(value) if type(value) is str and not value.isprintable() else value
