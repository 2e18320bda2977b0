"""Whether an ADP comes from leagues of the lineup's format."""

from seqalloc.model.instance import Instance
from seqalloc.sports.depth import starting_slots
from seqalloc.sports.drafters import market_order
from seqalloc.sports.presets import sport_of

# The first 48 picks held 2 to 5 quarterbacks in the one-quarterback ADPs of 2018 to 2025. Where
# each of 12 teams starts two, nearly every team has its first by then.
_EARLY_PICKS = 48
_MOST_EARLY_QUARTERBACKS = 8


def market_misfit(draft: Instance) -> str | None:
    """A warning, if the lineup starts two quarterbacks and the ADP is for one, or the reverse."""
    if len(draft.market) < _EARLY_PICKS or sport_of(draft.groups.values()) != "nfl":
        return None
    slots = sum("QB" in slot for slot in starting_slots(draft.lineup))
    early = [draft.groups.get(item) for item in market_order(draft)[:_EARLY_PICKS]].count("QB")
    found = f"the ADP does not fit the lineup: it has {early} QB in its first {_EARLY_PICKS} picks"
    if slots > 1 and early <= _MOST_EARLY_QUARTERBACKS:
        return (
            f"{found}, as where teams start one. Yours may start {slots}, so quarterbacks will go "
            "sooner than the advice expects; use a superflex or two-quarterback ADP"
        )
    if slots == 1 and early > _MOST_EARLY_QUARTERBACKS:
        return (
            f"{found}, as where teams start two. Yours start one, so other players will go sooner "
            "than the advice expects; use a one-quarterback ADP, or add SUPERFLEX to the lineup"
        )
    return None
