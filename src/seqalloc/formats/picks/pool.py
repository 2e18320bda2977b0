"""Which item a reported name is: one of the draft's, or one from outside its pool."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from types import MappingProxyType

from seqalloc.base.errors import InputError, quote
from seqalloc.formats.names import ItemFinder
from seqalloc.formats.options import Options
from seqalloc.formats.picks.mentions import MentionFinder
from seqalloc.formats.picks.reported import NEW, PASS, ReportedPick
from seqalloc.formats.picks.unlisted import checked_name, group_called
from seqalloc.formats.tables.join.matching import (
    aliases_of,
    near_misses,
    pair_up,
    position_agreement,
    team_agreement,
)
from seqalloc.formats.tables.logs import entry_of
from seqalloc.formats.tables.read.entries import Entry
from seqalloc.formats.tables.read.log import LogRow
from seqalloc.model.instance import Instance
from seqalloc.sports.positions import position_called
from seqalloc.sports.presets import sport_of
from seqalloc.sports.spellings import position_key

_MOST_CHOICES_LISTED = 5


@dataclass
class Identified:
    """What some rows report. Each row is in one of the three lists."""

    picks: list[ReportedPick] = field(default_factory=list)
    strangers: list[tuple[ReportedPick, Entry]] = field(default_factory=list)
    """Names that the pool lacks, with no `+` before them: unlisted picks, or mistakes."""
    faults: list[InputError] = field(default_factory=list)


class Pool:
    """The draft's items, with the real-world `teams` and the aliases that tell them apart.

    A sport's players are also found by short names, and among other words. Other items are found
    so only if the reading `is_previewed`, as `Algebra 2` may be no `Algebra`.
    """

    def __init__(
        self,
        draft: Instance,
        teams: Mapping[str, str],
        options: Options,
        is_previewed: bool = False,
        ids: Mapping[str, str] = MappingProxyType({}),
    ) -> None:
        self.draft, self.finder = draft, ItemFinder(draft.items)
        self.entries = {
            item: entry_of(item, draft, teams.get(item, ""), ids.get(item, ""))
            for item in draft.items
        }
        self._aliases = aliases_of(options)
        self._reads_loosely = is_previewed or sport_of(draft.groups.values()) is not None
        groups = [group for entry in self.entries.values() for group in entry.positions]
        self._groups = set(map(position_key, groups))
        own_teams = [entry.team for entry in self.entries.values()]
        self._mentions = MentionFinder(draft.items, self._aliases, groups, own_teams)

    def identify(self, rows: Sequence[LogRow]) -> Identified:
        entries = [self._entry_of(row) for row in rows]
        paired = pair_up(list(self.entries.values()), entries, self._aliases, is_one_to_one=False)
        found = Identified()
        for index, (row, entry) in enumerate(zip(rows, entries, strict=True)):
            pick = ReportedPick(None, row.turn, row.line, is_keeper=row.is_keeper, owner=row.owner)
            if row.name in self.entries and not (row.positions or row.team):
                found.picks.append(pick._replace(item=row.name))
            elif row.name in ("", PASS) and index not in paired:
                found.picks.append(pick)
            elif index in paired and not row.name.startswith(NEW):
                found.picks.append(pick._replace(item=self.draft.items[paired[index]]))
            else:
                try:
                    self._settle(pick, entry, found)
                except InputError as error:
                    found.faults.append(InputError(error.cause, error.remedy, line=row.line))
        return found

    def lookalikes(self, found: Identified) -> Iterable[tuple[Entry, Entry]]:
        """Items that no one has picked, each with a stranger whose name is like it."""
        picked = {pick.item for pick in found.picks}
        left = [entry for item, entry in self.entries.items() if item not in picked]
        unknown = [entry for _, entry in found.strangers if not self.finder.matches(entry.name)]
        return near_misses(left, unknown, is_typed=True) if unknown else ()

    def names_a_pick(self, text: str) -> bool:
        """Whether the text is a pass, or has a `+` or a listed player, even if not plainly one."""
        if text == PASS or text.startswith(NEW) or self._mentions.named(text):
            return True
        try:
            return self._mentions.mention_in(text) is not None
        except InputError:
            return True

    def name_within(self, text: str) -> str | None:
        """A listed player's name that is a part of the text, which is then no new name."""
        return self._mentions.name_within(text) if self._reads_loosely else None

    def is_details(self, line: str) -> bool:
        """Whether the line has a player's position and team alone."""
        return self._mentions.is_details(line) and not self.finder.matches(line)

    def _entry_of(self, row: LogRow) -> Entry:
        """`Running back` is RB. A word that neither a sport nor the pool has makes no namesake."""
        positions = row.positions
        if positions and self._groups.isdisjoint(map(position_key, positions)):
            known = tuple(filter(None, map(position_called, positions)))
            if known or self.finder.matches(row.name):
                positions = known
        return Entry(row.name, positions, row.team, lines=[row.line])

    def _settle(self, pick: ReportedPick, entry: Entry, found: Identified) -> None:
        """Add a pick whose name is not plainly one item's."""
        is_marked = entry.name.startswith(NEW) and not self.finder.matches(entry.name)
        if is_marked:
            entry = self._with_details(replace(entry, name=entry.name.removeprefix(NEW)))
        items = self._mentions.named(entry.name)
        if items or is_marked or not self._reads_loosely:
            item = self._best_fit(items, entry, may_have_moved=not is_marked)
        else:
            item, entry = self._mentioned(entry), self._with_details(entry)
        if item:
            found.picks.append(pick._replace(item=item))
            return
        has_namesake = bool(self.finder.matches(entry.name))
        unlisted = pick._replace(
            item=checked_name(entry.description if has_namesake else entry.name),
            is_unlisted=True,
            group=group_called(self.draft, entry.group),
        )
        if is_marked:
            found.picks.append(unlisted)
        else:
            found.strangers.append((unlisted, entry))

    def _mentioned(self, entry: Entry) -> str | None:
        mention = self._mentions.mention_in(entry.name)
        if mention is None:
            return None
        positions, team = entry.positions or mention.positions, entry.team or mention.team
        details = replace(entry, positions=positions, team=team)
        return self._best_fit(mention.items, details, may_have_moved=mention.is_full_name)

    def _with_details(self, entry: Entry) -> Entry:
        if entry.positions or entry.team:
            return replace(entry, name=entry.name.strip())
        name, positions, team = self._mentions.split_details(entry.name)
        return replace(entry, name=name, positions=positions, team=team)

    def _best_fit(self, items: Iterable[str], row: Entry, may_have_moved: bool) -> str | None:
        """The item that agrees best with the row's position and team. None if each is another."""
        fits = {}
        for item in items:
            position = position_agreement(self.entries[item], row)
            team = team_agreement(self.entries[item], row)
            has_other_position = position < 0 and team <= 0
            has_other_team = team < 0 and not may_have_moved
            if not (has_other_position or has_other_team):
                fits[item] = position + team
        best = [item for item, fit in fits.items() if fit == max(fits.values())]
        if len(best) > 1:
            choices = " or ".join(map(quote, best[:_MOST_CHOICES_LISTED]))
            cause = f"{quote(row.name)} in the picks fits {len(best)} items"
            raise InputError(cause, f"write {choices}")
        return next(iter(best), None)
