"""Jobs of many fits in the compiled driver and in its NumPy twin, against Python's driver."""

import threading
from functools import partial

import joblib
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import pdist

import smacofpy
from smacofpy import cran, mds
from smacofpy.engine.disparities.transformations import Transformation
from smacofpy.engine.solver import batch
from smacofpy.engine.solver.driver import Stopping
from smacofpy.resampling import sources
from smacofpy.runtime import compiling

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")]

RNG = np.random.default_rng
ROWS = RNG(0).normal(size=(60, 16)).cumsum(axis=1)
DELTA = pdist(RNG(1).normal(size=(24, 4)))
WEIGHTS = RNG(2).random(len(DELTA)).round(1)
KINDS = [
    {"type": "ratio"},
    {"type": "interval"},
    *({"type": "ordinal", "ties": ties} for ties in ("primary", "secondary", "tertiary")),
]


@pytest.fixture(autouse=True, params=["always", "never"], ids=["compiled", "stacked"])
def way(request, monkeypatch):
    monkeypatch.setenv("SMACOFPY_COMPILE", request.param)


only_compiled = pytest.mark.parametrize("way", ["always"], indirect=True)


@pytest.fixture
def both(monkeypatch):
    """A call's result from the batch, and from Python's driver."""

    def call(function):
        jobs, run_all = [], batch.run_all
        with monkeypatch.context() as patch:
            patch.setattr(batch, "run_all", lambda own: jobs.extend(own) or run_all(own))
            batched = function()
            count = len(jobs)
            patch.setattr(batch, "worth_batching", lambda *_: False)
            patch.setenv("SMACOFPY_COMPILE", "never")
            plain = function()
        assert len(jobs) == count > 0
        return batched, plain

    return call


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.get("ties", kind["type"]))
@pytest.mark.parametrize(
    ("delta", "weights", "ndim"),
    [
        (DELTA, None, 2),
        (DELTA.round(1), WEIGHTS, 3),
        (1 + DELTA.round(), None, 1),
        (np.where(WEIGHTS > 0.1, np.minimum(DELTA, 3), np.nan), None, 5),
        (np.ones_like(DELTA), None, 2),
    ],
    ids=["untied", "weighted", "ratings", "missing", "constant"],
)
def test_plain_iterates_and_starts_are_the_same(both, kind, delta, weights, ndim):
    options = {"weightmat": weights, "init": "random", "n_init": 1, "random_state": 7, "itmax": 30}
    compiled, plain = both(partial(mds, delta, ndim, **kind, **options))
    assert_allclose(compiled.starts, plain.starts, atol=1e-11)
    if plain.stress > 1e-6:
        assert_allclose(compiled.history, plain.history, atol=1e-11)
        assert_allclose(compiled.coordinates, plain.coordinates, atol=1e-9)
        assert_allclose(compiled.dhat, plain.dhat, atol=1e-9)
        assert compiled.converged == plain.converged


@pytest.mark.parametrize("kind", KINDS[:3], ids=["ratio", "interval", "ordinal"])
def test_accelerated_steps_are_the_same(both, kind):
    fit = partial(mds, DELTA, weightmat=WEIGHTS, accelerate=True, n_init=1, **kind)
    compiled, plain = both(partial(fit, itmax=15))
    assert_allclose(compiled.starts, plain.starts, atol=1e-9)
    compiled, plain = both(partial(fit, eps=1e-12))
    assert compiled.converged
    assert_allclose(compiled.stress, plain.stress, atol=1e-8)


@only_compiled
def test_a_long_fit_goes_on_across_calls(monkeypatch):
    fit = partial(mds, DELTA.round(1), type="ordinal", accelerate=True, n_init=40)
    whole = fit()
    monkeypatch.setattr(batch, "_PAIRS_A_CALL", 3 * (len(DELTA) + batch._ITERATION_OVERHEAD))
    assert_array_equal(fit().history, whole.history)


def test_threads_workers_and_batches_change_nothing(monkeypatch):
    fit = partial(mds, DELTA.round(1), type="ordinal", weightmat=WEIGHTS, accelerate=True)
    expected = fit(n_init=60).starts
    assert_array_equal(fit(n_init=40).starts, expected[:41])
    assert_array_equal(fit(n_init=60, n_jobs=3).starts, expected)
    with joblib.parallel_config("loky", max_nbytes=100):
        assert_array_equal(fit(n_init=60, n_jobs=2).starts, expected)
    for threads in ("1", "5"):
        monkeypatch.setenv("SMACOFPY_THREADS", threads)
        assert_array_equal(fit(n_init=60).starts, expected)


@only_compiled
def test_an_error_on_another_thread_is_the_one_raised(monkeypatch):
    run = batch._run

    def failing(bundle, stop):
        if threading.current_thread().name.startswith("smacofpy"):
            raise MemoryError
        stop.wait(60)
        return run(bundle, stop)

    monkeypatch.setenv("SMACOFPY_THREADS", "2")
    monkeypatch.setattr(batch, "_run", failing)
    with pytest.raises(MemoryError):
        mds(DELTA, n_init=50)


@pytest.mark.parametrize("ties", ["primary", "secondary"])
def test_jobs_of_any_mix_run_as_each_does_alone(ties):
    """Tables, dimensions, kinds of start and stopping rules differ; one start is a single point."""
    kind, rng = Transformation("ordinal", ties), RNG(8)
    tables = [
        batch.sorted_table(kind, DELTA.round(k), 3.0, WEIGHTS / WEIGHTS.mean()) for k in (0, 1, 9)
    ]
    jobs = [
        batch.Job(table, batch.Start(size * rng.normal(size=(24, ndim)), size > 1), stopping)
        for stopping in (Stopping(80, 1e-5), Stopping(500, 1e-13, accelerate=True))
        for ndim in (2, 3)
        for table in tables
        for size in (0, 1, 1e200)
    ]
    for job, run in zip(jobs, batch.run_all(jobs), strict=True):
        (alone,) = batch.run_all([job])
        assert_array_equal(run.losses, alone.losses)
        assert_array_equal(run.parameters, alone.parameters)
        assert run.status == alone.status
        assert np.isfinite(run.parameters).all()


@only_compiled
def test_a_loop_of_single_fits_comes_to_the_compiled_driver(monkeypatch):
    fit, bundles, run = partial(mds, DELTA, type="ordinal"), [], batch._run
    expected = fit()
    monkeypatch.setenv("SMACOFPY_COMPILE", "auto")
    monkeypatch.setattr(batch, "_run", lambda *given: bundles.append(1) or run(*given))
    monkeypatch.setattr(compiling, "_IMPORT_SECONDS", 0.0)
    monkeypatch.setattr(compiling.files, "names", lambda: marked)
    marked = {compiling._marker((batch._PURPOSE, ()))}
    compiling.forget()
    for _ in range(10):
        assert_allclose(fit().coordinates, expected.coordinates, atol=1e-10)
    assert 0 < len(bundles) < 10


def test_resampling_is_the_same(both):
    fit = mds(smacofpy.sim2diss(np.corrcoef(ROWS.T)), type="interval", principal=True)
    for call in (partial(smacofpy.jackknife, fit), partial(smacofpy.bootstrap, fit, ROWS)):
        compiled, plain = both(partial(call, n_resamples=10) if call.args[1:] else call)
        assert_allclose(compiled.replicate_stress, plain.replicate_stress, atol=1e-7)
        assert_allclose(compiled.replicates, plain.replicates, atol=1e-3)


def test_a_permutation_test_and_its_troubles_are_the_same(both):
    delta = pdist(RNG(3).normal(size=(7, 3)))
    delta[RNG(4).choice(21, 3, replace=False)] = np.nan
    fit = mds(delta, type="ordinal", n_init=1, itmax=40)
    compiled, plain = both(partial(smacofpy.permutation_test, fit, n_resamples=12))
    assert_allclose(compiled.replicate_stress, plain.replicate_stress, atol=1e-10)
    assert set(plain.problems["kind"]) == {"unconverged", "degenerate"}
    pd.testing.assert_frame_equal(compiled.problems, plain.problems)


def test_a_replicate_that_cannot_be_fitted_spoils_no_other(both):
    table = np.linalg.norm(ROWS.T[:8, None] - ROWS.T[:8], axis=2)
    table[:3, 4:] = table[4:, :3] = np.nan
    compiled, plain = both(partial(smacofpy.jackknife, mds(table)))
    assert list(compiled.problems.query("kind == 'impossible'").index) == [3]
    assert compiled.replicate_stress.index.equals(plain.replicate_stress.index)


def test_crans_tools_are_the_same(both):
    def seeded(function, *arguments, **options):
        cran.set_seed(1)
        return function(*arguments, nrep=4, **options)

    assert_allclose(*both(partial(seeded, cran.randomstress, 12, 2, type="ordinal")), atol=1e-11)
    compiled, plain = both(partial(seeded, cran.icExplore, DELTA, verbose=False))
    assert_allclose(compiled.stressvec, plain.stressvec, atol=1e-11)


@pytest.mark.parametrize("metric", ["pearson", "spearman"])
def test_quick_correlations_are_those_of_pandas(metric):
    rows = pd.DataFrame(ROWS[:, :6].round(1))
    rows[5] = np.r_[0.7, np.full(59, 0.1)]
    fit = mds(smacofpy.sim2diss(rows.corr(metric)))
    quick = sources.raw_source(fit, rows, metric)
    assert type(quick) is sources.Correlated
    slow = sources.Raw(fit, quick.table, quick.measure, "rows")
    draw = np.r_[0, RNG(5).integers(60, size=59)]
    assert_allclose(quick.drawn(draw).values, slow.drawn(draw).values, atol=1e-12)
    assert_allclose(quick.shuffled(RNG(6)).values, slow.shuffled(RNG(6)).values, atol=1e-12)
    for source in (quick, slow):
        with pytest.raises(smacofpy.SmacofError, match="connects these 2 groups"):
            source.drawn(np.arange(1, 60))
