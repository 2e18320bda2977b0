"""How sites spell teams and positions. So far only American football has several spellings."""

import re

# Abbreviations, the usual one first; then the place; then the nicknames.
_TEAMS = """
ARI ARZ, Arizona, Cardinals; ATL, Atlanta, Falcons; BAL BLT, Baltimore, Ravens; BUF, Buffalo, Bills;
CAR, Carolina, Panthers; CHI, Chicago, Bears; CIN, Cincinnati, Bengals; CLE CLV, Cleveland, Browns;
DAL, Dallas, Cowboys; DEN, Denver, Broncos; DET, Detroit, Lions; GB GBP GNB, Green Bay, Packers;
HOU HST, Houston, Texans; IND, Indianapolis, Colts; JAX JAC, Jacksonville, Jaguars;
KC KCC KAN, Kansas City, Chiefs; LV LVR OAK, Las Vegas, Raiders; LAC, Los Angeles, Chargers;
LAR LA RAM, Los Angeles, Rams; MIA, Miami, Dolphins; MIN, Minnesota, Vikings;
NE NEP NWE, New England, Patriots; NO NOS NOR, New Orleans, Saints; NYG, New York, Giants;
NYJ, New York, Jets; PHI, Philadelphia, Eagles; PIT, Pittsburgh, Steelers;
SF SFO, San Francisco, 49ers Niners; SEA, Seattle, Seahawks; TB TBB TAM, Tampa Bay, Buccaneers Bucs;
TEN, Tennessee, Titans; WAS WSH, Washington, Commanders FootballTeam
"""
_SHARED_PLACES = {"Los Angeles": "LA", "New York": "NY"}
_DEFENCE_WORDS = re.compile(
    r"\b(?:d/?st|def|(?:team )?defen[cs]e|special teams|d)\b", re.IGNORECASE
)
_POSITIONS = {
    "D/ST": "DST",
    "DEF": "DST",
    "D-ST": "DST",
    "DEFENSE": "DST",
    "TDSP": "DST",
    "PK": "K",
}
_POSITION_NAMES = {
    "QB": "quarterback",
    "RB": "running back",
    "WR": "wide receiver",
    "TE": "tight end",
    "K": "kicker PK",
    "DST": "defense defence DST D/ST",
}
_NO_TEAM = ("", "FA", "DST", "DEF", "NA", "NONE", "FREEAGENT")


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text).upper()


def _spellings() -> dict[str, str]:
    teams = {}
    for entry in _TEAMS.split(";"):
        codes, place, nicknames = map(str.strip, entry.split(","))
        spellings = codes.split() + ([] if place in _SHARED_PLACES else [place])
        places = ["", place, _SHARED_PLACES.get(place, ""), *codes.split()]
        for nickname in nicknames.split():
            spellings += [before + nickname for before in places] + [nickname + place]
        teams.update(dict.fromkeys(map(_letters, spellings), codes.split()[0]))
    return teams


_TEAM_BY_SPELLING = _spellings()


def team_key(team: str) -> str:
    """One spelling for each team, and "" for none. Other sports' teams stay as they are."""
    letters = _letters(team)
    return "" if letters in _NO_TEAM else _TEAM_BY_SPELLING.get(letters, letters)


def is_team(text: str) -> bool:
    return _letters(text) in _TEAM_BY_SPELLING


def defence_of(name: str) -> str | None:
    """The team whose defence an item's name stands for, if any.

    >>> {defence_of(name) for name in ("Denver Broncos", "Broncos D/ST", "DEN DEF", "Denver")}
    {'DEN'}
    """
    return _TEAM_BY_SPELLING.get(_letters(_DEFENCE_WORDS.sub("", name)))


def position_key(position: str) -> str:
    return _POSITIONS.get(position.upper(), position.upper())


def position_names(position: str) -> str:
    """Other words by which a drafter may look for the position."""
    return _POSITION_NAMES.get(position_key(position), "")


def slot_parts(slot: str) -> list[str]:
    """
    >>> slot_parts("RB / WR"), slot_parts("K/D/ST")
    (['RB', 'WR'], ['K', 'DST'])
    """
    return [part.strip() for part in re.sub(r"(?i)\bD/ST\b", "DST", slot).split("/")]


def is_defence(position: str) -> bool:
    return position_key(position) == "DST"
