"""The kernel that builds layers."""

from seqalloc.engine.native.declare import helper, kernel
from seqalloc.engine.plain.cells import Layers, build_cell
from seqalloc.engine.plain.deadlines import Scratch
from seqalloc.engine.plain.sweep_input import SweepInput


@helper
def lay_out(draft: SweepInput, layers: Layers, depth: int) -> int:
    """Give each cell of the layer room for all its parents' children; return the total."""
    parity, total = depth & 1, 0
    most_claims = layers.sizes.shape[1] - 1
    while most_claims and not layers.sizes[1 - parity, most_claims]:
        most_claims -= 1
    for claims in range(layers.sizes.shape[1]):
        layers.starts[parity, claims] = total
        layers.sizes[parity, claims] = 0
        if most_claims - claims > layers.span:
            continue
        is_root = depth == 0 and claims == 0
        total += 1 if is_root else layers.sizes[1 - parity, claims]
        claimers = layers.sizes[1 - parity, claims - 1] if claims else 0
        if claimers and claims <= draft.turns_before[depth - claims]:
            total += claimers
    layers.starts[parity, -1] = total
    return total


@kernel
def advance(
    draft: SweepInput,
    layers: Layers,
    scratch: Scratch,
    depth: int,
    first: int,
    last: int,
    quota: int,
) -> tuple[int, int]:
    """Build the cells from `first` up to `last`.

    With a quota, lay out and build whole layers for as long as they fit in it and in the rows.
    Returns the depth reached and the number of states kept.
    """
    kept = 0
    while True:
        if quota:
            room = lay_out(draft, layers, depth)
            if not room or kept + room > quota or room > layers.rows.shape[1]:
                return depth, kept
        for claims in range(first, last):
            if layers.starts[depth & 1, claims + 1] > layers.starts[depth & 1, claims]:
                build_cell(draft, layers, scratch, depth, claims)
                kept += layers.sizes[depth & 1, claims]
        if not quota:
            return depth, kept
        depth += 1
