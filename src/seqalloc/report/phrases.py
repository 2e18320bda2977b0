"""Short phrases that the terminal and the pages share."""

from collections.abc import Sequence
from fractions import Fraction

from seqalloc.base.numbers import Exact, show
from seqalloc.model.instance import Instance
from seqalloc.model.results import Result
from seqalloc.questions.audit.fairness import Effect
from seqalloc.questions.audit.findings import edge_of

_LARGEST_RATIO = 1000  # beyond it, a percentage only says that the base is nearly 0


def rounded(number: Exact) -> str:
    """To one decimal, where that leaves three digits."""
    return show(number if -10 < number < 10 else round(Fraction(number), 1))


def signed(number: Exact) -> str:
    return f"+{rounded(number)}" if number > 0 else rounded(number)


def gain_of(result: Result) -> str:
    """The gain over the truth or a sensible drafter, and its share where that means something."""
    gain = edge_of(result)
    base = result.utility - gain
    if not 0 < gain < _LARGEST_RATIO * base:
        return signed(gain)
    percent = f"{float(100 * gain / base):.1f}"
    return f"{signed(gain)} ({'<0.1' if percent == '0.0' else percent}%)"


def unit_of(instance: Instance) -> str:
    """A sentence on what utility is counted in."""
    if instance.points or instance.values:
        return "Utility is counted in the values or points of the input."
    count = len(instance.items)
    if instance.scoring == "borda":
        return (
            f"Utility is counted from the rankings: {count:,} points for a first choice, "
            f"{count - 1:,} for a second, and so on; 0 for an item that is not listed."
        )
    if instance.scoring == "lexicographic":
        return "Utility is counted from the rankings: each item is worth twice the next."
    return f"Utility is the number of items from an agent's {instance.scoring.replace('-', ' ')}."


def proof_of(result: Result) -> str:
    return "yes" if result.status == "optimal" else f"no, at most {show(result.upper_bound)}"


def losers_of(effects: Sequence[Effect]) -> str:
    """
    >>> losers_of([Effect("Bo", -2, ("fig",), ("nut",)), Effect("Al", 1, ("nut",), ("yam",))])
    'Bo loses fig (-2)'
    """
    losers = [effect for effect in effects if effect.change < 0]
    texts = [
        f"{each.agent} loses {first_few(each.lost) or 'out'} ({rounded(each.change)})"
        for each in losers
    ]
    return first_few(texts, "; ")


def first_few(names: Sequence[str], separator: str = ", ", most: int = 2) -> str:
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} more"]
    return separator.join(names)
