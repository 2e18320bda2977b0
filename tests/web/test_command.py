import hashlib
import json
import signal
import socket
import sys
from contextlib import closing
from pathlib import Path

import httpx
import pytest

import seqalloc
from seqalloc.cli import serve as command
from seqalloc.web import server
from seqalloc.web.league import League, Setup
from seqalloc.web.store import Origin, Store
from tests.web.driving import Server

LEAGUE = ["--agents", 3, "--agent", 2, "--order", "snake", "--rounds", 3]
SAVED = Path("players.draft.json")


@pytest.fixture
def serve(run, tmp_path, monkeypatch):
    """Run the command, record `picks` in place of serving, and stop."""
    monkeypatch.chdir(tmp_path)

    def run_until_served(*arguments, picks=(), port=("--port", 0)):
        rooms = []

        def record(room, listener):
            assert listener.getsockname()[0] == "127.0.0.1"
            rooms.append(room)
            for item in picks:
                room.change(room.state.revision, lambda draft, item=item: draft.with_pick(item))

        monkeypatch.setattr(server, "run", record)
        result = run("serve", *port, *arguments)
        result.state = rooms[0].state if rooms else None
        return result

    return run_until_served


@pytest.mark.parametrize(
    "again", [["players.csv", *LEAGUE], ["players.csv"], [SAVED], [SAVED, "--agent", 2]]
)
def test_a_restart_resumes_with_the_seat_and_the_notes(serve, players, again):
    first = serve("players.csv", *LEAGUE, picks=["Bo Elm"])
    state = serve(*again, picks=["Jo Box"]).state
    assert (state.draft.agent, state.notes) == ("2", first.state.notes)
    assert seqalloc.load(SAVED).taken == ("Bo Elm", "Jo Box")
    assert serve("players.csv", *LEAGUE).state.draft.instance.taken == ("Bo Elm", "Jo Box")


def test_typed_picks_and_keepers_are_not_made_twice_on_a_restart(serve, players):
    Path("picks.txt").write_text("Jo Box\n")
    arguments = [players, *LEAGUE, "--taken-file", "picks.txt", "--keeper", "2=Kit Fig"]
    serve(*arguments, picks=["Bo Elm"])
    assert serve(*arguments).state.draft.instance.taken == ("Jo Box", "Kit Fig", "Bo Elm")


def test_a_file_without_a_league_waits_for_the_page(serve, players):
    state = serve(players).state
    assert (state.draft, state.setup.files[0].name, SAVED.exists()) == (None, "players.csv", False)


def test_a_draft_with_picks_does_not_make_way_for_other_options(serve, players):
    serve(players, *LEAGUE, picks=["Bo Elm"])
    refused = serve(players, *LEAGUE, "--limit", "QB=1")
    assert (refused.status, "other files or options" in refused.err) == (2, True)
    assert "advises seat '2'" in serve(SAVED, "--agent", 3).err
    assert seqalloc.load(SAVED).taken == ("Bo Elm",)


def test_a_draft_without_picks_makes_way_and_says_so(serve, players):
    serve(players, *LEAGUE)
    assert "kept as players.draft-1.json" in serve(players, *LEAGUE, "--limit", "QB=1").err
    assert seqalloc.load(SAVED).limits
    assert not seqalloc.load("players.draft-1.json").limits


def test_an_option_that_became_a_list_keeps_its_digest():
    released, now = (Setup(league=League(decimal=mark)) for mark in ("point", ["point"]))
    digest = hashlib.sha256(b"[('decimal', 'point')]").hexdigest()
    assert released.digests() == now.digests() == [digest]


def test_a_lottery_is_drawn_once_shown_and_kept(serve, players):
    arguments = [players, "--agents", 12, "--agent", 2, "--order", "random-snake", "--rounds", 1]
    first = serve(*arguments, picks=["Bo Elm"])
    seed, order = first.state.setup.league.seed, first.state.draft.instance.order
    assert f"--seed {seed}" in first.err
    assert order == seqalloc.load(SAVED, order="random-snake", seed=seed).order
    for again in (arguments, [SAVED]):
        state = serve(*again).state
        assert (state.notes, state.draft.start.order) == (first.state.notes, order)


def test_neither_an_input_nor_a_strangers_file_is_written_over(serve):
    text = '{"order": ["1", "2"], "rankings": {"1": ["a", "b"], "2": ["a", "b"]}}'
    for name in ("mine.json", "other.json"):
        Path(name).write_text(text)
    assert "is an input" in serve("mine.json", "--agent", 1, "--save", "mine.json").err
    assert "not be written over" in serve("mine.json", "--agent", 1, "--save", "other.json").err
    serve("mine.json", "--agent", 1, picks=["b"])
    assert seqalloc.load("mine.draft.json").taken == ("b",)
    assert Path("mine.json").read_text() == Path("other.json").read_text() == text


def test_the_picks_outlive_a_damaged_setup_file(serve, players):
    serve(players, *LEAGUE, picks=["Bo Elm"])
    Path(f"{SAVED}.setup").write_text("{")
    assert "damaged" in serve(players, *LEAGUE).err
    Path(f"{SAVED}.setup").unlink()
    assert serve(SAVED, "--agent", 2).state.draft.instance.taken == ("Bo Elm",)


def test_two_servers_cannot_share_a_file_under_any_name(serve, players):
    Path("link.json").symlink_to(SAVED)
    with closing(Store(SAVED)):
        for save in (SAVED, "link.json"):
            refused = serve(players, *LEAGUE, "--save", save)
            assert (refused.status, "another server" in refused.err) == (2, True)


def test_a_busy_port_is_refused_if_it_was_asked_for_and_else_avoided(serve, players, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        refused = serve(players, *LEAGUE, port=["--port", port])
        assert (refused.status, "in use" in refused.err, SAVED.exists()) == (2, True, False)
        monkeypatch.setattr(command, "DEFAULT_PORT", port)
        moved = serve(players, *LEAGUE, port=[])
    assert (moved.status, "in use" in moved.err, f":{port}/" in moved.out) == (0, True, False)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["absent.csv"], "cannot read it"),
        (["--agents", 3], "need a FILE"),
        (["players.csv", "--save", "no/where.json"], "folder does not exist"),
        (["players.csv", "--save", "out.csv"], "saved as JSON"),
    ],
)
def test_bad_arguments_are_refused(serve, players, arguments, cause):
    refused = serve(*arguments)
    assert (refused.status, cause in refused.err) == (2, True)


@pytest.mark.parametrize("module", ["fastapi", "starlette", "pydantic", "uvicorn", "filelock"])
def test_a_missing_library_is_named(serve, monkeypatch, module):
    monkeypatch.setitem(sys.modules, module, None)
    assert f"needs {module}, which is not installed" in serve().err


def test_an_old_pydantic_is_refused(serve, monkeypatch):
    monkeypatch.setattr("pydantic.VERSION", "1.10.22")
    refused = serve()
    assert (refused.status, "pydantic 2.7 or later, and 1.10.22" in refused.err) == (2, True)


@pytest.mark.skipif(sys.platform == "win32", reason="there is no SIGINT to send")
def test_ctrl_c_stops_the_server_quietly(tmp_path, players, capfd):
    with Server(tmp_path, players, *LEAGUE) as running:
        state = httpx.get(f"{running.url}api/draft", trust_env=False, timeout=60).json()
        assert state["draft"]["agent"] == "2"
        running.process.send_signal(signal.SIGINT)
        assert running.process.wait(60) == 0
    assert "Traceback" not in capfd.readouterr().err


@pytest.mark.parametrize(("options", "version"), [({"ban": ["Oak"]}, 1), ({"accept": True}, 2)])
def test_a_setup_has_the_lowest_format_that_holds_it(options, version):
    origin = Origin(command=[], setup=Setup(league=League(**options)))
    stored = json.loads(origin.to_json())
    assert stored["format"] == version
    assert Origin.model_validate(stored).setup == origin.setup
