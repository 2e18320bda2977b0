"""The draft in which everyone follows their own ranking, with every request that was made.

An agent *requests* an item when it comes to it in its ranking, and no rule but a lack of copies
could keep it from taking it. An item with c copies grants the first c requests in its *queue*,
and refuses the others. Turns count from 0, and are those of `Encoding.turns`.
"""

from typing import Annotated, NamedTuple

import numpy as np

from seqalloc.engine.arrays import SmallInts
from seqalloc.engine.native.declare import kernel
from seqalloc.engine.rules import NONE, DraftState, Rules, is_allowed, take, working_copy


class Record(NamedTuple):
    order: Annotated[SmallInts, "turn"]
    rankings: Annotated[SmallInts, "agent item+1"]
    picks: Annotated[SmallInts, "turn"]
    first_turn: Annotated[SmallInts, "agent"]
    next_turn: Annotated[SmallInts, "turn"]
    """The same agent's next turn, or `NONE`."""
    request_starts: Annotated[SmallInts, "turn+1"]
    requests: Annotated[SmallInts, "request"]
    """Turn t requested the items `requests[request_starts[t] : request_starts[t + 1]]`."""
    queue_starts: Annotated[SmallInts, "item+1"]
    queues: Annotated[SmallInts, "request"]
    """Item i was requested at the turns `queues[queue_starts[i] : queue_starts[i + 1]]`."""


def recorded(rules: Rules, start: DraftState, order: SmallInts, rankings: SmallInts) -> Record:
    """Play the draft. The rules must track what is closed, or a held item is requested again."""
    turns, (agents, items) = len(order), start.closed.shape
    record = Record(
        order=order,
        rankings=rankings,
        picks=np.empty(turns, np.int32),
        first_turn=np.full(agents, NONE, np.int32),
        next_turn=np.empty(turns, np.int32),
        request_starts=np.zeros(turns + 1, np.int32),
        requests=np.empty(agents * items, np.int32),
        queue_starts=np.zeros(items + 1, np.int32),
        queues=np.empty(agents * items, np.int32),
    )
    count = fill_record(rules, working_copy(rules, start), record)
    return record._replace(
        requests=record.requests[:count].copy(), queues=record.queues[:count].copy()
    )


@kernel
def fill_record(rules: Rules, state: DraftState, record: Record) -> int:
    """Returns the number of requests."""
    count = 0
    for turn in range(len(record.order)):
        agent = record.order[turn]
        item = record.rankings[agent, state.place[agent]]
        while item != NONE:
            state.place[agent] += 1
            if is_allowed(rules, state, agent, item):
                record.requests[count] = item
                record.queue_starts[item] += 1
                count += 1
                if state.copies[item]:
                    break
            item = record.rankings[agent, state.place[agent]]
        take(rules, state, agent, item)
        record.picks[turn] = item
        record.request_starts[turn + 1] = count

    # A counting sort: each item's entry becomes the end of its queue, which then fills backward.
    for item in range(len(state.copies)):
        record.queue_starts[item + 1] += record.queue_starts[item]
    for turn in range(len(record.order) - 1, -1, -1):
        for index in range(record.request_starts[turn], record.request_starts[turn + 1]):
            item = record.requests[index]
            record.queue_starts[item] -= 1
            record.queues[record.queue_starts[item]] = turn
        agent = record.order[turn]
        record.next_turn[turn] = record.first_turn[agent]
        record.first_turn[agent] = turn
    return count
