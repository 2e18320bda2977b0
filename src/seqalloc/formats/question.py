"""A refusal that offers its answers as options."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from seqalloc.base.errors import InputError, flag

_MOST_OFFERED = 4


class Reply(NamedTuple):
    """What the input may mean, and the options to add that say so. Each has a list of values."""

    meaning: str
    options: Mapping[str, Sequence[str | bool]]

    @property
    def typed(self) -> str:
        return " ".join(flag(name, *values) for name, values in self.options.items())


class Question(InputError):
    """Input that could be read in more than one way."""

    def __init__(
        self, cause: str, answers: Sequence[Reply], file: str | None, line: int | None = None
    ) -> None:
        self.answers = list(answers)
        offers = [f"for {each.meaning}, use {each.typed}" for each in answers[:_MOST_OFFERED]]
        super().__init__(cause, "; ".join(offers), file=file, line=line)

    def __reduce__(self) -> tuple[type["Question"], tuple[object, ...]]:
        return Question, (self.cause, self.answers, self.file, self.line)
