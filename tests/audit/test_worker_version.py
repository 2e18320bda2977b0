import pytest

import seqalloc
from seqalloc import InputError, Instance, audit
from seqalloc.base import workers
from tests.study.cluster import two_worker_cluster

DRAFT = Instance(order="13221", rankings={"1": [*"abcde"], "2": [*"cbeda"], "3": [*"ebdca"]})


def test_a_worker_of_another_version_is_refused_at_the_start_or_when_it_joins(tmp_path):
    from distributed import Client

    with two_worker_cluster(tmp_path) as cluster, Client(cluster.address) as client:

        def pretend(version, chosen=None):
            client.run(
                lambda: setattr(__import__("seqalloc"), "__version__", version), workers=chosen
            )

        assert audit(DRAFT, scheduler=cluster.address) == audit(DRAFT)
        pretend("9.9", list(client.nthreads())[:1])
        with pytest.raises(
            InputError, match=f"has seqalloc 9.9, and this .*{seqalloc.__version__}"
        ):
            audit(DRAFT, scheduler=cluster.address)
        pretend(seqalloc.__version__)
        with (
            pytest.raises(InputError, match="has an older seqalloc"),
            workers.dask_cluster(cluster.address) as pool,
        ):
            pretend(None)
            list(pool.in_order(abs, [-1]))
