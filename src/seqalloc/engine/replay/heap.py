"""A binary heap of whole numbers, the least on top. Entry 0 holds its size."""

from seqalloc.engine.arrays import Ints
from seqalloc.engine.native.declare import inlined

SIZE, TOP = 0, 1


@inlined
def push(heap: Ints, key: int) -> None:
    heap[SIZE] += 1
    place = heap[SIZE]
    while place > TOP and heap[place // 2] > key:
        heap[place] = heap[place // 2]
        place //= 2
    heap[place] = key


@inlined
def pop(heap: Ints) -> int:
    least, last = heap[TOP], heap[heap[SIZE]]
    heap[SIZE] -= 1
    place = TOP
    while 2 * place <= heap[SIZE]:
        child = 2 * place
        if child < heap[SIZE] and heap[child + 1] < heap[child]:
            child += 1
        if last <= heap[child]:
            break
        heap[place] = heap[child]
        place = child
    heap[place] = last
    return int(least)
