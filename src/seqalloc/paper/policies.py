"""Policies (Section 2): segments, core, position vector and domination.

A policy is any sequence of agents' names, such as `"13221"`. Positions count from 1.
"""

from collections.abc import Iterator, Sequence

from seqalloc.paper.problem import Policy


def segments(policy: Sequence[str], manipulator: str) -> list[Policy]:
    """The policy cut after each non-manipulator. The last segment is the trivial one.

    >>> ["".join(segment) for segment in segments("13221", "1")]
    ['13', '2', '2', '1']
    """
    pieces: list[list[str]] = [[]]
    for agent in policy:
        pieces[-1].append(agent)
        if agent != manipulator:
            pieces.append([])
    return [tuple(piece) for piece in pieces]


def core(policy: Sequence[str], manipulator: str) -> Policy:
    """The policy without the manipulator.

    >>> core("13221", "1")
    ('3', '2', '2')
    """
    return tuple(agent for agent in policy if agent != manipulator)


def position_vector(policy: Sequence[str], manipulator: str) -> tuple[int, ...]:
    """Where the manipulator's turns are.

    >>> position_vector("13221", "1")
    (1, 5)
    """
    return tuple(position for position, agent in enumerate(policy, 1) if agent == manipulator)


def policy_from(core: Sequence[str], positions: Sequence[int], manipulator: str) -> Policy:
    """The policy that has this core and this position vector."""
    own, others = set(positions), iter(core)
    turns = range(1, len(core) + len(positions) + 1)
    return tuple(manipulator if turn in own else next(others) for turn in turns)


def dominates(policy: Sequence[str], other: Sequence[str], manipulator: str) -> bool:
    """Whether `other` is `policy` with the manipulator's turns no earlier.

    >>> dominates("13221", "32121", "1"), dominates("32121", "13221", "1")
    (True, False)
    """
    if len(policy) != len(other) or core(policy, manipulator) != core(other, manipulator):
        return False
    vectors = position_vector(policy, manipulator), position_vector(other, manipulator)
    return all(early <= late for early, late in zip(*vectors, strict=True))


def dominated_policies(policy: Sequence[str], manipulator: str) -> Iterator[Policy]:
    """Every policy that `policy` dominates, itself first, one at a time.

    >>> ["".join(later) for later in dominated_policies("13221", "1")]
    ['13221', '31221', '32121', '32211']
    """
    others = core(policy, manipulator)
    earliest = position_vector(policy, manipulator)
    positions = list(earliest)
    while True:
        yield policy_from(others, positions, manipulator)
        # As on an odometer: advance the last turn that can move, and reset those behind it.
        movable = [index for index, place in enumerate(positions) if place <= len(others) + index]
        if not movable:
            return
        positions[movable[-1]] += 1
        for index in range(movable[-1] + 1, len(positions)):
            positions[index] = max(earliest[index], positions[index - 1] + 1)


def one_step_later(policy: Sequence[str], manipulator: str) -> Iterator[Policy]:
    """The policies in which one turn of the manipulator has moved to the next position."""
    for index in range(len(policy) - 1):
        if policy[index] == manipulator != policy[index + 1]:
            yield (*policy[:index], policy[index + 1], manipulator, *policy[index + 2 :])
