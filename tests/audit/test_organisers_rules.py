"""Audits under owners' caps, cancellations and withdrawals."""

import json
import random

import pytest
from hypothesis import given, settings

from seqalloc import InputError, Instance, audit, compare_orders, simulate
from seqalloc.questions.audit import shared
from seqalloc.report.pages import audit_page
from tests.audit.test_shared_draft import school, with_my_limits
from tests.drafts import best_utility, random_draft, seeds

CAPS = {"Dr X": {"items": ["course 0", "course 4", "course 5"], "seats": 2}}


@settings(max_examples=100)
@given(seeds)
def test_with_one_turn_each_an_audit_follows_shared_seats(seed):
    rng = random.Random(seed)
    draft = random_draft(rng, ["seats", "short lists", "banned"], most_agents=6)
    cap = {"items": draft.items[: rng.randint(1, 4)], "seats": rng.randint(0, 2)}
    draft = draft.replace(
        order=rng.sample(draft.agents, len(draft.agents)), shared_seats={"O": cap}
    )
    draft = with_my_limits(rng, draft) if rng.random() < 0.2 else draft
    for agent, result in audit(draft, threads=1).results.items():
        assert result.status == "optimal"
        assert result.utility == best_utility(draft.advising(agent), agent)
        assert result.allocation == simulate(draft, {agent: result.ranking})
        assert result.truthful_allocation == simulate(draft, {agent: draft.truthful_ranking(agent)})


def test_one_turn_each_costs_one_run_and_more_turns_are_refused(monkeypatch):
    runs = []
    monkeypatch.setattr(shared, "simulate", lambda *given: runs.append(given) or simulate(*given))
    draft = school(90).replace(shared_seats=CAPS)
    assert audit(draft.replace(rounds=1)).equilibrium and len(runs) == 1
    with pytest.raises(InputError, match="shared_seats"):
        audit(draft)


def test_cancellations_are_said_to_be_fixed():
    draft = school(12).replace(cancelled=["course 5"])
    assert "'course 5' is taken as fixed" in audit(draft).summary()
    assert "is taken as fixed" in audit_page(audit(draft))
    assert "stay cancelled" in compare_orders(draft, ["random", "snake"], draws=2).summary()


def test_an_agent_that_withdrew_is_in_no_count():
    lists = {"A": list("abcdef"), "B": list("bcadef")}
    without = audit(Instance(rankings=lists, order="ABABAB"))
    idle = audit(Instance(rankings={**lists, "C": list("abc")}, order="ABCABAB", withdrawn=["C"]))
    assert idle.to_dict()["summary"] == without.to_dict()["summary"]
    assert idle.summary() == without.summary() and "C" in idle.results


@pytest.mark.parametrize("orders", [["random-snake"], ["random", "linear"], ["snake", "random"]])
def test_a_withdrawal_holds_under_every_order(run, tmp_path, orders):
    (tmp_path / "draft.json").write_text(json.dumps(school(9).to_dict()))

    def turns(*more):
        typed = [word for order in orders for word in ("--order", order)]
        out = run("audit", tmp_path / "draft.json", *typed, "--draws", 2, "--brief", *more).out
        return [each["turns"] for each in json.loads(out)["orders"]]

    assert turns("--withdraw", 4) == [[agent for agent in own if agent != "4"] for own in turns()]
