"""The plots of a study, as PNG. Lines differ in marker and dash as well as in colour."""

import io
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import cycle, islice
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from seqalloc.base.estimates import Estimate
from seqalloc.study.summary import Cell

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#1d232a", "#e69f00", "#56b4e9")
_MARKERS = "os^DvP"
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
_MOST_PANELS = 24
_PANELS_ACROSS = 4

Lines = dict[str, list[Cell]]


def study_plots(cells: Sequence[Cell]) -> dict[str, bytes]:
    """Each plot by its file name. A line is a model, and a panel one value of all else."""
    axis = _horizontal_axis(cells)
    panels = _panels(cells, axis)
    mean_ratio = ("Mean truthful ÷ best utility", lambda cell: cell.mean_ratio)
    worst_ratio = ("Worst truthful ÷ best utility", lambda cell: cell.worst_ratio)
    can_gain = ("Agents that can gain", lambda cell: cell.share_can_gain)
    return {
        "ratio.png": _plot(panels, axis, [mean_ratio, worst_ratio], half_bound=True),
        "can-gain.png": _plot(panels, axis, [can_gain], half_bound=False),
    }


def _horizontal_axis(cells: Sequence[Cell]) -> str:
    varying = (name for name in ("agents", "items", "rounds") if _varies(cells, name))
    return next(varying, "agents")


def _varies(cells: Iterable[Cell], name: str) -> bool:
    return len({getattr(cell, name) for cell in cells}) > 1


def _panels(cells: Sequence[Cell], axis: str) -> dict[str, Lines]:
    along = {getattr(cell, axis) for cell in cells}

    def is_shared(name: str) -> bool:
        """Whether the size is an axis of the grid, not something that follows from the others."""
        pairs = {(getattr(cell, axis), getattr(cell, name)) for cell in cells}
        return len(pairs) == len(along) * len({size for _, size in pairs})

    named = [name for name in ("items", "rounds") if name != axis and is_shared(name)]
    panels: dict[str, Lines] = defaultdict(lambda: defaultdict(list))
    for cell in sorted(cells, key=lambda cell: getattr(cell, axis)):
        title = [cell.order, cell.scoring, *(f"{getattr(cell, name)} {name}" for name in named)]
        panels[", ".join(title)][f"{cell.model} {cell.parameter}".strip()].append(cell)
    return panels


def _plot(
    panels: dict[str, Lines],
    axis: str,
    measures: Sequence[tuple[str, Callable[[Cell], Estimate | float]]],
    half_bound: bool,
) -> bytes:
    shown = list(islice(panels.items(), _MOST_PANELS))
    across = min(len(shown), _PANELS_ACROSS)
    down = math.ceil(len(shown) / across) * len(measures)
    figure = Figure(figsize=(max(6, 0.8 + 3 * across), 0.8 + 2.7 * down), layout="constrained")
    firsts: dict[int, Axes] = {}
    for index, (title, lines) in enumerate(shown):
        band, column = divmod(index, across)
        for level, (label, measure) in enumerate(measures):
            place = (band * len(measures) + level) * across + column + 1
            axes = figure.add_subplot(down, across, place, sharey=firsts.get(level))
            firsts.setdefault(level, axes)
            _draw_lines(axes, lines, axis, measure)
            axes.set_title("" if level else title, size=10)
            axes.set_ylabel("" if column else label)
            if level == len(measures) - 1:
                axes.set_xlabel(axis.capitalize())
                if half_bound:
                    _draw_half_bound(axes)
    if len(shown) < len(panels):
        figure.suptitle(f"The first {len(shown)} of {len(panels)} panels; summary.csv has all")
    handles, labels = firsts[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=across + 1, frameon=False)
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=100)
    return png.getvalue()


def _draw_lines(
    axes: Axes, lines: Lines, axis: str, measure: Callable[[Cell], Estimate | float]
) -> None:
    styles: Iterable[Any] = zip(cycle(_COLOURS), cycle(_MARKERS), cycle(_DASHES))
    for (label, cells), (colour, marker, dash) in zip(lines.items(), styles, strict=False):
        along = [getattr(cell, axis) for cell in cells]
        figures = list(map(measure, cells))
        heights = [float(each.mean if isinstance(each, Estimate) else each) for each in figures]
        axes.plot(along, heights, label=label, color=colour, marker=marker, ls=dash, ms=4)
        for position, each in zip(along, figures, strict=True):
            if isinstance(each, Estimate) and each.low is not None and each.high is not None:
                axes.plot([position] * 2, [float(each.low), float(each.high)], color=colour, lw=1)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="y", color="#e3e7eb")


def _draw_half_bound(axes: Axes) -> None:
    axes.axhline(0.5, color="#1d232a", linewidth=1)
    axes.text(
        0.98,
        0.505,
        "the ½ bound",
        transform=axes.get_yaxis_transform(),
        ha="right",
        va="bottom",
        size=9,
    )
