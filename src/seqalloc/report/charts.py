"""The charts of a page, as SVG. Colour never carries a meaning alone."""

import base64
import io
import warnings
from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from statistics import fmean
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from seqalloc.base.numbers import Exact
from seqalloc.questions.audit.comparison import MEASURES, Comparison
from seqalloc.report.phrases import signed

BLUE, ORANGE, INK = "#0072b2", "#d55e00", "#1d232a"

_WIDTH = 4.4  # inches; legible when a phone shrinks it
_ROW_HEIGHT = 0.24
_MOST_NAMED_SEATS = 32
_LONGEST_LABEL = 18
_PARTS_OF_THE_ORDER = 10
_MOST_DIGITS = 6  # on an axis; larger numbers get a unit
_STYLE: Any = {"svg.fonttype": "none", "svg.hashsalt": "seqalloc", "font.family": "sans-serif"}


def seat_chart(amounts: Mapping[str, Exact], label: str) -> str:
    """A bar for each agent, in seat order."""
    heights, unit = _plottable(list(amounts.values()))
    colours = [BLUE if height >= 0 else ORANGE for height in heights]
    if len(amounts) > _MOST_NAMED_SEATS:
        figure, axes = _chart(2.8)
        axes.vlines(range(1, len(heights) + 1), 0, heights, colors=colours)
        axes.axhline(0, color=INK, linewidth=0.8)
        axes.set(xlabel="Seat", ylabel=label + unit)
    else:
        figure, axes = _bar_chart(list(amounts), label + unit)
        bars = axes.barh(range(len(heights)), heights, color=colours)
        axes.bar_label(bars, [signed(amount) for amount in amounts.values()], padding=3, size=9)
        _leave_room_for_labels(axes, min(heights), max(heights))
    return _data_address(figure)


def gain_charts(gains: Mapping[str, Exact], label: str) -> dict[str, str]:
    """By description: a bar for each seat or, for many, how the gains are spread."""
    if len(gains) <= _MOST_NAMED_SEATS:
        return {f"{label}, for each agent.": seat_chart(gains, label)}
    heights, unit = _plottable(list(gains.values()))
    return {
        f"{label}: how many agents gain how much.": spread_chart(list(gains.values()), label),
        "The mean gain by place in the order.": _place_chart(heights, "Mean gain" + unit),
    }


def spread_chart(gains: Sequence[Exact], label: str) -> str:
    """How many agents gain how much."""
    heights, unit = _plottable(gains)
    return _histogram(heights, label + unit)


def _histogram(gains: Sequence[float], label: str) -> str:
    """No gain has a bar of its own, and each other bar takes in its upper end."""
    is_whole = all(gain.is_integer() for gain in gains)
    locator: Any = MaxNLocator(8, steps=[1, 2, 5, 10], integer=is_whole, min_n_ticks=1)
    ends = [end for end in locator.tick_values(0, max(gains)) if end >= 0]
    counts = Counter(bisect_left(ends, gain, hi=len(ends) - 1) for gain in gains)
    names = ["none"]
    for low, high in pairwise(ends[: max(counts) + 1]):
        start = f"{low + 1:g}" if is_whole else f"over {low:g}"
        names.append(start if start == f"{high:g}" else f"{start} to {high:g}")
    sizes = [counts[row] for row in range(len(names))]
    return _labelled_bars(names, sizes, "{:,.0f}", "Agents", label)


def _place_chart(gains: Sequence[float], label: str) -> str:
    cuts = (len(gains) * part // _PARTS_OF_THE_ORDER for part in range(_PARTS_OF_THE_ORDER + 1))
    parts = list(pairwise(cuts))
    names = [f"{start + 1:,} to {end:,}" for start, end in parts]
    means = [fmean(gains[start:end]) for start, end in parts]
    return _labelled_bars(names, means, "{:.3g}", label, "Place in the first round")


def _labelled_bars(
    names: Sequence[str], sizes: Sequence[float], style: str, label: str, side_label: str
) -> str:
    figure, axes = _bar_chart(names, label)
    bars = axes.barh(range(len(names)), sizes, color=BLUE)
    axes.bar_label(bars, list(map(style.format, sizes)), padding=3, size=9)
    axes.set(ylabel=side_label)
    _leave_room_for_labels(axes, min(sizes), max(sizes))
    return _data_address(figure)


def order_chart(comparison: Comparison, name: str) -> str:
    """One measure under each order, with its interval where the order is random."""
    measure, orders = MEASURES[name], comparison.orders
    estimates = [order.measures[name] for order in orders]
    factor = 100 if measure.kind == "share" else 1
    ends = [(each.mean if end is None else end) * factor for each in estimates for end in each]
    numbers, unit = _plottable(ends)
    label = measure.label + (" (%)" if measure.kind == "share" else unit)
    figure, axes = _bar_chart([order.name for order in orders], label)
    for row, order in enumerate(orders):
        mean, low, high = numbers[3 * row : 3 * row + 3]
        axes.barh(row, mean, color=BLUE if order.draws == 1 else "#a8d2ec", height=0.7)
        if order.draws > 1:
            axes.errorbar(mean, row, xerr=[[mean - low], [high - mean]], color=INK, capsize=3)
        text = order.shown(name)[0]
        axes.annotate(text, (high, row), (4, 0), textcoords="offset points", va="center", size=9)
    if measure.kind == "share":
        axes.set(xticks=range(0, 101, 25), xlim=(0, 120))
    else:
        _leave_room_for_labels(axes, 0, max(numbers))
    return _data_address(figure)


def _plottable(numbers: Sequence[Exact]) -> tuple[list[float], str]:
    """Floats, and the unit that they are in. Lexicographic values can overflow a float."""
    exponent = max(len(str(abs(int(number)))) for number in numbers) - 1
    if exponent < _MOST_DIGITS:
        return [float(number) for number in numbers], ""
    return [float(Fraction(number, 10**exponent)) for number in numbers], f" (× 1e{exponent})"


def _chart(height: float) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(_WIDTH, height), layout="constrained")
    axes = figure.add_subplot()
    axes.spines[["top", "right"]].set_visible(False)
    return figure, axes


def _bar_chart(names: Sequence[str], label: str) -> tuple[Figure, Axes]:
    figure, axes = _chart(0.7 + _ROW_HEIGHT * max(len(names), 3))
    axes.set_yticks(range(len(names)), list(map(_label, names)), parse_math=False)
    axes.set(xlabel=label, ylim=(len(names) - 0.4, -0.6))
    axes.tick_params(axis="y", length=0)
    axes.locator_params(axis="x", nbins=5)
    axes.spines["left"].set_visible(False)
    axes.axvline(0, color=INK, linewidth=0.8, clip_on=False)
    return figure, axes


def _label(name: str) -> str:
    text = "".join(character if character.isprintable() else " " for character in name)
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"


def _leave_room_for_labels(axes: Axes, lowest: float, highest: float) -> None:
    low, high = min(lowest, 0), max(highest, 0)
    room = (high - low) / 4 or 1
    axes.set_xlim(low - room if low < 0 else 0, high + room)


def _data_address(figure: Figure) -> str:
    """The figure as the source of an image, in which nothing can run."""
    svg = io.BytesIO()
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser's fonts draw the text
        figure.savefig(svg, format="svg", metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode()
