"""A known draft in a random layout gives that draft or a question, and never another draft."""

from collections import Counter

from hypothesis import given, settings

import seqalloc
from seqalloc.base.errors import collected_notes
from seqalloc.formats.inspection import inspect_input
from seqalloc.formats.tables.saved import layout_text
from seqalloc.formats.text.source import Source
from tests.drafts import seeds
from tests.formats.layouts import outcome, written


@settings(max_examples=200)
@given(seeds)
def test_a_draft_is_read_or_one_of_the_answers_gives_it(seed):
    assert outcome(written(seed)) in ("read", "asked")


def test_most_drafts_are_read_without_a_question():
    """Half of the headers are nonsense, and ranks under bare names must be asked about."""
    outcomes = Counter((case.layout, outcome(case)) for case in map(written, range(300)))
    assert sum(count for (_, result), count in outcomes.items() if result == "read") >= 180
    for layout in ("choices", "packed", "values", "lists by column", "long values"):
        assert outcomes[layout, "read"] > 2 * outcomes[layout, "asked"]


@settings(max_examples=100)
@given(seeds)
def test_a_saved_layout_gives_the_same_draft_under_other_names_and_in_another_order(seed):
    texts = [text.encode() for text in written(seed).texts]
    sources = [Source(f"old{number}.csv", text) for number, text in enumerate(texts)]
    options = {}
    while (found := inspect_input(sources, options)).refusal:
        for name, values in found.refusal.answers[0].options.items():
            options[name] = [*options.get(name, ()), *values]
    layout = Source("layout.json", layout_text(found.files, options).encode())
    renamed = [Source(f"new{number}.csv", text) for number, text in enumerate(texts)]
    with collected_notes():
        assert seqalloc.load(renamed[::-1], layout=layout) == seqalloc.load(sources, **options)
