"""Telling what each table is for, and making one Content of all the inputs."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain

from seqalloc.base.errors import InputError, flag, note, quote, unknown
from seqalloc.formats.common.content import Content, blaming, without_turns
from seqalloc.formats.common.names import spelling_of
from seqalloc.formats.common.options import Options, entries
from seqalloc.formats.tables.agents.lists import list_readings
from seqalloc.formats.tables.agents.long import long_readings
from seqalloc.formats.tables.agents.matrices import matrix_readings
from seqalloc.formats.tables.agents.profiles import read_profile
from seqalloc.formats.tables.cells.columns import hinted, key_of
from seqalloc.formats.tables.cells.frame import Frame, frame_of
from seqalloc.formats.tables.cells.readings import Reading, Support, best_of, choose
from seqalloc.formats.tables.cells.table import Table, split_at_spaces
from seqalloc.formats.tables.cells.wishes import ITEMS, followed_headers, wishes_for
from seqalloc.formats.tables.cells.words import question_in
from seqalloc.formats.tables.items.entries import Entry
from seqalloc.formats.tables.items.identities import matched_share
from seqalloc.formats.tables.items.item_table import ItemTable, read_items
from seqalloc.formats.tables.items.joining import figures, item_arguments, join, offer
from seqalloc.formats.tables.items.matching import aliases_of
from seqalloc.formats.tables.items.roles import item_reading
from seqalloc.formats.tables.items.rows import blocks_of

_OVERLAPS = ("add", "first", "apart")


class Candidate:
    """A table, with the readings that it allows."""

    def __init__(self, frame: Frame, is_joined: bool) -> None:
        self.frame = frame
        self.as_items = item_reading(frame, is_joined)
        if self.as_items.support < Support.SURE and blocks_of(frame):
            self.as_items = self.as_items._replace(support=Support.SURE)

    @cached_property
    def readings(self) -> list[Reading]:
        frame = self.frame
        if frame.wishes.shape == ITEMS:
            return [self.as_items]
        found = [*list_readings(frame), *matrix_readings(frame), *long_readings(frame)]
        if self.as_items.support < Support.CERTAIN and any(
            r.pair and r.support >= Support.SURE for r in found
        ):
            self.as_items = self.as_items._replace(support=Support.POSSIBLE)
        if any(frame.chosen.get(role) for role in ("choices", "ranks", "values")):
            return [reading for reading in found if reading.columns]
        return [*found, self.as_items]

    @cached_property
    def lead(self) -> tuple[int, bool, int]:
        """How much better it reads as preferences than as items; then, if lists; then its size."""
        profiles = [reading for reading in self.readings if reading.shape != ITEMS]
        wishes = self.frame.wishes
        best = best_of(profiles, wishes.shape)
        if not best:
            return -9, False, 0
        lead = (
            best[0].support
            - self.as_items.support
            + 9 * bool(wishes.is_shape_aimed and wishes.shape.kind)
        )
        return lead, best[0].shape.kind == "rankings", len(best[0].columns) * len(self.frame.lines)

    def describes(self, known: Collection[str]) -> bool:
        columns = (column for column in self.frame.free[:30] if column.variety > 0.5)
        return any(matched_share([column], known) > 0.4 for column in columns)


def combine(opened: Sequence[Content | Table], options: Options) -> Content:
    profile, tables = read_parts(opened, options)
    reports = [*(profile.reports if profile else ()), *(table.report for table in tables)]
    if profile and options.get("follow"):
        raise InputError(f"{flag('follow')} needs a table of items alone", "leave it out")
    if options.get("order_by") and (profile is None or profile.seat_ranks is None):
        raise InputError(
            f"{flag('order_by')} needs that column in a table of agents", "move it there"
        )
    if profile:
        return (
            replace(_with_facts(profile, tables, options), reports=reports) if tables else profile
        )
    items = join(tables, aliases_of(options), overlap_of(options))
    arguments = item_arguments(items, bool(options.get("raw_spread")))
    if "market" not in arguments and "points" not in arguments:
        frame = tables[0].frame
        raise frame.refusal(
            [(frame.header_line, "no column of ADP or points was found")],
            f"name one, as in {flag('column', 'points=HEADER')}, or add a file of preferences",
        )
    return Content(
        tables[0].file,
        arguments,
        is_item_table=True,
        followed={a: _ranking_by(items, a, name) for a, name in followed_headers(options).items()},
        teams={name: item.team for name, item in items.items() if item.team},
        reports=reports,
    )


def overlap_of(options: Options) -> str | None:
    typed = next(reversed(entries(options.get("overlap"))), None)
    if typed not in (None, *_OVERLAPS):
        raise unknown("word", str(typed), _OVERLAPS, flag("overlap"))
    return typed


def frames_of(opened: Sequence[Content | Table], options: Options) -> list[Frame]:
    tables = [part for part in opened if isinstance(part, Table)]
    frames = []
    for table in tables:
        elsewhere = {key for part in opened if part is not table for key in _keys(part)}
        is_list = any(key_of(row[0]) in elsewhere for row in table.rows[:100])
        wishes = wishes_for(table, tables, options)
        with blaming(table.file):
            frames.append(frame_of(table if is_list else split_at_spaces(table), wishes, elsewhere))
    return frames


def _keys(part: Content | Table) -> set[str]:
    """What an input names, but for the header of its first column."""
    if isinstance(part, Content):
        return set(map(key_of, _items_of(part)))
    top = part.rows[0][1:]
    subjects = (parts[1] for parts in map(question_in, top[:1000]) if parts)
    cells = set(chain(top, subjects, *part.rows[1:1000]))
    return set(map(key_of, chain(cells, *(cell.split(";") for cell in cells if ";" in cell))))


def read_parts(
    opened: Sequence[Content | Table], options: Options
) -> tuple[Content | None, list[ItemTable]]:
    """The input that holds agents' preferences, if any, and the tables of items."""
    profiles = [part for part in opened if isinstance(part, Content)]
    frames = frames_of(opened, options)
    _check_headers(frames, options)
    candidates = [Candidate(frame, len(opened) > 1) for frame in frames]
    if not profiles and (chosen := _with_preferences(candidates)):
        frame = chosen.frame
        with blaming(frame.file):
            rivals = [r for r in chosen.readings if r.shape != ITEMS or len(candidates) == 1]
            reading = choose(frame, rivals, frame.wishes.shape)
            if reading.shape != ITEMS:
                is_falling = (options.get("order_by") or "").strip().lower().endswith(":desc")
                profiles.append(read_profile(frame, reading, is_falling))
                candidates.remove(chosen)
    files = [part.file for part in profiles]
    files += [each.frame.file for each in candidates if profiles and each.lead[:2] >= (1, True)]
    if files[1:]:
        raise InputError(
            f"both {files[0]} and {files[1]} hold agents' preferences",
            f"give one, or for a table of items use {flag('shape', files[1] + ':items')}",
        )
    known = {spelling_of(item).key for item in _items_of(profiles[0])} if profiles else None
    tables = []
    for each in candidates:
        with blaming(each.frame.file):
            tables.append(read_items(each.frame, known, overlap_of(options)))
    return next(iter(profiles), None), tables


def _with_preferences(candidates: Sequence[Candidate]) -> Candidate | None:
    """The table that is likeliest to hold them. Tables of the same items as a market hold none."""
    if len(candidates) == 1:
        return candidates[0]
    priced = [
        each
        for each in candidates
        if each.as_items.support >= Support.SURE and not hinted(each.frame.free, "seats")
        if any(c.hints.keys() & {"adp", "points", "average", "rank"} for c in each.frame.columns)
    ]
    known = {
        spelling_of(cell).key
        for each in priced
        for c in each.frame.columns[:10]
        if c.kind == "text" and c.variety > 0.8
        for cell in c.cells[:5000]
    }
    rest = [
        each
        for each in candidates
        if each.lead[0] > 3
        or (each.lead[:2] >= (1, True))
        or not (each in priced or each.describes(known))
        if each.lead[0] > (0 if priced else -9)
    ]
    return max(rest, key=lambda each: each.lead, default=None)


def _check_headers(frames: Sequence[Frame], options: Options) -> None:
    """Each header that an option names must be in some table that it is aimed at."""
    found: dict[str, list[Frame]] = {}
    for frame in frames:
        names = [name for role, typed in frame.wishes.columns.items() for name in typed if name]
        names += [header for header, *_ in frame.wishes.where if not options.get("taken_file")]
        for name in names:
            found.setdefault(name, []).append(frame)
    for name, own in found.items():
        is_row = any(
            name in f.wishes.columns.get("seats", ()) and name in c.cells
            for f in own
            for c in f.free[:5]
        )
        is_of_log = options.get("taken_file") and any(
            name in f.wishes.columns.get(r, ()) for f in own for r in ("turn", "round")
        )
        if not (is_row or is_of_log or any(frame.columns_called(name) for frame in own)):
            titles = (column.title for frame in own for column in frame.columns if column.title)
            raise unknown("column", name, dict.fromkeys(titles))


def _ranking_by(items: dict[str, Entry], agent: str, header: str) -> list[str]:
    """The items by one site's ADP. Those that it lacks follow, by the market."""
    picks, market = figures(items, f"follow {agent}"), figures(items, "adp")
    if not picks:
        raise InputError(f"column {quote(header)} gives no ADP", "follow another")
    return sorted(items, key=lambda name: [by.get(name, math.inf) for by in (picks, market)])


def _items_of(profile: Content) -> Sequence[str]:
    if profile.reports:
        return list(profile.arguments["items"])
    with blaming(profile.file, profile.line_of):
        return without_turns({**profile.arguments, "limits": None, "lineup": None}).items


def _with_facts(profile: Content, tables: Sequence[ItemTable], options: Options) -> Content:
    """Tables of items give a profile's items their seats, groups, clashes and market."""
    names = _items_of(profile)
    items = offer(profile.file, names, tables, aliases_of(options), overlap_of(options))
    for report in profile.reports:
        report.unmatched.extend(name for name in names if not items[name].lines)
    facts = item_arguments(items, bool(options.get("raw_spread")))
    if facts.pop("points", None):
        note(f"the points of the tables are not used, as {profile.file} has the preferences")
    if (
        "seats" not in {**facts, **profile.arguments}
        and options.get("seats") is None
        and "market" not in facts
    ):
        note(f"no table gives seats, so each item has 1; {flag('seats')} gives more")
    if "clashes" in facts:
        facts["clashes"] = [*profile.arguments.get("clashes", ()), *facts["clashes"]]
    teams = {name: item.team for name, item in items.items() if item.team}
    return replace(profile, arguments={**profile.arguments, **facts}, teams=teams)
