"""The paper's definitions and algorithms in plain Python, to be read beside it.

Mingyu Xiao and Jiaxing Ling, "Algorithms for Manipulating Sequential Allocation", AAAI 2020.
docs/paper.md maps its statements to these functions, and lists the corrections.
"""

from seqalloc.paper.crucial import crucial_instance, is_crucial
from seqalloc.paper.exhaustive import reachable_bundles
from seqalloc.paper.greedy import greedy_alg, is_greedy
from seqalloc.paper.opt import opt_star, opt_table, optimal_sequence
from seqalloc.paper.policies import core, dominated_policies, dominates, position_vector, segments
from seqalloc.paper.problem import Problem
from seqalloc.paper.sequences import (
    Step,
    allocation_sequence,
    bundle_of,
    considered,
    in_invariance_relation,
    is_feasible,
    policy_of,
    strategy_for,
)
from seqalloc.paper.truthful import half_guarantee_applies, tight_example

__all__ = [
    "Problem",
    "Step",
    "allocation_sequence",
    "bundle_of",
    "considered",
    "core",
    "crucial_instance",
    "dominated_policies",
    "dominates",
    "greedy_alg",
    "half_guarantee_applies",
    "in_invariance_relation",
    "is_crucial",
    "is_feasible",
    "is_greedy",
    "opt_star",
    "opt_table",
    "optimal_sequence",
    "policy_of",
    "position_vector",
    "reachable_bundles",
    "segments",
    "strategy_for",
    "tight_example",
]
