"""`unfolding` and `vector_model`, beyond what holds for every model."""

import json
import tracemalloc
import warnings

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist
from scipy.stats import rankdata

import smacofpy
from benchmarks.unfolding import SCALES, errors, simulated
from smacofpy import DegenerateWarning, SmacofError, cran, unfolding, vector_model
from smacofpy.data.inputs.directed import directed
from smacofpy.fitting.refitting import Refitting
from smacofpy.models.unfolding.options import Options
from smacofpy.models.unfolding.problem import Unfolding
from smacofpy.plots.kinds import kinds_for
from tests.datasets.support import command

pytestmark = pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")

TRUTH, DISTANCES = simulated(0, 20, 8, 0.15)
X, Y = TRUTH[:20], TRUTH[20:]
ITEMS = list("stuvwxyz")
RANKS = pd.DataFrame(rankdata(DISTANCES, axis=1), [f"r{k}" for k in range(20)], ITEMS)
RATINGS = pd.DataFrame(np.ceil(2 * DISTANCES), RANKS.index, ITEMS).mask(np.eye(20, 8) > 0)
BY_ROW = {"type": "ordinal", "conditionality": "row"}
KINDS = [
    {"conditionality": whose, **kind}
    for whose in ("unconditional", "row")
    for kind in (
        *({"type": name} for name in ("ratio", "interval", "ordinal", "mspline")),
        {"type": "ordinal", "ties": "secondary"},
    )
]
SHAPES = [
    {"circle": "row"},
    {"circle": "column"},
    {"fixed": "row", "fixed_coord": X + 5},
    {"fixed": "column", "fixed_coord": 100 * Y},
    {"fixed": "column", "fixed_coord": Y + 5, "circle": "row"},
]
EVERY = pytest.mark.parametrize("options", [*KINDS, *(BY_ROW | shape for shape in SHAPES)])


@pytest.mark.parametrize("scale", SCALES)
@pytest.mark.slow
def test_ideal_points_are_recovered_at_least_as_well_as_by_cran(scale):
    # By row, CRAN's takes up to 10,000 iterations. The benchmark lets it run to its end.
    samples = 3 if "conditionality" in SCALES[scale][1] else 8
    ours, theirs = errors(scale, rows=30, columns=10, noise=0.15, samples=samples, itmax=1000)
    assert ours <= theirs
    assert ours < 0.4


@EVERY
@pytest.mark.slow
def test_the_loss_falls_to_a_stationary_map(options):
    plain = unfolding(RATINGS, weightmat=RANKS, accelerate=False, itmax=40, **options)
    assert np.diff(plain.history).max() < 1e-13
    fit = unfolding(RATINGS, weightmat=RANKS, init=plain, eps=1e-14, **options)
    assert fit.converged
    again = unfolding(RATINGS, weightmat=RANKS, init=fit, **options)
    assert_allclose(again.history[0], fit.pstress, atol=1e-10)
    assert_allclose(again.coordinates, fit.coordinates, atol=1e-4 * fit.confdist.max())
    if options.get("fixed") != "row":
        # A row may have a better place than the local minimum that the fit found for it.
        gaps = (fit.place(RATINGS, RANKS) - fit.row_coordinates).abs().max(axis=1)
        assert (
            gaps.median()
            < (1e-4 if options["conditionality"] == "row" else 0.1) * fit.confdist.max()
        )


@pytest.mark.parametrize("kind", KINDS)
def test_the_gradient_is_that_of_the_loss(kind):
    problem = Unfolding(directed(RATINGS, RANKS, True), Options(penalty=0.3, **kind), None)
    move = 1e-6 * np.random.default_rng(1).normal(size=TRUTH.shape)
    above, below = problem.evaluate(TRUTH + move), problem.evaluate(TRUTH - move)
    slope = np.vdot(problem.evaluate(TRUTH).gradient, move)
    assert_allclose((above.loss - below.loss) / 4, slope, rtol=1e-5)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.slow
def test_units_and_origin_do_not_matter(kind):
    options = {"accelerate": False, "itmax": 30, **kind}
    fit = unfolding(RANKS, **options)
    other = unfolding((RANKS - (kind["type"] != "ratio")) / 1000, **options)
    assert_allclose([other.stress, other.pstress], [fit.stress, fit.pstress], atol=1e-9)
    assert_allclose(1000 * other.coordinates, fit.coordinates, atol=1e-7)


def test_a_ratio_fit_of_ranks_from_zero_points_to_an_ordinal_one():
    with pytest.warns(smacofpy.SmacofWarning, match="ranks from 0.*type='ordinal'"):
        unfolding(RANKS - 1, itmax=1)


def test_gaps_among_many_respondents_need_no_square_table():
    delta = np.random.default_rng(0).random((20_000, 4))
    delta[0, 0] = np.nan
    tracemalloc.start()
    vector_model(delta, itmax=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20_000**2 / 8


def test_an_ordinal_fit_uses_the_order_alone_and_bends():
    fit = unfolding(RANKS, **BY_ROW)
    assert_allclose(unfolding(np.exp(RANKS), **BY_ROW).pstress, fit.pstress)
    steps = np.diff(np.take_along_axis(fit.dhat, RANKS.to_numpy().argsort(axis=1), 1))
    assert steps.min() > 0
    assert np.median(steps.max(axis=1) / steps.min(axis=1)) > 2
    assert fit.stress < 0.8 * unfolding(RANKS, type="interval", conditionality="row").stress


def test_the_start_is_exact_for_distances_even_with_gaps():
    exact = cdist(X, Y + 1)
    assert unfolding(exact, itmax=1).stress < 1e-8
    assert unfolding(exact.T, itmax=1).stress < 1e-8
    holed = np.where(np.random.default_rng(0).random(exact.shape) < 0.2, np.nan, exact)
    assert unfolding(holed, eps=1e-16).stress < 1e-6


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.slow
def test_restrictions_hold_exactly(shape):
    fit = unfolding(RANKS, **BY_ROW, **shape)
    sides = {"row": fit.row_coordinates, "column": fit.column_coordinates}
    if "fixed" in shape:
        assert (sides[shape["fixed"]] == shape["fixed_coord"]).all(axis=None)
    if "circle" in shape:
        assert_allclose(cdist(sides[shape["circle"]], [fit.center]), fit.radius)
        assert_allclose(fit.plot(ax=Figure().add_subplot()).patches[0].radius, fit.radius)
    if shape.get("circle") == "row":
        assert_allclose(cdist(fit.place(9 - RANKS), [fit.center]), fit.radius)
    assert fit.row_correlations.mean() > 0.6
    if shape.get("fixed") == "row":
        assert smacofpy.jackknife(fit).spread[:20].max() < 1e-12
    with pytest.raises(SmacofError, match="on a circle or fixed"):
        smacofpy.ellipses(fit)


def test_fixed_points_and_a_pair_of_starts_go_by_label():
    rows, columns = pd.DataFrame(X, RANKS.index)[::-1], pd.DataFrame(Y, ITEMS)[::-1]
    fit = unfolding(cdist(X, Y) * 7 + 0 * RANKS, fixed="column", fixed_coord=columns, eps=1e-16)
    assert_allclose(fit.row_coordinates, X, atol=1e-5)
    assert unfolding(RANKS, init=(rows, columns)).stress == unfolding(RANKS, init=TRUTH).stress


def test_new_respondents_land_near_their_ideal_points():
    truth, distances = simulated(1, 80, 14, 0.05)
    ranks = rankdata(distances, axis=1)
    fit = unfolding(ranks[:60], fixed="column", fixed_coord=truth[80:], **BY_ROW)
    placed = fit.place(ranks[60:] - 1)
    assert np.median(np.linalg.norm(placed - truth[60:80], axis=1)) < 0.25
    assert_allclose(fit.place(ranks[63]), placed[3:4], atol=1e-6)
    with pytest.raises(SmacofError, match="has 2 usable"):
        fit.place([1, 2] + [np.nan] * 12)


@pytest.mark.parametrize(
    ("delta", "options", "message"),
    [
        (RANKS + 100, {}, "degenerate"),
        (np.tile(np.arange(8), (9, 1)), BY_ROW, "rows lie nearly at one point"),
        (RANKS.T.assign(idle=4.0).T, BY_ROW, "row idle are all equal"),
    ],
)
def test_a_map_that_says_nothing_warns(delta, options, message):
    with pytest.warns(DegenerateWarning, match=message):
        assert np.isfinite(unfolding(delta, **options).coordinates).all(axis=None)


@pytest.mark.parametrize("kind", KINDS)
def test_a_sound_map_does_not_warn(kind):
    with warnings.catch_warnings(action="error"):
        unfolding(RATINGS, **kind)


@pytest.mark.parametrize("fit", [lambda d: unfolding(d, **BY_ROW), vector_model])
def test_resampling_treats_the_rows_as_the_sample(fit, monkeypatch):
    fit, seen, refit = fit(RANKS), [], Refitting.refit

    def recording(self, data=None, **changes):
        seen.append(data.values)
        return refit(self, data, **changes)

    monkeypatch.setattr(Refitting, "refit", recording)
    drawn = smacofpy.bootstrap(fit, n_resamples=10)
    assert list(drawn.coordinates.index) == ITEMS
    assert 0 < drawn.standard_errors.mean(axis=None) < fit.column_coordinates.std().mean()
    assert {*map(tuple, seen[-1])} < {*map(tuple, RANKS.to_numpy())}
    shuffled = smacofpy.permutation_test(fit, n_resamples=4)
    assert (np.sort(seen[-1], axis=1) == np.arange(1, 9)).all()
    assert (shuffled.pvalue, shuffled.stress) == (0.2, fit.history[-1])


def test_ellipses_hold_the_disparities():
    regions = smacofpy.ellipses(unfolding(RANKS, **BY_ROW))
    assert len(regions.centers) == 28
    assert "disparities are held" in str(regions)


@pytest.mark.parametrize("ndim", [1, 3])
@pytest.mark.parametrize("fit", [lambda *a: unfolding(*a, **BY_ROW), vector_model])
@pytest.mark.slow
def test_every_plot_draws(fit, ndim):
    fit = fit(RATINGS, ndim)
    for kind in {*kinds_for(fit)} - {"procrustes", "stress_by_dimension"}:
        assert fit.plot(kind, Figure().add_subplot()).has_data()


def test_the_command_line_fits_both(tmp_path, capsys):
    RATINGS.to_csv(table := tmp_path / "t.csv")
    pd.DataFrame(Y, ITEMS, ["D1", "D2"]).to_csv(points := tmp_path / "y.csv")
    words = f"fit {table} --json --fixed-coord {points} --model".split()
    own = ["--type", "ordinal", "--conditionality", "row", "--fixed", "column"]
    found = json.loads(command(capsys, *words, "unfolding", *own)[1])
    assert_allclose(
        found["pstress"], unfolding(RATINGS, fixed="column", fixed_coord=Y, **BY_ROW).pstress
    )
    found = json.loads(command(capsys, *words, "vector", "--standardize-rows")[1])
    assert_allclose(found["vaf"], vector_model(RATINGS, fixed_coord=Y, standardize_rows=True).vaf)


@pytest.mark.parametrize("standardize", [False, True])
def test_vectors_are_crans_turned_towards_the_preferred(standardize):
    ours = vector_model(DISTANCES, standardize_rows=standardize)
    theirs = cran.vmu(DISTANCES, scale=standardize)
    assert_allclose(ours.vaf, theirs.VAF)
    signs = np.sign(np.sum(ours.column_coordinates.to_numpy() * theirs.conf_col.to_numpy(), axis=0))
    assert_allclose(ours.column_coordinates, theirs.conf_col * signs * np.sqrt(8 / 7))
    ratios = ours.row_coordinates.to_numpy() / (theirs.conf_row * signs).to_numpy()
    assert_allclose(ratios, -abs(ratios[0, 0]))
    assert_allclose(ours.place(DISTANCES + 3), ours.row_coordinates)


def test_vectors_fill_missing_cells_of_exact_data():
    exact = 20 - X @ Y.T
    fit = vector_model(np.where(np.eye(20, 8), np.nan, exact), eps=1e-22)
    fitted = fit.confdist - fit.confdist[:, :1]
    assert_allclose(np.corrcoef(fitted.ravel(), (exact - exact[:, :1]).ravel()), 1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: unfolding(RANKS, ties="tertiary"), "one of primary, secondary"),
        (lambda: unfolding(RANKS, conditionality="column"), "conditionality is"),
        (lambda: unfolding(RANKS, penalty=-1), "penalty is -1"),
        (lambda: unfolding(RANKS, fixed="row"), "pass both"),
        (lambda: unfolding(RANKS, fixed_coord=Y), "pass both"),
        (lambda: unfolding(RANKS, fixed="row", fixed_coord=Y), "covers 8 objects"),
        (lambda: unfolding(RANKS, 3, fixed="column", fixed_coord=Y), "2 columns, but ndim is 3"),
        (lambda: unfolding(RANKS, fixed="row", fixed_coord=X, circle="row"), "drop one"),
        (lambda: unfolding(RANKS, init=(X, Y[:, :1])), "number of columns"),
        (lambda: unfolding(np.ones((5, 4))), "holds no preference"),
        (lambda: unfolding(RANKS.assign(z=np.nan)), r"\{z\}"),
        (lambda: smacofpy.bootstrap(unfolding(RANKS, **SHAPES[3])), "those are fixed"),
        (lambda: smacofpy.ellipses(vector_model(RANKS)), "use bootstrap"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(SmacofError, match=message):
        call()
