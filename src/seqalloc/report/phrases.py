"""Short phrases that the terminal and the pages share."""

from collections.abc import Sequence

from seqalloc.base.numbers import Exact, show
from seqalloc.model.results import Result
from seqalloc.questions.audit.fairness import Effect

_MOST_NAMED = 2


def signed(number: Exact) -> str:
    return f"+{show(number)}" if number > 0 else show(number)


def gain_of(result: Result) -> str:
    """The gain, and its share of the truthful utility where that means something."""
    if not 0 < result.gain < 1000 * result.truthful_utility:
        return signed(result.gain)
    percent = float(100 * result.gain / result.truthful_utility)
    return f"{signed(result.gain)} ({f'{percent:.1f}' if percent >= 0.05 else '<0.1'}%)"


def proof_of(result: Result) -> str:
    return "yes" if result.status == "optimal" else f"no, at most {show(result.upper_bound)}"


def losers_of(effects: Sequence[Effect]) -> str:
    """
    >>> losers_of([Effect("Bo", -2, ("fig",), ("nut",)), Effect("Al", 1, ("nut",), ("yam",))])
    'Bo loses fig (-2)'
    """
    losers = [effect for effect in effects if effect.change < 0]
    texts = [
        f"{each.agent} loses {_some(each.lost) or 'out'} ({show(each.change)})" for each in losers
    ]
    return _some(texts, "; ")


def _some(names: Sequence[str], separator: str = ", ") -> str:
    rest = [f"{len(names) - _MOST_NAMED} more"] if len(names) > _MOST_NAMED else []
    return separator.join([*names[:_MOST_NAMED], *rest])
