"""A draft as it really goes, which is not always as its file and its rules foresaw."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress

from seqalloc.base.errors import InputError, quote
from seqalloc.formats.picks.unlisted import Unlisted, adding_unlisted
from seqalloc.model.constraints import Limit
from seqalloc.model.draft import open_turns, refuse_shared_seats
from seqalloc.model.instance import Instance
from seqalloc.model.rules import Board
from seqalloc.model.turns import round_and_place, team_count


class LiveDraft:
    """The picks so far, laid over the draft as it was set up.

    `instance` is worked out from `start` each time, so taking a pick back also takes back the
    unlisted item that it brought and the rules that gave way to it. `unlisted` has the groups of
    the picks that `start` lacks.

    >>> draft = LiveDraft(Instance(order="121", rankings=[list("abc")] * 2, keepers={2: "c"}), "1")
    >>> draft.with_pick("b").instance.taken, draft.with_pick("b").undone().instance.taken
    (('b', 'c'), ())
    """

    def __init__(
        self,
        start: Instance,
        agent: str,
        picks: Sequence[str | None] | None = None,
        unlisted: Unlisted | None = None,
    ) -> None:
        refuse_shared_seats(start, "serve")
        taken = list(start.taken if picks is None else picks)
        while len(taken) + 1 in start.keepers:
            taken.append(start.keepers[len(taken) + 1])
        self.start = start.replace(taken=None) if start.taken else start
        self.agent = start.agent_named(agent)
        self.unlisted = {item: group for item, group in (unlisted or {}).items() if item in taken}
        added = adding_unlisted(self.start, self.unlisted)
        self.instance = _admitting(self.start.replace(**added) if added else self.start, taken)

    @classmethod
    def resumed(cls, start: Instance, agent: str, saved: Instance) -> "LiveDraft":
        """The draft that was saved. Where it differs from `start`, it stands.

        It differs if it was edited, or saved by a release that read the files otherwise.
        """
        known = {*start.items, *saved.market, *saved.points}
        unlisted = {
            item: saved.groups.get(item) for item in saved.taken if item and item not in known
        }
        as_saved = {
            "items": [item for item in saved.items if item not in unlisted],
            "groups": {item: group for item, group in saved.groups.items() if item not in unlisted},
            "taken": None,
        }
        for base, changes in ((start, {"my_limits": saved.my_limits}), (saved, as_saved)):
            with suppress(InputError):
                draft = cls(base.replace(**changes), agent, saved.taken, unlisted)
                if _is_as_saved(draft, saved):
                    return draft
        return cls(saved, agent)

    @property
    def chosen_turns(self) -> list[int]:
        """The turns played so far, from 1, without those of keepers."""
        played = range(1, len(self.instance.taken) + 1)
        return [turn for turn in played if turn not in self.instance.keepers]

    @property
    def open_turns(self) -> list[int]:
        """The turns to come, without those of keepers."""
        return open_turns(self.instance)

    def with_pick(
        self, item: str | None, turn: int | None = None, unlisted: Unlisted | None = None
    ) -> "LiveDraft":
        """The draft after the next pick, or with that of `turn` corrected. None is a pass."""
        if item and (gone := self.why_gone(item, but_turn=turn)):
            raise InputError(gone)
        picks = list(self.instance.taken)
        if turn is None:
            if len(picks) == len(self.instance.order):
                raise InputError("the draft is over", "undo or correct a pick to change it")
            picks.append(item)
        elif turn in self.chosen_turns:
            picks[turn - 1] = item
        else:
            raise InputError(f"turn {turn} has no pick to correct", "choose one that was recorded")
        return LiveDraft(self.start, self.agent, picks, {**self.unlisted, **(unlisted or {})})

    def with_picks(
        self, by_turn: Mapping[int, str | None], unlisted: Unlisted | None = None
    ) -> "LiveDraft":
        """The draft after the picks of the next turns, among which keepers need not be."""
        picks = {**self.start.keepers, **by_turn}
        turns = range(len(self.instance.taken) + 1, max(by_turn, default=0) + 1)
        taken = [*self.instance.taken, *map(picks.__getitem__, turns)]
        return LiveDraft(self.start, self.agent, taken, {**self.unlisted, **(unlisted or {})})

    def why_gone(self, item: str, but_turn: int | None = None) -> str | None:
        """Who took the item's last copy and when, if it has none left."""
        instance = self.instance
        picks = {**dict(enumerate(instance.taken, 1)), **instance.keepers}
        turns = [turn for turn, pick in picks.items() if pick == item and turn != but_turn]
        if not turns or len(turns) < instance.seats.get(item, 1):
            return None
        turn = max(turns)
        who = self._called(instance.order[turn - 1])
        verb = "kept" if turn in instance.keepers else "taken"
        round_number, _ = round_and_place(turn, team_count(instance.order))
        return f"{quote(item)} was {verb} by {who} at pick {turn}, in round {round_number}"

    def _called(self, agent: str) -> str:
        if agent == self.agent:
            return "you"
        return f"Team {agent}" if agent.isdecimal() else agent

    def before(self, turn: int) -> "LiveDraft":
        return LiveDraft(self.start, self.agent, self.instance.taken[: turn - 1], self.unlisted)

    def undone(self) -> "LiveDraft":
        """The draft before the last pick that someone chose."""
        if not self.chosen_turns:
            raise InputError("there is no pick to undo")
        return self.before(self.chosen_turns[-1])

    def waivers(self) -> list[str]:
        """A sentence for each rule that has given way to a pick."""
        said = []
        for agent in self.start.agents:
            who = f"Agent {quote(agent)}"
            before, now = self.start.limits_of(agent), self.instance.limits_of(agent)
            said += [
                f"{who} went over its maximum of {limit.maximum} {group}, "
                f"which is now {now[group].maximum}."
                for group, limit in before.items()
                if now[group].maximum != limit.maximum
            ]
            if any(now[group].minimum != limit.minimum for group, limit in before.items()):
                said.append(f"{who} did not keep its last turns for its minimums, now dropped.")
            still_banned = set(self.instance.banned.get(agent, ()))
            said += [
                f"{who} took {quote(item)}, which was banned for it."
                for item in self.start.banned.get(agent, ())
                if item not in still_banned
            ]
        return said


def _is_as_saved(draft: LiveDraft, saved: Instance) -> bool:
    """Earlier releases kept scores from shifting by other keys, so those count by their effect."""
    own = draft.instance
    if own == saved or not draft.unlisted:
        return own == saved

    def listed(instance: Instance, agent: str) -> list[str]:
        return [item for item in instance.ranking_of(agent) if item not in draft.unlisted]

    return (
        own.replace(rankings=saved.rankings, values=saved.values, points=saved.points) == saved
        and own.values_of(draft.agent) == saved.values_of(draft.agent)
        and all(listed(own, agent) == listed(saved, agent) for agent in saved.agents)
    )


def _admitting(draft: Instance, picks: Sequence[str | None]) -> Instance:
    """The draft with these picks made, and with each agent's limits and bans eased to fit them.

    Seats and clashes bind everyone alike, so a pick that breaks them is refused.
    """
    draft.items_named(list(dict.fromkeys(filter(None, picks))), "the picks")
    eased = _without_ceilings_in_the_way(draft, picks)
    limits = dict(eased.limits)
    board = Board(eased)
    for agent, item in zip(draft.order, picks, strict=False):
        if item and not board.keeper and board.why_closed(agent, item):
            own = eased.limits_of(agent)
            limits[agent] = {group: limit._replace(minimum=0) for group, limit in own.items()}
        board.play(item)
    return eased.replace(limits=limits, taken=picks)


def _without_ceilings_in_the_way(draft: Instance, picks: Sequence[str | None]) -> Instance:
    """The draft with maximums raised and bans lifted as far as the picks need."""
    by_turn = {**dict(enumerate(picks[: len(draft.order)], 1)), **draft.keepers}
    held = dict.fromkeys((draft.order[turn - 1], item) for turn, item in by_turn.items() if item)
    limits = dict(draft.limits)
    counts = Counter((agent, draft.groups.get(item, "")) for agent, item in held)
    for (agent, group), count in counts.items():
        own = limits.get(agent, draft.limits_of(agent))
        minimum, maximum = own.get(group, (0, None))
        if maximum is not None and count > maximum:
            limits[agent] = {**own, group: Limit(minimum, count)}
    banned = {
        agent: tuple(item for item in items if (agent, item) not in held)
        for agent, items in draft.banned.items()
    }
    if limits == draft.limits and banned == draft.banned:
        return draft
    return draft.replace(limits=limits, banned=banned)
