"""From what the input holds and what was typed to an Instance."""

from collections import Counter
from functools import cache
from typing import Any

from seqalloc.base.checks import check_known
from seqalloc.base.errors import InputError, flag, note, quote, some
from seqalloc.formats.content import Content, blaming, without_turns
from seqalloc.formats.options import Options, entries
from seqalloc.formats.typed.picks import typed_picks
from seqalloc.formats.typed.seating import reseated, seating
from seqalloc.model.dropouts import with_small_items_cancelled, without_turns_of
from seqalloc.model.instance import Instance, require_order
from seqalloc.model.orders import within_capacities
from seqalloc.model.simulation import simulate
from seqalloc.model.unmeetable import unmeetable_rules

_RULES = ("limit", "my_limit", "lineup", "bench", "clash", "ban")


def build(content: Content, options: Options, soft_limits: bool = False) -> Instance:
    """With `soft_limits`, `my_limits` stay as they are, so that the agent may pick against them."""
    has_roster = options.get("league") is not None or options.get("lineup") is not None
    has_rounds = options.get("rounds") is not None
    if has_roster:
        from seqalloc.formats.typed import league, roster

        options = league.with_usual_draft(content, options)
    draft = _after_withdrawals(_seated(content, options), options)
    is_table = bool(content.reports)  # whose reader has made the bans, from the cells
    if entries(options.get("never")) and not is_table:
        from seqalloc.formats.typed.rules import typed_never

        draft = draft.replace(banned=typed_never(draft, options.get("never")))
    if scoring := options.get("values"):
        draft = draft.with_scoring(scoring)
    if content.is_item_table:
        draft = _changed(draft, _table_preferences(draft, content, options))
    advised = [] if options.get("agent") is None else [draft.agent_named(str(options["agent"]))]
    if has_roster:
        may_shorten = not has_rounds and options.get("rounds") is not None
        draft = _with_rules(league.with_usual_lineup(draft, options, may_shorten), content, options)
        draft = roster.with_roster_aims(draft, options)
    else:
        draft = _with_rules(draft, content, options)
    if options.get("cancel_small"):
        draft = _after_cancellations(draft)
    _note_unwanted_picks(draft, content)
    return draft if soft_limits else draft.advising(*advised)


def _after_withdrawals(draft: Instance, options: Options) -> Instance:
    leaving = dict.fromkeys(entries(options.get("withdraw")))
    if not leaving:
        return draft
    check_known(leaving, dict.fromkeys(draft.agents), "agent", flag("withdraw"), ())
    require_order(draft)
    return without_turns_of(draft, leaving)


def _after_cancellations(draft: Instance) -> Instance:
    if not draft.minimum_sizes:
        raise InputError(
            f"{flag('cancel_small')} needs the items' minimum sizes",
            f"name their column, as in {flag('column', 'minimum=Minimum')}",
        )
    draft = with_small_items_cancelled(draft)
    if draft.cancelled:
        note(
            f"cancelled, as too small when all tell the truth: {some(draft.cancelled)}; "
            "the answer takes that as fixed"
        )
    return draft


def _note_unwanted_picks(draft: Instance, content: Content) -> None:
    """A table of ratings ranks every item, so an agent may be given one that it turned down."""
    answer_against = content.answer_against
    if answer_against is None or content.is_item_table or not (draft.values and draft.has_order):
        return
    picks = simulate(draft).picks
    answers = Counter(filter(None, (answer_against(pick.agent, pick.item) for pick in picks)))
    if not answers:
        return
    kinds = [
        f"{count:,} left blank or not asked about"
        if answer == "blank"
        else f"{count:,} rated {quote(answer)}"
        for answer, count in answers.most_common()
    ]
    note(
        f"{answers.total():,} of {len(picks):,} picks are items that the agent may not want "
        f"({', '.join(kinds)}); {flag('never', *answers)} bans such items",
        urgent=True,
    )


def _with_rules(draft: Instance, content: Content, options: Options) -> Instance:
    faults_of_file = unmeetable_rules(draft)
    changes = {}
    if any(options.get(name) is not None for name in _RULES):
        from seqalloc.formats.typed.rules import typed_rules

        changes = typed_rules(draft, options)
    changes.update(typed_picks(draft, options, content.teams, content.ids))
    draft = _changed(draft, changes)
    faults = unmeetable_rules(draft) if changes else faults_of_file
    has_typed_roster = "limits" in changes or "lineup" in changes
    for fault in faults:
        if has_typed_roster and fault not in faults_of_file:
            remedy = f"change {flag('limit')} or {flag('rounds')}"
            raise InputError(f"no draft can meet the rules: {fault}", remedy)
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
            return without_turns({**arguments, "minimum_sizes": None})  # seats may yet be typed

    changes = seating(content, profile, options)
    if options.get("seats") is not None:
        from seqalloc.formats.typed.rules import typed_seats

        changes["seats"] = typed_seats(profile(), options.get("seats"))
    try:
        draft = Instance(**reseated(content, {**arguments, **changes}, options))
    except InputError as error:
        typed = {*changes, "minimum_sizes"} if "seats" in changes else set(changes)
        is_files_fault = not typed or (error.key and error.key[0] not in typed)
        if is_files_fault:
            error.file, error.line = content.file, content.line_of(error.key)
        raise
    if content.capacities and "order" in changes:
        return draft.replace(order=within_capacities(draft.order, content.capacities))
    return draft


def _table_preferences(draft: Instance, content: Content, options: Options) -> dict[str, Any]:
    """What a table of items gives once the agents are known."""
    if not draft.agents and (options.get("agent") is not None or content.followed):
        raise InputError(
            "a table of items has no agents",
            f"seat them, as in {flag('agents', 12)} {flag('order', 'snake')}, "
            f"or {flag('league', 'nfl')}",
        )
    changes: dict[str, Any] = {}
    if content.followed:
        changes["rankings"] = {draft.agent_named(a): row for a, row in content.followed.items()}
    if options.get("agent") is not None and draft.points and draft.market:
        changes.update(values={draft.agent_named(str(options["agent"])): draft.points}, points=None)
    return changes
