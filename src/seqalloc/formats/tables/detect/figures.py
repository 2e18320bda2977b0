"""Finding the market and the points in a table of items."""

import re
from collections.abc import Sequence
from itertools import combinations, islice
from statistics import median

from seqalloc.formats.tables.amounts import AS_A_RULE, COUPLE, FEW, FEW_ROWS, HANDFUL, MOST
from seqalloc.formats.tables.cells.columns import Column, listed, number_in, rank_correlation
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.table import LARGE_SAMPLE, SAMPLE, SMALL_SAMPLE, TOP_ROWS
from seqalloc.formats.tables.cells.words import plain_header
from seqalloc.formats.tables.detect.headers import (
    header_words,
    hinted,
    hints_of,
    is_about,
    is_titled,
    names_seats,
)
from seqalloc.formats.tables.detect.identities import holds_positions
from seqalloc.formats.tables.detect.roles import Doubt, Finding, any_of, only, titled_numbers
from seqalloc.sports.players import SITES, counts_points, league_format_in
from seqalloc.sports.positions import positions_in

_DERIVED = {"sd", "std", "stdev", "diff", "vs", "trend", "change", "delta", "pos", "position"}
_DERIVED |= {"rank", "per", "g", "game", "min", "max", "formatted", "round", "value", "vor"}
_SCORING = re.compile(r"(?:f?pts|points|proj\w*|fantasy|misc|total|season|half|full|ppr|my|\d+| )+")
_ROUND_AND_PICK = re.compile(r"[0-9]+[.,][01][0-9]?")
_ROUNDING = 0.1  # what a sum of two numbers with one decimal may be off by
_FALLING = -0.4  # a correlation that chance seldom gives


def _numeric(frame: Frame) -> list[Column]:
    return [column for column in frame.free if column.kind == "number"]


def _is_derived(column: Column) -> bool:
    words = header_words(column.title)
    return len(words) > HANDFUL or not _DERIVED.isdisjoint(words)


def _trend(first: Column, second: Column) -> float:
    rows = islice(zip(first.cells, second.cells, strict=True), LARGE_SAMPLE)
    return rank_correlation(
        [(x, y) for a, b in rows if (x := number_in(a)) and (y := number_in(b))]
    )


def worded_adps(columns: Sequence[Column]) -> list[Column]:
    return [c for c in hinted(columns, "adp") if is_titled(c, "adp") or not _is_derived(c)]


def sites(columns: Sequence[Column]) -> list[Column]:
    found = [column for column in columns if plain_header(column.title) in SITES]
    return [] if [plain_header(column.title) for column in found] == ["y"] else found  # as in Y!


def adps(frame: Frame) -> Finding:
    """A column that says so; else an average that is one of picks; else those of several sites."""
    numeric, titled = _numeric(frame), titled_numbers(frame, "adp")
    in_rounds = [column for column in numeric if all(map(_ROUND_AND_PICK.fullmatch, column.sample))]
    overall = [
        column for column in numeric if plain_header(column.title) == "overall" and in_rounds
    ]
    if isinstance(titled, Doubt) or (titled and titled[0].sample):
        return overall[:1] if overall and titled[0] in in_rounds else titled
    for column in hinted(numeric, "average") + [
        column for column in overall if not column.is_whole
    ]:
        rises = any(_trend(column, each) > 0 for each in hinted(numeric, "points")[:1])
        if median(column.numbers) >= 1 and not (rises and len(column.sample) > FEW_ROWS):
            return [column]
    found = sorted({*sites(numeric), *worded_adps(numeric)}, key=lambda column: column.index)
    named = {frozenset(header_words(column.title)) & SITES for column in found}
    are_sites = found == sites(found) or (all(named) and len(named) == len(found))
    agree = are_sites or all(_trend(found[0], other) > AS_A_RULE for other in found[1:])
    if agree and len({league_format_in(column.title) for column in found}) < 2:
        return found
    cause = f"{listed(found)} may be the ADPs of different leagues; several are averaged"
    return any_of("adp", cause, found, found)


def has_adp_in_rounds(frame: Frame) -> bool:
    """Whether the decimals run from .01 to the number of teams, as in 2.03."""
    columns = frame.chosen.get("adp", [])
    if len(columns) != 1 or not all(map(_ROUND_AND_PICK.fullmatch, columns[0].sample)):
        return False
    picks = {round(100 * number) % 100 for number in columns[0].numbers if number}
    return len(picks) > HANDFUL and 0 not in picks and len(picks) > MOST * max(picks)


def worded_points(columns: Sequence[Column]) -> list[Column]:
    found = hinted(columns, "points")
    return [
        c for c in found if is_titled(c, "points") or not (_is_derived(c) or is_about(c, "adp"))
    ]


def is_projection(column: Column) -> bool:
    return bool(re.search("fpts|fant|proj|expected", plain_header(column.title)))


def points(frame: Frame) -> Finding:
    templates = [c for c in frame.free if len(c.numbers) >= HANDFUL and not any(c.numbers)]
    frame = frame.giving(template=templates)  # all zeros, and yet to be filled in
    numeric, found = _numeric(frame), titled_numbers(frame, "points")
    worded = worded_points(numeric)
    others = [column for column in numeric[:SAMPLE] if column not in worded]
    others = [c for c in others if not is_about(c, "rank", "average", "trait", "detail")]
    if not found:
        scored = [c for c in worded if _SCORING.fullmatch(" ".join(header_words(c.title)))]
        has_statistics = len(others) > 2 or any(is_about(c, "statistic", "scoring") for c in others)
        return only("points", scored or ([] if has_statistics else worded))
    if isinstance(found, Doubt):
        return found
    title = plain_header(found[0].title)
    if title in ("score", "rating"):
        return only("points", [*filter(is_projection, worded), *found])
    money = [column for column in numeric if is_about(column, "money") or "$" in column.title]
    rivals = [column for column in dict.fromkeys(worded + money) if column is not found[0]]
    is_vague = title in ("pts", "points", "punkte", "puntos")
    if is_vague and _may_be_statistic(frame, found[0], rivals, others[:TOP_ROWS]):
        cause = f"{found[0]} may be a statistic, and not what the items are worth"
        return any_of("points", cause, rivals[:2] + found, *([[]] if frame.column("adp") else []))
    return found


def _may_be_statistic(
    frame: Frame, column: Column, rivals: list[Column], others: list[Column]
) -> bool:
    """Such as goals plus assists, or a part of an auction's price. `rivals` may be the worth."""
    cells = (cell for c in frame.columns[:SAMPLE] if holds_positions(c) for cell in c.sample)
    is_counted = counts_points(position for cell in cells for position in positions_in(cell))
    prices = [max(rival.numbers) for rival in rivals if is_titled(rival, "points", "money")]
    may_be_part = any(max(column.numbers, default=0) <= COUPLE * price for price in prices)
    is_among_statistics = len(others) > COUPLE or (is_counted and (others or prices))
    if plain_header(column.title) == "pts" and (is_among_statistics or may_be_part):
        return True
    sums = [(column, *pair) for pair in combinations(others, 2)]
    sums += [(rival, column, other) for rival in rivals for other in others]
    has_sum = len(column.sample) >= HANDFUL and any(_is_sum(*each) for each in sums)
    return has_sum or len([other for other in others if is_titled(other, "scoring")]) > 1


def _is_sum(*columns: Column) -> bool:
    total, first, second = ([number_in(cell) or 0 for cell in c.cells[:FEW_ROWS]] for c in columns)
    errors = (abs(x + y - z) for x, y, z in zip(first, second, total, strict=True))
    return any(first) and any(second) and round(max(errors), 1) <= _ROUNDING


def unnamed(frame: Frame) -> Finding:
    """A market or points that no header names may still be there: one falls as the other rises."""
    market, worth = frame.column("adp") or frame.column("rank"), frame.column("points")
    unclaimed = [
        column
        for column in _numeric(frame)
        if column.variety > FEW and not sites([column])
        if not is_about(column, "id", "trait", "seats", "spread", "average", "rank", "adp")
        if not (column.counts_rows and (column.index == 0 or market))
        if column.title or column.index or not frame.has_header  # else it is an index
    ]
    others = [c for c in unclaimed if c.fullness > MOST and not is_about(c, "statistic", "scoring")]
    picks = [column for column in others if _could_be_picks(column.numbers)]
    if market and "points" not in frame.chosen:
        found = sorted((c for c in others if _may_fall(c, market)), key=lambda c: _trend(c, market))
        return any_of(
            "points", f"no header names points, but {listed(found)} may hold them", found, []
        )
    if worth and not (market or "adp" in frame.chosen):
        found = [column for column in picks if _may_fall(column, worth)]
        return any_of("adp", f"no header names an ADP, but {listed(found)} may hold one", found, [])
    has_seats = any(names_seats(column.title) for column in frame.columns)
    if not unclaimed or frame.chosen.keys() & {"points", "adp"} or has_seats:
        return []
    cause = "no column of ADP or points was found"
    if len(unclaimed) > len(others) + 1 or len(frame.free) > TOP_ROWS:
        cause += ", only statistics, which must first be scored in a column of their own"
    picks = unclaimed if len(unclaimed) == 1 else picks[:1]
    worths = sorted(unclaimed, key=lambda column: (column in picks, column not in others))
    return Doubt(cause, [("adp", [c]) for c in picks] + [("points", [c]) for c in worths])


def _could_be_picks(numbers: Sequence[float]) -> bool:
    """They start near 1, and reach about as far as there are rows."""
    near_start = min(SMALL_SAMPLE, max(HANDFUL, FEW * max(numbers)))
    return 0 < min(numbers) < near_start and max(numbers) >= MOST * len(numbers)


def _may_fall(column: Column, other: Column) -> bool:
    """A few rows show no trend, so there decimals are enough to ask."""
    is_untested = 2 < len(column.sample) < SMALL_SAMPLE and not (
        column.is_whole or hints_of(column.title)
    )
    is_explained = _is_derived(column) or is_about(column, "detail", "count") or "%" in column.title
    is_tally = column.is_whole and (is_about(column, "tally") or "#" in column.title)
    trend = _trend(column, other)
    return not (is_explained or is_tally) and (trend < _FALLING or (is_untested and trend <= 0))
