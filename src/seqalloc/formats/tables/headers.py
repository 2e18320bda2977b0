"""What a table's columns mean, from the words in their headers."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from seqalloc.base.errors import InputError, quote, unknown
from seqalloc.formats.common.options import entries
from seqalloc.formats.tables.table import Row, tidy

Chosen = dict[str, list[str]]
"""The headers that --column gives each role."""

word_list = str.split

# For each role, the headers that mean it, the surest first, without case, spaces or punctuation.
_WORDS = {
    "name": """player playername item itemname course coursename coursetitle project projecttitle
        alternative playerteambye playerteam name fullname displayname longname athlete golfer
        driver title players items courses object good paper topic coursecode""",
    "first": "firstname first givenname namefirst",
    "last": "lastname last surname familyname namelast",
    "id": "id playerid itemid courseid",
    "position": """position pos slotname positionname positions fantpos fantasyposition elig
        eligibility positionrank posrank posrk group category""",
    "team": "team tm teamname teamabbrev teamabbr nflteam proteam club",
    "adp": """adp averagedraftposition avgdraftposition averagepick avgpick adpavg avgadp
        averageadp consensusadp market marketmean avg average mean consensus""",
    "rank": "ecr overallrank rank rk ranking overall ovr ovrrank",
    "spread": """spread adpsd sdadp adpstdev adpstddev adpstd stddev stdev sd std
        standarddeviation""",
    "points": """fpts fantasypoints fantasypts fantpt miscfpts projectedpoints expectedpoints
        projectedfantasypoints projpoints projpts projectedpts points pts projection projections
        proj projected fp totalpoints value utility score valuation bid rating""",
    "seats": "seats capacity copies places quantity spots",
    "agent": """agent agentname student studentname voter respondent bidder participant reviewer
        person user username member drafter yourname whatisyourname whatsyourname agents students
        studentid agentid voterid userid""",
}
WORDS = {role: word_list(words) for role, words in _WORDS.items()}
SITES = word_list("""
    espn sleeper cbs nfl yahoo y rtsports rts fantrax underdog ffc mfl nffc nfbc ffpc bb10 bb10s
    draftkings drafters fleaflicker fanduel
""")

_SYNONYMS = {"item": "name", "group": "position", "sd": "spread", "value": "points"}


@lru_cache(maxsize=2**14)
def plain_header(header: str) -> str:
    """
    >>> plain_header("Std. Dev"), plain_header("AVG.")
    ('stddev', 'avg')
    """
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", header).casefold())


def header_words(header: str) -> set[str]:
    return set(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).casefold()))


def columns_with(header: Row, words: Sequence[str]) -> list[int]:
    """The columns headed by one of the words, in the order of the words."""
    plain = list(map(plain_header, header.cells))
    found = [column for column, word in enumerate(plain) if word in words]
    return sorted(found, key=lambda column: words.index(plain[column]))


def columns_called(header: Row, name: str) -> list[int]:
    """The columns that a user means by a header, or by `#3` for the third."""
    if re.fullmatch(r"#[1-9][0-9]{0,5}", name):
        return [int(name[1:]) - 1] if int(name[1:]) <= len(header.cells) else []
    exact = [column for column, cell in enumerate(header.cells) if cell == tidy(name)]
    return exact or columns_with(header, [plain_header(name) or name])


def chosen_columns(typed: object) -> Chosen:
    """`role=` gives a role no header, which switches it off."""
    chosen: Chosen = {}
    for entry in entries(typed):
        role, equals, header = map(str.strip, entry.partition("="))
        if not equals:
            raise InputError(f"--column {quote(entry)} has no role", "write it as points=FPTS")
        role = _SYNONYMS.get(role.lower(), role.lower())
        if role not in WORDS:
            raise unknown("role", role, WORDS, "--column")
        chosen.setdefault(role, []).extend(filter(None, [header]))
    return chosen


def column_for(header: Row, role: str, chosen: Chosen) -> int | None:
    """The column that --column gives a role, else the surest by its header."""
    if role in chosen:
        found = next(filter(None, (columns_called(header, name) for name in chosen[role])), [])
    else:
        found = columns_with(header, WORDS[role])
    return found[0] if found else None
