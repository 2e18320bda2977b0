"""Small seeded drafts, and the exhaustive search that every solver is held against."""

from itertools import combinations

from hypothesis import strategies as st

from seqalloc import Instance
from seqalloc.model.rules import Board

RULES = (
    "short lists",
    "seats",
    "limits",
    "own limits",
    "clashes",
    "banned",
    "lineup",
    "weights",
    "eligible",
    "keepers",
    "taken",
)

WEIGHTS = (0, 0.1, 0.25, 1, 1, 2)

seeds = st.integers(0, 2**32)


def random_draft(rng, rules=(), most_items=8, most_agents=4):
    """A draft for agent "1" with ties, zeros and negative values, under the named rules."""
    items = [f"g{index}" for index in range(rng.randint(1, most_items))]
    agents = [str(seat + 1) for seat in range(rng.randint(1, most_agents))]
    most_turns = len(items) + (5 if "seats" in rules else 1)
    order = rng.choices(agents, k=rng.randint(max(0, most_turns - 5), most_turns))
    noise = rng.choice([0.5, 2, 100])
    rankings = {
        agent: sorted(items, key=lambda item: items.index(item) + rng.gauss(0, noise))
        for agent in agents[1:]
    }
    lowest, highest = rng.choice([(0, 3), (1, 50), (-9, 9), (-3, 30)])
    data = {
        "items": items,
        "order": order,
        "rankings": rankings,
        "values": {"1": {item: rng.randint(lowest, highest) for item in items}},
    }
    _add_rules(rng, data, agents, rules)
    return _add_picks(rng, Instance(**data), rules)


def random_mix(rng, **sizes):
    """A draft under a random mix of the rules."""
    share = rng.choice([0.2, 0.5, 0.8])
    return random_draft(rng, [rule for rule in RULES if rng.random() < share], **sizes)


def scattered_draft(rng, agents, rounds, spare=1, rules=(), lowest=None):
    """A full snake draft for agent "1", with all tastes scattered around one order."""
    items = [f"g{index}" for index in range(agents * rounds + spare)]
    names = [str(seat + 1) for seat in range(agents)]
    noise = rng.choice([0.1, 0.3, 1]) * agents * rounds
    rankings = {
        name: sorted(items, key=lambda item: int(item[1:]) + rng.gauss(0, noise)) for name in names
    }
    lowest = rng.choice([0, -15]) if lowest is None else lowest
    worths = sorted((rng.randint(lowest, 3 * len(items)) for _ in items), reverse=True)
    seating = rng.sample(names, agents)
    data = {
        "items": items,
        "order": [name for index in range(rounds) for name in seating[:: (-1) ** index]],
        "values": {"1": dict(zip(rankings.pop("1"), worths, strict=True))},
        "rankings": rankings,
    }
    _add_rules(rng, data, names, rules)
    return _add_picks(rng, Instance(**data), rules)


def league_draft(rng, most_agents=6, most_rounds=7, spares=(0, 5, 40)):
    """A snake draft with limits on everyone, in which the opponents have nearly one list."""
    agents, rounds = rng.randint(3, most_agents), rng.randint(3, most_rounds)
    items = [f"g{index}" for index in range(agents * rounds + rng.choice(spares))]
    names, noise = [str(seat + 1) for seat in range(agents)], rng.choice([0, 0, 0.5, 1.5])
    groups = rng.choice(["XY", "XYZ", "XXXYYZ", "VWXYZ", "QRSTUVWXYZ"])
    group_of = {item: rng.choice(groups) for item in items}
    lows = {group: rng.choice([0, 0, 1, 1, 2]) for group in sorted(set(group_of.values()))}
    limits = {group: [low, low + rng.randint(0, 3)] for group, low in lows.items()}
    draft = Instance(
        items=items,
        agents=rng.sample(names, agents),
        order=rng.choice(["snake", "linear"]),
        rounds=rounds,
        rankings={
            name: sorted(items, key=lambda item: rng.gauss(int(item[1:]), noise))
            for name in names[1:]
        },
        values={"1": {item: rng.randint(0, 30) + len(items) - int(item[1:]) for item in items}},
        groups=group_of,
        limits={"*": limits, **({"1": {}} if rng.random() < 0.5 else {})},
    )
    return _add_picks(rng, draft, ["taken"] if rng.random() < 0.3 else [])


def _add_rules(rng, data, agents, rules):
    items = data["items"]
    data["groups"] = {
        item: rng.choice("XYZ") for item in items if item == "g0" or rng.random() < 0.9
    }
    groups = sorted(set(data["groups"].values()))

    def some(names, share):
        return [name for name in names if rng.random() < share]

    def limits():
        minimums = {group: rng.choice([0, 0, 1, 1, 2]) for group in some(groups, 0.7)}
        return {group: [low, low + rng.choice([0, 1, 1, 2])] for group, low in minimums.items()}

    if "short lists" in rules:
        data["rankings"] = {agent: some(row, 0.7) for agent, row in data["rankings"].items()}
    if "seats" in rules:
        data["seats"] = {item: rng.choice([0, 1, 1, 2, 2, 2, 3]) for item in items}
    if "limits" in rules:
        data["limits"] = {agent: limits() for agent in ["*", *some(agents, 0.3)]}
    if "own limits" in rules:
        data.setdefault("limits", {})["1"] = limits()
    if "clashes" in rules:
        data["clashes"] = some(combinations(items, 2), 0.15)
    if "banned" in rules:
        data["banned"] = {agent: some(items, 0.25) for agent in some(agents, 0.6)}
    if "eligible" in rules:
        data["eligible"] = {item: some(groups, 0.5) for item in some(items, 0.5)}
    if {"lineup", "weights", "eligible"} & set(rules):
        slots = [rng.sample(groups, rng.randint(1, len(groups))) for _ in range(rng.randint(0, 3))]
        data["lineup"] = {"slots": slots, "bench": rng.choice([0, 0.25, 0.5, 1])}
    if "weights" in rules:
        fallbacks = [0, *rng.choices(list(data["values"]["1"].values()), k=2)]
        slots += [[rng.choice(groups)] for _ in range(rng.randint(0, 4))]
        weighted = [
            {"groups": slot, "weight": rng.choice(WEIGHTS), "fallback": rng.choice(fallbacks)}
            for slot in slots
        ]
        data["lineup"]["slots"] = weighted + some(weighted, 0.3)


def _add_picks(rng, draft, rules):
    if "keepers" in rules and draft.order:
        turn = rng.randrange(len(draft.order))
        if options := Board(draft).open_items(draft.order[turn]):
            draft = draft.replace(keepers={turn + 1: rng.choice(options)})
    if "taken" in rules:
        board = Board(draft)
        for _ in range(min(len(draft.order), rng.randint(1, 3))):
            board.play(board.keeper or rng.choice(board.open_items(board.agent) or [None]))
        draft = draft.replace(taken=board.history)
    return draft


def reachable_bundles(draft, agent):
    """Every bundle that some ranking gets, by trying each open item at each own turn."""
    bundles = set()
    boards, seen = [Board(draft)], set()
    if not boards[0].turns_left[agent]:
        return {frozenset(boards[0].held[agent])}
    while boards:
        board = boards.pop()
        while board.keeper or board.agent != agent:
            board.play(board.keeper or board.first_open(board.agent, draft.ranking_of(board.agent)))
        position = len(board.history), *map(frozenset, board.held.values())
        if position in seen:
            continue
        seen.add(position)
        for item in board.open_items(agent) or [None]:
            if board.turns_left[agent] == 1:
                bundles.add(frozenset([*board.held[agent], item]) - {None})
            else:
                boards.append(board.copy())
                boards[-1].play(item)
    return bundles


def best_utility(draft, agent):
    return max(draft.utility(agent, bundle) for bundle in reachable_bundles(draft, agent))
