"""One study of 10,000 drafts, run in every way, gives one table."""

import json
import os
import signal
import socket
import subprocess
from concurrent.futures import CancelledError, Future
from types import SimpleNamespace

import psutil
import pytest

from seqalloc import Instance, audit, compare_orders
from seqalloc.base.workers import Workers
from tests.study.cluster import process, two_worker_cluster, wait_until

SPEC = """
seed = 7
samples = 1250
models = ["impartial", {name = "urn", alpha = 0.5}]
agents = 2
items = 6
orders = ["snake", "random"]
scorings = ["borda", "lexicographic"]
"""
ROWS = 2 * 10_000

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")


def study(spec, folder, *options):
    command = ("seqalloc", "study", spec, "--output", folder, *options)
    return process(*command, stderr=subprocess.PIPE, text=True, start_new_session=True)


def rows_in(folder):
    table = folder / "results.csv"
    return table.read_bytes().count(b"\n") - 1 if table.exists() else 0


def wait_for_rows(running, folder, count):
    wait_until(lambda: rows_in(folder) >= count or running.poll() is not None)
    assert running.poll() is None, running.stderr.read()


def finish(running, seconds=600):
    errors = running.communicate(timeout=seconds)[1]
    assert "Traceback" not in errors, errors
    return running.returncode, errors


def has_ended(child):
    try:
        return child.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_locally_on_dask_with_a_worker_killed_and_after_a_kill_and_resume(tmp_path):
    spec = tmp_path / "spec.toml"
    spec.write_text(SPEC)
    local, resumed, on_dask = (tmp_path / name for name in ("local", "resumed", "dask"))

    with study(spec, local) as running:
        assert finish(running)[0] == 0
    assert rows_in(local) == ROWS

    with study(spec, resumed, "--workers", 2) as running:
        wait_for_rows(running, resumed, ROWS // 5)
        children = psutil.Process(running.pid).children()
        running.kill()
    wait_until(lambda: all(map(has_ended, children)), 30)
    with study(spec, resumed) as running:
        wait_for_rows(running, resumed, rows_in(resumed) + 1)
        os.killpg(running.pid, signal.SIGINT)
        status, errors = finish(running)
        assert status == 130
        assert "resume" in errors
    assert rows_in(resumed) < ROWS
    with study(spec, resumed) as running:
        assert finish(running)[0] == 0

    with (
        two_worker_cluster(tmp_path) as cluster,
        study(spec, on_dask, "--scheduler", cluster.address) as running,
    ):
        wait_for_rows(running, on_dask, ROWS // 2)
        cluster.workers[0].kill()
        assert rows_in(on_dask) < ROWS
        assert finish(running)[0] == 0

    for name in ("results.csv", "summary.csv"):
        assert len({(folder / name).read_bytes() for folder in (local, resumed, on_dask)}) == 1


def test_audits_on_dask_and_a_scheduler_that_dies(tmp_path, run):
    rankings = {"1": list("abcde"), "2": list("cbeda"), "3": list("ebdca")}
    draft = Instance(order="13221", rankings=rankings)
    (tmp_path / "draft.json").write_text(json.dumps(draft.to_dict()))
    spec, folder = tmp_path / "spec.toml", tmp_path / "out"
    spec.write_text(SPEC.replace("1250", "100000"))
    with two_worker_cluster(tmp_path) as cluster:
        assert audit(draft, scheduler=cluster.address) == audit(draft)
        remote = compare_orders(draft, ["snake", "random"], scheduler=cluster.address)
        assert remote == compare_orders(draft, ["snake", "random"])
        answer = run("audit", tmp_path / "draft.json", "--scheduler", cluster.address)
        assert answer.out.startswith("1 of 3 agents")

        with study(spec, folder, "--scheduler", cluster.address) as running:
            wait_for_rows(running, folder, 1)
            cluster.scheduler.terminate()
            status, errors = finish(running, 90)
    assert status == 2
    assert "dropped the work" in errors


def test_an_answer_that_a_lost_cluster_owes_is_not_awaited_for_ever():
    silent = SimpleNamespace(submit=lambda *_: Future())
    with pytest.raises(CancelledError):
        next(Workers(silent, 1, are_reachable=lambda: False).in_order(str, ["job"]))


def test_an_address_without_a_scheduler_is_refused(tmp_path, run, monkeypatch):
    monkeypatch.setattr("seqalloc.base.workers._CONNECT_SECONDS", 0.2)
    (tmp_path / "spec.toml").write_text(SPEC)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = "tcp://{}:{}".format(*reserved.getsockname())
        options = ["--output", tmp_path / "out", "--scheduler", address]
        refused = run("study", tmp_path / "spec.toml", *options)
    assert refused.status == 2
    assert "no Dask scheduler answers" in refused.err
