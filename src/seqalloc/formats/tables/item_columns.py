"""The role of each column in a table of items."""

import re
from collections.abc import Callable, Collection, Sequence
from itertools import combinations, islice, permutations
from statistics import StatisticsError, correlation, median

from seqalloc.base.errors import flag
from seqalloc.formats.common.football import is_team
from seqalloc.formats.common.names import spelling_of
from seqalloc.formats.tables.columns import Column, hinted, listed, number_in
from seqalloc.formats.tables.frame import Frame
from seqalloc.formats.tables.meetings import days_in, has_hours, is_clock, is_unscheduled
from seqalloc.formats.tables.readings import Reading, Support
from seqalloc.formats.tables.wishes import MEETING_ROLES, Shape
from seqalloc.formats.tables.words import SITES, header_words, plain_header

Roles = dict[str, list[Column]]
"""Several columns may make up a name, give positions, or be averaged for the ADP."""

NUMERIC_ROLES = ("adp", "rank", "spread", "points", "seats")

_IDENTIFYING = ("name", "id", "position", "group", "team")
_SURE_POINTS = re.compile(r"fpts|fant|proj|expected")
_DERIVED = {"sd", "std", "stdev", "diff", "vs", "trend", "change", "delta", "pos", "position"}
_DERIVED |= {"rank", "per", "g", "game", "min", "max", "formatted", "round", "value", "vor"}
_SCORING = re.compile(r"(?:f?pts|points|proj\w*|fantasy|misc|total|season|half|full|ppr|my|\d+| )+")
_ROUND_AND_PICK = re.compile(r"[0-9]+[.,][01][0-9]?")


def item_reading(frame: Frame, is_joined: bool) -> Reading:
    """Alone, a table of items needs a market or points; beside others, any fact will do."""
    free, chosen = frame.free, frame.chosen
    numeric = [column for column in free if column.kind == "number"]
    has_market = bool(chosen.get("adp") or _adp_columns(numeric) or _sites(numeric)[1:])
    has_positions = any(c.holds_positions or c.is_titled("position") for c in free[:100])
    points = [column for column in hinted(numeric, "points") if _is_plain_points(column)]
    is_about_items = has_positions or any("item" in column.hints for column in free)
    is_survey = any(c.kind == "email" or c.is_titled("stamp", "agent") for c in free[:100])
    if has_market or (has_positions and points):
        support = Support.CERTAIN
    elif is_survey or "agent" in chosen:
        support = Support.POSSIBLE
    elif chosen.get("points") or any(_SURE_POINTS.search(plain_header(c.title)) for c in points):
        support = Support.SURE
    elif chosen.get("seats") or hinted(numeric, "seats"):
        support = Support(is_joined + (len(numeric) < 3))
    elif points or has_positions or any(c.is_titled("rank", "average") for c in numeric):
        is_sure = is_about_items and (has_positions or (bool(points) and len(numeric) < 4))
        support = Support.SURE if is_sure else Support.LIKELY
    else:
        support = Support.POSSIBLE
    return Reading(support, Shape("items"))


def identifying_roles(frame: Frame, known: Collection[str] | None) -> Roles:
    """The columns that say which item a row is. `known` has spellings from other inputs."""
    roles = {role: frame.chosen[role] for role in _IDENTIFYING if role in frame.chosen}
    parts = [*frame.chosen.get("first", ()), *frame.chosen.get("last", ())]
    roles["name"] = roles.get("name") or parts or _names(frame, frame.free, known)
    roles.setdefault("position", [] if roles.get("group") else _positions(_unused(frame, roles)))
    roles.setdefault(
        "group", [] if roles["position"] else hinted(_unused(frame, roles), "group")[:1]
    )
    roles.setdefault("team", _teams(_unused(frame, roles))[:1])
    ids = hinted(_unused(frame, roles), "id")
    roles.setdefault("id", [c for c in ids if c.variety > 0.9 and not c.counts_rows][:1])
    return roles


def _unused(frame: Frame, roles: Roles) -> list[Column]:
    used = {column for columns in roles.values() for column in columns}
    return [column for column in frame.free if column not in used]


def item_roles(frame: Frame, known: Collection[str] | None) -> Roles:
    """`known` has the spellings of the items that agents rank, where another input gives those."""
    roles = identifying_roles(frame, known)
    roles |= {r: frame.chosen[r] for r in (*NUMERIC_ROLES, *MEETING_ROLES) if r in frame.chosen}

    def free() -> list[Column]:
        return _unused(frame, roles)

    def give(role: str, columns: Sequence[Column]) -> None:
        roles.setdefault(role, list(columns))

    if "adp" not in roles:
        give("adp", _adp(frame, free()))
    if "points" not in roles and known is None:
        give("points", _points(frame, free(), roles))
    if roles["adp"]:
        give("spread", _titled(frame, free(), "spread"))
    else:
        give("rank", _titled(frame, free(), "rank"))
    if known is None:
        _ask_for_figures(frame, free(), roles)
    if "seats" not in roles:
        is_offer = known is not None and not roles["adp"]
        give("seats", _seats(frame, free()) if is_offer else _titled(frame, free(), "seats"))
    if known is not None or not (roles["adp"] or roles.get("points")):
        for role, columns in _meetings(free()).items():
            give(role, columns)
    return {role: columns for role, columns in roles.items() if columns}


def matched_share(columns: Sequence[Column], known: Collection[str]) -> float:
    """The share of the known items that some columns name together."""
    rows = islice(zip(*(column.cells for column in columns), strict=True), 5000)
    names = {spelling_of(name).key for name in {" ".join(row).strip() for row in rows} if name}
    return sum(name in known for name in names) / max(1, len(known), len(names) / 10)


def _names(frame: Frame, free: Sequence[Column], known: Collection[str] | None) -> list[Column]:
    """The column that matches the known items best. Else by its header, or as the first to vary."""
    varied = [
        c for c in free if c.variety > 0.5 and c.kind in ("text", "empty") and not c.holds_positions
    ]
    titled = [c for c in hinted(free, "name") if c.is_titled("name") and c.fullness]
    first, last = hinted(free, "first")[:1], hinted(free, "last")[:1]
    others = [c for c in varied if c.sample and not c.hints.keys() & {"id", "position", "team"}]
    whole = [c for c in titled if c.kind != "number" and not (first and last and "team" in c.hints)]
    candidates = [[column] for column in whole] + [first + last] * bool(first and last)
    candidates += [[c] for c in hinted(others, "item") + hinted(others, "name")]
    candidates += [[c] for c in (*titled, *others, *varied) if c.sample]
    if known is not None:
        candidates += [[column] for column in free[:30] if column.variety > 0.3]
        candidates += map(list, permutations([c for c in free[:6] if c.sample], 2))
    if not candidates:
        option = flag("column", f"{frame.wishes.prefix}name=HEADER")
        raise frame.refusal([(frame.header_line, "no column of names was found")], f"use {option}")
    if known is not None:
        return max(candidates, key=lambda columns: matched_share(columns, known))
    best = candidates[0]
    if not (titled or best[1:] or best[0].hints.keys() & {"name", "item"}) and others[1:]:
        words = [c for c in others if c.variety > 0.9 and not _holds_codes(c)]
        if words[1:] and not any(" " in cell for cell in words[0].sample):
            readings = [words[:2], *([column] for column in words[:3])]
            raise frame.question(
                "the column of names is not clear",
                (frame.answer(listed(c), column=frame.naming("name", c)) for c in readings),
            )
        return words[:1] or best
    return best


def _positions(free: Sequence[Column]) -> list[Column]:
    """The column of positions, and any that give further ones."""
    titled = [c for c in hinted(free, "position") if c.kind == "text"]
    found = [c for c in titled if c.is_titled("position") or c.holds_positions]
    found += [
        c
        for c in free[:100]
        if c.holds_positions and c not in found and not c.hints.keys() & {"team", "group"}
    ]
    found = found or [c for c in titled if c.variety < 0.5]
    more = [c for c in found[1:] if c.holds_positions and c.index == found[0].index + 1]
    more = [c for c in more if not any(re.search(r"[A-Z][0-9]+$", cell) for cell in c.sample)]
    return found[:1] + [c for c in more if "position" in c.hints or c.fullness < 1]


def _holds_codes(column: Column) -> bool:
    return 2 * sum(bool(re.fullmatch(r"[A-Z]{2,4}", cell)) for cell in column.sample) > len(
        column.sample
    )


def _teams(free: Sequence[Column]) -> list[Column]:
    titled = [c for c in hinted(free, "team") if c.is_titled("team") or c.kind == "text"]
    return titled or [
        column
        for column in free[:100]
        if column.kind == "text" and sum(map(is_team, column.sample)) > 0.8 * len(column.sample)
    ]


def _titled(frame: Frame, free: Sequence[Column], role: str) -> list[Column]:
    """The surest column by its whole header. Several under one header must agree."""
    found = [c for c in hinted(free, role) if c.is_titled(role) and (c.kind != "text" or c.numbers)]
    twins = [
        c for c in found if c.hints[role] == found[0].hints[role] and c.cells != found[0].cells
    ]
    return _only(frame, role, found[:1] + twins)


def _only(frame: Frame, role: str, columns: Sequence[Column]) -> list[Column]:
    if columns[1:]:
        raise _which(frame, role, columns, f"the {role} could be in any of {listed(columns)}")
    return list(columns)


def _which(
    frame: Frame, role: str, columns: Sequence[Column], cause: str, none: str = ""
) -> Exception:
    answers = [frame.answer(f"{role} in {c}", column=frame.naming(role, [c])) for c in columns[:3]]
    return frame.question(cause, answers + [frame.answer(none, column=f"{role}=")] * bool(none))


def _adp_columns(columns: Sequence[Column]) -> list[Column]:
    return [c for c in hinted(columns, "adp") if c.is_titled("adp") or not _is_derived(c)]


def _is_derived(column: Column) -> bool:
    words = header_words(column.title)
    return len(words) > 5 or not _DERIVED.isdisjoint(words)


def _sites(columns: Sequence[Column]) -> list[Column]:
    sites = [column for column in columns if plain_header(column.title) in SITES]
    return [] if [plain_header(column.title) for column in sites] == ["y"] else sites  # as in Y!


def _adp(frame: Frame, free: Sequence[Column]) -> list[Column]:
    """A column that says so; else an average that is one of picks; else those of several sites."""
    numeric = [column for column in free if column.kind == "number"]
    overall = [column for column in numeric if plain_header(column.title) == "overall"]
    in_rounds = [c for c in numeric if all(map(_ROUND_AND_PICK.fullmatch, c.sample))]
    if (titled := _titled(frame, free, "adp")) and titled[0].sample:
        return overall[:1] if overall and titled[0] in in_rounds else titled
    points = next(iter(hinted(numeric, "points")), None)
    for column in hinted(numeric, "average") + [c for c in overall if not c.is_whole and in_rounds]:
        if median(column.numbers) >= 1 and (len(column.sample) < 10 or _trend(column, points) <= 0):
            return [column]
    return sorted({*_sites(numeric), *_adp_columns(numeric)}, key=lambda column: column.index)


def _trend(first: Column, second: Column | None) -> float:
    """The correlation of two columns' ranks, or 0 if there is none to tell."""
    rows = islice(zip(first.cells, second.cells, strict=True), 500) if second else ()
    pairs = [(x, y) for a, b in rows if (x := number_in(a)) and (y := number_in(b))]
    ranks = [
        [*map({n: i for i, n in enumerate(sorted(side))}.__getitem__, side)]
        for side in zip(*pairs, strict=True)
    ]
    try:
        return correlation(*ranks) if pairs[2:] else 0
    except StatisticsError:
        return 0


def _is_plain_points(column: Column) -> bool:
    return column.is_titled("points") or not (_is_derived(column) or "adp" in column.hints)


def _points(frame: Frame, free: Sequence[Column], roles: Roles) -> list[Column]:
    """Points under a vague header may be a statistic, such as goals plus assists."""
    numeric = [column for column in free if column.kind == "number"]
    worded = [column for column in hinted(numeric, "points") if _is_plain_points(column)]
    found = _titled(frame, free, "points")
    if not found:
        scored = [c for c in worded if _SCORING.fullmatch(" ".join(header_words(c.title)))]
        found = _only(frame, "points", scored or worded * (len(numeric) < len(worded) + 3))
    if found and plain_header(found[0].title) in ("pts", "points", "punkte", "puntos"):
        others = [c for c in numeric if c is not found[0] and not c.is_titled("rank", "average")]
        is_crowded = plain_header(found[0].title) == "pts" and len(others) > 3
        is_statistic = any(c.is_titled("statistic") and c.hints["statistic"] < 8 for c in others)
        if is_crowded or is_statistic or _is_sum(found[0], others):
            cause = f"{found[0]} may be a statistic, and not what the items are worth"
            columns = sorted(worded, key=lambda column: column is found[0])
            raise _which(frame, "points", columns, cause, "no points" * bool(roles["adp"]))
    return found


def _is_sum(column: Column, others: Sequence[Column]) -> bool:
    def top(each: Column) -> list[float]:
        return [number_in(cell) or 0 for cell in each.cells[:10]]

    return len(column.sample) > 4 and any(
        any(a)
        and any(b)
        and all(abs(x + y - z) < 0.11 for x, y, z in zip(a, b, top(column), strict=True))
        for a, b in combinations(map(top, others[:30]), 2)
    )


def _ask_for_figures(frame: Frame, free: Sequence[Column], roles: Roles) -> None:
    """A market or points that no header names may still be there: they fall as the other rises."""
    market, points = roles["adp"] or roles.get("rank", []), roles.get("points", [])
    unclaimed = [
        column
        for column in free
        if column.kind == "number" and column.variety > 0.3 and not _sites([column])
        if not column.hints.keys() & {"id", "trait", "seats", "spread", "average", "rank", "adp"}
        if not (column.counts_rows and (column.index == 0 or market))
    ]
    statistics = [column for column in unclaimed if "statistic" in column.hints]
    others = [column for column in unclaimed if column not in statistics]
    picks = [
        column
        for column in others
        if 0 < min(column.numbers) < 0.2 * max(column.numbers) >= len(column.numbers) / 10
        if min(column.numbers) < 10 or len(column.numbers) < len(frame.lines)
    ]
    if market and not points and "points" not in frame.chosen:
        if falling := [c for c in others if _trend(c, market[0]) < -0.4 and not _is_derived(c)]:
            cause = f"no header names points, but {listed(falling)} may hold them"
            raise _which(frame, "points", falling, cause, "no points")
    elif points and not market and "adp" not in frame.chosen:
        if rising := [column for column in picks if _trend(column, points[0]) < -0.4]:
            cause = f"no header names an ADP, but {listed(rising)} may hold one"
            raise _which(frame, "adp", rising, cause, "no ADP")
    elif not (market or points or {"points", "adp"} & frame.chosen.keys()) and unclaimed:
        if roles.get("seats") or hinted(free, "seats"):
            return
        cause = "no column of ADP or points was found"
        if statistics[1:]:
            cause += ", only statistics, which must first be scored in a column of their own"
        worth = [c for c in others + statistics if c not in picks[:1]] or others
        answers = [
            frame.answer(f"an ADP in {c}", column=frame.naming("adp", [c])) for c in picks[:1]
        ]
        answers += [
            frame.answer(f"points in {c}", column=frame.naming("points", [c])) for c in worth
        ]
        if picks and worth[0] is not picks[0] and not statistics:
            both = [frame.naming("adp", picks[:1]), frame.naming("points", worth[:1])]
            answers[:0] = [
                frame.answer(f"an ADP in {picks[0]} and points in {worth[0]}", column=both)
            ]
        raise frame.question(cause, answers)


def _seats(frame: Frame, free: Sequence[Column]) -> list[Column]:
    """Whole numbers in a table of what is on offer. A lone column of them needs no header."""
    if titled := _titled(frame, free, "seats"):
        return titled
    counts = [
        column
        for column in free
        if column.is_whole and min(column.numbers) >= 0 and not any(map(has_hours, column.sample))
        if not (column.counts_rows and len(column.sample) > 2)
    ]
    if worded := [
        c for c in hinted(counts, "seats") if not {"min", "minimum"} & {*header_words(c.title)}
    ]:
        return _only(frame, "seats", worded)
    counts = [
        c
        for c in counts
        if not c.hints.keys() & {"trait", "id", "section", "rank", "points", *MEETING_ROLES}
    ]
    if counts and len(frame.free) > 2:
        cause = f"no header names the seats, but {listed(counts)} may hold them"
        raise _which(frame, "seats", counts, cause, "one seat each")
    if counts:
        frame.note(f"{counts[0]} was read as the seats; {flag('column', 'seats=')} ignores it")
    return counts


def _meetings(free: Sequence[Column]) -> Roles:
    def holding(test: Callable[[str], object], least: float) -> list[Column]:
        cells = {
            c: [cell for cell in c.sample[:50] if not is_unscheduled(cell)] for c in free[:100]
        }
        return [c for c, own in cells.items() if sum(map(bool, map(test, own))) > least * len(own)]

    def is_about(column: Column, *roles: str) -> bool:
        return bool(column.hints.keys() & roles) and bool(column.sample)

    days = [c for c in holding(days_in, 0.6) if is_about(c, "days") or not c.hints]
    days = sorted(days, key=lambda c: "days" not in c.hints) or [
        c for c in free if is_about(c, "days") and c.kind == "text"
    ]
    clocks = holding(is_clock, 0.6)
    clocks = (
        clocks
        if clocks[1:]
        else [
            c
            for c in free
            if {"start", "begin", "end"} & {*header_words(c.title)} and c.is_whole and days
        ]
    )
    ranges = [
        c
        for c in holding(has_hours, 0.5)
        if is_about(c, "time") or any(re.search(r"(?i)\d:\d|\d ?[ap]m", cell) for cell in c.sample)
    ]
    rest = [column for column in free if column not in days[:1]]
    times = ranges or [
        c
        for c in rest
        if is_about(c, "time") and c.kind == "text" and any(":" in cell for cell in c.sample)
    ]
    periods = [
        c for c in rest if is_about(c, "period") or (is_about(c, "time") and c.kind == "text")
    ]
    if clocks[1:] and not ranges:
        found = {"start": clocks[:1], "end": clocks[1:2]}
    else:
        found = {"time": times[:1]} if times else {"period": periods[:1]}
    if any(found.values()):
        found |= {"days": [c for c in days if c not in times][:1], "term": hinted(free, "term")[:1]}
    return found
