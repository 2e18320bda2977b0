"""Whether numbers are ranks or values. They look alike, unless words say which end is best."""

import re
from collections.abc import Sequence

from seqalloc.formats.tables.amounts import AS_A_RULE, COUPLE, HANDFUL, MOST, share_of
from seqalloc.formats.tables.cells.columns import Column
from seqalloc.formats.tables.cells.numerals import is_numeral
from seqalloc.formats.tables.cells.table import SAMPLE
from seqalloc.formats.tables.cells.words import BAD, GOOD, folded, place_in, question_in, scale_in
from seqalloc.formats.tables.detect.readings import Support, likely_if
from seqalloc.formats.tables.detect.regularity import Lists, could_be_ranks, permutations

ASKS_TO_RANK = re.compile(r"\brank\b")
_MAY_ASK_TO_RANK = re.compile(
    r"\b(?:rank\w*|rang\w*|order|ord[ei]n\w+|sort\w*|prioriti[sz]e|class[ei]\w+|reihenfolge)\b"
)
_SPEAKS_OF_SCALE = re.compile(
    rf"[0-9] ?(?:[(=]|is\b|being\b)|\b(?:higher|bigger|larger|(?:{BAD})\b.* (?:{GOOD}))\b"
    rf"|\b(?:give|use|put|with) (?:an? )?[2-9].*\b(?:{GOOD})\b"
)
_EXPLAINS = re.compile(
    rf"\d|\b(?:rat(?:e|ing)|scor|p[ou][ie]?nk?t|pts|star|val|bid|(?:be)?wert|not[ae]|much|{BAD})"
)


def _wording(columns: Sequence[Column]) -> tuple[str, set[str], set[str]]:
    """The question that they share, the words in their cells, and the kinds that those state."""
    questions = {(question_in(column.title) or ("",))[0] for column in columns[:SAMPLE]}
    question = folded(questions.pop()) if len(questions) == 1 else ""
    cells = {cell for column in columns[:SAMPLE] for cell in column.sample[:SAMPLE]}
    labels = {cell for cell in cells if not is_numeral(cell)}
    return question, labels, set().union(*map(scale_in, [question, *labels]))


def is_ranked_from_worst(columns: Sequence[Column]) -> bool:
    """Whether the question asks to rank, but on a scale whose top is best."""
    question, _, said = _wording(columns)
    return bool(ASKS_TO_RANK.search(question)) and said == {"values"}


def kinds_of(columns: Sequence[Column], lists: Lists) -> dict[str, Support]:
    question, labels, said = _wording(columns)
    is_short = 0 < len(question.split()) <= HANDFUL + 1
    is_plain = is_short and not _EXPLAINS.search(" ".join([question, *labels]))
    is_no_chance = len(lists) > COUPLE and len(columns) > 2
    may_ask = _MAY_ASK_TO_RANK.search(question) or (is_plain and is_no_chance)
    is_asked = ASKS_TO_RANK.search(question) or any(map(place_in, labels))
    asks_to_rank = is_asked or (may_ask and permutations(lists) > AS_A_RULE)
    has_scale = said or _SPEAKS_OF_SCALE.search(question)
    if is_ranked_from_worst(columns) or (asks_to_rank and not has_scale):
        said = {"ranks"}
    if len(said) == 1:
        return {k: Support.SURE if k in said else Support.UNLIKELY for k in ("ranks", "values")}
    support = likely_if(share_of(lambda column: column.kind == "text", columns) <= MOST)
    is_doubtful = could_be_ranks(lists, max(map(len, lists)))
    return {"ranks": support if is_doubtful else Support.UNLIKELY, "values": support}
