"""Resampling and random starts on a Dask cluster that listens on this machine's loopback alone."""

from functools import partial

import joblib
import pandas as pd
import psutil
import pytest
from numpy.random import default_rng

import smacofpy
from smacofpy.engine.solver import batch
from tests.resampling.bootstrap_coverage import rows

pytestmark = pytest.mark.slow

distributed = pytest.importorskip("distributed", reason="Dask is an extra: smacofpy[dask]")


@pytest.fixture
def client(tmp_path):
    with (
        distributed.LocalCluster(
            host="127.0.0.1",
            protocol="tcp://",
            n_workers=2,
            threads_per_worker=2,
            dashboard_address=None,
            # The scheduler serves HTTP even without a dashboard, by default on a fixed port.
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=tmp_path,
        ) as cluster,
        distributed.Client(cluster) as connected,
    ):
        yield connected


def test_the_same_calls_give_the_same_results_on_dask_workers(client, monkeypatch):
    processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
    sockets = [socket for process in processes for socket in process.net_connections()]
    assert {s.laddr.ip for s in sockets if s.status == psutil.CONN_LISTEN} == {"127.0.0.1"}

    fit, data = rows(default_rng(0), 60)
    # Each call, what to compare, and how many fits it makes before it hands out work.
    calls = [
        (partial(smacofpy.jackknife, fit), "replicates", 1),
        (partial(smacofpy.bootstrap, fit, data, n_resamples=12), "replicates", 1),
        (partial(smacofpy.permutation_test, fit, n_resamples=12), "replicate_stress", 0),
        (partial(smacofpy.mds, fit.delta, n_init=6), "starts", 0),
    ]
    here, run_all = [], batch.run_all
    monkeypatch.setattr(batch, "run_all", lambda jobs: here.extend(jobs) or run_all(jobs))

    def executed():
        return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())

    for call, field, own_fits in calls:
        expected, before = getattr(call(), field), executed()
        assert len(here) > 6
        here.clear()
        with joblib.parallel_config(backend="dask"):
            found = getattr(call(), field)
        assert len(here) == own_fits
        assert executed() > before
        pd.testing.assert_frame_equal(pd.DataFrame(found), pd.DataFrame(expected), check_exact=True)
