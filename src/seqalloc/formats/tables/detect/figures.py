"""Finding the market and the points in a table of items."""

import re
from collections.abc import Iterable, Sequence
from itertools import combinations, islice, product
from statistics import median

from seqalloc.formats.question import Question
from seqalloc.formats.tables.cells.columns import (
    AS_A_RULE,
    COUPLE,
    FEW,
    FEW_ROWS,
    HANDFUL,
    MOST,
    Column,
    Roles,
    listed,
    number_in,
    rank_correlation,
)
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.table import LARGE_SAMPLE, SAMPLE, SMALL_SAMPLE, TOP_ROWS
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
from seqalloc.sports.players import SITES, counts_points, league_format_in
from seqalloc.sports.positions import positions_in

_DERIVED = {"sd", "std", "stdev", "diff", "vs", "trend", "change", "delta", "pos", "position"}
_DERIVED |= {"rank", "per", "g", "game", "min", "max", "formatted", "round", "value", "vor"}
_SCORING = re.compile(r"(?:f?pts|points|proj\w*|fantasy|misc|total|season|half|full|ppr|my|\d+| )+")
_VAGUE_POINTS = ("pts", "points", "punkte", "puntos")
_ROUNDING = 0.1  # what a sum of two numbers with one decimal may be off by
_LARGEST_PART = 3  # times a price: other parts may be negative, but a season's points are far more
_FALLING = -0.4  # a correlation that chance seldom gives
_ROUND_AND_PICK = re.compile(r"[0-9]+[.,][01][0-9]?")


def adp_columns(columns: Sequence[Column]) -> list[Column]:
    return [c for c in hinted(columns, "adp") if is_titled(c, "adp") or not _is_derived(c)]


def _is_derived(column: Column) -> bool:
    words = header_words(column.title)
    return len(words) > HANDFUL or not _DERIVED.isdisjoint(words)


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
            len(column.sample) <= FEW_ROWS or not points or _trend(column, points) <= 0
        ):
            return [column]
    sites = sorted({*site_columns(numeric), *adp_columns(numeric)}, key=lambda column: column.index)
    if len(sites) > 1 and not _are_one_market(sites):
        question = which(
            frame, "adp", sites, f"{listed(sites)} may be the ADPs of different leagues"
        )
        mean = frame.answer("their mean", column=frame.naming("adp", sites))
        raise frame.question(question.cause, [*question.answers, mean])
    return sites


def _are_one_market(columns: Sequence[Column]) -> bool:
    """Sites that count one kind of league agree closely. Other kinds have words of their own."""
    if len({league_format_in(column.title) for column in columns}) > 1:
        return False
    named = {frozenset(header_words(column.title)) & SITES for column in columns}
    are_sites = (all(named) and len(named) == len(columns)) or site_columns(columns) == list(
        columns
    )
    return are_sites or all(_trend(columns[0], other) > AS_A_RULE for other in columns[1:])


def _trend(first: Column, second: Column) -> float:
    rows = islice(zip(first.cells, second.cells, strict=True), LARGE_SAMPLE)
    return rank_correlation(
        [(x, y) for a, b in rows if (x := number_in(a)) and (y := number_in(b))]
    )


def is_plain_points(column: Column) -> bool:
    return is_titled(column, "points") or not (_is_derived(column) or "adp" in hints(column))


def is_sure_points(column: Column) -> bool:
    return bool(re.search("fpts|fant|proj|expected", plain_header(column.title)))


def _is_sum(column: Column, terms: Iterable[tuple[Column, Column]]) -> bool:
    """Whether it is the sum of some pair of columns, but for rounding."""

    def top(each: Column) -> list[float]:
        return [number_in(cell) or 0 for cell in each.cells[:FEW_ROWS]]

    return len(column.sample) >= HANDFUL and any(
        any(a)
        and any(b)
        and all(
            round(abs(x + y - z), 1) <= _ROUNDING for x, y, z in zip(a, b, top(column), strict=True)
        )
        for a, b in (map(top, pair) for pair in terms)
    )


def find_points(frame: Frame, free: Sequence[Column], has_adp: bool) -> list[Column]:
    free = [c for c in free if any(c.numbers) or len(c.numbers) < HANDFUL]  # zeros are a template
    numeric = [column for column in free if column.kind == "number"]
    worded = [column for column in hinted(numeric, "points") if is_plain_points(column)]
    others = [c for c in numeric[:SAMPLE] if c not in worded]
    others = [c for c in others if not is_about(c, "rank", "average", "trait", "detail")]
    if not (found := titled_numbers(frame, free, "points")):
        scored = [c for c in worded if _SCORING.fullmatch(" ".join(header_words(c.title)))]
        has_statistics = len(others) > 2 or any(is_about(c, "statistic", "scoring") for c in others)
        return only(frame, "points", scored or ([] if has_statistics else worded))
    title = plain_header(found[0].title)
    if title in ("score", "rating") and (sure := [c for c in worded if is_sure_points(c)]):
        return only(frame, "points", [*sure, *found])
    money = [c for c in numeric if is_about(c, "money") or "$" in c.title]
    rivals = [column for column in dict.fromkeys([*worded, *money]) if column is not found[0]]
    if title in _VAGUE_POINTS and _may_be_statistic(frame, found[0], rivals, others):
        cause = f"{found[0]} may be a statistic, and not what the items are worth"
        raise which(frame, "points", [*rivals, *found], cause, "no points" if has_adp else "")
    return found


def _may_be_statistic(
    frame: Frame, points: Column, rivals: Sequence[Column], others: Sequence[Column]
) -> bool:
    """Such as goals plus assists, or a part of an auction's price. `rivals` may be the worth."""
    cells = (cell for c in frame.columns[:SAMPLE] if holds_positions(c) for cell in c.sample)
    is_counted_in_sport = counts_points(p for cell in cells for p in positions_in(cell))
    is_short = plain_header(points.title) == "pts"
    others = others[:TOP_ROWS]
    prices = [column for column in rivals if is_titled(column, "points", "money")]
    return bool(
        (is_short and len(others) > COUPLE)
        or (is_short and is_counted_in_sport and (others or prices))
        or (is_short and any(_may_be_part(points, price) for price in prices))
        or len([column for column in others if is_titled(column, "scoring")]) > 1
        or _is_sum(points, combinations(others, 2))
        or any(_is_sum(rival, product([points], others)) for rival in rivals)
    )


def _may_be_part(points: Column, price: Column) -> bool:
    return max(points.numbers, default=0) <= _LARGEST_PART * max(price.numbers)


def ask_for_figures(frame: Frame, free: Sequence[Column], roles: Roles) -> None:
    """A market or points that no header names may still be there: one falls as the other rises."""
    market, points = roles["adp"] or roles.get("rank", []), roles["points"]
    unclaimed = [
        column
        for column in free
        if column.kind == "number" and column.variety > FEW and not site_columns([column])
        if not is_about(column, "id", "trait", "seats", "spread", "average", "rank", "adp")
        if not (column.counts_rows and (column.index == 0 or market))
        if column.title or column.index or not frame.header_line  # else it is an index
    ]
    others = [c for c in unclaimed if c.fullness > MOST and not is_about(c, "statistic", "scoring")]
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
        is_open = len(unclaimed) == 1 and not is_about(unclaimed[0], "points")
        raise _which_figures(frame, unclaimed if is_open else picks[:1], others, unclaimed)


def _may_fall(column: Column, other: Column) -> bool:
    """A few rows show no trend, so there decimals are enough to ask."""
    is_untested = (
        2 < len(column.sample) < SMALL_SAMPLE and not column.is_whole and not hints(column)
    )
    trend = _trend(column, other)
    is_explained = _is_derived(column) or is_about(column, "detail", "count") or "%" in column.title
    is_tally = column.is_whole and (is_about(column, "tally") or "#" in column.title)
    return not (is_explained or is_tally) and (trend < _FALLING or (is_untested and trend <= 0))


def _could_be_picks(numbers: Sequence[float]) -> bool:
    """They start near 1, and reach about as far as there are rows."""
    near_start = min(SMALL_SAMPLE, max(HANDFUL, FEW * max(numbers)))
    return 0 < min(numbers) < near_start and max(numbers) >= MOST * len(numbers)


def _which_figures(
    frame: Frame, picks: Sequence[Column], others: Sequence[Column], unclaimed: Sequence[Column]
) -> Question:
    cause = "no column of ADP or points was found"
    has_statistics = len(unclaimed) > len(others) + 1 or len(frame.free) > TOP_ROWS
    if has_statistics:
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
