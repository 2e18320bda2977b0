import json
from collections import Counter
from itertools import product

import pytest

from benchmarks import places
from seqalloc.formats.building import build
from seqalloc.formats.reading import read_content
from seqalloc.formats.text.source import Source
from seqalloc.sports.depth import chance_to_start, groups_of, starting_slots
from seqalloc.sports.places import USUAL_POINTS
from seqalloc.sports.presets import SPORTS
from tests.markets import EXAMPLES, example_league

FOOTBALL = "QB RB RB WR WR TE K DST"


def table(positions, pointless=(), deep=40):
    """The positions take turns down the market, and points fall by 1 with each pick."""
    rows = [
        f"Player {pick},{position},{pick},{'' if position in pointless else 1000 - pick}"
        for pick, position in enumerate(positions.split() * deep, 1)
    ]
    return "\n".join(["Player,Pos,ADP,Points", *rows])


def backups(draft):
    lineup = draft.lineup
    slots = zip(lineup.slots, lineup.weights, lineup.fallbacks, strict=True)
    return [(groups[0], weight, fallback) for groups, weight, fallback in slots if weight < 1]


@pytest.mark.parametrize("name", SPORTS)
def test_a_preset_gives_the_usual_draft_and_a_whole_lineup(read, name):
    sport = SPORTS[name]
    draft = read(table(" ".join(sport.positions)), league=name.upper())
    assert draft.order[10:14] == ("11", "12", "12", "11")
    assert len(draft.order) == 12 * sport.rounds
    assert ",".join(map(sport.slot_name, starting_slots(draft.lineup))) == sport.lineup
    assert backups(draft)
    assert not draft.limits
    least, most = zip(*draft.my_limits.values(), strict=True)
    assert sum(least) <= sport.rounds
    assert None in most or sum(most) >= sport.rounds


@pytest.mark.parametrize(("place", "starters"), [(1, 1), (2, 1), (1, 3), (3, 2)])
def test_a_weight_is_the_chance_that_too_few_ahead_of_the_backup_can_play(place, starters):
    weeks = product([True, False, False, False], repeat=starters + place - 1)
    plays = [week.count(False) < starters for week in weeks]
    assert chance_to_start(place, starters, 0.25) == pytest.approx(sum(plays) / len(plays))


def test_a_fallback_is_the_third_best_that_twelve_teams_leave(read):
    draft = read(table(FOOTBALL), league="nfl")
    fallbacks = {group: fallback for group, _, fallback in backups(draft)}
    assert fallbacks["QB"] == 1000 - 201  # after pick 180, the QBs are 185, 193 and 201
    assert fallbacks.keys() == {"QB", "RB", "WR", "TE"}
    smaller = read(table(FOOTBALL), league="nfl", agents=8)
    assert backups(smaller)[0][2] == 1000 - 129


def test_the_depth_follows_a_lineup(read):
    usual = backups(read(table(FOOTBALL), league="nfl"))
    draft = read(table(FOOTBALL), league="nfl", lineup="QB,QB,RB,WR,WR,WR", agent=1, rounds=12)
    assert [group for group, *_ in backups(draft)].count("QB") == 2
    assert backups(draft)[0][1] > usual[0][1]
    assert (draft.limits["1"]["QB"], draft.limits["1"]["K"]) == ((2, 4), (0, 0))


def test_other_options_override_a_presets_parts(read):
    options = {"agents": 10, "order": "linear", "rounds": 16, "bench": 0.1, "limit": "QB=2-3"}
    draft = read(table(FOOTBALL), league="nfl", agent=3, my_limit="K=0", **options)
    assert draft.order == tuple(map(str, range(1, 11))) * 16
    assert float(draft.lineup.bench) == 0.1
    assert [draft.limits["3"][group] for group in ("QB", "K", "DST")] == [(2, 3), (0, 0), (1, 1)]
    assert draft.limits_of("4") == {"QB": (2, 3)}


def test_maxima_never_leave_a_turn_without_a_pick(read):
    limits = read(table(FOOTBALL, deep=60), league="nfl", rounds=30).my_limits
    assert (limits["RB"], limits["K"]) == ((2, None), (1, 1))


@pytest.mark.filterwarnings("ignore")
def test_limits_give_way_to_picks_that_were_made(read):
    taken = ["Player 7", "Player 15"]  # two kickers
    options = {"league": "nfl", "order": "1122" * 8, "agent": 1, "taken": taken}
    assert read(table(FOOTBALL), **options).limits["1"]["K"] == (1, 2)
    content = read_content([Source("t.csv", table(FOOTBALL).encode())], options)
    assert build(content, options, soft_limits=True).my_limits["K"] == (1, 1)


def test_convert_shows_all_that_a_preset_expands_to(run, read):
    files = [EXAMPLES / f"league-{name}.csv" for name in ("adp", "points")]
    text = run("convert", *files, "--league", "nfl", "--agent", 4).out
    assert json.loads(text)["limits"]["4"]["QB"] == [1, 2]
    assert read(text, name="draft.json") == example_league(league="nfl")
    assert read(text, name="draft.json", league="nfl", agent=4) == example_league(league="nfl")


@pytest.mark.parametrize(
    ("positions", "slot", "groups"),
    [
        ("PG SG SF PF C", "G", "PG SG"),
        ("PG SG SF PF C", "f", "SF PF"),
        ("PG SG SF PF C", "UTIL", "PG SG SF PF C"),
        ("C LW RW D G", "G", "G"),
        ("C LW RW D G", "F", "C LW RW"),
        ("C LW RW D G", "UTIL", "C LW RW D"),
        ("C 1B 2B 3B SS OF SP RP", "CI", "1B 3B"),
        ("C 1B 2B 3B SS OF SP RP", "MI", "2B SS"),
        ("C 1B 2B 3B SS OF SP RP", "P", "SP RP"),
        ("C 1B OF DH SP", "UTIL", "C 1B OF DH"),
        ("C 1B LF CF SP", "OF", "LF CF"),
        ("C 1B UTIL SP", "UTIL", "UTIL"),
        ("P SP OF", "P", "P"),
        (FOOTBALL, "OP", "QB RB WR TE"),
        (FOOTBALL, "super_flex", "QB RB WR TE"),
        (FOOTBALL, "W/R/T", "WR RB TE"),
        (FOOTBALL, "REC_FLEX", "WR TE"),
    ],
)
def test_a_slots_name_means_what_it_does_in_the_sport(read, positions, slot, groups):
    assert read(table(positions), lineup=slot).lineup.slots == (tuple(groups.split()),)


def test_outfielders_count_together_unless_an_option_tells_them_apart(read):
    players = table("C 1B 2B 3B SS LF CF RF SP RP")
    draft = read(players, league="mlb")
    assert Counter(draft.groups.values())["OF"] == 120
    assert draft.my_limits["OF"].minimum == 3
    assert read(players, league="mlb", lineup="LF,CF,OF").lineup.slots[0] == ("LF",)


@pytest.mark.parametrize(
    "options", [{"league": "nfl"}, {"agents": 4, "order": "snake", "lineup": "QB,K", "bench": 0.5}]
)
def test_a_group_without_points_is_named_and_its_slot_is_still_filled(read, options):
    draft = read(table(FOOTBALL, pointless=["K"]), agent=2, **options)
    assert "NO POINTS for any item of 'K'" in read.notes
    assert draft.limits["2"]["K"] == (1, 1)


def test_a_slot_that_no_item_fits_is_dropped_with_a_note(read):
    draft = read(table("QB RB RB WR WR TE"), league="nfl")
    assert len(starting_slots(draft.lineup)) == 7
    assert "no item fits 'K', 'DST'" in read.notes


def test_a_league_that_does_not_fit_is_refused(read):
    assert "did you mean 'nfl'" in read.refusal(table(FOOTBALL), league="nffl")
    assert "use league='nhl'" in read.refusal(table("C LW RW D G"), league="nba")
    assert "needs items with positions" in read.refusal("Player,ADP\nOak,1\nElm,2", league="nfl")


def test_a_table_of_hitters_alone_has_no_rounds_for_pitchers(read):
    hitters = table("C 1B 2B 3B SS OF OF OF")
    assert len(read(hitters, league="mlb").order) == 12 * 15
    assert "15 rounds" in read.notes
    assert len(read(hitters, league="mlb", order="random-snake", seed=1).order) == 12 * 15
    assert len(read(hitters, league="mlb", rounds=20).order) == 12 * 20


def adp_alone(positions, deep=40):
    return "\n".join(line.rpartition(",")[0] for line in table(positions, deep=deep).split("\n"))


def test_a_place_in_the_adp_is_valued_by_what_it_means_at_the_position(read):
    values = read(adp_alone(FOOTBALL), league="nfl", agent=1).values_of("1")
    assert (values["Player 1"], values["Player 2"]) == (360, 335)  # QB1 and RB1
    assert values["Player 2"] - values["Player 90"] > 100  # RB23
    assert 0 < values["Player 7"] - values["Player 95"] < 1  # K1 and K12
    assert "usual points of his place" in read.notes
    assert read(adp_alone(FOOTBALL), league="nfl").values_of("7") == values


def test_borda_scores_stay_where_they_are_asked_for_and_in_other_sports(read):
    assert read(adp_alone(FOOTBALL), league="nfl", values="borda").values_of("1")["Player 2"] == 319
    assert read(adp_alone("C LW RW D G"), league="nhl").values_of("1")["Player 2"] == 199


def test_the_usual_points_are_those_of_the_published_projections(shared):
    found = places.usual_points(shared / "data/seasons")
    assert found == {
        position: USUAL_POINTS["nfl"][position] for position in ("QB", "RB", "WR", "TE")
    }


@pytest.mark.parametrize("preset", [{"league": "nfl"}, {"agents": 12, "order": "snake"}])
@pytest.mark.parametrize(
    ("positions", "lineup", "remedy"),
    [
        (FOOTBALL, "QB,RB,WR,SUPERFLEX", "use a superflex or two-quarterback ADP"),
        (FOOTBALL, "QB,QB,RB,WR", "use a superflex or two-quarterback ADP"),
        ("QB RB WR", "QB,RB,WR,FLEX", "use a one-quarterback ADP"),
        ("QB RB WR", "QB,RB,WR,SUPERFLEX", None),
        (FOOTBALL, "QB,RB,WR,FLEX", None),
    ],
)
def test_an_adp_of_another_format_is_named(read, preset, positions, lineup, remedy):
    read(table(positions, deep=70), lineup=lineup, **preset)
    assert (remedy in read.notes) if remedy else ("does not fit" not in read.notes)


def test_an_unknown_slot_is_refused_with_the_flexible_ones(read):
    assert "'FLEX', 'SUPERFLEX', or as in 'RB/WR'" in read.refusal(table(FOOTBALL), lineup="QB,XYZ")


@pytest.mark.parametrize(
    ("pointless", "positions"),
    [(["SP", "RP"], ("DH",)), ([], ("SP", "DH"))],
    ids=["hitters", "all"],
)
def test_a_two_way_player_plays_only_a_side_that_has_points(read, pointless, positions):
    players = table("C 1B 2B 3B SS OF SP RP", pointless) + '\nArlo Venn,"SP,DH",0.5,2000'
    assert groups_of(read(players, league="mlb", agent=1), "Arlo Venn") == positions
