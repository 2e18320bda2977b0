"""A best response as an integer program.

An opponent's turn is a *step*. Run the opponents once while the agent takes nothing. If the agent
has had k turns, it has taken at most k items more than that run has. So the pick at a step lies in
a *window*: the first k + 1 items on that opponent's list that the run had left. Each item of a
window may be taken at the step, or claimed there by the agent. Its other turns take leftovers.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import groupby, islice
from typing import NamedTuple

from seqalloc.base.errors import InputError
from seqalloc.milp.program import Program
from seqalloc.model.draft import free_turns, open_turns, refuse_shared_seats
from seqalloc.model.instance import Instance
from seqalloc.model.lineup import Lineup
from seqalloc.model.passes import never_passes
from seqalloc.model.rules import Board


class _Step(NamedTuple):
    own_turns: int
    """Those before the step."""
    window: list[str]


def refuse_other_rules(instance: Instance, agent: str) -> None:
    refuse_shared_seats(instance, "method 'milp'")
    board = Board(instance)
    opponents = [name for name in instance.agents if name != agent and board.turns_left[name]]
    present = {
        "seats": max(board.copies_left.values(), default=0) > 1,
        "clashes": bool(instance.clashes),
        "limits on opponents": any(map(instance.limits_of, opponents)),
    }
    if rules := [rule for rule, is_present in present.items() if is_present]:
        raise InputError(f"method 'milp' does not cover {' or '.join(rules)}", "use method 'auto'")


class Formulation:
    """`picks` has the item of each variable that gives the agent one, in the order of picking.

    `checkpoint` is called as the program grows, and may raise to end that.
    """

    def __init__(
        self, instance: Instance, agent: str, checkpoint: Callable[[Program], None] = lambda _: None
    ) -> None:
        self.program = Program()
        self.picks: dict[int, str] = {}
        self._instance, self._agent, self._board = instance, agent, Board(instance)
        self._open = dict.fromkeys(self._board.open_items(agent))
        self._ways_to_go: dict[str, list[int]] = defaultdict(list)
        self._ways_to_get: dict[str, list[int]] = defaultdict(list)
        self._values = instance.values_of(agent)
        self._lineup = instance.lineup or Lineup((), bench=1)
        self._surely_gone: set[str] = set()
        for own_turns, steps in groupby(self._steps(), key=lambda step: step.own_turns):
            for step in steps:
                self._add_step(step)
                checkpoint(self.program)
            self.program.require(self.picks, most=own_turns)
        for item in self._open:
            if item not in self._surely_gone:
                self._pick(item)
        for ways in self._ways_to_go.values():
            self.program.require(ways, most=1)
        self._add_turns_and_limits()
        self._add_slots()

    def _steps(self) -> Iterator[_Step]:
        instance, board = self._instance, self._board
        last_turn = max(free_turns(instance, self._agent), default=0)
        gone, own_turns = self._surely_gone, 0
        for turn in open_turns(instance):
            picker = instance.order[turn - 1]
            if picker == self._agent:
                own_turns += 1
            elif turn < last_turn:
                left = (item for item in instance.ranking_of(picker) if item not in gone)
                allowed = (item for item in left if not board.why_closed(picker, item))
                window = list(islice(allowed, own_turns + 1))
                gone.update(window[:1])
                yield _Step(own_turns, window)

    def _pick(self, item: str) -> int:
        variable = self.program.variable(self._lineup.bench * self._values[item])
        self.picks[variable] = item
        self._ways_to_get[item].append(variable)
        self._ways_to_go[item].append(variable)
        return variable

    def _add_step(self, step: _Step) -> None:
        """Each item of the window is gone after the step, or a better one is taken at it."""
        taken: list[int] = []
        for place, item in enumerate(step.window):
            if item in self._open and place < step.own_turns:
                self._pick(item)
            taken.append(self.program.variable())
            self.program.require([*self._ways_to_go[item], *taken], least=1)
            self._ways_to_go[item].append(taken[-1])
        may_pass = len(step.window) <= step.own_turns  # the list ends within the window
        self.program.require(taken, least=0 if may_pass else 1, most=1)

    def _add_turns_and_limits(self) -> None:
        """Unmet minimums keep turns back, and the agent's other picks share the rest."""
        turns, groups = self._board.turns_left[self._agent], self._instance.groups
        must_pick = never_passes(self._board, self._agent)
        self.program.require(self.picks, least=turns if must_pick else None, most=turns)
        held = Counter(map(groups.get, self._board.held[self._agent]))
        towards_minimums: list[int] = []
        for group, (minimum, maximum) in self._instance.limits_of(self._agent).items():
            picks = [each for each, item in self.picks.items() if groups.get(item) == group]
            if maximum is not None:
                self.program.require(picks, most=maximum - held[group])
            unmet = min(minimum - held[group], turns)
            met = [self.program.variable() for _ in range(unmet)]
            self.program.require(met, less=picks, most=0)
            towards_minimums += met
        spare_turns = max(0, turns - len(towards_minimums))
        self.program.require(self.picks, less=towards_minimums, most=spare_turns)

    def _add_slots(self) -> None:
        """Equal slots share their variables."""
        instance, lineup, held = self._instance, self._lineup, self._board.held[self._agent]
        self.program.constant = instance.utility(self._agent, ())
        self.program.constant += sum(lineup.bench * self._values[item] for item in held)
        kinds = list(zip(lineup.slots, lineup.weights, lineup.fallbacks, strict=True))
        seated: dict[int, list[int]] = {kinds.index(kind): [] for kind in kinds}
        for item in (*held, *self._open):
            groups = {instance.groups.get(item), *instance.eligible.get(item, ())}
            seats = []
            for slot, occupants in seated.items():
                fits = not groups.isdisjoint(lineup.slots[slot])
                if fits and (gain := lineup.gain(slot, self._values[item])) > 0:
                    seats.append(self.program.variable(gain))
                    occupants.append(seats[-1])
            if seats:
                ways = self._ways_to_get[item]
                self.program.require(seats, less=ways, most=1 if item in held else 0)
        for slot, occupants in seated.items():
            self.program.require(occupants, most=kinds.count(kinds[slot]))
