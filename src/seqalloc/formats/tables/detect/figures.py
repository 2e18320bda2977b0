"""Finding the market and the points in a table of items."""

import re
from collections.abc import Sequence
from itertools import combinations, islice
from statistics import median

from seqalloc.formats.question import Question
from seqalloc.formats.tables.cells.columns import Column, Roles, listed, number_in, rank_correlation
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.words import plain_header
from seqalloc.formats.tables.detect.asking import only, titled_numbers, which
from seqalloc.formats.tables.detect.headers import (
    header_words,
    hinted,
    hints,
    is_about,
    is_titled,
    names_seats,
)
from seqalloc.formats.tables.detect.identities import holds_positions
from seqalloc.sports.players import SITES
from seqalloc.sports.positions import positions_in
from seqalloc.sports.presets import sport_of

_DERIVED = {"sd", "std", "stdev", "diff", "vs", "trend", "change", "delta", "pos", "position"}
_DERIVED |= {"rank", "per", "g", "game", "min", "max", "formatted", "round", "value", "vor"}
_SCORING = re.compile(r"(?:f?pts|points|proj\w*|fantasy|misc|total|season|half|full|ppr|my|\d+| )+")
_FALLING = -0.4  # a correlation
_ROUND_AND_PICK = re.compile(r"[0-9]+[.,][01][0-9]?")


def adp_columns(columns: Sequence[Column]) -> list[Column]:
    return [c for c in hinted(columns, "adp") if is_titled(c, "adp") or not _is_derived(c)]


def _is_derived(column: Column) -> bool:
    words = header_words(column.title)
    return len(words) > 5 or not _DERIVED.isdisjoint(words)


def site_columns(columns: Sequence[Column]) -> list[Column]:
    sites = [column for column in columns if plain_header(column.title) in SITES]
    return [] if [plain_header(column.title) for column in sites] == ["y"] else sites  # as in Y!


def is_in_rounds(column: Column) -> bool:
    return all(map(_ROUND_AND_PICK.fullmatch, column.sample))


def find_adp(frame: Frame, free: Sequence[Column]) -> list[Column]:
    """A column that says so; else an average that is one of picks; else those of several sites."""
    numeric = [column for column in free if column.kind == "number"]
    overall = [column for column in numeric if plain_header(column.title) == "overall"]
    in_rounds = [c for c in numeric if is_in_rounds(c)]
    if (titled := titled_numbers(frame, free, "adp")) and titled[0].sample:
        return overall[:1] if overall and titled[0] in in_rounds else titled
    points = next(iter(hinted(numeric, "points")), None)
    for column in hinted(numeric, "average") + [c for c in overall if not c.is_whole and in_rounds]:
        if median(column.numbers) >= 1 and (
            len(column.sample) < 10 or not points or _trend(column, points) <= 0
        ):
            return [column]
    return sorted({*site_columns(numeric), *adp_columns(numeric)}, key=lambda column: column.index)


def _trend(first: Column, second: Column) -> float:
    rows = islice(zip(first.cells, second.cells, strict=True), 500)
    return rank_correlation(
        [(x, y) for a, b in rows if (x := number_in(a)) and (y := number_in(b))]
    )


def is_plain_points(column: Column) -> bool:
    return is_titled(column, "points") or not (_is_derived(column) or "adp" in hints(column))


def is_sure_points(column: Column) -> bool:
    return bool(re.search("fpts|fant|proj|expected", plain_header(column.title)))


def _is_sum(column: Column, others: Sequence[Column]) -> bool:
    def top(each: Column) -> list[float]:
        return [number_in(cell) or 0 for cell in each.cells[:10]]

    return len(column.sample) > 4 and any(
        any(a)
        and any(b)
        and all(abs(x + y - z) < 0.11 for x, y, z in zip(a, b, top(column), strict=True))
        for a, b in combinations(map(top, others[:30]), 2)
    )


def _counts_points(frame: Frame) -> bool:
    """Whether the positions are of a sport whose players' statistics include points."""
    cells = (cell for c in frame.columns[:30] if holds_positions(c) for cell in c.sample)
    return sport_of(position for cell in cells for position in positions_in(cell)) in ("nba", "nhl")


def find_points(frame: Frame, free: Sequence[Column], has_adp: bool) -> list[Column]:
    """Points under a vague header may be a statistic, such as goals plus assists."""
    free = [c for c in free if any(c.numbers) or len(c.numbers) < 5]  # zeros are a blank template
    numeric = [column for column in free if column.kind == "number"]
    worded = [column for column in hinted(numeric, "points") if is_plain_points(column)]
    others = [
        c
        for c in numeric
        if c not in worded and not is_about(c, "rank", "average", "trait", "detail")
    ]
    if not (found := titled_numbers(frame, free, "points")):
        scored = [c for c in worded if _SCORING.fullmatch(" ".join(header_words(c.title)))]
        has_statistics = others[2:] or any(is_about(c, "statistic", "scoring") for c in others)
        return only(frame, "points", scored or ([] if has_statistics else worded))
    title = plain_header(found[0].title)
    if title in ("score", "rating") and (sure := [c for c in worded if is_sure_points(c)]):
        return only(frame, "points", [*sure, *found])
    if title in ("pts", "points", "punkte", "puntos") and (
        (title == "pts" and others[0 if _counts_points(frame) else 3 :])
        or sum(is_titled(column, "scoring") for column in others) > 1
        or _is_sum(found[0], others)
    ):
        cause = f"{found[0]} may be a statistic, and not what the items are worth"
        columns = sorted(worded, key=lambda column: column is found[0])
        raise which(frame, "points", columns, cause, "no points" * has_adp)
    return found


def ask_for_figures(frame: Frame, free: Sequence[Column], roles: Roles) -> None:
    """A market or points that no header names may still be there: one falls as the other rises."""
    market, points = roles["adp"] or roles.get("rank", []), roles["points"]
    unclaimed = [
        column
        for column in free
        if column.kind == "number" and column.variety > 0.3 and not site_columns([column])
        if not is_about(column, "id", "trait", "seats", "spread", "average", "rank", "adp")
        if not (column.counts_rows and (column.index == 0 or market))
        if column.title or column.index or not frame.header_line  # else it is an index
    ]
    others = [c for c in unclaimed if c.fullness > 0.5 and not is_about(c, "statistic", "scoring")]
    picks = [column for column in others if _could_be_picks(column.numbers)]
    has_seats = any(names_seats(column.title) for column in frame.columns)
    if market and not points and "points" not in frame.chosen:
        if falling := [c for c in others if _may_fall(c, market[0])]:
            falling.sort(key=lambda column: _trend(column, market[0]))
            cause = f"no header names points, but {listed(falling)} may hold them"
            raise which(frame, "points", falling, cause, "no points")
    elif points and not market and "adp" not in frame.chosen:
        if rising := [c for c in picks if _may_fall(c, points[0])]:
            cause = f"no header names an ADP, but {listed(rising)} may hold one"
            raise which(frame, "adp", rising, cause, "no ADP")
    elif unclaimed and not (
        market or points or {"points", "adp"} & frame.chosen.keys() or has_seats
    ):
        is_open = not unclaimed[1:] and not is_about(unclaimed[0], "points")
        raise _which_figures(frame, unclaimed if is_open else picks[:1], others, unclaimed)


def _may_fall(column: Column, other: Column) -> bool:
    """A few rows show no trend, so there decimals are enough to ask."""
    is_untested = 2 < len(column.sample) < 20 and not column.is_whole and not hints(column)
    trend = _trend(column, other)
    is_explained = _is_derived(column) or is_about(column, "detail", "count") or "%" in column.title
    return not is_explained and (trend < _FALLING or (is_untested and trend <= 0))


def _could_be_picks(numbers: Sequence[float]) -> bool:
    return 0 < min(numbers) < min(20, max(5, max(numbers) / 5)) and max(numbers) >= len(numbers) / 2


def _which_figures(
    frame: Frame, picks: Sequence[Column], others: Sequence[Column], unclaimed: Sequence[Column]
) -> Question:
    cause = "no column of ADP or points was found"
    if len(unclaimed) > len(others) + 1:
        cause += ", only statistics, which must first be scored in a column of their own"
    worth = [column for column in dict.fromkeys([*others, *unclaimed]) if column not in picks]
    replies = [*(("adp", c) for c in picks), *(("points", c) for c in [*worth, *picks])]
    return frame.question(
        cause,
        (
            frame.answer(f"{role} in {column}", column=frame.naming(role, [column]))
            for role, column in replies
        ),
    )
