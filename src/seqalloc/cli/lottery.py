"""What the commands share about a lottery: its seed, its priorities, and the draft before it."""

from dataclasses import replace
from typing import cast

import click

from seqalloc.base.errors import InputError, collected_notes, note
from seqalloc.cli.draft_options import DraftOptions
from seqalloc.formats.options import Options, entries
from seqalloc.formats.reading import read_content
from seqalloc.formats.typed.seating import lottery_seed
from seqalloc.model.instance import Instance
from seqalloc.model.lottery import random_order_name

before_lottery_option = click.option(
    "--before-lottery", is_flag=True, help="One ranking for all draws of the random --order."
)


def with_seed(draft: DraftOptions) -> DraftOptions:
    """The options, with a seed drawn and told if a lottery has none. Call it before any loading."""
    if "seed" in draft.typed or not any(map(random_order_name, draft.orders)):
        return draft
    return replace(draft, typed={**draft.typed, "seed": lottery_seed({})})


def note_one_lottery(draft: DraftOptions, instance: Instance) -> None:
    """Warn that advice under a random order is fitted to the one lottery that was drawn."""
    if random_order_name(draft.order or "", instance.agents):
        note(
            "this advice holds for that one lottery, and may lose to the truth in another; "
            "if lists are handed in first, use `plan --before-lottery`",
            urgent=True,
        )


def priority_of(draft: DraftOptions, instance: Instance) -> dict[str, float] | None:
    """Each agent's place by --order-by, which holds in every draw."""
    if "order_by" not in draft.typed:
        return None
    with collected_notes():  # loading has made them all
        ranks = read_content(draft.sources, cast(Options, draft.options)).seat_ranks
    return {agent: ranks[agent] for agent in instance.agents} if ranks else None


def before_the_lottery(draft: DraftOptions, agent: str | None = None) -> tuple[Instance, str]:
    """The draft in one lottery, for its turns and rules, and the name of its random order."""
    order = random_order_name(draft.order or "")
    if order is None:
        raise InputError(
            "--before-lottery needs a random order", "give one, such as --order random-snake"
        )
    instance = draft.load(agent, seed=draft.seed)
    owned = [entry for entry in entries(draft.typed.get("keeper")) if _has_owner(entry)]
    if len(instance.keepers) > len(owned) and not instance.taken:
        raise InputError(
            "before the lottery, a keeper's turn does not say whose it is",
            "give each as --keeper AGENT:ROUND=ITEM",
        )
    return instance, order


def _has_owner(keeper: str) -> bool:
    return ":" in keeper.partition("=")[0]
