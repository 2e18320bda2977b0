"""Refusing, by name, the rules that a question does not cover."""

from collections.abc import Mapping

from seqalloc.base.errors import InputError
from seqalloc.model.instance import Instance


def has_seats(instance: Instance) -> bool:
    return any(count > 1 for count in instance.seats.values())


def refuse_rules(claim: str, rules: Mapping[str, object]) -> None:
    """`rules` has something true for each rule that the draft has."""
    if found := [name for name, is_there in rules.items() if is_there]:
        remedy = "leave those out" if len(found) > 1 else "leave that out"
        raise InputError(f"{claim} with {' or '.join(found)}", remedy)
