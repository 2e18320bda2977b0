"""Seeded draws of the rankings of agents that follow the market."""

from collections.abc import Sequence

import numpy as np

from seqalloc.engine.encoding import END, Encoding
from seqalloc.engine.sampling.calibration import opponents_view
from seqalloc.engine.sampling.kernels import Array
from seqalloc.model.instance import Instance

_NS_PER_DRAW, _NS_PER_ENTRY, _NS_PER_SAMPLE = 40, 4, 100  # about what drawing and sorting take
# An item is out of reach if, drawn this many sds early, it still comes after a draft's worth of
# items that are drawn so many late.
_SDS_EARLY, _SDS_LATE = 4, 2


class Opponents:
    """The rankings of `agents`, of whom the first is advised and has none."""

    def __init__(self, encoding: Encoding, agents: Sequence[str]) -> None:
        instance, self._pass = encoding.instance, len(encoding.items)
        self._encoding, self._agents = encoding, agents
        known = encoding.rankings[[encoding.agent_index[agent] for agent in agents]]
        self._known = np.where(known == END, self._pass, known).astype(np.uint32)

        left = [item for item in instance.items if encoding.board.copies_left[item]]
        gone = set(instance.taken).difference(left, [None])
        market = opponents_view(instance.market, len(set(instance.order)), len(gone))
        priced = sorted(filter(market.__contains__, left), key=lambda item: market[item].mean)
        means = np.array([market[item].mean for item in priced])
        sds = np.array([market[item].stdev for item in priced])
        self._drawn = [
            row
            for row, agent in enumerate(agents)
            if row != 0 and sds.any() and _follows_market(instance, agent)
        ]
        is_drawn = _within_reach(encoding, agents, means, sds)
        self._means, self._sds = means[is_drawn], sds[is_drawn]
        self._priced = encoding.numbered(priced)[is_drawn].astype(np.uint32)
        unpriced = encoding.numbered(item for item in left if item not in market)
        tail = np.append(encoding.numbered(priced)[~is_drawn], unpriced)
        self.is_within_reach = np.ones(self._pass + 1, np.bool_)
        """[item]: whether an opponent might take it."""
        if not is_drawn.all() and len(self._drawn) == len(agents) - 1:
            self.is_within_reach[tail] = False
        self._known[self._drawn] = self._pass
        self._known[self._drawn, len(self._priced) : len(left)] = tail

    @property
    def are_known(self) -> bool:
        return not self._drawn

    @property
    def entries(self) -> int:
        """The size of one sample."""
        return self._known.size

    @property
    def entries_read(self) -> int:
        """How much of a sample a draft may read."""
        return len(self._agents) * int(self.is_within_reach.sum())

    @property
    def draw_cost(self) -> float:
        """About how many seconds one sample takes."""
        draws = len(self._drawn) * len(self._priced)
        return 1e-9 * (_NS_PER_DRAW * draws + _NS_PER_ENTRY * self.entries + _NS_PER_SAMPLE)

    def draw(self, seed: Sequence[int], count: int) -> Array:
        """[sample, agent, place]: the item. A larger count gives the same samples, and more."""
        samples = np.repeat(self._known[np.newaxis], count, axis=0)
        shape = count, len(self._drawn), len(self._priced)
        draws = np.random.default_rng(seed).standard_normal(shape) * self._sds + self._means
        order = draws.argsort() if self._sds.all() else draws.argsort(kind="stable")  # ties
        samples[:, self._drawn, : shape[2]] = self._priced[order]
        return samples

    def revealed(self, sample: Array) -> Instance:
        """The draft in which the sample's rankings are known."""
        instance, items = self._encoding.instance, self._encoding.items
        rankings = {
            self._agents[row]: [items[item] for item in sample[row].tolist() if item != self._pass]
            for row in self._drawn
        }
        return instance.replace(rankings={**instance.rankings, **rankings})


def _within_reach(encoding: Encoding, agents: Sequence[str], means: Array, sds: Array) -> Array:
    """Whether an opponent might read as far as each item. The others need no draws."""
    instance, picks = encoding.instance, len(encoding.turns)
    may_skip = instance.seats or instance.clashes or instance.banned
    if picks >= len(means) or may_skip or any(map(instance.limits_of, agents[1:])):
        return np.ones(len(means), np.bool_)
    return np.asarray(means - _SDS_EARLY * sds <= np.sort(means + _SDS_LATE * sds)[picks])


def _follows_market(instance: Instance, agent: str) -> bool:
    return agent not in instance.rankings and agent not in instance.values
