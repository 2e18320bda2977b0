"""What is known of each sport: its positions, its names for slots, and its usual league."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from seqalloc.sports.depth import Risk
from seqalloc.sports.football import position_key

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
        wanted = self.slots.get(slot.upper(), "").split() or self.positions_of(slot)
        known = {group: self.positions_of(group) for group in groups}
        return list(dict.fromkeys(g for each in wanted for g in known if each in known[g]))

    def slot_name(self, groups: Sequence[str]) -> str:
        """
        >>> [SPORTS["nfl"].slot_name(slot.split()) for slot in ("WR RB TE", "RB WR", "K")]
        ['FLEX', 'RB/WR', 'K']
        """
        named = (name for name, each in self.slots.items() if set(each.split()) == set(groups))
        return next(named, "/".join(groups))

    def sides_of(self, group: str) -> list[str]:
        positions = set(self.positions_of(group))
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
    ),
    "nba": Sport(
        title="Basketball",
        rounds=13,
        lineup="PG,SG,SF,PF,C,G,F,UTIL,UTIL,UTIL",
        positions=dict.fromkeys(("PG", "SG", "SF", "PF", "C"), Risk(0.03, 0.17, 0.10)),
        slots={"G": "PG SG", "F": "SF PF", "UTIL": "PG SG SF PF C"},
        synonyms={},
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
    ),
}


def sport_of(groups: Iterable[str]) -> str | None:
    """The sport that most items belong to, given the group of each item.

    >>> sport_of(["C", "PG"]), sport_of(["C", "LW"]), sport_of(["A", "B", "C"])
    ('nba', 'nhl', None)
    """
    sizes = Counter(groups)
    best = max(SPORTS, key=lambda name: SPORTS[name].knows(sizes))
    return best if 2 * SPORTS[best].knows(sizes) > sizes.total() else None


def positions_with_points(positions: Sequence[str], scored: Iterable[str]) -> tuple[str, ...]:
    """A player's positions, without those of a side of the game for which he has no points.

    `scored` are the positions of his rows with points. Where such a row has none, those of the
    other players in its table stand in.

    >>> positions_with_points(["SP", "DH"], ["OF"]), positions_with_points(["SP", "DH"], [])
    (('DH',), ('SP', 'DH'))
    """
    scored = set(scored)
    for sport in SPORTS.values():
        sides = {side for group in scored for side in sport.sides_of(group)}
        kept = [group for group in positions if not sides.isdisjoint(sport.sides_of(group))]
        if kept and all(map(sport.positions_of, positions)):
            return tuple(kept)
    return tuple(positions)


def has_total_in_each_table(groups: Iterable[str]) -> bool:
    """Whether a player who is in two tables of projections has all his points in each."""
    sport = sport_of(groups)
    return sport == "nfl"
