"""An agent's picks, its ranking and the reasons for them, laid out for a person."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from seqalloc.base.numbers import show
from seqalloc.cli.terminal import Columns, Style, Styled, say
from seqalloc.model.instance import Instance
from seqalloc.model.lineup import Lineup
from seqalloc.model.results import Result, briefly

if TYPE_CHECKING:
    from seqalloc.questions.explain.run import Explanation, Reason

_LONGEST_SHOWN_WHOLE = 20
_LONGEST_POLICY_SHOWN = 60


def print_turns(instance: Instance, result: Result) -> None:
    """The agent's turns, with the truthful pick beside the advised one if any of them differ."""
    turns = [turn for turn, agent in enumerate(instance.order, 1) if agent == result.agent]
    if not turns:
        say(f"Agent {result.agent} has no turn.")
        return
    values = instance.values_of(result.agent)
    figure = briefly if result.baselines else show
    truthful = {pick.turn: pick.item for pick in result.truthful_allocation.picks}
    advised = {pick.turn: pick.item for pick in result.picks}

    def pick_cells(item: str | None, style: Style = "") -> list[str | Styled]:
        if item is None:
            return [Styled("(pass)", style), ""]
        group = f" ({instance.groups[item]})" if item in instance.groups else ""
        return [Styled(item + group, style), Styled(figure(values[item]), style)]

    differs = truthful != advised
    title = "Best pick" if result.status == "optimal" else "Pick found"
    beside = (title, "Value") if differs else ()
    grid = Columns("Turn", "Truthful pick", "Value", *beside, "", numeric=(0, 2, 4))
    for turn in turns:
        row = [str(turn), *pick_cells(truthful.get(turn))]
        is_changed = truthful.get(turn) != advised.get(turn)
        if differs:
            row += pick_cells(advised.get(turn), "bold" if is_changed else "")
        grid.add_row(*row, "changed" if is_changed else _why_fixed(instance, turn))
    totals = ["", "Utility", figure(result.truthful_utility)]
    if differs:
        totals += ["", figure(result.utility)]
    grid.add_row(*totals, style="bold")
    say()
    grid.print()
    if instance.lineup:
        _print_roster(instance, instance.lineup, result)


def _print_roster(instance: Instance, lineup: Lineup, result: Result) -> None:
    seated = list(zip(instance.starters(result.agent, result.bundle), lineup.weights, strict=True))
    starters = ", ".join(item for item, weight in seated if item and weight >= 1) or "none"
    rest = f"The rest count {show(lineup.bench)} times their value."
    if backups := [f"{item} ({show(weight)})" for item, weight in seated if item and weight < 1]:
        say(f"Starters: {starters}.")
        say(f"Backups, with the weights of their slots: {', '.join(backups)}.")
    else:
        say(f"Starters: {starters}. {rest}")


def _why_fixed(instance: Instance, turn: int) -> str:
    if turn in instance.keepers:
        return "keeper"
    return "taken" if turn <= len(instance.taken) else ""


def print_ranking(ranking: Sequence[str], truth: Sequence[str]) -> None:
    """The ranking to report. Of a long one, only the part that departs from the truth."""
    say()
    if len(ranking) <= _LONGEST_SHOWN_WHOLE:
        which = "the true" if ranking == truth else "this"
        say(f"Report {which} ranking: {', '.join(ranking)}")
        return
    place = {item: index for index, item in enumerate(truth)}
    head = len(ranking) - 1
    while head and place[ranking[head - 1]] < place[ranking[head]]:
        head -= 1
    if head:
        say(f"Report this ranking: {', '.join(ranking[:head])}, then the rest in their true order.")
    else:
        say("Report the true ranking.")


def print_explanation(instance: Instance, explanation: "Explanation") -> None:
    if not explanation.turns:
        return
    say()
    say("What becomes of each item if the agent leaves it and makes its other picks", "bold")
    grid = Columns("Turn", "Pick", "If left", "Can it wait?", numeric=(0,))
    for pick in explanation.picks:
        threat, waiting = _threat(instance, pick), _waiting(pick, explanation.turns[-1])
        grid.add_row(str(pick.turn), pick.item, threat, waiting)
    grid.print()
    say()
    _print_crucial_policy(explanation)


def _threat(instance: Instance, pick: "Reason") -> str:
    if pick.rival is None:
        return "a copy stays to the end" if pick.item in instance.seats else "no one takes it"
    what = "the last copy" if pick.item in instance.seats else "it"
    return f"agent {pick.rival} takes {what} at turn {pick.rival_turn}"


def _waiting(pick: "Reason", last_turn: int) -> str:
    if pick.can_wait:
        return f"yes, until turn {pick.lasts_until}"
    return "last turn" if pick.turn == last_turn else "no"


def _print_crucial_policy(explanation: "Explanation") -> None:
    policy = explanation.crucial_policy
    title = "Crucial policy" if explanation.crucial_proved else "Latest policy found"
    if len(policy) <= _LONGEST_POLICY_SHOWN:
        separator = "" if all(len(agent) == 1 for agent in policy) else ", "
        title += f": {separator.join(policy)}"
    say(title, "bold")
    for line in explanation.summary().split("\n"):
        say(line)
