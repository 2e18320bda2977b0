"""What the first screen offers: the sports, and a field for each option of the draft."""

from typing import Any

from seqalloc.base.errors import flag
from seqalloc.formats.options import OPTIONS
from seqalloc.sports.presets import SPORTS, TEAMS

_FIRST_READING_OPTION = "layout"  # it and those after it say how the files are read
_TITLES = {
    "agent": "Your seat",
    "agents": "Teams",
    "league": "Sport",
    "values": "Values from rankings",
    "seats": "Copies",
    "limit": "Roster limits",
    "my_limit": "Your roster limits",
    "clash": "Clashes",
    "ban": "Bans",
    "keeper": "Keepers",
    "taken": "Picks so far",
    "taken_file": "File of picks",
    "layout": "Saved layout",
    "column": "Columns",
    "where": "Only these rows",
    "header": "Header line",
    "overlap": "Repeated names",
    "follow": "Teams that follow a site",
    "aliases": "Names that mean the same",
    "decimal": "Decimal mark",
}
"""Where an option's own name is not what a drafter would call it."""


def form_view() -> dict[str, Any]:
    names = list(OPTIONS)
    reading = names[names.index(_FIRST_READING_OPTION) :]
    return {
        "options": [
            {
                "name": name,
                "title": _TITLES.get(name, name.replace("_", " ").capitalize()),
                "flag": flag(name),
                "is_reading": name in reading,
                **option._asdict(),
            }
            for name, option in OPTIONS.items()
        ],
        "sports": [
            {
                "name": name,
                "title": sport.title,
                "agents": TEAMS,
                "rounds": sport.rounds,
                "lineup": sport.lineup,
            }
            for name, sport in SPORTS.items()
        ],
    }
