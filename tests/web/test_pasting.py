import pytest
from hypothesis import given
from hypothesis import strategies as st

from seqalloc import InputError, Instance
from seqalloc.formats.picks.reading import is_log
from seqalloc.web.league import ItemFacts
from seqalloc.web.live import LiveDraft
from seqalloc.web.pasting import Paste

GROUPS = {
    "Ada Oak": "RB",
    "Bo Elm Jr.": "WR",
    "Cy Núñez": "QB",
    "Jo Box (QB)": "QB",
    "Jo Box (RB)": "RB",
    "Denver Broncos": "DST",
    "Kit Fig": "WR",
}
NAMES = list(GROUPS)


def draft(*picks, **rules):
    market = {item: {"mean": place} for place, item in enumerate(GROUPS, 1)}
    return LiveDraft(Instance(order="123321", market=market, groups=GROUPS, **rules), "1", picks)


def after(start, text):
    assert not is_log(text)
    paste = Paste.of(start, text, ItemFacts())
    return list(paste.made_in(start, skip_unread=False).instance.taken)


@pytest.mark.parametrize(
    ("line", "item"),
    [
        ("oak, ada", "Ada Oak"),
        ("1.01 Ada Oak RB DEN", "Ada Oak"),
        ("Ada Oak, DEN", "Ada Oak"),
        ("Pick 1: The Lumberjacks select Bo Elm (WR - Denver)", "Bo Elm Jr."),
        ("1\tcy nunez\tQB\t12", "Cy Núñez"),
        ("Jo Box / RB", "Jo Box (RB)"),
        ("Broncos D/ST", "Denver Broncos"),
        ("1. Denver Broncos DEF, Team 1", "Denver Broncos"),
        ("+Ada Oak, RB", "Ada Oak"),
        ("B. Elm WR - DEN", "Bo Elm Jr."),
        ("J. Box QB", "Jo Box (QB)"),
        ("fig", "Kit Fig"),
        ("-", None),
    ],
)
def test_a_pick_is_found_among_other_words(line, item):
    assert after(draft(), line) == [item]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Zed Pine WR Denver", "no one in the list"),
        ("Kit Figg", "did you mean 'Kit Fig'"),
        ("Zed Fig WR", "no one in the list"),
        ("-\n" * 2001, "pasted lines"),
        ("," * 20_001, "pasted commas"),
        ("Jo Box", "fits 2 items"),
        ("Kit Fig for Cy Núñez", "more than one"),
        ("Kit Fig\nAda Oak", "line 2: 'Ada Oak' was taken by you at pick 1"),
        ("Kit Fig\nKit Fig", "line 2: 'Kit Fig' is on line 1 too"),
        ("1. Kit Fig", "pick 1 is 'Kit Fig' here, and 'Ada Oak' in the draft"),
        ("2. Kit Fig\n4. Cy Núñez", "pick 3 is missing"),
        ("3. Kit Fig\nCy Núñez", "line 2: this has no pick number"),
        ("9. Kit Fig", "this is pick 9, and the draft has 6"),
        ("-\n" * 6, "line 6: the draft is over"),
    ],
    ids=lambda text: text[:20],
)
def test_what_is_in_doubt_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        after(draft("Ada Oak"), text)


def test_commas_part_picks_and_numbers_may_count_within_the_round():
    assert after(draft(), "Ada Oak, Kit Fig") == ["Ada Oak", "Kit Fig"]
    assert after(draft(*NAMES[:2]), "3. Cy Núñez\nRound 2\n1. Kit Fig") == [*NAMES[:3], "Kit Fig"]


def test_a_second_copy_is_a_new_pick():
    assert after(draft("Ada Oak", seats={"Ada Oak": 2}), "Ada Oak") == ["Ada Oak"] * 2


@given(st.permutations(NAMES), st.integers(1, 6), st.booleans(), st.booleans(), st.data())
def test_any_stretch_of_the_log_that_reaches_the_present_gives_the_log(
    names, kept, is_numbered, lists_keeper, data
):
    log, keepers = names[:6], {kept: names[kept - 1]}
    start = draft(*log[: data.draw(st.integers(0, 4))], keepers=keepers)
    first = data.draw(st.integers(0, len(start.instance.taken)))
    rows = [row for row in list(enumerate(log, 1))[first:] if lists_keeper or row[0] != kept]
    if is_numbered:
        lines = [f"{turn}. {item}" for turn, item in data.draw(st.permutations(rows))]
    else:
        lines = [item for _, item in rows]
    assert after(start, "\n".join(lines)) == log
