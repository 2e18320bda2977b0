"""One cell of the search: the states with the same number of steps and of claims.

A *layer* holds the cells whose steps and claims add up to its depth. Each state has two children
in the next layer: the opponent takes the threatened item, or the agent claims it.
"""

from typing import Annotated, NamedTuple

from seqalloc.engine.arrays import Ints
from seqalloc.engine.native.declare import helper, inlined
from seqalloc.engine.plain.chains import advance_chains
from seqalloc.engine.plain.deadlines import UNSEEN, Scratch, price_turns, run_opponents, schedule
from seqalloc.engine.plain.lanes import LANES, bound_lanes, lane_total
from seqalloc.engine.plain.states import (
    GONE,
    HASH,
    PRICES,
    REST,
    THREAT,
    VALUE,
    claims_more,
    copy_state,
    same_items_gone,
    word_count,
)
from seqalloc.engine.plain.sweep_input import SweepInput

SLOTS_PER_STATE = 4
_ROW_MASK = 2**32 - 1
_MOST_SWELLING = 8  # times a beam's width


class Layers(NamedTuple):
    """The last two layers, by the parity of their depth, and the terms of this sweep.

    Cells are numbered by their claims. Each has two rows of `prices`, refreshed in turn.
    """

    rows: Annotated[Ints, "2 state column"]
    starts: Annotated[Ints, "2 turn+2"]  # the cell's first state
    sizes: Annotated[Ints, "2 turn+1"]
    tops: Annotated[Ints, "turn+1"]  # the best bound in the newest layer's cell
    prices: Annotated[Ints, "_ turn+1"]
    slots: Annotated[Ints, "_"]  # the cells' hash tables: the hash's high half and the row, or -1
    finals: Annotated[Ints, "turn+1 column"]  # the best finished state; a negative value if none
    floor: int  # states that cannot beat this are dropped
    width: int  # the most states that a cell keeps
    span: int  # the most cells that a layer keeps, from the one with the most claims down
    refresh: int  # deadlines are found anew at depths that are a multiple of this


@helper
def build_cell(
    draft: SweepInput, layers: Layers, scratch: Scratch, depth: int, claims: int
) -> None:
    """Fill a cell from its two parents. Cells of one layer can be built side by side."""
    parity, step = depth & 1, depth - claims
    start = layers.starts[parity, claims]
    rows = layers.rows[parity, start : layers.starts[parity, claims + 1]]
    size = _gather_children(draft, layers, rows, depth, claims) if depth else 1
    if size and step == len(draft.picker):
        _finish(draft, rows, size, claims)
        copy_state(rows, 0, layers.finals, claims)
        size = 0
    if size and depth % layers.refresh == 0:
        _refresh_bounds(draft, layers, scratch, rows, size, depth, claims)
        size = _keep_above(rows, size, layers.floor, 0)
    # Inherited bounds rank states poorly, so a beam lets a cell swell until the next refresh.
    if size > layers.width and (
        depth % layers.refresh == 0 or size > _MOST_SWELLING * layers.width
    ):
        size = _keep_best(rows, size, layers.width, layers.floor)
    layers.sizes[parity, claims] = size
    if size:
        layers.tops[claims] = _bound(rows, _most_promising(rows, size))
        _find_threats(draft, scratch, rows, size, draft.picker[step])


@helper
def _bound(rows: Ints, row: int) -> int:
    return int(rows[row, VALUE] + rows[row, REST])


@helper
def _gather_children(draft: SweepInput, layers: Layers, rows: Ints, depth: int, claims: int) -> int:
    """Fill `rows` with the children that are not pruned, and count them.

    A child inherits its parent's turn-price bound, less the surplus of the item that went and the
    price of a turn spent. That is sound as no deadline gets later along a line of play. Tested by
    `test_each_states_bound_is_true`.
    """
    parity, nothing = depth & 1, len(draft.values) - 1
    parents, claimed = layers.rows[1 - parity], GONE + word_count(rows)
    slot_count = 1
    while slot_count < 2 * len(rows):
        slot_count *= 2
    slots = layers.slots[SLOTS_PER_STATE * layers.starts[parity, claims] :][:slot_count]
    for slot in range(slot_count):
        slots[slot] = -1
    size = 0
    for claim in range(min(claims, 1) + 1):
        cell = claims - claim
        first, count = layers.starts[1 - parity, cell], layers.sizes[1 - parity, cell]
        step = depth - 1 - cell
        if not count or claims > draft.turns_before[step]:
            continue
        turns = draft.turns_before[step]
        for parent in range(max(first, 0), first + count):
            item = max(parents[parent, THREAT], 0)  # each max spares an index a check of its sign
            prices = layers.prices[max(parents[parent, PRICES], 0)]
            # The parent's bound holds at least this surplus for the item, and a price per turn.
            surplus = draft.values[item] - prices[max(min(turns, draft.latest[item]), 0)]
            rest = parents[parent, REST] - max(0, surplus)
            value = parents[parent, VALUE]
            if claim:
                rest -= prices[claims]
                value += draft.values[item]
            if value + rest <= layers.floor or (claim and item == nothing):
                continue
            copy_state(parents, parent, rows, size)
            if not advance_chains(draft, rows, size, draft.picker[step], item, claim == 1):
                continue
            rows[size, VALUE], rows[size, REST] = value, rest
            if item != nothing:
                rows[size, HASH] ^= draft.keys[item]
                rows[size, GONE + (item >> 6)] |= 1 << (item & 63)
                rows[size, claimed + (item >> 6)] |= claim << (item & 63)
            size = max(size + _insert(draft, rows, size, slots), 0)
    return size


@inlined
def _insert(draft: SweepInput, rows: Ints, new: int, slots: Ints) -> int:
    """Enter a state, or merge it with the one that has the same items gone. 1 if it is new.

    Two such states of a cell have the same future, so the better claims and the tighter bound on
    the rest hold together. Tested by `test_no_layer_loses_the_best_line_of_play`.
    """
    slot, tag = max(rows[new, HASH] & len(slots) - 1, 0), rows[new, HASH] & ~_ROW_MASK
    while slots[slot] >= 0:
        old = slots[slot] ^ tag
        if 0 <= old <= _ROW_MASK and same_items_gone(rows, old, new):
            tighter = old if rows[old, REST] <= rows[new, REST] else new
            rest, prices = rows[tighter, REST], rows[tighter, PRICES]
            lead = rows[new, VALUE] - rows[old, VALUE]
            is_close = abs(lead) <= draft.tolerance
            if claims_more(draft, rows, new, old) if is_close else lead > 0:
                copy_state(rows, new, rows, old)
            rows[old, REST], rows[old, PRICES] = rest, prices
            return 0
        slot = max(slot + 1 & len(slots) - 1, 0)
    slots[slot] = tag | new
    return 1


@helper
def _finish(draft: SweepInput, rows: Ints, size: int, claims: int) -> None:
    """Spend the turns left on the best leftovers, and put the best state first."""
    claimed = GONE + word_count(rows)
    for row in range(size):
        turns_left = draft.turns_before[-1] - claims
        for item in range(len(draft.values) - 1):
            if not turns_left:
                break
            if not rows[row, GONE + (item >> 6)] >> (item & 63) & 1:
                rows[row, claimed + (item >> 6)] |= 1 << (item & 63)
                rows[row, VALUE] += draft.values[item]
                turns_left -= 1
        if row and claims_more(draft, rows, row, 0):
            copy_state(rows, row, rows, 0)


@helper
def _most_promising(rows: Ints, size: int) -> int:
    best = 0
    for row in range(size):
        if _bound(rows, row) > _bound(rows, best):
            best = row
    return best


@helper
def _refresh_bounds(
    draft: SweepInput,
    layers: Layers,
    scratch: Scratch,
    rows: Ints,
    size: int,
    depth: int,
    claims: int,
) -> None:
    """Price the turns for one state of the cell, then bound all its states at those prices."""
    price_row = 2 * claims + (depth // layers.refresh & 1)
    prices, step = layers.prices[price_row], depth - claims
    model = _most_promising(rows, size)
    for item in range(len(draft.values)):
        scratch.deadline[item] = 0 if rows[model, GONE + (item >> 6)] >> (item & 63) & 1 else UNSEEN
    run_opponents(draft, scratch, step)
    rest = schedule(draft, scratch, claims)
    price_turns(draft, scratch, claims, prices)
    if size == 1:
        rows[0, REST], rows[0, PRICES] = rest, price_row
        return
    for item in range(len(draft.values)):
        scratch.most_surplus[item] = draft.values[item] - prices[draft.latest[item]]
    price_sum = 0
    for turn in range(claims + 1, draft.turns_before[-1] + 1):
        price_sum += prices[turn]
    for first in range(0, size, LANES):
        count = min(LANES, size - first)
        bound_lanes(draft, scratch, rows, first, count, step, prices)
        for lane in range(count):
            rows[first + lane, REST] = price_sum + lane_total(scratch.totals, lane)
            rows[first + lane, PRICES] = price_row


@helper
def _keep_above(rows: Ints, size: int, floor: int, ties: int) -> int:
    """Keep the states whose bound is above `floor`, and the first `ties` that are at it."""
    kept = 0
    for row in range(size):
        bound = _bound(rows, row)
        if bound == floor and ties > 0:
            ties -= 1
        elif bound <= floor:
            continue
        if kept != row:
            copy_state(rows, row, rows, kept)
        kept += 1
    return kept


@helper
def _keep_best(rows: Ints, size: int, width: int, floor: int) -> int:
    """A beam's cut: bisect for the bound above which `width` states lie."""
    too_low, high_enough, above = floor, _bound(rows, _most_promising(rows, size)), 0
    while high_enough - too_low > 1 and above < width:
        middle, count = (too_low + high_enough) >> 1, 0
        for row in range(size):
            count += _bound(rows, row) > middle
        if count > width:
            too_low = middle
        else:
            high_enough, above = middle, count
    return _keep_above(rows, size, high_enough, width - above)


@helper
def _find_threats(draft: SweepInput, scratch: Scratch, rows: Ints, size: int, picker: int) -> None:
    """Skip, once for the whole cell, the items that are gone in all its states."""
    always_gone, ever_gone, candidates = scratch.words[0], scratch.words[1], scratch.events[0]
    for word in range(len(always_gone)):
        always_gone[word], ever_gone[word] = -1, 0
    for row in range(size):
        for word in range(len(always_gone)):
            always_gone[word] &= rows[row, GONE + word]
            ever_gone[word] |= rows[row, GONE + word]
    count = 0
    for item in draft.lists[picker]:
        candidates[count] = item  # overwritten unless it is counted, which spares a branch
        count += ~always_gone[item >> 6] >> (item & 63) & 1
        if not ever_gone[item >> 6] >> (item & 63) & 1:
            break
    for row in range(size):
        for item in candidates:
            if not rows[row, GONE + (item >> 6)] >> (item & 63) & 1:
                rows[row, THREAT] = item
                break
