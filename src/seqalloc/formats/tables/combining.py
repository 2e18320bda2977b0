"""Telling what each table is for, and making one Content of all the inputs."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

from seqalloc.base.errors import InputError, flag, note, quote, some, unknown
from seqalloc.formats.content import Content, blaming, without_turns
from seqalloc.formats.names import spelling_of
from seqalloc.formats.options import Options, entries
from seqalloc.formats.tables.cells.columns import key_of
from seqalloc.formats.tables.cells.frame import Frame, condition_in, keys_in
from seqalloc.formats.tables.cells.table import SAMPLE, Table
from seqalloc.formats.tables.detect.candidates import frame_with_header, with_preferences
from seqalloc.formats.tables.detect.facts import Known, with_fact_layouts
from seqalloc.formats.tables.join.joining import figures, item_arguments, join, offer
from seqalloc.formats.tables.join.matching import aliases_of
from seqalloc.formats.tables.layout import BLANK, ITEMS, OWNERS, PREFERENCE_ROLES, Layout
from seqalloc.formats.tables.read.bans import with_blanks_banned
from seqalloc.formats.tables.read.entries import Entry
from seqalloc.formats.tables.read.item_table import ItemTable, read_items
from seqalloc.formats.tables.read.owners import Owners, read_owners, shared_seats
from seqalloc.formats.tables.read.profiles import read_profile
from seqalloc.formats.tables.read.reports import summaries
from seqalloc.formats.tables.read.roll import with_roll
from seqalloc.formats.tables.saved import paired_with, saved_frame, saved_layout
from seqalloc.formats.tables.stated import (
    followed_headers,
    group_words,
    labelled,
    overlap_of,
    seniority_of,
    stated_layout,
)


class Parts(NamedTuple):
    """The inputs, each read as what it is."""

    profile: Content | None
    items: list[ItemTable]
    owners: list[Owners]


def combine(opened: Sequence[Content | Table], options: Options) -> Content:
    profile, tables, owners = read_parts(opened, options)
    reports = list(profile.reports if profile else ())
    reports += [table.report for table in tables] + [table.report for table in owners]
    for summary in summaries(reports):
        note(summary, minor=True)
    if profile and options.get("follow"):
        raise InputError(f"{flag('follow')} needs a table of items alone", "leave it out")
    if options.get("order_by") and (profile is None or profile.seat_ranks is None):
        raise InputError(
            f"{flag('order_by')} needs that column in a table of agents", "move it there"
        )
    if entries(options.get("never")) and not profile:
        raise InputError(f"{flag('never')} needs a table of agents' answers", "leave it out")
    for table in tables if options.get("seats") is None else ():
        table.check_minimums()
    content = _with_facts(profile, tables, options) if profile else _of_items(tables, options)
    content = _with_owners(content, owners, tables)
    if profile and profile.reports and BLANK in profile.reports[0].layout.get("never", ()):
        banned = with_blanks_banned(content.arguments)
        content = replace(content, arguments={**content.arguments, "banned": banned})
    misses = [pair for table in tables for pair in table.near_misses]
    return replace(content, reports=reports, near_misses=misses)


def read_parts(opened: Sequence[Content | Table], options: Options) -> Parts:
    """Each table gets its layout, saved or detected, and is then read by that alone."""
    profiles = [part for part in opened if isinstance(part, Content)]
    frames, is_saved = frames_of(opened, options), options.get("layout") is not None
    if is_saved:
        answers = {n: f for n, f in enumerate(frames) if f.layout.shape.kind in PREFERENCE_ROLES}
    else:
        answers = with_preferences(frames, bool(profiles), options)
    files = [each.file for each in profiles] + [frame.file for frame in answers.values()]
    if len(files) > 1:
        raise InputError(
            f"both {files[0]} and {files[1]} hold agents' preferences",
            f"give one, or for a table of items use {flag('shape', files[1] + ':items')}",
        )
    seniority = seniority_of(options, [frame.table for frame in frames])
    profile = next(iter(profiles), None)
    for frame in answers.values():
        with blaming(frame.file):
            profile = read_profile(frame, seniority)
    frames = [frame for place, frame in enumerate(frames) if place not in answers]
    known = _known_from(profile) if frames else Known()
    if not is_saved:
        frames = with_fact_layouts(frames, known, group_words(options))
    tables, owners = [], []
    for frame in frames:
        with blaming(frame.file):
            if frame.layout.shape == ITEMS:
                tables.append(read_items(frame, known.items or (), overlap_of(options)))
            elif frame.layout.shape == OWNERS:
                owners.append(read_owners(frame))
            elif profile and profile.reports:
                profile = with_roll(profile, frame, seniority)
            else:
                raise InputError("a roll needs a table of agents' preferences", "add one")
    return Parts(profile, tables, owners)


def frames_of(opened: Sequence[Content | Table], options: Options) -> list[Frame]:
    """The tables under their headers. Without a saved layout, their roles are still open."""
    parts = [part for part in opened if isinstance(part, Table)]
    tables = labelled(parts, [part.file for part in opened])
    saved = saved_layout(options)
    layouts = paired_with(saved, tables) if saved else None
    frames, stated = [], []
    for place, table in enumerate(tables):
        elsewhere = {key for part in opened if part is not parts[place] for key in _keys(part)}
        stated.append(stated_layout(table, tables, options))
        with blaming(table.file):
            if layouts:
                frames.append(saved_frame(table, layouts[place], stated[-1], elsewhere))
            else:
                frames.append(frame_with_header(table, stated[-1], elsewhere))
    _check_headers(list(zip(frames, stated, strict=True)), bool(options.get("taken_file")))
    return frames


def _keys(part: Content | Table) -> set[str]:
    return set(map(key_of, _items_of(part))) if isinstance(part, Content) else keys_in(part)


def _items_of(profile: Content) -> Sequence[str]:
    if profile.reports:
        return list(profile.arguments["items"])
    with blaming(profile.file, profile.line_of):
        return without_turns({**profile.arguments, "limits": None, "lineup": None}).items


def _known_from(profile: Content | None) -> Known:
    if profile is None:
        return Known()
    agents = profile.arguments["agents"] if profile.reports else ()
    return Known(*({spelling_of(name).key for name in own} for own in (_items_of(profile), agents)))


def _check_headers(stated: Sequence[tuple[Frame, Layout]], has_log: bool) -> None:
    """Each header that an option names must be in some table that it is aimed at."""
    aimed: dict[tuple[str, str], list[Frame]] = defaultdict(list)
    for frame, layout in stated:
        named = [(role, str(name)) for role, names in layout.columns.items() for name in names]
        named += [("where", condition_in(condition)[0]) for condition in layout.where]
        for role, name in named:
            if name and not (has_log and role in ("where", "turn", "round")):
                aimed[role, name].append(frame)
    for (role, name), frames in aimed.items():
        columns = [column for frame in frames for column in frame.columns]
        is_row = role == "seats" and any(name in column.cells for column in columns[:SAMPLE])
        if not (is_row or any(frame.columns_called(name) for frame in frames)):
            raise unknown("column", name, dict.fromkeys(c.title for c in columns if c.title))


def _of_items(tables: Sequence[ItemTable], options: Options) -> Content:
    if not tables:
        raise InputError("no table has items or preferences", "add one")
    items = join(tables, aliases_of(options), overlap_of(options))
    arguments = item_arguments(items, bool(options.get("raw_spread")))
    if "market" not in arguments and "points" not in arguments:
        frame = tables[0].frame
        raise frame.refusal(
            [(frame.header_line, "no column of ADP or points was found")],
            f"name one, as in {flag('column', 'points=HEADER')}, or add a file of preferences",
        )
    followed = {a: _ranking_by(items, a, name) for a, name in followed_headers(options).items()}
    content = Content(tables[0].file, arguments, is_item_table=True, followed=followed)
    return _with_details(content, items)


def _with_details(content: Content, items: Mapping[str, Entry]) -> Content:
    """What the tables know of the items, and an Instance has no key for."""
    return replace(
        content,
        teams={name: item.team for name, item in items.items() if item.team},
        ids={name: item.identifier for name, item in items.items() if item.identifier},
        owners={**content.owners, **{name: i.owner for name, i in items.items() if i.owner}},
    )


def _ranking_by(items: dict[str, Entry], agent: str, header: str) -> list[str]:
    """The items by one site's ADP. Those that it lacks follow, by the market."""
    picks, market = figures(items, f"follow {agent}"), figures(items, "adp")
    if not picks:
        raise InputError(f"column {quote(header)} gives no ADP", "follow another")
    return sorted(items, key=lambda name: [by.get(name, math.inf) for by in (picks, market)])


def _with_facts(profile: Content, tables: Sequence[ItemTable], options: Options) -> Content:
    """Tables of items give a profile's items their seats, groups, clashes and market."""
    if not tables:
        return profile
    names = _items_of(profile)
    items = offer(
        PurePath(profile.file).name, names, tables, aliases_of(options), overlap_of(options)
    )
    if profile.reports:
        profile.reports[0].unmatched.extend(name for name in names if not items[name].lines)
    facts = item_arguments(items, bool(options.get("raw_spread")))
    if facts.pop("points", None):
        note(f"the points of the tables are not used, as {profile.file} has the preferences")
    has_seats = "seats" in facts or "seats" in profile.arguments or options.get("seats") is not None
    if not has_seats and "market" not in facts:
        note(f"no table gives seats, so each item has 1; {flag('seats')} gives more")
    if "clashes" in facts:
        facts["clashes"] = [*profile.arguments.get("clashes", ()), *facts["clashes"]]
    return _with_details(replace(profile, arguments={**profile.arguments, **facts}), items)


def _with_owners(content: Content, tables: Sequence[Owners], items: Sequence[ItemTable]) -> Content:
    if not tables and content.owners:
        remedy = f"add a table of owners and their seats, with {flag('shape', 'FILE:owners')}"
        raise InputError("the items have owners, but no table gives their caps", remedy)
    if not tables:
        return content
    if len(tables) > 1:
        files = " and ".join(table.frame.file for table in tables)
        raise InputError(f"{files} each give owners' seats", "put them in one table")
    if not content.owners:
        remedy = f"name it with {flag('column', 'owner=HEADER')}"
        cause = "no column says which items these owners have"
        raise InputError(cause, remedy, file=tables[0].frame.file)
    try:
        caps = shared_seats(tables[0], content.owners)
    except InputError as error:
        rows = ((t.file, e.lines[0]) for t in items for e in t.entries if (e.owner,) == error.key)
        error.file, error.line = next(rows, (content.file, None))
        raise
    if free := [item for item in content.arguments["items"] if item not in content.owners]:
        note(f"items without an owner count against no cap: {some(free)}")
    return replace(content, arguments={**content.arguments, "shared_seats": caps})
