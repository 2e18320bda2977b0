"""Optional dependencies."""

from importlib.util import find_spec

from seqalloc.base.errors import InputError
from seqalloc.base.shells import shell_quoted


def require(extra: str, *modules: str) -> None:
    """Refuse to go on unless the modules that an extra brings are installed."""
    for module in modules:
        if find_spec(module) is None:
            raise InputError(
                f"this needs {module}, which is not installed",
                f"run pip install {shell_quoted(f'.[{extra}]')} in a clone of seqalloc",
            )
