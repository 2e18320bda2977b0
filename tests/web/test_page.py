"""The page in Chromium, against a server in a process of its own."""

import os

import pytest
from playwright.sync_api import expect

import seqalloc
from tests.web.driving import Server, chromium, find_chromium, type_pick

LEAGUE = ["--agents", 3, "--agent", 2, "--order", "snake", "--rounds", 3]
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
        page.get_by_label("Files", exact=True).set_input_files(players)
        expect(page.locator("#found")).to_contain_text("12 items")
        expect(page.locator("#read-notes")).to_contain_text("ADP")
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
        page.get_by_label("Position").fill("WR")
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
        page.keyboard.type("ada oakk")  # a near miss is offered, but not chosen
        expect(page.get_by_role("option", selected=False)).to_contain_text("Ada Oak")
        page.keyboard.press("ArrowDown")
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
