"""A small draft as the wide search sees it, beside every bundle that the plain rules allow."""

import random
from collections import defaultdict
from functools import cache, cached_property

import numpy as np

from seqalloc.base.budget import Budget
from seqalloc.engine.encoding import Encoding
from seqalloc.engine.rules import working_copy
from seqalloc.engine.status import SearchStatus
from seqalloc.engine.wide import adapter, tree
from seqalloc.engine.wide.deadlines import find_deadlines, make_deadline_scratch, make_options
from seqalloc.engine.wide.own_picks import own_quotas
from seqalloc.engine.wide.search import Explorer, make_search_input
from seqalloc.engine.wide.timeline import make_timeline, replay_claims
from seqalloc.engine.wide.valuation import Valuation
from seqalloc.model.rules import Board
from seqalloc.questions.solve.run import replay
from tests.drafts import RULES, league_draft, random_draft, reachable_bundles, scattered_draft


def solve_wide(draft, budget=None, **options):
    """As `solve` for agent "1", by the wide search alone."""
    budget = budget or Budget()
    finding = adapter.best_response_from(Encoding(draft), "1", None, budget, **options)
    return replay(draft, "1", "auto", finding, budget)


def small_draft(seed):
    """One of the usual generators, under any mix of rules, with one to four turns for agent "1"."""
    rng = random.Random(seed)
    while True:
        share = rng.choice([0.1, 0.3, 0.6])
        rules = [rule for rule in RULES if rng.random() < share]
        generator = rng.choice(["random", "random", "scattered", "league"])
        if generator == "random":
            draft = random_draft(rng, rules, most_items=9)
        elif generator == "scattered":
            draft = scattered_draft(rng, rng.randint(2, 3), 3, rng.randint(0, 2), rules)
        else:
            draft = league_draft(rng, most_agents=4, most_rounds=3, spares=[0, 2])
        if 1 <= Board(draft).turns_left["1"] <= 4:
            return draft


class WideDraft:
    """Items are the search's numbers. A *line* is a bundle's new items in claim order."""

    def __init__(self, draft):
        self.draft, self.encoding = draft, Encoding(draft)
        self.timeline = make_timeline(self.encoding, "1")
        self.turns = self.encoding.board.turns_left["1"]
        quotas = own_quotas(self.timeline, has_lineup=draft.lineup is not None)
        self.valuation = Valuation(self.encoding, "1", quotas, self.turns)
        self.problem = make_search_input(self.timeline, self.valuation.worth)
        self.worth_of = cache(self.valuation.worth_of)
        self.scratch = make_deadline_scratch(self.timeline, self.problem.deadlines)

    @cached_property
    def lines(self):
        held = self.encoding.board.held["1"]
        bundles = reachable_bundles(self.draft, "1")
        return sorted(self.line_of(bundle.difference(held)) for bundle in bundles)

    @cached_property
    def completions(self):
        """[claims]: what may follow them, up to a whole bundle."""
        rests = defaultdict(list)
        for line in self.lines:
            for length in range(len(line) + 1):
                rests[line[:length]].append(line[length:])
        return rests

    def line_of(self, bundle):
        """By the plain rules. An item of the bundle is claimed when its last copy is threatened."""
        board, claims = Board(self.draft), []
        while board.turns_left["1"]:
            if board.keeper or board.agent == "1":
                board.play(board.keeper)
                continue
            ranking = self.draft.ranking_of(board.agent)
            item = board.first_open(board.agent, ranking)
            if item in bundle and board.copies_left[item] == 1:
                board.copies_left[item] = 0
                claims.append(self.encoding.item_index[item])
            else:
                board.play(item)
        leftovers = set(self.encoding.numbered(bundle).tolist()).difference(claims)
        return (*claims, *sorted(leftovers, key=self.problem.deadlines.leftover_place.__getitem__))

    def deadlines(self, claims, allowed=None):
        """Those of the node with these claims, if only the `allowed` items may follow."""
        timeline, items = self.timeline, len(self.draft.items)
        state, claims = working_copy(timeline.rules, timeline.start), np.array(claims, np.int64)
        step = replay_claims(timeline, state, claims)
        deadline = np.zeros(items, np.int64)
        deadline[list(range(items) if allowed is None else allowed)] = self.turns
        given, options = self.problem.deadlines, make_options(items)
        find_deadlines(timeline, given, self.scratch, state, step, claims, deadline, options)
        return deadline

    def explorer(self, most_flows):
        """One that prunes only by the floor that it is given."""
        ceiling = self.valuation.ceiling(self.turns)
        status = SearchStatus(Budget(), -(2**62), ceiling, int)
        return Explorer(self.problem._replace(raises_floor=False), status, ceiling, most_flows)


def claims_of(nodes, node):
    claims = []
    while node != tree.ROOT:
        if nodes[node][tree.LAST_SLOT_BRANCH] != node:
            claims.append(nodes[node][tree.CHOICE])
        node = nodes[node][tree.PARENT]
    return tuple(reversed(claims))
