"""What programs can see of seqalloc, as plain data.

`python -m tests.release.surface > tests/release/COMMIT/surface.json` pins a release.
"""

import base64
import contextlib
import dataclasses
import inspect
import io
import json
import re
import shlex
import sys
import tempfile
import warnings
from pathlib import Path

import seqalloc
import seqalloc.paper
from seqalloc.cli.app import main

HERE = Path(__file__).parent
LEAGUE = "--agents 3 --order snake --rounds 3 --lineup QB,RB --bench 0.5"
PLAYERS = "Player,Pos,ADP,Points\n" + "".join(
    f"P{pick},{'QB' if pick % 3 else 'RB'},{pick},{100 - pick * 7 % 30}\n" for pick in range(1, 15)
)
INPUTS = {
    "draft.json": json.dumps(
        {"order": "13221", "rankings": {"1": [*"abcde"], "2": [*"cbeda"], "3": [*"ebdca"]}}
    ),
    "players.csv": PLAYERS,
    "spec.toml": "agents = 2\nrounds = 2\nsamples = 2\n",
}
QUESTIONS = [
    "solve draft.json --agent 1 --explain",
    "solve draft.json --agent 1 --better-than-truth",
    "simulate draft.json",
    "reach draft.json --agent 1 --item b --item c",
    "audit draft.json",
    "audit draft.json --order snake --order random --draws 2",
    f"plan players.csv --agent 2 --time-limit 2 {LEAGUE}",
    f"next players.csv --agent 2 {LEAGUE}",
    "study spec.toml --workers 1",
    "equilibrium draft.json",
    "coalition draft.json --agent 1 --agent 2",
    "inspect players.csv",
]


def parameters(function):
    return [
        [name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for name, each in inspect.signature(function).parameters.items()
    ]


def python_names():
    """The parameters of each function and method, and None for each other attribute."""
    found = {}
    for module in (seqalloc, seqalloc.paper):
        for name in module.__all__:
            thing, path = getattr(module, name), f"{module.__name__}.{name}"
            is_warning = inspect.isclass(thing) and issubclass(thing, Warning)
            found[path] = parameters(thing) if callable(thing) and not is_warning else None
            if not inspect.isclass(thing):
                continue
            if dataclasses.is_dataclass(thing):
                found |= {f"{path}.{field.name}": None for field in dataclasses.fields(thing)}
            for member in dir(thing):
                value = getattr(thing, member)
                if not member.startswith("_"):
                    is_method = inspect.isfunction(value) or inspect.ismethod(value)
                    found[f"{path}.{member}"] = parameters(value) if is_method else None
    return found


def output_of(command):
    out = io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.suppress(SystemExit):
        main(shlex.split(command))
    return out.getvalue()


def flags():
    """For each command, whether each flag takes a value."""
    commands = re.findall(r"^  (\w+) ", output_of("--help").partition("Commands:")[2], re.M)
    return {
        command: {
            flag: bool(value)
            for names, value in re.findall(
                r"^  ((?:-\w, )?--[\w-]+)( \S)?", output_of(f"{command} --help"), re.M
            )
            for flag in names.split(", ")
        }
        for command in ["", *commands]
    }


def keys_of(answer, path=""):
    """The path of every key. Those of `chances` are names of items, and not part of the format."""
    if isinstance(answer, list):
        return {key for entry in answer for key in keys_of(entry, f"{path}[]")}
    if not isinstance(answer, dict) or path.endswith(".chances"):
        return {path}
    return {path}.union(*(keys_of(value, f"{path}.{key}") for key, value in answer.items()))


def json_keys():
    return {each: sorted(keys_of(json.loads(output_of(f"{each} --json")))) for each in QUESTIONS}


def route_keys():
    import httpx

    from tests.web.driving import Server

    setup = {
        "files": [{"name": "players.csv", "data": base64.b64encode(PLAYERS.encode()).decode()}],
        "league": {"agents": 3, "agent": 2, "order": "snake", "rounds": 3, "lineup": "QB,RB"},
    }
    found, state = {}, {}
    with Server(".") as server, httpx.Client(trust_env=False, timeout=600) as client:

        def ask(method, route, **request):
            reply = client.request(method, f"{server.url}api/{route}", **request)
            assert reply.status_code == 200, reply.text
            answer = {} if "." in route else reply.json()
            if answer.get("status") in ("working", "compiling"):
                return ask(method, route, **request)
            found[f"{method} {route}"] = sorted(keys_of(answer))
            state.update({"revision": answer["revision"]} if "revision" in answer else {})

        ask("GET", "draft")
        ask("POST", "preview", json=setup)
        ask("POST", "draft", json={**state, **setup, "keep_picks": False})
        ask("POST", "pick", json={**state, "item": "New", "unlisted": True, "group": "QB"})
        ask("POST", "pick", json={**state, "item": "P1", "turn": 1})
        ask("POST", "undo", json=state)
        ask("GET", "form")
        ask("POST", "inspection", json=setup)
        ask("POST", "picks/preview", json={**state, "text": "P2"})
        ask("POST", "picks", json={**state, "text": "P2"})
        ask("POST", "undo", json=state)
        ask("POST", "mock", json={**state, "on": False})
        for route in ("advice", "plan", "ranking.txt", "ranking.csv"):
            ask("GET", route, params=state)
    return found


def write_inputs():
    for name, text in INPUTS.items():
        Path(name).write_text(text)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        write_inputs()
        parts = {
            "python": python_names(),
            "flags": flags(),
            "json": json_keys(),
            "routes": route_keys(),
        }
    blocks = (
        f' "{part}": {{\n'
        + ",\n".join(f"  {json.dumps(name)}: {json.dumps(entry)}" for name, entry in rows.items())
        + "\n }"
        for part, rows in parts.items()
    )
    sys.stdout.write("{\n" + ",\n".join(blocks) + "\n}\n")
