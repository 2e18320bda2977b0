"""Drafts with owners, and the rules restated for a whole allocation."""

from collections import Counter


def with_owners(rng, draft):
    """Two owners, whose caps leave room for what is kept or taken."""
    owner_of = {item: rng.choice(["Ito", "Ito", "Roy", None]) for item in draft.items}
    given_out = [*draft.keepers.values(), *draft.taken]
    caps = {}
    for owner in ("Ito", "Roy"):
        items = [item for item in draft.items if owner_of[item] == owner]
        used = sum(item in items for item in given_out)
        caps[owner] = {"items": items, "seats": used + rng.randint(0, 3)}
    return draft.replace(shared_seats=caps)


def may_hold(draft, agent, bundle):
    groups = Counter(draft.groups.get(item) for item in bundle)
    maximums = {g: most for g, (_, most) in draft.limits_of(agent).items() if most is not None}
    return (
        len(set(bundle)) == len(bundle) <= draft.order.count(agent)
        and set(bundle).isdisjoint(draft.banned.get(agent, ()))
        and not any(first in bundle and second in bundle for first, second in draft.clashes)
        and all(groups[group] <= most for group, most in maximums.items())
    )


def have_seats(draft, bundles):
    sizes = Counter(item for bundle in bundles for item in bundle)
    return all(size <= draft.seats.get(item, 1) for item, size in sizes.items()) and all(
        sum(sizes[item] for item in cap.items) <= cap.seats for cap in draft.shared_seats.values()
    )


def assert_rules_are_kept(draft, allocation):
    assert have_seats(draft, allocation.bundles.values())
    for agent, bundle in allocation.bundles.items():
        assert may_hold(draft, agent, bundle)
