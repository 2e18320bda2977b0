"""From what the input holds and what was typed to an Instance."""

from functools import cache
from typing import Any

from seqalloc.base.errors import InputError, note
from seqalloc.formats.common.content import Content, blaming, without_turns
from seqalloc.formats.common.options import Options
from seqalloc.formats.typed.picks import typed_picks
from seqalloc.formats.typed.rules import typed_rules, typed_seats
from seqalloc.formats.typed.seating import reseated, seating
from seqalloc.model.instance import Instance
from seqalloc.model.orders import within_capacities
from seqalloc.model.unmeetable import unmeetable_rules


def build(content: Content, options: Options) -> Instance:
    draft = _seated(content, options)
    if options.get("values"):
        draft = draft.with_scoring(options["values"] or "")
    if content.is_item_table:
        draft = _changed(draft, _table_preferences(draft, content, options))
    if options.get("agent") is not None:
        draft.agent_named(str(options["agent"]))
    faults_of_file = unmeetable_rules(draft)
    changes = {**typed_rules(draft, options), **typed_picks(draft, options)}
    draft = _changed(draft, changes)
    for fault in unmeetable_rules(draft) if changes else faults_of_file:
        if fault not in faults_of_file and ("limits" in changes or "lineup" in changes):
            raise InputError(f"no draft can meet the rules: {fault}", "change --limit or --rounds")
        note(f"{content.file}: {fault}")
    return draft


def _changed(draft: Instance, changes: dict[str, Any]) -> Instance:
    return draft.replace(**changes) if changes else draft


def _seated(content: Content, options: Options) -> Instance:
    """The draft with its agents, its order and its seats, on which the default rounds depend."""
    arguments = content.arguments

    @cache
    def profile() -> Instance:
        with blaming(content.file, content.line_of):
            return without_turns(arguments)

    changes = seating(content, profile, options)
    if options.get("seats") is not None:
        changes["seats"] = typed_seats(profile(), options.get("seats"))
    try:
        draft = Instance(**reseated(content, {**arguments, **changes}, options))
    except InputError as error:
        if not changes or (error.key and error.key[0] not in changes):
            error.file, error.line = content.file, content.line_of(error.key)
        raise
    if content.capacities and "order" in changes:
        return draft.replace(order=within_capacities(draft.order, content.capacities))
    return draft


def _table_preferences(draft: Instance, content: Content, options: Options) -> dict[str, Any]:
    """What a table of items gives once the agents are known."""
    if not draft.agents and (options.get("agent") is not None or content.followed):
        raise InputError(
            "a table of items has no agents", "seat them, as in --agents 12 --order snake"
        )
    changes: dict[str, Any] = {}
    if content.followed:
        changes["rankings"] = {draft.agent_named(a): row for a, row in content.followed.items()}
    if options.get("agent") is not None and draft.points and draft.market:
        changes.update(values={draft.agent_named(str(options["agent"])): draft.points}, points=None)
    return changes
