"""A lottery's seed, for the commands that record it or draw from it more than once."""

from dataclasses import replace

from seqalloc.cli.draft_options import DraftOptions
from seqalloc.formats.typed.seating import lottery_seed
from seqalloc.model.lottery import random_order_name


def with_seed(draft: DraftOptions) -> DraftOptions:
    """The options, with a seed drawn and told if a lottery has none. Call it before any loading."""
    if "seed" in draft.typed or not any(map(random_order_name, draft.orders)):
        return draft
    return replace(draft, typed={**draft.typed, "seed": lottery_seed({})})
