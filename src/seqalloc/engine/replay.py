"""The plain simulator restated over arrays, for replaying one draft many times."""

from typing import Annotated, NamedTuple

from seqalloc.engine.arrays import Flags, SmallInts
from seqalloc.engine.native.declare import kernel


class Fixture(NamedTuple):
    """What no pick changes. The arrays are those of `Encoding`."""

    order: Annotated[SmallInts, "turn"]
    rankings: Annotated[SmallInts, "agent item+1"]
    group: Annotated[SmallInts, "item"]
    clash_starts: Annotated[SmallInts, "item+1"]
    clash_items: Annotated[SmallInts, "_"]


class Stock(NamedTuple):
    """What a replay uses up."""

    copies: Annotated[SmallInts, "item"]
    closed: Annotated[Flags, "agent item"]
    needed: Annotated[SmallInts, "agent group"]
    room: Annotated[SmallInts, "agent group"]
    spare: Annotated[SmallInts, "agent"]
    """Turns left, less unmet minimums. At 0 or below, only needed groups are open."""
    place: Annotated[SmallInts, "agent"]


@kernel
def play_turns(
    fixture: Fixture,
    stock: Stock,
    reporter: int,
    report: Annotated[SmallInts, "_"],
    picks: Annotated[SmallInts, "turn"],
) -> None:
    """Fill in each turn's item. A negative number is a pass, and ends `report` and each ranking."""
    for turn in range(len(fixture.order)):
        agent = fixture.order[turn]
        place = stock.place[agent]
        while True:
            item = report[place] if agent == reporter else fixture.rankings[agent, place]
            if item < 0:
                break
            place += 1
            if stock.copies[item] and not stock.closed[agent, item]:
                group = fixture.group[item]
                is_allowed = stock.spare[agent] > 0 or stock.needed[agent, group] > 0
                if is_allowed and stock.room[agent, group] > 0:
                    break
        picks[turn], stock.place[agent] = item, place
        if item < 0:
            continue
        group = fixture.group[item]
        stock.copies[item] -= 1
        stock.room[agent, group] -= 1
        if stock.needed[agent, group]:
            stock.needed[agent, group] -= 1
        else:
            stock.spare[agent] -= 1
        for index in range(fixture.clash_starts[item], fixture.clash_starts[item + 1]):
            stock.closed[agent, fixture.clash_items[index]] = True
