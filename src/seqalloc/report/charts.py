"""The charts of a page, as SVG. Colour never carries a meaning alone."""

import base64
import io
import warnings
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from seqalloc.base.numbers import Exact
from seqalloc.questions.audit.comparison import MEASURES, Comparison
from seqalloc.report.phrases import signed

BLUE, ORANGE, INK = "#0072b2", "#d55e00", "#1d232a"

_WIDTH = 4.4  # inches; legible when a phone shrinks it
_ROW_HEIGHT = 0.24
_MOST_NAMED_SEATS = 32
_LONGEST_LABEL = 18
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
    if exponent < 6:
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
    axes.set_xlim(low and low - room, high + room)


def _data_address(figure: Figure) -> str:
    """The figure as the source of an image, in which nothing can run."""
    svg = io.BytesIO()
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser's fonts draw the text
        figure.savefig(svg, format="svg", metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode()
