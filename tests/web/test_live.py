import pytest
from hypothesis import given
from hypothesis import strategies as st

from seqalloc import InputError, Instance, simulate
from seqalloc.web.live import LiveDraft

GROUPS = dict(zip("abcdefgh", "QQQRRRKK", strict=True))


def league(**rules):
    market = {item: {"mean": place} for place, item in enumerate(GROUPS, 1)}
    return Instance(order="122112", market=market, groups=GROUPS, **rules)


def test_a_maximum_gives_way_for_the_one_agent_that_broke_it():
    draft = LiveDraft(league(limits={"*": {"Q": [0, 1]}}), "1", ["d", "a", "b"])
    assert draft.instance.limits_of("2")["Q"] == (0, 2)
    assert draft.instance.limits_of("1")["Q"] == (0, 1)
    assert draft.waivers() == ["Agent '2' went over its maximum of 1 Q, which is now 2."]
    assert draft.undone().instance.limits == draft.start.limits


def test_a_later_keeper_counts_towards_a_maximum():
    draft = LiveDraft(league(limits={"*": {"Q": [0, 1]}}, keepers={6: "a"}), "1", ["d", "b"])
    assert draft.instance.limits_of("2")["Q"] == (0, 2)


def test_minimums_and_bans_give_way():
    start = league(limits={"*": {"K": [1, 1]}}, banned={"1": ["a"], "2": ["a"]})
    draft = LiveDraft(start, "1", list("abcdgf"))
    assert draft.instance.banned == {"2": ("a",)}
    assert [draft.instance.limits_of(agent)["K"] for agent in "12"] == [(1, 1), (0, 1)]
    assert len(draft.waivers()) == 2


@pytest.mark.parametrize(
    ("picks", "cause"),
    [("aa", "no copy is left"), ("cab", "clashes"), ("h", "no copy is left"), ("z", "unknown")],
)
def test_seats_clashes_and_keepers_never_give_way(picks, cause):
    with pytest.raises(InputError, match=cause):
        LiveDraft(league(clashes=[["a", "b"]], keepers={6: "h"}), "1", list(picks))


def test_keepers_are_played_and_undone_with_the_pick_before_them():
    draft = LiveDraft(league(keepers={1: "a", 3: "b", 4: "c"}), "1")
    assert draft.with_pick(None).instance.taken == ("a", None, "b", "c")
    assert draft.with_pick(None).undone().instance == draft.instance
    with pytest.raises(InputError, match="no pick to undo"):
        draft.undone()
    with pytest.raises(InputError, match="no pick to correct"):
        draft.with_pick("d", turn=1)


@pytest.mark.parametrize("scoring", ["borda", "lexicographic", "top-3"])
def test_an_unlisted_item_changes_no_value_and_no_price(scoring):
    start = league(scoring=scoring)
    after = LiveDraft(start, "1").with_pick("new", unlisted={"new": "K"}).instance
    assert after.values_of("1") == {**start.values_of("1"), "new": 0}
    assert (after.market, after.groups["new"]) == (start.market, "K")


def test_a_file_that_was_edited_is_resumed_as_it_stands():
    start = league()
    traded = start.replace(order="121212", taken=["a", "b", "c"])
    assert LiveDraft.resumed(start, "1", traded).undone().instance.order == tuple("121212")


def test_an_unlisted_pick_stays_one_when_the_files_are_now_read_otherwise():
    start = league(points={"a": 2})
    saved = LiveDraft(start, "1").with_pick("new", unlisted={"new": "K"}).instance
    resumed = LiveDraft.resumed(start.replace(eligible={"a": ["R"]}), "1", saved)
    assert (resumed.instance, resumed.undone().instance) == (saved, start)


@given(st.permutations([*GROUPS, "x", "y", None]), st.sampled_from("QRKZ"))
def test_any_real_draft_can_be_recorded_resumed_and_undone(picks, group):
    limits = {"*": {"Q": [1, 1], "K": [1, 1]}, "2": {"R": [2, 2], "Q": [0, 0]}}
    start = league(limits=limits, banned={"1": ["d"]})
    drafts = [LiveDraft(start, "1")]
    for item in picks[:6]:
        unlisted = {item: group} if item in ("x", "y") else {}
        drafts.append(drafts[-1].with_pick(item, unlisted=unlisted))
    saved = drafts.pop().instance
    assert [pick.item for pick in simulate(saved).picks] == list(filter(None, picks[:6]))
    draft = LiveDraft.resumed(start, "1", saved)
    while drafts:
        draft = draft.undone()
        assert draft.instance == drafts.pop().instance
    assert draft.instance == start
