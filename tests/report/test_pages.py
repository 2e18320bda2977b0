import base64
import json
import os
import re
import shutil
from html import unescape
from xml.etree import ElementTree

import pytest

from seqalloc import Instance, audit, compare_orders, solve
from seqalloc.report.board import board_of
from seqalloc.report.pages import audit_page, solve_page

SCRIPT = "<script>alert(1)</script>"
VICTIM = '"><img src=x onerror=alert(2)> $\\frac$ 李\x00'
NAMES = {"b": "=1+1", "d": SCRIPT, "e": "{{ 7 * 7 }}" + "e" * 90}
LISTS = {"$x^$": "abcde", VICTIM: "cbeda", SCRIPT: "ebdca"}
DRAFT = Instance(
    order=["$x^$", SCRIPT, VICTIM, VICTIM, "$x^$"],
    rankings={agent: [NAMES.get(item, item) for item in items] for agent, items in LISTS.items()},
)


@pytest.fixture(scope="module")
def pages():
    comparison = compare_orders(DRAFT, ["linear", "snake", "balanced", "random"], draws=3)
    return {
        "solve": solve_page(DRAFT, solve(DRAFT, "$x^$"), SCRIPT),
        "audit": audit_page(audit(DRAFT), SCRIPT),
        "comparison": audit_page(comparison),
    }


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium")
    if path is None and not os.environ.get("SEQALLOC_REQUIRE_BROWSER"):
        pytest.skip("chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.mark.parametrize("name", ["solve", "audit", "comparison"])
def test_names_stay_text_in_the_page_and_its_charts(pages, name):
    page = pages[name]
    assert "<script" not in page and "<img src=x" not in page and "\0" not in page
    assert all(item in unescape(page) for item in NAMES.values())
    charts = re.findall(r'src="data:image/svg\+xml;base64,([^"]+)"', page)
    assert charts
    for chart in charts:
        tags = {element.tag for element in ElementTree.fromstring(base64.b64decode(chart)).iter()}
        assert not any(tag.endswith(("script", "img")) for tag in tags)


@pytest.mark.parametrize("name", ["solve", "audit", "comparison"])
def test_a_phone_shows_the_page_offline_and_runs_nothing(pages, browser, name):
    tab = browser.new_page(viewport={"width": 360, "height": 700}, offline=True)
    events = []
    tab.on("dialog", lambda dialog: (events.append(dialog.message), dialog.dismiss()))
    tab.on("request", lambda request: request.url.startswith("data:") or events.append(request))
    tab.on("console", lambda message: events.append(message.text))
    tab.set_content(pages[name])
    assert events == []
    assert SCRIPT in tab.inner_text(".board") and "=1+1" in tab.inner_text(".board")
    assert tab.evaluate("document.documentElement.scrollWidth") == 360
    assert tab.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    tab.close()


def test_the_board_marks_exactly_the_changed_picks(pages):
    turns = board_of(DRAFT, solve(DRAFT, "$x^$")).turns
    assert [turn.number for turn in turns if turn.changed] == [1, 4, 5]
    assert pages["solve"].count("<td>≠ ") == 3


def test_a_long_draft_keeps_only_the_turns_that_matter():
    draft = Instance(rankings=[range(700)] * 35, order="snake")
    board = board_of(draft, solve(draft, "3", "truthful"))
    assert board.abridged
    assert [turn.agent for turn in board.turns] == ["3"] * 20


def test_values_beyond_floats_passes_and_no_gain_all_render():
    values = {agent: dict.fromkeys(DRAFT.items, 0) for agent in DRAFT.agents}
    assert "truth-telling is an equilibrium" in audit_page(audit(DRAFT.replace(values=values)))
    huge = {
        agent: {item: value * 10**400 for item, value in DRAFT.values_of(agent).items()}
        for agent in DRAFT.agents
    }
    orders = ["linear", "random"]
    page = audit_page(compare_orders(DRAFT.replace(values=huge), orders, rounds=2, draws=3))
    assert "e+40" in page
    assert "<i>pass</i>" in page


@pytest.mark.parametrize("command", [["audit"], ["solve", "--agent", "$x^$"]])
def test_the_commands_write_the_page(run, tmp_path, command):
    (tmp_path / "draft.json").write_text(json.dumps(DRAFT.to_dict()))
    answer = run(*command, tmp_path / "draft.json", "--report", tmp_path / "page.html", "--json")
    assert json.loads(answer.out)
    assert "Best response" in (tmp_path / "page.html").read_text(encoding="utf-8")
