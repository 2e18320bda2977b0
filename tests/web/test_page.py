"""The page in Chromium, against a server in a process of its own."""

import os
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

import seqalloc
from seqalloc.formats.options import OPTIONS
from tests.web.driving import Server, chromium, find_chromium, type_pick

LEAGUE = ["--agents", 3, "--agent", 2, "--order", "snake", "--rounds", 3]
EXAMPLES = sorted(Path(__file__).resolve().parents[2].glob("examples/league-*.csv"))
MARKUP = "<img src=x onerror=alert(1)>"

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    if not find_chromium():
        reason = "there is no chromium on PATH, so the page is not tested"
        if os.environ.get("SEQALLOC_REQUIRE_BROWSER") == "1":
            pytest.fail(reason)
        pytest.skip(reason)
    with chromium() as running:
        yield running


@pytest.fixture
def page(browser):
    """A page that must raise no error, open no alert and ask nothing of another host."""
    faults, asked = [], []
    with browser.new_context() as context:
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: asked.append(request.url))
        yield page
    assert not faults
    assert all(url.startswith("http://127.0.0.1:") for url in asked)


def open_draft(page, server):
    page.goto(server.url)
    expect(page.locator("#search")).to_be_focused()


def expect_pick_number(page, turn):
    expect(page.locator("#turn")).to_contain_text(f"pick {turn} of")


def test_a_draft_is_whole_after_the_server_is_killed(page, tmp_path, players):
    with Server(tmp_path) as server:
        page.goto(server.url)
        page.get_by_role("radio", name="Other").check()
        page.get_by_label("Files", exact=True).set_input_files(players)
        expect(page.locator("#found")).to_contain_text("12 items")
        expect(page.locator("#inspection")).to_contain_text("ADP from “ADP”")
        expect(page.locator("#inspection table")).to_contain_text("Cy Núñez")
        league = {"agents": "3", "agent": "7", "rounds": "3", "lineup": "QB,RB"}
        for name, text in league.items():
            page.locator(f"[name={name}]").fill(text)
        page.keyboard.press("Enter")
        expect(page.locator("#league-error")).to_contain_text("unknown agent '7'")
        page.locator("[name=agent]").fill("2")
        page.keyboard.press("Enter")
        expect(page.locator("#search")).to_be_focused()

        for text in ("oak", "nunez", "onerror", "dj"):
            type_pick(page, text)
        expect_pick_number(page, 5)
        page.keyboard.press("Control+z")
        expect(page.locator("#message")).to_contain_text("Undone")
        type_pick(page, "Zed Pine")
        page.get_by_label("Position", exact=True).fill("WR")
        page.keyboard.press("Enter")
        expect_pick_number(page, 5)
        board = page.locator("#board table").inner_text()
    expect(page.locator("#offline")).to_be_visible()

    with Server(tmp_path, port=server.port):
        expect(page.locator("#offline")).to_be_hidden()
        page.reload()
        expect(page.locator("#on-clock")).to_have_text("Your pick")
        assert page.locator("#board table").inner_text() == board
        assert MARKUP in board
        expect(page.locator("#roster")).to_contain_text("Cy Núñez")

        best = page.locator("#candidates li").first
        expect(best).to_contain_text("expected")
        advised = best.locator(".name").inner_text()
        best.get_by_role("button").click()
        expect_pick_number(page, 6)

        page.get_by_role("button", name="Download ranking").click()
        expect(page.locator("#download a").first).to_be_focused()
        with page.expect_download() as download:
            page.keyboard.press("Enter")
        rows = download.value.path().read_bytes().splitlines()
        assert sorted(rows) == sorted(players.read_bytes().splitlines())
    saved = seqalloc.load(tmp_path / "seqalloc.draft.json")
    assert saved.taken == ("Ada Oak", "Cy Núñez", MARKUP, "Zed Pine", advised)
    assert saved.groups["Zed Pine"] == "WR"


def test_neither_a_double_click_nor_a_stale_tab_records_twice(page, tmp_path, players):
    with Server(tmp_path, players, *LEAGUE) as server:
        stale = page.context.new_page()
        open_draft(stale, server)
        stale.route("**/api/draft?*", lambda route: route.fulfill(status=204))
        open_draft(page, server)
        first_row = page.get_by_role("option").first
        first_row.click()
        expect_pick_number(page, 2)
        first_row.hover()
        page.mouse.down(click_count=2)  # the second half, after another player has moved up
        page.mouse.up(click_count=2)
        type_pick(page, "fig")
        expect(page.locator("#message")).to_have_text("Pick 2: You took Kit Fig.")

        type_pick(stale, "yew")
        expect(stale.locator("#message")).to_contain_text("Not recorded")
        stale.unroute("**/api/draft?*")
        expect_pick_number(stale, 3)
    assert seqalloc.load(tmp_path / "players.draft.json").taken == ("Ada Oak", "Kit Fig")


def test_picks_and_the_league_are_corrected_on_a_narrow_screen(page, tmp_path, players):
    page.set_viewport_size({"width": 340, "height": 700})
    with Server(tmp_path, players, *LEAGUE, "--keeper", "2=__proto__") as server:
        open_draft(page, server)
        type_pick(page, "adda oakk")  # a far miss is offered, but needs a second Enter
        expect(page.get_by_role("option", selected=True)).to_contain_text("Ada Oak")
        expect_pick_number(page, 1)
        page.keyboard.press("Enter")
        expect_pick_number(page, 3)
        page.get_by_role("button", name="Pass", exact=True).click()
        expect_pick_number(page, 4)
        page.locator("#board").get_by_role("button", name="Ada Oak").click()
        type_pick(page, "elm")
        expect(page.locator("#message")).to_have_text("Pick 1: Team 1 took Bo Elm.")
        assert page.evaluate("document.documentElement.scrollWidth") == 340

        page.get_by_role("button", name="League").click()
        page.locator("[name=agent]").fill("3")
        assert page.evaluate("document.documentElement.scrollWidth") == 340
        page.get_by_role("button", name="Apply").click()
        expect(page.locator("#on-clock")).to_have_text("Your pick")
    assert seqalloc.load(tmp_path / "players.draft.json").taken == ("Bo Elm", "__proto__", None)


def test_the_form_has_one_field_for_each_option_and_keeps_a_lottery(page, tmp_path, players):
    with Server(tmp_path, players) as server:
        page.goto(server.url)
        page.get_by_role("radio", name="Other").check()
        fields = page.locator("#league [name]:not([type=radio])")
        names = fields.evaluate_all("fields => fields.map(field => field.name)")
        assert sorted([*names, "league"]) == sorted(OPTIONS)
        for name, text in {"agents": "3", "agent": "2", "order": "random-snake"}.items():
            page.locator(f"[name={name}]").fill(text)
        page.get_by_text("Keepers, limits").click()
        page.locator("[name=ban]").fill("Ada Oak\nBo Elm")
        (tmp_path / "picks.txt").write_text("Kit Fig\n")
        page.get_by_label("File of picks").set_input_files(tmp_path / "picks.txt")
        page.get_by_role("button", name="Start the draft").click()
        expect_pick_number(page, 2)
        page.get_by_role("button", name="League").click()
        seed = page.get_by_label("Seed").input_value()
        expect(page.locator("#notes")).to_contain_text(f"“Seed” {seed},")
    saved = seqalloc.load(tmp_path / "players.draft.json")
    assert (saved.banned["1"], saved.taken) == (("Ada Oak", "Bo Elm"), ("Kit Fig",))


def test_a_sport_and_a_seat_are_enough_for_a_mock_draft_with_standings(page, tmp_path):
    with Server(tmp_path) as server:
        page.goto(server.url)
        page.get_by_label("Football").check()
        expect(page.locator("[name=rounds]")).to_have_attribute("placeholder", "15")
        page.get_by_label("Files", exact=True).set_input_files(EXAMPLES)
        page.locator("[name=agent]").fill("4")
        page.locator("[name=rounds]").fill("9")
        page.get_by_role("button", name="Mock draft").click()
        for round_number in range(1, 10):
            expect(page.locator("#turn")).to_contain_text(f"Mock draft, round {round_number},")
            page.locator("#advice[aria-busy=false] button.primary").click()
        expect(page.locator("#standings tr")).to_have_count(12)
        expect(page.locator("#standings .mine")).to_contain_text("Team 4 (you)")
        expect(page.locator("#slots")).not_to_contain_text("open")
        page.get_by_role("button", name="End mock").click()
        expect_pick_number(page, 1)
    assert seqalloc.load(tmp_path / "seqalloc.draft.json").taken == ()


def test_picks_are_pasted_and_a_drafted_player_says_who_has_him(page, tmp_path, players):
    with Server(tmp_path, players, *LEAGUE) as server:
        open_draft(page, server)
        page.get_by_role("button", name="Paste picks").click()
        page.keyboard.insert_text(f"1.01 Ada Oak RB\n1.02 {MARKUP}\n<b>hi</b>\n1.03 Bo Elm")
        expect(page.locator("#paste-found")).to_have_text("3 new picks")
        expect(page.locator("#unread")).to_contain_text("<b>hi</b>")
        page.get_by_role("button", name="Record the picks").click()
        expect(page.locator("#paste .error")).to_contain_text("line 3")
        page.get_by_label("skip them").check()
        page.get_by_role("button", name="Record the picks").click()
        expect(page.locator("#message")).to_contain_text("Recorded 3 picks")

        page.keyboard.type("elm")
        expect(page.get_by_role("option").first).to_contain_text("Taken by Team 3 at pick 3")
        page.keyboard.press("Enter")
        expect(page.locator("#message")).to_contain_text("taken by Team 3 at pick 3, in round 1")
        expect_pick_number(page, 4)


@pytest.mark.parametrize("button", ["Record the picks", "Cancel"])
def test_typing_goes_on_after_a_paste_into_the_search(page, tmp_path, players, button):
    page.context.grant_permissions(["clipboard-write"])
    with Server(tmp_path, players, *LEAGUE) as server:
        open_draft(page, server)
        page.evaluate("text => navigator.clipboard.writeText(text)", "Ada Oak\nBo Elm")
        page.keyboard.press("ControlOrMeta+v")
        expect(page.locator("#paste-found")).to_have_text("2 new picks")
        page.locator("#paste").get_by_role("button", name=button).click()
        expect(page.locator("#paste")).to_be_hidden()
        type_pick(page, "kit")
        expect(page.locator("#message")).to_contain_text("took Kit Fig")


def test_the_download_says_when_time_ran_out(page, tmp_path, players):
    def cut_short(route):
        reply = route.fetch().json()
        reply.get("answer", {}).update(stopped_by="time", search_finished=False)
        route.fulfill(json=reply)

    with Server(tmp_path, players, *LEAGUE) as server:
        open_draft(page, server)
        page.route("**/api/plan?*", cut_short)
        page.get_by_role("button", name="Download ranking").click()
        expect(page.locator("#download")).to_contain_text("Time ran out before the search ended")


def test_the_search_knows_initials_teams_and_second_positions(page, tmp_path):
    rows = [
        "Player,Team,Pos,ADP,Points",
        "Lee McOak Jr.,SF,RB,1,90",
        "Al Mint,KC,WR,2,80",
        'Amon-Bo St. Elm,MIN,"WR,TE",3,70',
        "Kit Fig,KC,TE,4,60",
        "Kansas City Chiefs,KC,DST,5,50",
    ]
    (tmp_path / "players.csv").write_text("\n".join(rows))
    searches = {
        "lmo": ["Lee"],
        "lm": ["Lee", "Al", "Amon"],
        "abse": ["Amon"],
        "k. fig": ["Kit"],
        "min": ["Al", "Amon"],
        "kc te": ["Kit"],
        "chiefs wr": ["Al"],
        "min te": ["Amon"],
        "def": ["Kansas"],
        "tight end": ["Kit"],
    }
    with Server(tmp_path, "players.csv", *LEAGUE) as server:
        open_draft(page, server)
        for text, found in searches.items():
            page.locator("#search").fill(text)
            expect(page.locator("#matches .name")).to_have_text([re.compile(n) for n in found])


def write(folder, **texts):
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")


def choose(page, folder, *names):
    files = [folder / f"{name}.csv" for name in names]
    page.get_by_label("Files", exact=True).set_input_files(files)


SKATERS = "Player,Pos,ADP,GP,G,A,PTS\nOak,C,1,82,40,50,90\nElm,D,2,80,9,41,50\nAsh,LW,3,75,33,37,70"
ADP = "Player,Team,Pos,ADP,Bye\nMarquise Birch,KC,WR,1,6\nBo Elm,SF,RB,2,9\nKit Fig,NE,QB,3,5"
POINTS = "Player,Team,Pos,FPTS\nHolly Birch,KC,WR,91.123456789\nBo Elm,SF,RB,80\nKit Fig,NE,QB,70"


def test_a_question_is_answered_with_a_click_and_the_answer_can_be_cleared(page, tmp_path):
    write(tmp_path, skaters=SKATERS, adp=ADP)
    with Server(tmp_path) as server:
        page.goto(server.url)
        choose(page, tmp_path, "skaters")
        expect(page.locator("#question")).to_contain_text("'PTS' may be a statistic")
        expect(page.locator("#question")).not_to_contain_text("--")
        expect(page.locator("#read-error")).to_be_hidden()
        page.locator("#answers button").first.click()
        expect(page.locator("#inspection")).to_contain_text("points from “PTS”")
        page.get_by_role("button", name="Clear").click()
        page.locator("#answers button").first.click()
        expect(page.locator("#answered")).to_contain_text("You chose")

        page.get_by_role("button", name="Remove skaters.csv").click()
        choose(page, tmp_path, "adp")
        expect(page.locator("#found")).to_contain_text("3 items")
        expect(page.locator("#read-error")).to_be_hidden()
        expect(page.locator("#answered")).to_be_hidden()


def test_files_add_up_and_a_near_miss_is_settled_for_good(page, tmp_path):
    write(tmp_path, adp=ADP, points=POINTS)
    with Server(tmp_path) as server:
        page.goto(server.url)
        page.get_by_label("Football").check()
        choose(page, tmp_path, "adp")
        expect(page.locator("#found")).to_have_text("3 players, 3 positions, 3 with an ADP")
        expect(page.locator("#inspection")).to_contain_text("1 other column not used")
        choose(page, tmp_path, "points")
        expect(page.locator("#found")).to_contain_text("2 with points")
        expect(page.locator("#inspection")).not_to_contain_text("91.123")
        assert "--" not in page.inner_text("#league")
        page.get_by_role("button", name="Same player").click()
        expect(page.locator("#found")).to_contain_text("3 with points")
        for name, text in {"agents": "3", "agent": "1", "rounds": "1", "lineup": "FLEX"}.items():
            page.locator(f"[name={name}]").fill(text)
        page.get_by_role("button", name="Start the draft").click()
        expect(page.get_by_role("option").first).to_contain_text("91.1")
    with Server(tmp_path) as server:
        open_draft(page, server)
        page.get_by_role("button", name="League").click()
        expect(page.locator("#found")).to_contain_text("3 with points")
        page.get_by_role("button", name="Remove same-names.csv").click()
        expect(page.get_by_role("button", name="Same player")).to_be_visible()


@pytest.mark.parametrize(("width", "height"), [(1366, 768), (390, 844)])
def test_the_draft_opens_at_its_top_and_warns_of_a_misfit_adp(page, tmp_path, width, height):
    page.set_viewport_size({"width": width, "height": height})
    with Server(tmp_path) as server:
        page.goto(server.url)
        page.get_by_label("Football").check()
        page.get_by_label("Files", exact=True).set_input_files(EXAMPLES)
        page.get_by_text("Keepers, limits").click()
        page.locator("[name=agent]").fill("1")
        page.locator("[name=lineup]").fill("QB,RB,WR,SUPERFLEX")
        page.get_by_role("button", name="Start the draft").click()
        expect(page.locator("#alarm")).to_contain_text("The ADP does not fit the lineup")
        assert page.evaluate("scrollY") == 0
        expect(page.locator("#search")).to_be_in_viewport()
        expect(page.locator("#candidates li").first).to_be_in_viewport()
        expect(page.locator("#basis")).to_contain_text("only if your projections are right")


def test_a_typo_and_enter_records_the_player(page, tmp_path, players):
    with Server(tmp_path, players, *LEAGUE) as server:
        open_draft(page, server)
        for typo, name in {
            "ada oakk": "Ada Oak",
            "nunze": "Cy Núñez",
            "kit fog": "Kit Fig",
        }.items():
            type_pick(page, typo)
            expect(page.locator("#message")).to_contain_text(f"took {name}")
        expect(page.locator("#unlisted")).to_be_hidden()


def test_no_limit_calls_a_filled_slot_empty(page, tmp_path):
    table = tmp_path / "guards.csv"
    rows = [f"Al Oak{'s' * n},{('PG', 'SG', 'C')[n % 3]},{n + 3},{90 - n}" for n in range(9)]
    versatile = ['Bo Elm,"SG,PG",1,99', 'Cy Fir,"PG,SG",2,98']
    table.write_text("\n".join(["Player,Pos,ADP,FPTS", *versatile, *rows]))
    league = ["--league", "nba", "--lineup", "PG,C", "--agents", 2, "--rounds", 3, "--agent", 1]
    with Server(tmp_path, table, *league) as server:
        open_draft(page, server)
        type_pick(page, "elm")
        expect(page.locator("#slots tr").first).to_contain_text("Bo Elm")
        expect(page.locator("#limits")).to_contain_text("C 0 of 1")
        expect(page.locator("#limits")).not_to_contain_text("PG")
        expect(page.locator("#roster-key")).to_contain_text("first position alone")
