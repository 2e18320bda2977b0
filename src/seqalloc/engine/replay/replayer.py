"""The Python side of replays."""

from collections.abc import Iterable

from seqalloc.engine.encoding import Encoding
from seqalloc.engine.native.declare import starting_with
from seqalloc.engine.replay.changes import new_replay, replay_report
from seqalloc.engine.replay.heap import SIZE
from seqalloc.engine.replay.record import Record, recorded
from seqalloc.engine.rules import NONE, DraftState, Rules


def tracking_rules(encoding: Encoding) -> Rules:
    """The rules as replays need them: a held item is closed, and so is not requested again."""
    return encoding.rules._replace(tracks_closed=True)


def record_of(encoding: Encoding) -> Record:
    return recorded(tracking_rules(encoding), encoding.start(), encoding.order, encoding.rankings)


def advisable_start(encoding: Encoding) -> DraftState:
    """A start whose limits `set_limits` may change."""
    start = encoding.start()
    return start._replace(needed=start.needed.copy(), room=start.room.copy())


def set_limits(start: DraftState, agent: int, source: Encoding) -> None:
    """Give the agent its limits in `source`. A record stays true, as a reporter's is not used."""
    needed, room = source.quotas
    start.needed[agent], start.room[agent] = needed[agent], room[agent]
    start.unmet[agent] = needed[agent].sum()


class Replayer:
    """The arrays for replaying one record, set up and checked once. It is for one thread."""

    def __init__(self, encoding: Encoding, record: Record) -> None:
        self._encoding = encoding
        self.replay = new_replay(tracking_rules(encoding), advisable_start(encoding), record)
        self._replay_report = starting_with(replay_report, self.replay)

    def changes(self, agent: str, report: Iterable[str]) -> dict[int, str | None]:
        """The picks that this report changes, by turn of the instance, counted from 0."""
        encoding, replay = self._encoding, self.replay
        self._replay_report(encoding.agent_index[agent], encoding.numbered(report))
        turns = replay.changed[1 : replay.changed[SIZE] + 1]
        picks = zip(turns.tolist(), replay.new_pick[turns].tolist(), strict=True)
        return {
            encoding.turns[turn] - 1: None if item == NONE else encoding.items[item]
            for turn, item in picks
        }
