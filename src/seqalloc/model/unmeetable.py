"""Rules that pass validation but look like mistakes."""

from collections import Counter
from itertools import chain

from seqalloc.base.errors import quote
from seqalloc.model.constraints import EVERY_AGENT
from seqalloc.model.instance import Instance


def unmeetable_rules(instance: Instance) -> list[str]:
    """Rules that have a meaning, but that no draft can meet. They are usually mistakes."""
    group_sizes = Counter(instance.groups.values())
    turns = Counter(instance.order)
    slots = instance.lineup.slots if instance.lineup else ()
    named = dict.fromkeys(chain(*instance.limits.values(), *slots))
    known = {*group_sizes, *chain(*instance.eligible.values())}
    faults = [f"no item is in group {quote(group)}" for group in named if group not in known]
    for name, limits in instance.limits.items():
        whose = "every agent" if name == EVERY_AGENT else f"agent {quote(name)}"
        faults += [
            f"{whose} needs {limit.minimum} of group {quote(group)}, which has {group_sizes[group]}"
            for group, limit in limits.items()
            if 0 < group_sizes[group] < limit.minimum
        ]
        needed = sum(limit.minimum for limit in limits.values())
        short = (a for a in turns if instance.limits_of(a) is limits and turns[a] < needed)
        if (agent := next(short, None)) is not None:
            faults.append(
                f"the minimums of agent {quote(agent)} add up to {needed}, "
                f"but it has {turns[agent]} turns"
            )
    return faults
