"""Telling what each table is for, and making one Content of all the inputs."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath

from seqalloc.base.errors import InputError, flag, note, quote, unknown
from seqalloc.formats.content import Content, blaming
from seqalloc.formats.names import spelling_of
from seqalloc.formats.options import Options, entries
from seqalloc.formats.tables.agents.profiles import read_profile
from seqalloc.formats.tables.candidates import TableReadings, frames_of, items_of, with_preferences
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.readings import choose
from seqalloc.formats.tables.cells.reports import summaries
from seqalloc.formats.tables.cells.table import Table
from seqalloc.formats.tables.cells.wishes import ITEMS, followed_headers
from seqalloc.formats.tables.items.entries import Entry
from seqalloc.formats.tables.items.item_table import ItemTable, read_items
from seqalloc.formats.tables.items.joining import figures, item_arguments, join, offer
from seqalloc.formats.tables.items.matching import aliases_of

_OVERLAPS = ("add", "first", "apart")


def combine(opened: Sequence[Content | Table], options: Options) -> Content:
    profile, tables = read_parts(opened, options)
    reports = [*(profile.reports if profile else ()), *(table.report for table in tables)]
    for summary in summaries(reports):
        note(summary, minor=True)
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


def read_parts(
    opened: Sequence[Content | Table], options: Options
) -> tuple[Content | None, list[ItemTable]]:
    """The input that holds agents' preferences, if any, and the tables of items."""
    profiles = [part for part in opened if isinstance(part, Content)]
    frames = frames_of(opened, options)
    _check_headers(frames, options)
    candidates = [TableReadings(frame, len(opened) > 1) for frame in frames]
    if not profiles and (chosen := with_preferences(candidates)):
        frame = chosen.frame
        with blaming(frame.file):
            rivals = chosen.as_profile + [chosen.as_items] * (
                len(candidates) == 1 or chosen.lead == 0 == chosen.as_items.support
            )
            reading = choose(frame, rivals, frame.wishes.shape)
            if reading.shape != ITEMS:
                is_falling = (options.get("order_by") or "").strip().lower().endswith(":desc")
                profiles.append(read_profile(frame, reading, is_falling))
                candidates.remove(chosen)
    files = [part.file for part in profiles]
    files += [each.frame.file for each in candidates if profiles and each.has_lists]
    if files[1:]:
        raise InputError(
            f"both {files[0]} and {files[1]} hold agents' preferences",
            f"give one, or for a table of items use {flag('shape', files[1] + ':items')}",
        )
    known = {spelling_of(item).key for item in items_of(profiles[0])} if profiles else None
    tables = []
    for each in candidates:
        with blaming(each.frame.file):
            tables.append(read_items(each.frame, known, overlap_of(options)))
    return next(iter(profiles), None), tables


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


def _with_facts(profile: Content, tables: Sequence[ItemTable], options: Options) -> Content:
    """Tables of items give a profile's items their seats, groups, clashes and market."""
    names = items_of(profile)
    items = offer(
        PurePath(profile.file).name, names, tables, aliases_of(options), overlap_of(options)
    )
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
