import base64
import errno
import json
import os
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from fastapi.testclient import TestClient

import seqalloc
from seqalloc.base.errors import flag
from seqalloc.web import advisor, guard
from seqalloc.web.league import Setup
from seqalloc.web.room import Room
from seqalloc.web.routes import create_app
from seqalloc.web.store import Store

LEAGUE = {"agents": 3, "agent": 2, "order": "snake", "rounds": 3, "limit": "QB=0-1"}


def upload(name, data):
    return {"name": name, "data": base64.b64encode(data).decode()}


class Tab:
    """A client that remembers the last state that it was sent."""

    def __init__(self, room):
        self.room = room
        self.client = TestClient(create_app(room), base_url="http://127.0.0.1:8642")
        self.state = self.client.get("/api/draft").json()

    def send(self, route, **body):
        reply = self.client.post(f"/api/{route}", json={"revision": self.state["revision"], **body})
        if reply.is_success:
            self.state = reply.json()
        return reply

    def pick(self, *items):
        for item in items:
            assert self.send("pick", item=item).status_code == 200

    def ask(self, route, while_status=("working",)):
        while True:
            reply = self.client.get(f"/api/{route}", params={"revision": self.state["revision"]})
            if reply.json()["status"] not in while_status:
                return reply.json()

    @property
    def saved(self):
        return seqalloc.load(self.room.store.path)

    @property
    def taken(self):
        """The picks, which must be the same in memory and on disk."""
        taken = self.client.get("/api/draft").json()["draft"]["taken"]
        assert taken == list(self.saved.taken)
        return taken


@pytest.fixture
def question(monkeypatch):
    """Stands in for the search, which most tests here are not about."""
    answers = [lambda instance, agent, **limits: {}]
    monkeypatch.setattr(advisor, "next_pick", lambda *given, **more: answers[-1](*given, **more))
    return answers.append


@pytest.fixture
def room(tmp_path):
    with closing(Store(tmp_path / "saved.json")) as store:
        yield Room(store, Setup())


def started(room, players):
    tab = Tab(room)
    files = [upload("players.csv", players.read_bytes())]
    assert tab.send("draft", files=files, league=LEAGUE).status_code == 200
    return tab


@pytest.fixture
def tab(question, room, players):
    return started(room, players)


def test_each_pick_is_saved_in_the_instance_format(tab, run):
    tab.pick("Ada Oak", "cy nunez", None)
    assert tab.taken == ["Ada Oak", "Cy Núñez", None]
    assert json.loads(tab.room.store.path.read_bytes())["format"] == 1
    solved = run("solve", tab.room.store.path, "--agent", 2, "--method", "exhaustive", "--json")
    assert json.loads(solved.out)["bundle"][0] == "Cy Núñez"


def test_a_preview_says_what_was_read_and_saves_nothing(room, players):
    body = {"files": [upload("players.csv", players.read_bytes())]}
    client = Tab(room).client
    for _ in range(2):
        found = client.post("/api/preview", json=body).json()
        assert (found["items"], found["groups"]) == (12, ["RB", "WR", "QB"])
        assert "ADP" in found["notes"][0]
    assert not room.store.path.exists()


def test_an_inspection_is_that_of_the_command(room, players, run, monkeypatch):
    monkeypatch.chdir(players.parent)
    body = {"files": [upload("players.csv", players.read_bytes())]}
    printed = json.loads(run("inspect", "players.csv", "--json").out)
    assert Tab(room).client.post("/api/inspection", json=body).json() == printed


@pytest.mark.parametrize(
    ("route", "body", "cause"),
    [
        ("pick", {"item": "Ada Oak"}, "taken by Team 1 at pick 1, in round 1"),
        ("picks", {"text": "Bo Elm\nZed Pine"}, "line 2: no one in the list"),
        ("picks", {"text": "Ada Oak"}, "no new pick"),
        ("draft", {"league": {**LEAGUE, "rounds": "x"}}, "--rounds: "),
        ("pick", {"item": "Bo Elmm"}, "did you mean 'Bo Elm'"),
        ("pick", {"item": "Bo Elm", "turn": 5}, "no pick to correct"),
        ("pick", {"item": "dj ash", "unlisted": True}, "'D.J. Ash' is in the list"),
        ("pick", {"item": " ", "unlisted": True}, "a name needs"),
        ("pick", {}, "item"),
        ("draft", {"league": {**LEAGUE, "agent": 9}}, "unknown agent '9'"),
        ("draft", {"league": {"agents": 3, "order": "snake"}}, "no seat"),
        ("draft", {"league": {"agents": 3, "agent": 1}}, "such as --order snake"),
        ("draft", {"league": {**LEAGUE, "rounds": 10_000}}, "turns on the page"),
        ("draft", {"league": {**LEAGUE, "taken_file": "players.csv"}}, "taken_file"),
        ("draft", {"league": LEAGUE, "aliases": "players.csv"}, "aliases"),
        ("draft", {"league": LEAGUE, "files": [upload("a.csv", b"")]}, "a.csv: the file is empty"),
        ("draft", {"league": LEAGUE, "files": [{"name": "a", "data": "?"}]}, "base64"),
    ],
)
def test_a_refusal_gives_its_cause_and_changes_nothing(tab, route, body, cause):
    tab.pick("Ada Oak")
    reply = tab.send(route, **body)
    assert (reply.status_code, tab.taken) == (400, ["Ada Oak"])
    assert cause in reply.json()["error"]


def test_a_stale_tab_gets_a_conflict_even_when_the_count_of_picks_is_the_same(tab):
    tab.pick("Ada Oak")
    stale = Tab(tab.room)
    tab.send("undo")
    tab.pick("Bo Elm")
    assert stale.send("pick", item="Eve Fir").status_code == 409
    assert stale.send("undo").status_code == 409
    assert stale.send("draft", league=LEAGUE).status_code == 409
    assert tab.taken == ["Bo Elm"]


@pytest.mark.parametrize(("route", "body", "left"), [("pick", {"item": None}, 3), ("undo", {}, 1)])
def test_of_requests_sent_at_once_only_one_counts(tab, route, body, left):
    tab.pick("Ada Oak", "Bo Elm")
    body = {**body, "revision": tab.state["revision"]}
    with ThreadPoolExecutor(6) as pool:
        replies = list(pool.map(lambda _: tab.client.post(f"/api/{route}", json=body), range(6)))
    assert sorted(reply.status_code for reply in replies) == [200, *[409] * 5]
    assert len(tab.taken) == left


def test_an_unlisted_pick_fills_its_position_and_leaves_with_its_undo(tab):
    before = tab.saved
    tab.send("pick", item=" Zed  Pine ", unlisted=True, group="qb")
    assert (tab.taken, tab.saved.groups["Zed Pine"]) == (["Zed Pine"], "QB")
    tab.send("undo")
    assert tab.saved == before


def test_a_pick_over_a_limit_is_recorded_and_said(tab):
    tab.pick("Ada Oak", "Bo Elm", "Cy Núñez", "D.J. Ash")
    assert "Agent '3' went over its maximum of 1 QB" in tab.state["draft"]["waivers"][0]


def test_several_picks_are_previewed_and_then_recorded_as_one_change(tab):
    text = "Round 1\n1.01 Ada Oak RB\nchat\n1.02 +Zed Pine, qb\n1.03 -"
    found = tab.client.post(
        "/api/picks/preview", json={"revision": tab.state["revision"], "text": text}
    ).json()
    assert [pick["item"] for pick in found["picks"]] == ["Ada Oak", "Zed Pine", None]
    assert (len(found["unread"]), tab.taken) == (1, [])
    tab.send("picks", text=text, skip_unread=True)
    assert (tab.taken, tab.saved.groups["Zed Pine"]) == (["Ada Oak", "Zed Pine", None], "QB")


def test_a_pasted_log_goes_by_its_numbers_from_the_middle_of_the_draft(tab):
    tab.pick("Ada Oak", "Bo Elm")
    rows = ["Pick,Player,Pos", "4,Zed Pine,WR", "3,Kit Fig,WR", "2,Bo Elm,WR"]
    tab.send("picks", text="\n".join(rows))
    assert tab.taken == ["Ada Oak", "Bo Elm", "Kit Fig", "Zed Pine"]

    def sleeper(turn, first, last, **more):
        return {"pick_no": turn, "metadata": {"first_name": first, "last_name": last}, **more}

    text = json.dumps([sleeper(5, "Jo", "Box"), sleeper(9, "Gus", "Bay", is_keeper=True)])
    assert "'Gus Bay' is kept at pick 9" in tab.send("picks", text=text).json()["error"]
    tab.send("picks", text=text, skip_unread=True)
    assert tab.taken[4:] == ["Jo Box"]


def test_a_mock_draft_goes_on_from_the_real_picks_and_leaves_them_alone(tab):
    tab.pick("Jo Box", "Kit Fig")
    before = tab.room.store.path.read_bytes()
    tab.send("mock")
    first = tab.state["draft"]["taken"]
    assert (first[:2], len(first)) == (["Jo Box", "Kit Fig"], 4)
    assert "no pick of yours" in tab.send("undo").json()["error"]
    tab.pick(None)
    second = tab.state["draft"]["taken"]
    tab.send("undo")
    assert tab.state["draft"]["taken"] == first
    tab.pick(None)
    assert (tab.state["draft"]["taken"], len(second)) == (second, 7)
    tab.pick(None)
    assert len(tab.state["draft"]["standings"]) == 3
    assert tab.room.store.path.read_bytes() == before
    tab.send("mock", on=False)
    assert (tab.taken, tab.state["mock"]) == (["Jo Box", "Kit Fig"], None)


def test_a_new_league_keeps_the_real_picks_and_not_those_of_a_mock(tab):
    tab.pick("Jo Box", "Kit Fig")
    tab.send("mock")
    tab.send("draft", league={**LEAGUE, "agent": 1}, keep_picks=True)
    assert (tab.taken, tab.state["mock"]) == (["Jo Box", "Kit Fig"], None)


def test_a_lottery_stands_when_the_league_changes_under_its_picks(tab):
    league = {**LEAGUE, "agents": 12, "rounds": 1, "order": "random-snake"}
    tab.send("draft", league=league)
    seed, order = tab.state["league"]["seed"], tab.state["draft"]["order"]
    tab.send("draft", league={**league, "agent": 1}, keep_picks=True)
    assert (tab.state["league"]["seed"], tab.state["draft"]["order"]) == (seed, order)


def test_a_presets_limits_refuse_no_pick_and_move_with_the_seat(tab):
    league = {"league": "nfl", "agents": 2, "agent": 1, "order": "1,1,1,2,2", "lineup": "QB,RB"}
    tab.send("draft", league=league)
    assert tab.saved.my_limits["WR"].maximum == 0
    tab.pick("Cy Núñez", "D.J. Ash", "Flo Yew", "Bo Elm")
    assert (tab.saved.limits, tab.state["draft"]["waivers"]) == ({}, [])
    tab.send("draft", league={**league, "agent": 2}, keep_picks=True)
    advice = seqalloc.next_pick(tab.saved, "2")
    assert [candidate.item for candidate in advice.candidates] == ["Gus Bay"]


def test_a_worker_names_flags(tab, question):
    question(lambda *_, **__: {"said": flag("my_limit")})
    tab.pick("Ada Oak")
    assert tab.ask("advice")["answer"] == {"said": "--my-limit"}


def test_a_ranking_says_that_time_ran_out(tab, monkeypatch):
    monkeypatch.setattr(advisor, "PLAN_SECONDS", 0)
    assert tab.client.get("/api/ranking.txt").headers["seqalloc-stopped-by"] == "time"


def test_an_earlier_pick_can_be_corrected(tab):
    tab.pick("Ada Oak", "Bo Elm")
    tab.send("pick", item="Eve Fir", turn=1)
    assert tab.taken == ["Eve Fir", "Bo Elm"]


def test_a_new_league_may_keep_the_picks_and_the_earlier_draft_stays_on_disk(tab, tmp_path):
    tab.pick("Ada Oak")
    tab.send("pick", item="Zed Pine", unlisted=True)
    tab.send("draft", league={**LEAGUE, "agent": 3}, keep_picks=True)
    assert (tab.state["draft"]["agent"], tab.taken) == ("3", ["Ada Oak", "Zed Pine"])
    tab.send("draft", league=LEAGUE)
    assert tab.taken == []
    assert "saved-2.json" in tab.state["notes"][0]
    for name, agent in (("saved-1.json", "2"), ("saved-2.json", "3")):
        with closing(Store(tmp_path / name)) as store:
            earlier = Room(store, Setup()).state.draft
        assert (earlier.agent, earlier.instance.taken) == (agent, ("Ada Oak", "Zed Pine"))


@pytest.mark.parametrize(
    ("route", "body", "good_writes"),
    [("pick", {"item": "Bo Elm"}, 0), ("undo", {}, 0)]
    + [("draft", {"league": {**LEAGUE, "agent": 1}}, writes) for writes in (0, 1)],
)
def test_a_full_disk_changes_neither_memory_nor_disk(
    tab, tmp_path, monkeypatch, route, body, good_writes
):
    tab.pick("Ada Oak")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    writes = iter(range(good_writes))

    def fsync(_):
        if next(writes, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        reply = tab.send(route, **body)
    assert (reply.status_code, tab.taken) == (507, ["Ada Oak"])
    assert "No space left" in reply.json()["error"]
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
    assert tab.send(route, **body).status_code == 200


def test_an_edit_by_another_program_is_not_written_over(tab):
    seqalloc.save(tab.saved.replace(taken=["Jo Box"]), tab.room.store.path)
    assert tab.send("pick", item="Ada Oak").status_code == 507
    assert tab.saved.taken == ("Jo Box",)


def test_picks_are_recorded_while_the_advice_is_busy_and_old_questions_are_dropped(tab, question):
    tab.ask("advice")
    began, may_end, asked = threading.Event(), threading.Event(), []

    def slowly(instance, agent, seed, stop):
        began.set()
        may_end.wait(60)
        asked.append((len(instance.taken), stop.is_set()))
        return {"taken": len(instance.taken)}

    question(slowly)
    tab.pick("Ada Oak")
    assert began.wait(60)
    tab.pick("Bo Elm", "Eve Fir")
    assert tab.ask("advice", while_status=[]) == {"status": "working"}
    may_end.set()
    assert tab.ask("advice")["answer"] == {"taken": 3}
    assert asked == [(1, True), (3, False)]


def test_a_pick_stops_the_search_for_advice_on_the_one_before(tab, question):
    tab.ask("advice")
    searching, stopped = threading.Event(), []

    def until_stopped(instance, agent, seed, stop):
        if len(instance.taken) == 1:
            searching.set()
            stopped.append(stop.wait(60))
        return {"taken": len(instance.taken)}

    question(until_stopped)
    tab.pick("Ada Oak")
    assert searching.wait(60)
    tab.pick("Bo Elm")
    assert (tab.ask("advice")["answer"], stopped) == ({"taken": 2}, [True])


def test_advice_that_fails_says_so_and_the_draft_goes_on(tab, question):
    question(lambda *_, **__: 1 / 0)
    tab.pick("Ada Oak")
    assert tab.ask("advice") == {"status": "failed", "error": "division by zero"}
    tab.pick("Bo Elm")


def test_the_advice_is_that_of_the_library_with_its_notes(room, players, monkeypatch):
    monkeypatch.setattr(advisor, "ADVICE_SECONDS", 60)
    tab = started(room, players)
    tab.send("pick", item="Zed Pine", unlisted=True, group="K")
    with pytest.warns(seqalloc.InputWarning) as notes:
        expected = seqalloc.next_pick(tab.saved, "2", time_limit=60).to_dict()["candidates"]
    advice = tab.ask("advice")
    assert advice["answer"]["candidates"] == expected != []
    assert advice["notes"] == [str(note.message) for note in notes]


def test_the_ranking_comes_as_a_list_and_as_the_table_reordered(room, players, monkeypatch):
    monkeypatch.setattr(advisor, "PLAN_SECONDS", 0.2)
    tab = started(room, players)
    tab.send("pick", item="Zed Pine", unlisted=True)
    planned = [item for item in tab.ask("plan")["answer"]["ranking"] if item != "Zed Pine"]
    assert tab.client.get("/api/ranking.txt").content.decode().splitlines() == planned
    rows = tab.client.get("/api/ranking.csv").content.decode().splitlines()
    assert [row.split(",")[0] for row in rows[1:]] == planned
    assert sorted(rows) == sorted(players.read_text(encoding="utf-8").splitlines())


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "draft.example"}, 403),
        ({"Host": "127.0.0.1.example:8642", "Origin": "http://127.0.0.1.example:8642"}, 403),
        ({"Origin": "http://draft.example"}, 403),
        ({"Origin": "http://127.0.0.1:9999"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"Content-Type": "text/plain"}, 415),
        ({"Host": "localhost:9000", "Origin": "http://localhost:9000"}, 200),
    ],
)
def test_only_the_servers_own_page_can_record_a_pick(tab, headers, status):
    body = {"revision": tab.state["revision"], "item": "Ada Oak"}
    assert tab.client.post("/api/pick", json=body, headers=headers).status_code == status
    assert len(tab.taken) == (status == 200)


def test_another_host_cannot_read_the_draft_but_a_link_may_open_the_page(tab):
    assert tab.client.get("/api/draft", headers={"Host": "draft.example"}).status_code == 403
    page = tab.client.get("/", headers={"Sec-Fetch-Site": "cross-site"})
    assert page.status_code == 200
    assert "default-src 'self'" in page.headers["content-security-policy"]


@pytest.mark.parametrize("has_length", [True, False])
def test_uploads_are_capped(tab, has_length):
    content = b" " * guard.MAX_REQUEST_BYTES + b"{}"
    reply = tab.client.post(
        "/api/preview",
        content=content if has_length else iter([content]),
        headers={"Content-Type": "application/json"},
    )
    assert ("content-length" in reply.request.headers) == has_length
    assert (reply.status_code, "16 MiB" in reply.json()["error"]) == (413, True)


@pytest.mark.parametrize("content", [b"", b"{", b"\xff", b"[" * 100_000, b'{"files": "\\ud800"}'])
def test_a_damaged_request_is_refused(tab, content):
    headers = {"Content-Type": "application/json"}
    assert tab.client.post("/api/preview", content=content, headers=headers).status_code == 400
