"""The papers' models against the port, and against numerical gradients where a listing is wrong."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import approx_fprime
from scipy.spatial.distance import pdist, squareform

import smacofpy
from smacofpy.fitting import problem as problem_module
from smacofpy.port import anarchic, individual, power
from tests.models.problems import MODELS

pytestmark = pytest.mark.filterwarnings("ignore::smacofpy.ListingWarning")

TIGHT = {"eps": 1e-15, "itmax": 20_000}


def load(name):
    return smacofpy.datasets.load(name).to_numpy()


@pytest.fixture(params=["equal", "unequal"])
def weights(request):
    def make(n, symmetric=True):
        values = np.random.default_rng(0).uniform(0.5, 2, (n, n))
        values = values + values.T if symmetric else values
        return (1 - np.eye(n)) * (values if request.param == "unequal" else 1)

    return make


@pytest.mark.parametrize("constant", [0.0, 2.0])
@pytest.mark.parametrize("ndim", [1, 2])
def test_given_constant_takes_asmacofs_steps(constant, ndim, weights):
    delta, w = load("gruijter"), weights(9)
    start = anarchic.torgerson(delta, ndim)
    listed = anarchic.asmacof(delta, constant, w, ndim, start, itmax=5000, eps=1e-13)
    fit = smacofpy.additive_mds(delta, constant, ndim, weightmat=w, init=start, **TIGHT)
    assert_allclose(2 * fit.raw_stress, listed.stress, rtol=1e-10)
    assert_allclose(pdist(fit.coordinates), pdist(listed.x), atol=1e-4)


def test_estimated_constant_reaches_bsmacofs_solution(weights):
    delta, w = load("gruijter"), weights(9)
    start = anarchic.torgerson(np.sqrt(delta))
    listed = anarchic.bsmacof(delta, w, itmax=5000, eps=1e-13, xold=start)
    fit = smacofpy.additive_mds(delta, weightmat=w, init=start, init_constant=1, **TIGHT)
    assert_allclose([2 * fit.raw_stress, fit.constant], [listed.stress, listed.f], rtol=1e-6)


def test_nested_is_asmacof_once_a_dimension():
    delta = load("gruijter")
    start = anarchic.torgerson(delta, 1)
    first = anarchic.asmacof(delta, 0, p=1)
    second = anarchic.asmacof(delta, squareform(pdist(first.x)), p=1)
    fit = smacofpy.nested_mds(delta, init=np.c_[start, start], **TIGHT)
    assert_allclose(2 * fit.raw_stress, second.stress, rtol=1e-9)
    assert_allclose(fit.stage_stress**2 * np.sum(delta**2), [first.stress, second.stress])


@pytest.mark.parametrize(
    ("lambdas", "free"), [([[1, 0], [1, 1]], False), ([[1, 1, 0], [1, 1, 1]], True)]
)
def test_piecewise_takes_psmacofs_steps(lambdas, free, weights):
    delta, w, ndim = load("gruijter"), weights(9), len(lambdas[0])
    start = anarchic.torgerson(np.sqrt(delta), ndim)
    pattern = np.stack([delta < 6.35, delta >= 6.35], axis=2).astype(float)
    listed = anarchic.psmacof(
        delta, pattern, ndim, np.array(lambdas, float), start, w, 40, 0, do_lambda=free
    )
    with pytest.warns(smacofpy.ConvergenceWarning):
        fit = smacofpy.piecewise_mds(
            delta,
            delta >= 6.35,
            ndim,
            constraint="diagonal" if free else "fixed",
            cweights=lambdas,
            weightmat=w,
            init=start,
            itmax=40,
            eps=0,
        )
    assert_allclose(2 * fit.raw_stress, listed.stress, rtol=1e-9)
    assert_allclose(fit.group_weights, abs(listed.lambda_), atol=1e-8)
    assert_allclose(abs(fit.coordinates), abs(listed.x), atol=1e-7)


@pytest.mark.filterwarnings("ignore::smacofpy.ConvergenceWarning")
@pytest.mark.parametrize("name", ["slide_vector", "scaled_dimensions"])
def test_asymmetric_models_take_the_listings_steps(name, weights):
    delta, w = smacofpy.sim2diss(load("tea"), "switching"), weights(16, symmetric=False)
    start = anarchic.torgerson((delta + delta.T) / 2)
    listing = anarchic.ssmacof if name == "slide_vector" else anarchic.zsmacof
    listed = listing(delta, xold=start, w=w, itmax=60, eps=0)
    fit = getattr(smacofpy, name)(delta, weightmat=w, init=start, itmax=60, eps=0)
    assert_allclose(fit.raw_stress, listed.stress, rtol=1e-9)
    if name == "slide_vector":
        assert_allclose(abs(fit.slide), abs(listed.z), atol=1e-8)
        assert_allclose(abs(fit.coordinates), abs(listed.x), atol=1e-8)
    else:
        assert_allclose(fit.confdist, listed.d, atol=1e-8)


def subjects():
    return np.stack([frame.to_numpy() for frame in MODELS["idioscal"].data(1).values()])


def test_joint_indscal_reaches_ismacofs_solution():
    delta = subjects()
    start = anarchic.torgerson(delta.mean(axis=0))
    listed = anarchic.ismacof(np.moveaxis(delta, 0, 2), xold=start, itmax=20_000, eps=1e-14)
    fit = smacofpy.indscal(delta, init=start, normalize="joint", **TIGHT)
    assert_allclose(2 * fit.raw_stress, listed.stress, rtol=1e-9)
    assert_allclose(fit.sps, 100 * listed.svec / listed.stress, atol=1e-4)


def test_joint_idioscal_reaches_the_listings_solution():
    delta, start = subjects(), MODELS["idioscal"].start(1).to_numpy()
    listed = individual.smacofIDIOSCAL(
        [1 - np.eye(9)] * 3, list(delta), [np.eye(2)] * 3, start, 5000, 1e-14, False
    )
    fit = smacofpy.idioscal(delta, init=start, normalize="joint", **TIGHT)
    assert_allclose(fit.raw_stress, listed.s, rtol=1e-9)


@pytest.mark.parametrize(
    ("name", "scale", "interval"),
    [("ekman", None, (0, 4)), ("wish", "max", (0, 4)), ("gruijter", "range", (0, 4))],
)
def test_power_reaches_smacofpos_solution(name, scale, interval):
    delta = load(name)
    pairs = squareform(delta)
    low = pairs.min() if scale == "range" else 0
    prepared = squareform((pairs - low) / (pairs.max() - low))
    start = power.smacofPO(prepared, interval, itmax=1, verbose=False).x
    listed = power.smacofPO(prepared, interval, verbose=False)
    fit = smacofpy.power_mds(
        delta, interval=interval, scale=scale, init=start, init_power=2, **TIGHT
    )
    assert_allclose(2 * fit.raw_stress, listed.stress, rtol=1e-6)
    # The listing's search for the power stops within about 1e-4.
    assert_allclose(fit.power, listed.r, atol=3e-4)


def test_power_finds_an_exact_root():
    points = np.random.default_rng(0).normal(size=(10, 2))
    assert_allclose(smacofpy.power_mds(pdist(points) ** 2, **TIGHT).power, 0.5, atol=1e-5)


def test_power_at_the_end_of_its_interval_warns():
    with pytest.warns(smacofpy.DegenerateWarning, match="scale='max'"):
        assert smacofpy.power_mds(load("gruijter"), accelerate=True).power == 0


def test_marginal_function_and_its_derivative():
    fit = smacofpy.power_mds(load("ekman"), **TIGHT)
    curve = fit.marginal([1 - 1e-4, 1, 1 + 1e-4, fit.power, 3])
    raw, slope = curve.raw_stress.to_numpy(), curve.derivative.to_numpy()
    assert_allclose(slope[1], (raw[2] - raw[0]) / 2e-4, rtol=1e-5)
    assert_allclose(raw[1], smacofpy.mds(load("ekman"), **TIGHT).raw_stress)
    assert_allclose([raw[3], slope[3]], [fit.raw_stress, 0], atol=1e-6)
    assert fit.marginal().raw_stress.idxmin() == fit.power


def test_bounds_hold_and_tight_bounds_are_a_ratio_fit():
    delta = squareform(load("wish"))
    fit = smacofpy.mds(delta, bounds=(delta - 0.5, delta + 0.5), **TIGHT)
    table = fit.residuals()
    assert (abs(table.disparity - table.delta) <= 0.5 + 1e-12).all()
    ratio = smacofpy.mds(delta, **TIGHT)
    assert fit.raw_stress < ratio.raw_stress / 2
    assert_allclose(smacofpy.mds(delta, bounds=(delta, delta), **TIGHT).conf, ratio.conf, atol=1e-6)


def ratings(ndim, noise):
    """20 rows and 10 columns that unfold in ndim dimensions, and their true points."""
    rng = np.random.default_rng(2)
    points = rng.normal(size=(30, ndim))
    scales = rng.uniform(0.7, 1.3, (10, ndim))
    exact = np.linalg.norm((points[:20, None] - points[20:]) * scales, axis=2)
    return exact * np.exp(noise * rng.normal(size=exact.shape)), points


@pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")
@pytest.mark.parametrize("ndim", [1, 3])
@pytest.mark.parametrize("name", MODELS)
@pytest.mark.slow
def test_gradient_is_the_losss_and_vanishes_at_the_solution(name, ndim, monkeypatch):
    """With unequal weights, and in one dimension: where the listings go wrong or stop."""
    model, seen = MODELS[name], []
    iterate = problem_module.iterate

    def watch(evaluate, first, stopping):
        run = iterate(evaluate, first, stopping)
        seen.append((evaluate, first.update, run.parameters))
        return run

    monkeypatch.setattr(problem_module, "iterate", watch)
    monkeypatch.setattr("smacofpy.models.nested.iterate", watch)
    monkeypatch.setattr("smacofpy.fitting.projected.iterate", watch)
    options = {"weightmat": model.weights(2), "accelerate": True, "itmax": 1500, "eps": 1e-17}
    if name == "external":  # Where an ordinal variable has pooled values, the loss has a kink.
        options["constraint_type"] = "spline"
    data = model.data(2)
    if "unfolding" in model.traits and "fixed" not in model.traits and ndim == 3:
        # The usual table has 54 cells for 57 free parameters. Points drift, and rounding decides
        # whether a run ever finds a minimum.
        data, options["init"] = ratings(ndim, noise=0.05)
        options["weightmat"] = np.random.default_rng(2).uniform(0.3, 2, data.shape)
    model.fit(data, ndim=ndim, **options)
    evaluate, early, final = seen[-1]
    step = evaluate(early)
    free = step.gradient != 0

    def loss(values):
        parameters = early.copy()
        parameters[free] = values
        return evaluate(parameters).loss

    numerical = (
        approx_fprime(early[free], loss, 1e-6) + approx_fprime(early[free], loss, -1e-6)
    ) / 2
    assert_allclose(2 * step.gradient[free], numerical, atol=1e-6)
    assert np.abs(evaluate(final).gradient).max() < 1e-4


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_a_column_that_drifts_off_is_named(unit):
    delta, points = ratings(2, noise=0)
    options = {"init": unit * points, "accelerate": True, "eps": 1e-8}
    smacofpy.scaled_dimensions(unit * delta, **options)
    # Only an infinitely distant point, with a weight of 0, gives these distances.
    delta[:, 3] = np.hypot(points[:20, 0] - points[23, 0], 1.5)
    delta[0, 3] = np.nan
    with pytest.warns(smacofpy.DegenerateWarning, match="^column 3 drifted off the map"):
        fit = smacofpy.scaled_dimensions(unit * delta, **options)
    assert fit.converged
    assert fit.stress < 0.01


@pytest.mark.filterwarnings("error")
def test_the_teas_do_not_drift():
    assert smacofpy.scaled_dimensions(smacofpy.sim2diss(load("tea"), "switching")).converged


@pytest.mark.parametrize("seed", range(4))
def test_fixed_full_weights_come_back_as_given(seed):
    shears = np.array([[[1, 0.5], [0, 1]], [[1, 0], [-0.3, 2]]])
    delta = load("gruijter")
    fit = smacofpy.piecewise_mds(
        delta, delta > 6, constraint="fixed", cweights=shears, init="random", random_state=seed
    )
    assert_allclose(fit.cweights, shears, rtol=0)
    assert_allclose(np.sum((fit.delta - fit.confdist) ** 2), fit.raw_stress)
    assert_allclose(fit.inside.refitting.refit(init=fit).history[0], fit.stress, atol=1e-8)


def test_power_finds_an_exact_square_in_large_units():
    delta = 3 * pdist(np.random.default_rng(0).normal(size=(12, 2))) ** 0.5
    assert_allclose(smacofpy.power_mds(delta).power, 2, atol=1e-4)


@pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")
def test_tiny_degenerate_problems_stay_consistent():
    lower = np.array([[0, np.nan, np.nan], [3, 0, np.nan], [6, 4, 0]])
    assert smacofpy.slide_vector(lower, 1).stress < 1e-4
    options = {"constraint": "full", "weightmat": [2, 1, 2], "init": "random"}
    fit = smacofpy.piecewise_mds([2, 1, 1], [2, 0, 1], 1, **options)
    assert_allclose(fit.weightmat @ (fit.delta - fit.confdist) ** 2, fit.raw_stress, atol=1e-9)


def test_a_fit_of_other_subjects_gives_only_its_points_as_a_start():
    data = MODELS["indscal"].data(1)
    earlier, reordered = smacofpy.indscal(data, accelerate=True), dict(reversed(data.items()))
    resumed = smacofpy.indscal(reordered, init=earlier)
    assert_allclose(resumed.history, smacofpy.indscal(reordered, init=earlier.coordinates).history)
