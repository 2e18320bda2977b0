"""The `seqalloc` command's start and end: how refusals, notes and Ctrl-C reach the user.

It imports next to nothing, so that all else loads where Ctrl-C is caught.
"""

import gc
import os
import sys

_OBJECTS_BETWEEN_COLLECTIONS = 50_000  # imports make many objects, and no garbage


def main(arguments: list[str] | None = None) -> None:
    """Run the command. Always ends in SystemExit: 0 for an answer, 2 for refused input."""
    is_program = arguments is None
    if is_program:
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # unused, and slow to start
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        from seqalloc.cli.commands import run

        status = run(sys.argv[1:] if arguments is None else arguments)
        if sys.stdout:
            sys.stdout.flush()
    except KeyboardInterrupt:
        status = 130
    except OSError as error:
        is_unread = isinstance(error, BrokenPipeError)
        status = 1 if is_unread else 2
        if not is_unread:
            place = error.filename or "the output"
            print(f"error: cannot write {place}: {error.strerror or error}", file=sys.stderr)
        if is_program:  # or Python would flush again, and fail again, on leaving
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    if is_program:
        gc.freeze()  # spares a last search for cycles
    sys.exit(status)
