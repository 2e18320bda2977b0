"""A real Dask cluster on loopback, started with the commands that the docs give."""

import json
import subprocess
import sys
import time
from contextlib import contextmanager
from types import SimpleNamespace

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def wait_until(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)


@contextmanager
def process(*arguments, **options):
    with subprocess.Popen([sys.executable, "-m", *map(str, arguments)], **options) as started:
        try:
            yield started
        finally:
            started.kill()


@contextmanager
def two_worker_cluster(folder):
    from distributed import Client

    card = folder / "scheduler.json"
    with process("dask", "scheduler", *LOOPBACK, "--port", 0, "--scheduler-file", card) as head:
        wait_until(lambda: card.exists() and card.read_text().rstrip().endswith("}"))
        address = json.loads(card.read_text())["address"]
        worker = ["dask", "worker", address, *LOOPBACK, "--nthreads", 1, "--no-nanny"]
        worker += ["--local-directory", folder]
        with process(*worker) as first, process(*worker) as second:
            with Client(address, set_as_default=False) as client:
                client.wait_for_workers(2, timeout=120)
            yield SimpleNamespace(address=address, scheduler=head, workers=[first, second])
