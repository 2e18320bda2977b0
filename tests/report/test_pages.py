import base64
import json
import os
import re
import shutil
from html import unescape
from pathlib import Path
from xml.etree import ElementTree

import pytest

from seqalloc import InputError, InputWarning, Instance, audit, compare_orders, load, solve
from seqalloc.report import charts
from seqalloc.report.board import board_of
from seqalloc.report.contrast import contrast_of
from seqalloc.report.pages import audit_page, solve_page
from seqalloc.report.saving import save_report
from tests.audit.test_shared_draft import school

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
    images = re.findall(r'src="data:image/svg\+xml;base64,([^"]+)"', page)
    assert images
    for chart in images:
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


def test_a_school_prints_on_a_few_pages(browser):
    page = audit_page(compare_orders(school(300), ["random-snake", "linear"], draws=1, seed=5))
    for heading in ("What the agents get", "largest gains of", "gains turn on", "of orders"):
        assert heading in page
    assert "seed 5" in page and len(page) < 150_000
    tab = browser.new_page(viewport={"width": 360, "height": 700})
    tab.set_content(page)
    assert tab.evaluate("document.documentElement.scrollWidth") == 360
    assert 1 < len(re.findall(rb"/Type /Page\b", tab.pdf(format="A4"))) <= 5
    tab.close()


@pytest.mark.parametrize("gains", [[0, 1, 1, 2], [0, 5, 10, 11, 93], [0, 0.25, 1.5, 7.0], [3, 3]])
def test_the_spread_of_gains_counts_each_in_the_bar_that_names_it(gains, monkeypatch):
    monkeypatch.setattr(
        charts, "_labelled_bars", lambda names, sizes, *_: zip(names, sizes, strict=True)
    )
    bars = dict(charts._histogram(list(map(float, gains)), ""))
    assert sum(bars.values()) == len(gains) and bars.pop("none") == gains.count(0)
    for name, size in bars.items():
        ends = list(map(float, re.findall(r"[\d.]+", name)))
        inside = [gain for gain in gains if ends[0] <= gain <= ends[-1]]
        assert size == len(inside) - name.startswith("over") * inside.count(ends[0])


def test_a_table_of_items_is_set_against_a_sensible_drafter_and_in_points():
    files = [
        Path(__file__).parents[2] / f"examples/league-{name}.csv" for name in ("adp", "points")
    ]
    with pytest.warns(InputWarning):
        draft = load(files, agents=6, order="snake", rounds=5, agent=3, lineup="QB,RB,RB,WR,TE")
    result = solve(draft, "3")
    contrast = contrast_of(draft, result)
    assert contrast.result.gain == result.utility - max(result.baselines.values()) < result.gain
    before, after = contrast.result.truthful_allocation.bundles, result.allocation.bundles
    assert contrast.effects
    for agent, change, *_ in contrast.effects:
        assert change == draft.utility("3", after[agent]) - draft.utility("3", before[agent])
    assert "<th>Sensible</th>" in solve_page(draft, result)


def test_save_report_takes_each_answer_and_refuses_the_wrong_instance(tmp_path):
    path, result = tmp_path / "page.html", solve(DRAFT, "$x^$")
    for answer in (result, audit(DRAFT), compare_orders(DRAFT, ["linear", "snake"])):
        save_report(answer, path, DRAFT, source=type(answer).__name__)
        assert f"{type(answer).__name__} ·" in path.read_text(encoding="utf-8")
    for answer, instance in (
        (result, None),
        (result, DRAFT.replace(order="linear")),
        (DRAFT, None),
    ):
        with pytest.raises(InputError, match="report"):
            save_report(answer, path, instance)


def test_an_audit_leads_with_who_got_what_and_whether_anyone_can_gain():
    page = audit_page(audit(school(12)))
    phrases = ["got their first choice", "can gain by lying", "Who loses what", "Welfare is", "EF1"]
    assert sorted(phrases, key=page.index) == phrases
