"""Compare `simulate` with fairpyx's `picking_sequence`, which runs in an environment of its own.

python -m venv /tmp/fairpyx && /tmp/fairpyx/bin/pip install fairpyx 'numpy<2'
python -m benchmarks.against_fairpyx /tmp/fairpyx/bin/python
"""

import argparse
import json
import os
import random
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import seqalloc

ARIEL = Path(__file__).resolve().parents[2] / "shared/data/courses/ariel_5783_input.json"

# For each case: fairpyx's allocation, and ours from fairpyx's own Instance object.
IN_FAIRPYX = """
import json, sys
import fairpyx, seqalloc
from fairpyx.algorithms.picking_sequence import picking_sequence
answers = []
for data, order in json.load(sys.stdin):
    instance = fairpyx.Instance(**data)
    theirs = fairpyx.divide(picking_sequence, instance=instance, agent_order=order)
    answers.append([theirs, seqalloc.simulate(seqalloc.from_fairpyx(instance, order)).bundles])
print(json.dumps(answers))
"""

Case = tuple[dict, list[str]]


def random_case(rng: random.Random) -> Case:
    """Strict values, some negative; capacities; both kinds of conflict; an order with repeats."""
    agents = [f"s{number}" for number in range(rng.randint(2, 12))]
    items = [f"c{number}" for number in range(rng.randint(2, 12))]
    clashes = [pair for pair in combinations(items, 2) if rng.random() < 0.1]
    data = {
        "valuations": {
            agent: dict(zip(items, rng.sample(range(-20, 200), len(items)), strict=True))
            for agent in agents
        },
        "agent_capacities": {agent: rng.randint(0, 5) for agent in agents},
        "item_capacities": {item: rng.randint(0, 5) for item in items},
        "agent_conflicts": {a: [item for item in items if rng.random() < 0.15] for a in agents},
        "item_conflicts": {
            item: [other for pair in clashes if item in pair for other in pair if other != item]
            for item in items
        },
    }
    order = agents + rng.choices(agents, k=rng.randint(0, 3))
    return data, rng.sample(order, len(order))


def ariel_cases() -> list[Case]:
    """The file with its ties broken by item order: as it is, and with seats cut to 6."""
    data = json.loads(ARIEL.read_text(encoding="utf-8"))
    items = list(data["item_capacities"])
    data["valuations"] = {
        agent: {item: row.get(item, 0) * len(items) - place for place, item in enumerate(items)}
        for agent, row in data["valuations"].items()
    }
    scarce = {**data, "item_capacities": dict.fromkeys(items, 6)}
    return [(each, list(data["valuations"])) for each in (data, scarce)]


def count_agreeing(python: str, cases: list[Case]) -> int:
    """The cases in which the dict, the object, and a trip through `to_fairpyx` all agree."""
    drafts = [seqalloc.from_fairpyx(*case) for case in cases]
    exported = [(seqalloc.to_fairpyx(draft), list(draft.order)) for draft in drafts]
    environment = {**os.environ, "PYTHONPATH": str(Path(seqalloc.__file__).parents[1])}
    output = subprocess.check_output(
        [python, "-c", IN_FAIRPYX], input=json.dumps(cases + exported), text=True, env=environment
    )
    answers = json.loads(output.splitlines()[-1])

    def as_sets(bundles: dict) -> dict:
        return {agent: set(bundle) for agent, bundle in bundles.items()}

    return sum(
        all(
            as_sets(bundles) == as_sets(seqalloc.simulate(draft).bundles)
            for bundles in answers[index] + answers[index + len(cases)]
        )
        for index, draft in enumerate(drafts)
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="an interpreter that has fairpyx")
    python = parser.parse_args().python
    families = {"random": [random_case(random.Random(seed)) for seed in range(100)]}
    if ARIEL.exists():
        families["Ariel"] = ariel_cases()
    else:
        print("Ariel: skipped, as ../shared is absent")
    missed = 0
    for name, cases in families.items():
        agreeing = count_agreeing(python, cases)
        missed += len(cases) - agreeing
        print(f"{name}: {agreeing} of {len(cases)} allocations agree")
    sys.exit(bool(missed))


if __name__ == "__main__":
    main()
