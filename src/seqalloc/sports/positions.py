"""The positions of the common sports, as tables spell them."""

import re
from functools import lru_cache

from seqalloc.sports.presets import SPORTS

# What tables hold besides the positions of the usual leagues.
_FURTHER = {
    "nfl": "PK DEF D/ST FB DL DE DT LB DB CB S IDP",
    "soccer": "GK GKP DEF MID FWD FW MF DF",
}
_BY_SPORT = [
    {*_FURTHER.get(name, "").split(), *(sport.positions if sport else ())}
    | ({*sport.slots, *sport.synonyms} if sport else set())
    for name, sport in {**SPORTS, "soccer": None}.items()
]
_KNOWN = frozenset().union(*_BY_SPORT)
_SPELLED_OUT = {
    **{"QUARTERBACK": "QB", "RUNNINGBACK": "RB", "WIDERECEIVER": "WR", "TIGHTEND": "TE"},
    **{"KICKER": "K", "DEFENSE": "DST"},
}
_WORDS = {"GOALKEEPER", "DEFENDER", "MIDFIELDER", "FORWARD", "GUARD", "CENTER", "PITCHER"}
_WORDS |= {"CATCHER", "GOALIE", "QUARTERBACK", "RUNNING BACK", "WIDE RECEIVER", "TIGHT END"}
_SEPARATOR = re.compile(r"(?<!\bD)/|/(?!ST)|[,;|]")
_RANK = re.compile(r"(?<=[A-Z])[ #-]?[0-9]+$")


@lru_cache(maxsize=2**12)
def positions_in(cell: str) -> tuple[str, ...]:
    """The positions in a cell, without a rank or an injury status.

    >>> positions_in("wr12"), positions_in("SG,SF OUT"), positions_in("PG-SG"), positions_in("D/ST")
    (('WR',), ('SG', 'SF'), ('PG', 'SG'), ('D/ST',))
    """
    found = []
    for part in filter(None, map(str.strip, _SEPARATOR.split(cell.upper()))):
        first, *rest = (_RANK.sub("", word) for word in re.split(r"[ (-]+", part))
        if first in _KNOWN and not {"ST", "LINE"} & {*rest}:
            sports = [sport for sport in _BY_SPORT if first in sport]
            found += [first, *(word for word in rest if any(word in sport for sport in sports))]
        else:
            found.append(_RANK.sub("", part))
    return tuple(dict.fromkeys(found))


def is_position(cell: str) -> bool:
    found = positions_in(cell[:100])
    return (
        bool(found) and ">" not in cell and all(each in _KNOWN or each in _WORDS for each in found)
    )


def position_called(heading: str) -> str:
    """The position that a heading such as `Running backs` or `TE` names, if any."""
    letters = re.sub("[^A-Z0-9]", "", heading.upper())
    return letters if letters in _KNOWN else _SPELLED_OUT.get(letters.removesuffix("S"), "")
