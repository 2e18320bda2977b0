import random

import numpy as np
from hypothesis import given

from seqalloc.engine.encoding import Encoding
from tests.drafts import random_mix, seeds


def arrays_of(encoding):
    start = [encoding.order, encoding.rankings, encoding.copies, encoding.closed]
    return [*start, encoding.group, *encoding.quotas, *encoding.clashes]


@given(seeds)
def test_an_advised_encoding_equals_a_fresh_one_and_leaves_its_source_alone(seed):
    rng = random.Random(seed)
    draft = random_mix(rng)
    draft = draft.replace(my_limits={draft.groups["g0"]: [rng.randint(0, 1), 1]})
    shared = Encoding(draft)
    np.testing.assert_equal(
        arrays_of(shared.advising("1")), arrays_of(Encoding(draft.advising("1")))
    )
    np.testing.assert_equal(arrays_of(shared), arrays_of(Encoding(draft)))
