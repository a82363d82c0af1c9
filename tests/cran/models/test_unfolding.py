"""``unfolding``, ``vmu`` and ``fitCircle`` beyond the recorded cases."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

from smacofpy import DegenerateWarning, SmacofError, cran
from tests.cran.models import plain_unfolding

pytestmark = pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")

RNG = np.random.default_rng(3)
X, Y = RNG.normal([0.4, 0], size=(9, 2)), RNG.normal([0, 0.6], size=(7, 2))
RATINGS = np.ceil(2.5 * cdist(X, Y) * np.exp(0.2 * RNG.normal(size=(9, 7))))
FROM_ZERO = RATINGS - RATINGS.min()
HOLED = np.where(np.isin(np.arange(63), [2, 17, 40]).reshape(9, 7), np.nan, RATINGS)
WEIGHTS = RNG.uniform(0.3, 3, (9, 7)) * (np.arange(63).reshape(9, 7) % 19 != 5)
FRAME = pd.DataFrame(HOLED, list("ABCDEFGHI"), list("tuvwxyz"))
KINDS = [
    *({"type": name} for name in ("ratio", "interval", "ordinal", "mspline")),
    {"type": "ordinal", "ties": "secondary"},
    {"type": "mspline", "spline_degree": 1, "spline_intKnots": 0},
    {"type": "mspline", "spline_degree": 3, "spline_intKnots": 6},
]
SHAPES = [
    {"ndim": 1},
    {"ndim": 3, "lambda_": 0.9, "omega": 0.2},
    {"init": (-X, Y)},
    {"circle": "row"},
    {"fixed": "row", "fixed_coord": X},
    {"fixed": "column", "fixed_coord": Y, "init": (X, -Y)},
    {"fixed": "column", "fixed_coord": Y, "circle": "row"},
]


def assert_follows_the_page(delta, **options):
    ours, theirs = cran.unfolding(delta, **options), plain_unfolding.unfolding(delta, **options)
    points = np.vstack([ours.conf_row, ours.conf_col])
    if not {"init", "fixed"} & set(options):
        points *= np.sign(np.sum(points * theirs["points"], axis=0))
    assert ours.niter == theirs["niter"]
    assert_allclose([ours.stress, ours.pstress], [theirs["stress"], theirs["pstress"]], atol=1e-8)
    assert_allclose(points, theirs["points"], atol=1e-8)
    assert_allclose(ours.dhat.where(ours.weightmat > 0), theirs["dhat"], atol=1e-8)
    assert_array_equal(ours.dhat.isna(), np.isnan(delta))


@pytest.mark.parametrize("conditionality", ["unconditional", "row"])
@pytest.mark.parametrize("kind", KINDS, ids=str)
@pytest.mark.slow
def test_every_transformation_follows_the_page(kind, conditionality):
    options = {"conditionality": conditionality, "itmax": 40, **kind}
    assert_follows_the_page(HOLED, weightmat=WEIGHTS, **options)


@pytest.mark.parametrize("shape", range(len(SHAPES)))
def test_every_restriction_follows_the_page(shape):
    assert_follows_the_page(HOLED, weightmat=WEIGHTS, type="ordinal", itmax=130, **SHAPES[shape])
    assert_follows_the_page(RATINGS, itmax=130, **SHAPES[shape])


@pytest.mark.slow
def test_wide_tables_zeros_and_the_compiled_kernel_follow_the_page(monkeypatch):
    assert_follows_the_page(HOLED.T, weightmat=WEIGHTS.T, type="interval", itmax=130)
    assert_follows_the_page(FROM_ZERO.T, type="ordinal", itmax=130)
    assert_follows_the_page(100 * RATINGS, conditionality="row", itmax=20)
    monkeypatch.setenv("SMACOFPY_COMPILE", "always")
    for ties in ("primary", "secondary"):
        options = {"type": "ordinal", "ties": ties, "conditionality": "row", "itmax": 40}
        assert_follows_the_page(HOLED, weightmat=WEIGHTS, **options)


def test_shifting_the_fixed_side_shifts_the_map():
    one, other = (cran.unfolding(RATINGS, fixed="column", fixed_coord=f) for f in (Y, Y + 9))
    assert_allclose(one.confdist, other.confdist, atol=1e-10)
    assert np.ptp(other.conf_col.to_numpy() / (Y + 9)) < 1e-10


def test_fields_have_rs_names_and_meanings(capsys):
    fit = cran.smacofRect(FRAME, type="ord", verbose=True, itmax=3)
    assert capsys.readouterr().out.count("Iteration") == 3
    assert (fit.nind, fit.nobj, fit.trans, fit.conditionality) == (9, 7, "ordinalp", "matrix")
    assert (list(fit.conf_col.index), list(fit.conf_col)) == (list("tuvwxyz"), ["D1", "D2"])
    assert cran.residuals(fit).equals(fit.dhat - fit.confdist)
    for table in (fit.obsdiss, fit.dhat):
        assert (np.diff(table.to_numpy().ravel("F")[fit.iord[0] - 1][:-3]) >= -1e-12).all()
    by_row = cran.prefscal(RATINGS, conditionality="row")
    assert_array_equal(by_row.iord, RATINGS.argsort(axis=1, kind="stable") + 1)
    cran.summary(pickle.loads(pickle.dumps(fit)))
    assert "Object configuration (columns)" in capsys.readouterr().out
    assert f"Stress-1 value: {round(fit.stress, 6)}" in str(fit)


@pytest.mark.parametrize("method", ["rows", "full"])
def test_permutations_move_weights_with_their_cells_on_any_number_of_workers(method):
    from joblib import parallel_config

    fit = cran.unfolding(HOLED, weightmat=WEIGHTS, init=(X, Y), itmax=10)
    cran.set_seed(5)
    with parallel_config("threading"):
        test = cran.permtest(fit, method_dat=method, nrep=3, verbose=False, n_jobs=2)
    cran.set_seed(5)
    for stress, congruences in zip(test.stressvec, test.congmat, strict=True):
        if method == "rows":
            order = np.array([cran.sample(7) - 1 for _ in range(9)])
            delta, weights = (np.take_along_axis(t, order, 1) for t in (HOLED, WEIGHTS))
        else:
            order = cran.sample(63) - 1
            delta, weights = (t.T.ravel()[order].reshape(7, 9).T for t in (HOLED, WEIGHTS))
        again = cran.unfolding(delta, weightmat=weights, init=(X, Y), itmax=10)
        assert_allclose([stress, *congruences], [again.stress, *again.congvec])
    assert test.nobj == 9


@pytest.mark.parametrize(
    ("delta", "options", "message"),
    [
        (FROM_ZERO, {"type": "ordinal"}, "holds a 0.*Add 1"),
        (FROM_ZERO + 1e-4, {"type": "ordinal", "conditionality": "row"}, "of 9 rows.*froze"),
        (RATINGS / 1e6, {"type": "interval"}, "as small as eps"),
        (RATINGS, {"conditionality": "row"}, "no factors of their own"),
        (RATINGS, {"init": (X, 3 * Y)}, "rescales the two parts of init"),
        (RATINGS, {"fixed_coord": Y}, "ignores fixed_coord"),
        (RATINGS, {"fixed": "column", "fixed_coord": Y + 2, "circle": "row"}, "on the origin"),
    ],
)
def test_a_harmful_oddity_is_named(delta, options, message):
    with pytest.warns(cran.OddityWarning, match=message):
        cran.unfolding(delta, itmax=20, **options)


def test_only_a_degenerate_fit_warns():
    with warnings.catch_warnings(action="error"):
        cran.unfolding(RATINGS)
    with pytest.warns(DegenerateWarning, match="smacofpy.unfolding"):
        cran.unfolding(RATINGS, type="interval", omega=0, itmax=300)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cran.unfolding([*RATINGS, [2] * 7], conditionality="row"), "row 10 of delta is c"),
        (lambda: cran.unfolding(np.ones((4, 3))), "delta is constant"),
        (lambda: cran.unfolding(FRAME, weightmat=-WEIGHTS), r"weightmat is -.* for \(A, t\)"),
        (lambda: cran.unfolding(FRAME.assign(z=np.nan)), r"\{z\}"),
        (lambda: cran.unfolding(RATINGS, weightmat=WEIGHTS.T), r"shape \(7, 9\)"),
        (lambda: cran.unfolding(RATINGS, init=X), "a list of two"),
        (lambda: cran.unfolding(RATINGS, init=(0 * X, Y)), "no spread"),
        (lambda: cran.unfolding(RATINGS, fixed="column"), "pass that side's points"),
        (lambda: cran.unfolding(RATINGS, fixed="column", fixed_coord=X), r"needs \(7, 2\)"),
        (lambda: cran.unfolding(RATINGS, fixed="row", fixed_coord=X, circle="row"), "both 'row'"),
        (lambda: cran.unfolding(RATINGS, ties="tertiary"), "primary, secondary"),
        (lambda: cran.unfolding(RATINGS, ndim=8), "ndim is 8"),
        (lambda: cran.vmu(FRAME), r"delta\[A, v\] is nan.*vector_model"),
        (lambda: cran.vmu([*RATINGS, [2] * 7], scale=True), "row 10 of delta is constant"),
        (lambda: cran.vmu(RATINGS, col_coord=X), r"needs \(7, 2\)"),
        (lambda: cran.fitCircle([0, 1, 2, 5], [1, 3, 5, 11]), "straight line"),
        (lambda: cran.fitCircle([0, 1], [1, 3]), "at least 3"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(SmacofError, match=message):
        call()


@pytest.mark.parametrize("ndim", [1, 3])
def test_vmu_is_the_best_table_of_its_rank(ndim):
    fit, centred = cran.vmu(RATINGS, ndim), RATINGS - RATINGS.mean(axis=1, keepdims=True)
    squares = np.linalg.eigvalsh(centred.T @ centred)[::-1]
    assert_allclose(
        np.sum((centred - (fit.conf_row @ fit.conf_col.T).values) ** 2), squares[ndim:].sum()
    )
    assert_allclose(fit.VAF, squares[:ndim].sum() / squares.sum())
    assert_allclose(np.atleast_2d(np.cov(fit.conf_col.T)), np.eye(ndim), atol=1e-12)


def test_fitcircle_minimises_pratts_loss_on_a_distant_arc():
    angles = np.linspace(-0.6, 0.9, 12)
    x, y = 2 * np.array([np.cos(angles), np.sin(angles)]) + 0.03 * RNG.normal(size=(2, 12))
    best = minimize(
        lambda c: np.sum(((x - c[0]) ** 2 + (y - c[1]) ** 2 - c[2] ** 2) ** 2) / c[2] ** 2,
        [0, 0, 2],
        method="Nelder-Mead",
        options={"xatol": 1e-10, "fatol": 1e-16},
    )
    circle = cran.fitCircle(x + 1e6, y)
    assert_allclose([circle.cx - 1e6, circle.cy, circle.radius], best.x, atol=1e-6)


def test_plots():
    def drawn(result, *arguments, **options):
        return cran.plot(result, *arguments, ax=Figure().add_subplot(), **options)

    fit = cran.unfolding(FRAME, type="ordinal", conditionality="row", itmax=5)
    rows, columns = drawn(fit, plot_dim=(2, 1), col_rows=3).collections[:2]
    assert_allclose(rows.get_offsets(), fit.conf_row[["D2", "D1"]])
    assert_allclose(columns.get_offsets(), fit.conf_col[["D2", "D1"]])
    assert len(drawn(fit, what="columns").collections[0].get_offsets()) == 7
    lines = drawn(fit, "Shepard", shepard_x=9 - FRAME, col_dhat="red").lines
    assert [tuple(line.get_color()) for line in lines] == [(1, 0, 0, 1)] * 9
    assert len(drawn(fit, "stressplot", what="rows").get_xticks()) == 9
    assert drawn(fit, "resplot").has_data()
    assert drawn(fit, "histogram").has_data()
    vectors = cran.vmu(RATINGS)
    assert_allclose(drawn(vectors, col=[1, 2]).collections[1].get_offsets(), vectors.conf_col)
    assert_allclose(drawn(cran.fitCircle([1, 7, 1], [1, 1, 9])).patches[0].radius, 5)
