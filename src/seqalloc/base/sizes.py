"""The largest instances that are accepted: well above real use, well below a full memory."""

from seqalloc.base.errors import InputError

MAX_AGENTS = 100_000
MAX_ITEMS = 1_000_000
MAX_TURNS = 2_000_000
MAX_RANKED = 50_000_000  # agents times items


def check_size(what: str, count: int, most: int) -> None:
    """Refuse `count` of `what` above `most`. Call it before building anything that large."""
    if count > most:
        shown = f"{count:,}" if count < 10**30 else "over 10^30"
        raise InputError(f"{shown} {what} are more than the limit of {most:,}", "use fewer")
