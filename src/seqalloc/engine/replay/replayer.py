"""The Python side of replays."""

import threading
from collections.abc import Iterable

from seqalloc.engine.encoding import Encoding
from seqalloc.engine.native.declare import starting_with
from seqalloc.engine.replay.changes import Replay, new_replay, pick_at, replay_report
from seqalloc.engine.replay.heap import SIZE
from seqalloc.engine.replay.record import recorded
from seqalloc.engine.rules import NONE, Rules


def tracking_rules(encoding: Encoding) -> Rules:
    """The rules as replays need them: a held item is closed, and so is not requested again."""
    return encoding.rules._replace(tracks_closed=True)


class Replayer:
    """A draft, recorded once for the replays of all its agents. Threads may share it.

    Each method takes `advised`, which is `encoding.advising(agent)`.
    """

    def __init__(self, encoding: Encoding) -> None:
        self.encoding, self._rules = encoding, tracking_rules(encoding)
        self.record = recorded(self._rules, encoding.start(), encoding.order, encoding.rankings)
        self._of_thread = threading.local()

    def replay_for(self, advised: Encoding, agent: str) -> Replay:
        """This thread's arrays, in which the agent alone has its advised limits.

        The record stays true, as all the turns of the agent that reports are played anew.
        """
        own = self._of_thread
        if not hasattr(own, "replay"):
            start = self.encoding.start()
            start = start._replace(needed=start.needed.copy(), room=start.room.copy())
            own.replay, own.agent = new_replay(self._rules, start, self.record), agent
            own.replay_report = starting_with(replay_report, own.replay)
        replay: Replay = own.replay
        if advised is not self.encoding:
            _set_limits(replay, own.agent, self.encoding)
            _set_limits(replay, agent, advised)
            own.agent = agent
        return replay

    def changes(
        self, advised: Encoding, agent: str, report: Iterable[str]
    ) -> dict[int, str | None]:
        """The picks that this report changes, by turn of the instance, counted from 0."""
        replay = self._played(advised, agent, report)
        turns = replay.changed[1 : replay.changed[SIZE] + 1]
        picks = zip(turns.tolist(), replay.new_pick[turns].tolist(), strict=True)
        items, instance_turns = self.encoding.items, self.encoding.turns
        return {
            instance_turns[turn] - 1: None if item == NONE else items[item] for turn, item in picks
        }

    def picks(self, advised: Encoding, agent: str, report: Iterable[str]) -> list[str]:
        """What this report gets the agent at the turns that it has left."""
        replay = self._played(advised, agent, report)
        picks, turn = [], self.record.first_turn[advised.agent_index[agent]]
        while turn != NONE:
            picks.append(pick_at(replay, turn))
            turn = self.record.next_turn[turn]
        return [advised.items[item] for item in picks if item != NONE]

    def _played(self, advised: Encoding, agent: str, report: Iterable[str]) -> Replay:
        replay = self.replay_for(advised, agent)
        self._of_thread.replay_report(advised.agent_index[agent], advised.numbered(report))
        return replay


def _set_limits(replay: Replay, agent: str, source: Encoding) -> None:
    row, (needed, room) = source.agent_index[agent], source.quotas
    replay.start.needed[row], replay.start.room[row] = needed[row], room[row]
    replay.start.unmet[row] = needed[row].sum()
