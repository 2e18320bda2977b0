"""Answers that mean "never"."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

from seqalloc.base.errors import flag, nearest, quote, unknown
from seqalloc.formats.content import Content
from seqalloc.formats.tables.cells.columns import labelled_number
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.numerals import rough_number
from seqalloc.formats.tables.cells.table import CACHED
from seqalloc.formats.tables.cells.words import REFUSAL, folded
from seqalloc.formats.tables.layout import BLANK


def banned_by_answer(frame: Frame, given: Mapping[str, Any]) -> dict[str, list[str]]:
    """Each agent has some items, and a cell for each. Blanks wait until all items are known."""
    wanted = {_meaning(answer): answer for answer in frame.layout.never if answer != BLANK}
    if not wanted:
        return {}
    banned, seen = {}, set[float | str]()
    for agent, (items, cells) in given.items():
        meanings = [{_meaning(cell), _meaning(getattr(cell, "word", cell))} for cell in cells]
        seen.update(*meanings)
        if own := [i for i, each in zip(items, meanings, strict=True) if each & wanted.keys()]:
            banned[agent] = own
    words = sorted(each for each in seen if isinstance(each, str) and each not in wanted)
    for answer in (answer for meaning, answer in wanted.items() if meaning not in seen):
        if nearest(answer, words):
            raise unknown("answer", answer, words, flag("never"))
        frame.note(f"no one answered {quote(answer)}, so it bans nothing")
    return banned


@lru_cache(maxsize=CACHED)
def _meaning(text: str) -> float | str:
    return text.casefold() if (number := labelled_number(text)) is None else number


def with_blanks_banned(content: Content) -> Content:
    """An agent that answered nothing has refused nothing, so that it can still be placed."""
    arguments, banned = content.arguments, dict(content.arguments.get("banned", {}))
    for agent, row in (arguments.get("values", {}) | arguments.get("rankings", {})).items():
        allowed = set(row).difference(banned.get(agent, ()))
        if len(allowed) < len(arguments["items"]) and (row or agent in banned):
            banned[agent] = [item for item in arguments["items"] if item not in allowed]
    return replace(content, arguments={**arguments, "banned": banned})


def answer_against(
    values: Mapping[str, Any], scale: Mapping[str, str], agent: str, item: str
) -> str | None:
    """An agent's answer, if it is blank, 0 or less, or a word of refusal.

    >>> rated = {"Ada": {"fig": 3, "lime": 1, "date": 0}}
    >>> [answer_against(rated, {"Conflict": "1"}, "Ada", i) for i in ("fig", "lime", "date", "x")]
    [None, 'Conflict', '0', 'blank']
    """
    row = values.get(agent, {})
    if item not in row:
        return BLANK
    words = [word for word, number in scale.items() if rough_number(number) == float(row[item])]
    if refusals := [word for word in words if REFUSAL.search(folded(word))]:
        return refusals[0]
    are_chores = max(row.values()) < 0
    return next(iter(words), str(row[item])) if row[item] <= 0 and not are_chores else None
