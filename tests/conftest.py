import signal
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from seqalloc.base.errors import naming_flags
from seqalloc.cli.app import main

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A shell's background job ignores SIGINT, and so would the commands that the tests start.
signal.signal(signal.SIGINT, signal.default_int_handler)

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of third-party data and reference cases, which is not part of the project."""
    if not (SHARED / "cases").is_dir():
        pytest.skip("../shared is absent")
    return SHARED


@pytest.fixture
def flags():
    """Have messages name the command's flags, as they do in the command."""
    with naming_flags():
        yield


@pytest.fixture
def run(capsys):
    """Run the command in this process, for its `status`, `out` and `err`."""

    def run_command(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=stopped.value.code, out=out, err=err)

    return run_command
