"""What the first screen offers: the sports, and a field for each option of the draft."""

from typing import Any

from seqalloc.base.errors import flag
from seqalloc.formats.options import OPTIONS
from seqalloc.sports.presets import SPORTS, TEAMS


def form_view() -> dict[str, Any]:
    names = list(OPTIONS)
    reading = names[names.index("shape") :]
    return {
        "options": [
            {"name": name, "flag": flag(name), "is_reading": name in reading, **option._asdict()}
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
