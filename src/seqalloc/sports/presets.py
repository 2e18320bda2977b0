"""What is known of each sport: its positions, its names for slots, and its usual league."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from seqalloc.sports.depth import Risk
from seqalloc.sports.spellings import position_key

TEAMS, ORDER = 12, "snake"


class Sport(NamedTuple):
    """docs/leagues.md explains the figures."""

    title: str
    rounds: int
    lineup: str
    positions: Mapping[str, Risk]
    slots: Mapping[str, str]
    """Names that stand for several positions."""
    synonyms: Mapping[str, str]
    """What a table may call a position."""
    site_slots: Mapping[str, str]
    """Sites' own names for slots, without spaces, hyphens and underscores."""
    sides: Sequence[str] = ()
    """Sets of positions whose points are projected apart, as hitting and pitching are."""

    def positions_of(self, group: str) -> list[str]:
        """The positions that a table's group may play.

        >>> [SPORTS["mlb"].positions_of(group) for group in ("lf", "P", "UTIL", "QB")]
        [['OF'], ['SP', 'RP'], ['DH'], []]
        """
        name = position_key(group)
        name = self.synonyms.get(name, name)
        return [name] if name in self.positions else self.slots.get(name, "").split()

    def groups_for(self, slot: str, groups: Iterable[str]) -> list[str]:
        """Those of a table's groups that fit the slot of this name."""
        name = re.sub(r"[ _-]", "", slot.upper())
        wanted = {**self.site_slots, **self.slots}.get(name, "").split() or self.positions_of(slot)
        played = {group: self.positions_of(group) for group in groups}
        fitting = (group for position in wanted for group in played if position in played[group])
        return list(dict.fromkeys(fitting))

    def slot_name(self, groups: Sequence[str], known: Iterable[str] = ()) -> str:
        """The name of the slot that just these groups fit, of those `known` in the draft.

        >>> [SPORTS["nfl"].slot_name(slot.split()) for slot in ("WR RB TE", "RB WR", "K")]
        ['FLEX', 'RB/WR', 'K']
        >>> SPORTS["mlb"].slot_name(["P", "SP"], known=["P", "SP", "RP"])
        'SP'
        """
        known = list(known or self.positions)
        if len(groups) > 1:
            for name in (*self.positions, *self.slots):
                if set(self.groups_for(name, known)) == set(groups):
                    return name
        return "/".join(groups)

    def sides_of(self, *groups: str) -> list[str]:
        positions = {position for group in groups for position in self.positions_of(group)}
        return [side for side in self.sides if not positions.isdisjoint(side.split())]

    def risk_of(self, group: str) -> Risk:
        return next(map(self.positions.__getitem__, self.positions_of(group)), Risk())

    def knows(self, sizes: Mapping[str, int]) -> int:
        """How many items are in groups of this sport."""
        return sum(size for group, size in sizes.items() if self.positions_of(group))


_HITTERS = "C 1B 2B 3B SS OF DH"

SPORTS = {
    "nfl": Sport(
        title="Football",
        rounds=15,
        lineup="QB,RB,RB,WR,WR,TE,FLEX,K,DST",
        positions={
            "QB": Risk(rest=0.06, injury=0.10, bust=0.12, backups=1),
            "RB": Risk(rest=0.06, injury=0.16, bust=0.15),
            "WR": Risk(rest=0.06, injury=0.13, bust=0.15),
            "TE": Risk(rest=0.06, injury=0.13, bust=0.12, backups=1),
            "K": Risk(backups=0),
            "DST": Risk(backups=0),
        },
        slots={"FLEX": "RB WR TE", "SUPERFLEX": "QB RB WR TE"},
        synonyms={},
        site_slots={
            **dict.fromkeys(("OP", "SFLEX", "SFLX", "SF"), "QB RB WR TE"),
            **{"FLX": "RB WR TE", "WRRBFLEX": "RB WR", "RECFLEX": "WR TE"},
            **{"Q": "QB", "R": "RB", "W": "WR", "T": "TE"},  # as in W/R/T
        },
    ),
    "nba": Sport(
        title="Basketball",
        rounds=13,
        lineup="PG,SG,SF,PF,C,G,F,UTIL,UTIL,UTIL",
        positions=dict.fromkeys(("PG", "SG", "SF", "PF", "C"), Risk(0.03, 0.17, 0.10)),
        slots={"G": "PG SG", "F": "SF PF", "UTIL": "PG SG SF PF C"},
        synonyms={},
        site_slots=dict.fromkeys(("UT", "UTL", "FLEX"), "PG SG SF PF C"),
    ),
    "mlb": Sport(
        title="Baseball",
        rounds=23,
        lineup="C,1B,2B,3B,SS,OF,OF,OF,UTIL,UTIL,SP,SP,RP,RP,P,P,P,P",
        positions={
            "C": Risk(rest=0.05, injury=0.12, bust=0.10, backups=1),
            **dict.fromkeys(("1B", "2B", "3B", "SS", "OF", "DH"), Risk(0.05, 0.12, 0.10)),
            "SP": Risk(rest=0, injury=0.22, bust=0.15),
            "RP": Risk(rest=0, injury=0.15, bust=0.15),
        },
        slots={"CI": "1B 3B", "MI": "2B SS", "IF": "C 1B 2B 3B SS", "UTIL": _HITTERS, "P": "SP RP"},
        synonyms={"LF": "OF", "CF": "OF", "RF": "OF", "UTIL": "DH", "UT": "DH"},
        site_slots={"U": _HITTERS, "UTL": _HITTERS, "INF": "C 1B 2B 3B SS"},
        sides=(_HITTERS, "SP RP"),
    ),
    "nhl": Sport(
        title="Hockey",
        rounds=16,
        lineup="C,C,LW,LW,RW,RW,D,D,D,D,G,G",
        positions={
            **dict.fromkeys(("C", "LW", "RW", "D"), Risk(0, 0.12, 0.10)),
            "G": Risk(rest=0.15, injury=0.10, bust=0.15, backups=1),
        },
        slots={"W": "LW RW", "F": "C LW RW", "UTIL": "C LW RW D"},
        synonyms={"L": "LW", "R": "RW", "LD": "D", "RD": "D"},
        site_slots=dict.fromkeys(("UT", "UTL", "SKT", "SKATER"), "C LW RW D"),
    ),
}


def sport_of(groups: Iterable[str]) -> str | None:
    """The sport that most items belong to, given the group of each item.

    >>> sport_of(["C", "PG"]), sport_of(["C", "LW"]), sport_of(["A", "B", "C"])
    ('nba', 'nhl', None)
    """
    sizes = Counter(groups)
    best = max(SPORTS, key=lambda name: SPORTS[name].knows(sizes))
    return best if SPORTS[best].knows(sizes) > sizes.total() / 2 else None


def likely_sport(groups: Iterable[str]) -> Sport:
    """That of most items, or else the one with the most drafters."""
    return SPORTS[sport_of(groups) or "nfl"]


def positions_with_points(positions: Sequence[str], scored: Iterable[str]) -> tuple[str, ...]:
    """A player's positions, without those of a side of the game for which he has no points.

    `scored` are the positions of his rows with points. Where such a row has none, those of the
    other players in its table stand in.

    >>> positions_with_points(["SP", "DH"], ["OF"]), positions_with_points(["SP", "DH"], [])
    (('DH',), ('SP', 'DH'))
    """
    scored = set(scored)
    for sport in SPORTS.values():
        sides = set(sport.sides_of(*scored))
        kept = [group for group in positions if not sides.isdisjoint(sport.sides_of(group))]
        if kept and all(map(sport.positions_of, positions)):
            return tuple(kept)
    return tuple(positions)


def has_total_in_each_table(groups: Iterable[str]) -> bool:
    """Whether a player who is in two tables of projections has all his points in each."""
    sport = sport_of(groups)
    return sport == "nfl"
