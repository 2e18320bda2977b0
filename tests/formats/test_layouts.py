"""A known draft in a random layout gives that draft or a question, and never another draft."""

from hypothesis import given, settings

from tests.drafts import seeds
from tests.formats.layouts import outcome, written


@settings(max_examples=200)
@given(seeds)
def test_a_draft_is_read_or_one_of_the_answers_gives_it(seed):
    assert outcome(written(seed)) in ("read", "asked")
