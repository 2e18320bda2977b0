import warnings

import pytest

import seqalloc
from seqalloc.formats.text.source import Source


class Reader:
    """Loads texts or bytes as files, and keeps the notes of the last load."""

    notes = ""

    def __call__(self, *contents, name="draft.csv", **options):
        names = [name, *(f"more{number}.csv" for number in range(1, len(contents)))]
        data = [each.encode() if isinstance(each, str) else each for each in contents]
        return self.paths(*map(Source, names, data), **options)

    def paths(self, *paths, **options):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            instance = seqalloc.load(*paths, **options)
        self.notes = "\n".join(str(warning.message) for warning in caught)
        return instance

    def refusal(self, *contents, **options):
        with pytest.raises(seqalloc.InputError) as refused:
            self(*contents, **options)
        assert "\n" not in str(refused.value)
        return str(refused.value)


@pytest.fixture
def read():
    return Reader()
