"""What an R script meets: names, fields, printing, warnings and refusals."""

import inspect
import pickle
import pkgutil
import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from smacofpy import ConvergenceWarning, SmacofError, cran, datasets
from tests.cran.samples import LABELS, N, asymmetric, frame, pairs, ratings, weights

DELTA = frame(pairs(1))
FIT = cran.mds(DELTA)


def test_every_name_is_documented_and_hidden_by_no_module():
    manual = (Path(__file__).parents[2] / "docs" / "cran.md").read_text(encoding="utf-8")
    assert [name for name in cran.__all__ if f"`{name}" not in manual] == []
    assert {module.name for module in pkgutil.iter_modules(cran.__path__)}.isdisjoint(cran.__all__)


def test_indscal_and_idioscal_take_the_arguments_of_smacofinddiff():
    general = dict(inspect.signature(cran.smacofIndDiff).parameters)
    del general["constraint"]
    for function in (cran.indscal, cran.idioscal):
        assert list(inspect.signature(function).parameters.values()) == list(general.values())


def test_fields_have_rs_names_shapes_and_labels():
    assert set(FIT) == set(
        "delta dhat confdist iord conf stress spp ndim weightmat resmat rss init model niter "  # noqa: SIM905
        "nobj type call".split()
    )
    assert list(FIT.conf.index) == list(FIT.dhat.labels) == list(FIT.spp.index) == LABELS
    assert (np.diff(FIT.delta[FIT.iord - 1]) >= 0).all()
    assert_allclose(FIT.resmat.fillna(0), cran.residuals(FIT) ** 2)
    assert list(cran.mds(pairs(1)).conf.index) == list(range(1, N + 1))
    assert cran.gravity(ratings(1))["co.occ"].shape == (N, N)
    with pytest.raises(AttributeError, match="no 'gspace': it holds delta"):
        _ = FIT.gspace


def test_a_dist_object_keeps_its_labels():
    turned = 9 - cran.as_dist(DELTA)
    assert list(cran.mds(turned).conf.index) == LABELS
    assert list(pickle.loads(pickle.dumps(np.sqrt(turned))).labels) == LABELS
    assert type(turned.max()) is np.float64
    assert type(turned[:3]) is np.ndarray
    assert str(turned).splitlines()[1].split() == ["B", f"{turned[0]:.1f}"]


def test_results_survive_pickling():
    again = pickle.loads(pickle.dumps(cran.indscal({"a": DELTA, "b": DELTA**2}, eps=1e-3)))
    assert again.conf.b.equals(again.conf[1])
    assert again.call.again().stress == again.stress


def test_principal_axes():
    conf = cran.mds(DELTA, 3, init=np.cos(np.arange(24.0) ** 2).reshape(N, 3), principal=True).conf
    products = (conf.T @ conf).to_numpy()
    assert_allclose(products, np.diag(np.sort(products.diagonal())[::-1]), atol=1e-10)


def test_printing(capsys):
    fit = cran.mds(DELTA, type="ord", verbose=True)
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) == fit.niter
    assert f"{fit.stress**2:.8f}" in lines[-1]
    assert cran.summary(fit) is None
    words = capsys.readouterr().out.split()
    assert words.index(f"{fit.conf.D1['A']:.4f}") < words.index(f"{fit.spp['A']:.2f}")
    assert f"Stress-1 value: {round(fit.stress, 3)}" in str(fit)
    with warnings.catch_warnings(action="ignore"):
        cran.permtest(object=FIT, nrep=3)
    assert capsys.readouterr().out.count("Permutation:") == 3


def test_a_refit_uses_the_values_that_the_fit_was_made_with():
    given = weights(1)
    fit = cran.mds(DELTA, weightmat=given)
    before = cran.jackmds(fit).loss
    given[:] = 1
    assert cran.jackmds(fit).loss == before != cran.jackmds(FIT).loss


@pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")
@pytest.mark.slow
def test_workers_change_no_number(monkeypatch):
    from joblib import parallel_config

    monkeypatch.setattr("smacofpy.cran.inference.refitting._VALUES_A_ROUND", 100)
    fit, found = cran.mds(DELTA, init="random", itmax=30), []
    for n_jobs, backend in ((None, "loky"), (2, "loky"), (3, "threading")):
        cran.set_seed(123)
        with parallel_config(backend):
            test = cran.permtest(fit, nrep=11, verbose=False, n_jobs=n_jobs)
            boot = cran.bootmds(fit, ratings(1), nrep=5, n_jobs=n_jobs)
        found.append([test.pval, *test.stressvec, *boot.stressvec, *cran.runif(1)])
    assert found[0] == found[1] == found[2]


@pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")
def test_permtest_repeats_the_call_of_any_other_fit():
    cran.set_seed(1)
    test = cran.permtest(cran.stress0(DELTA, FIT.conf), nrep=1, verbose=False)
    cran.set_seed(1)
    assert test.stressvec[0] == cran.stress0(cran.sample(FIT.delta), FIT.conf).stress


def test_data_sets_have_rs_forms():
    try:
        wish, helm, tests = map(cran.data, ("wish", "helm", "intelligence"))
    except datasets.DataUnavailable as error:
        pytest.skip(str(error))
    assert (wish.shape, len(wish.labels)) == ((66,), 12)
    assert helm["N2"] is helm[1]
    assert tests.shape == (8, 19)
    with warnings.catch_warnings(action="error"):
        assert cran.mds(cran.sim2diss(wish, 7)).stress == pytest.approx(0.2185333293, abs=1e-10)
    assert cran.jackmds(cran.mds(cran.data("kinshipdelta"))).stab == pytest.approx(0.89, abs=0.005)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cran.mds(asymmetric(1)), "lower triangle.*slide_vector"),
        (lambda: cran.mds(10 - DELTA), "similarities"),
        (lambda: cran.mds(DELTA, init=FIT.conf[::-1]), "init has the objects in another order"),
        (lambda: cran.mds(DELTA, weightmat=DELTA.iloc[::-1, ::-1]), "weightmat has the objects"),
        (lambda: cran.mds(DELTA, init="random", relax=True), "relax=True.*accelerate"),
        (lambda: cran.permtest(FIT, nrep=3), "pval is 0.*permutation_test"),
        (lambda: cran.permtest(cran.mds(DELTA, weightmat=1 / pairs(1)), nrep=3), "weights in"),
        (lambda: cran.Procrustes(FIT.conf + np.array([9, 0]), FIT.init**2), "not centred"),
        (lambda: cran.stress0(DELTA, FIT.conf, "mspline"), "fitted together"),
        (lambda: cran.sim2diss(pairs(1), "reverse"), "diagonal"),
        (lambda: cran.sim2diss([[1, -1], [-1, 1]], "rev"), "negative"),
        (lambda: cran.sim2diss([[1, 0], [0, 1]], "exp"), "huge"),
    ],
)
def test_a_harmful_oddity_is_named(call, message):
    cran.set_seed(1)
    with warnings.catch_warnings(record=True, action="always") as caught:
        call()
    assert any(
        w.category is cran.OddityWarning and re.search(message, str(w.message)) for w in caught
    )
    assert {w.filename for w in caught} == {__file__}


@pytest.mark.filterwarnings("error")
def test_ordinary_calls_are_silent(capsys):
    half = DELTA.where(np.tri(N, dtype=bool))
    for table in (half, half.T, half.fillna(0), DELTA + 0.01 * np.eye(N)):
        assert cran.mds(table, modulus=3).stress == FIT.stress
    assert cran.stress0(DELTA, FIT.conf, "ratio").stress == pytest.approx(FIT.stress, abs=1e-6)
    assert cran.Procrustes(FIT.conf, FIT.init).r > 0.9
    assert capsys.readouterr().out == ""


def test_refits_that_reach_itmax_are_counted():
    with pytest.warns(ConvergenceWarning, match="itmax=2"):
        fit = cran.mds(DELTA, itmax=2)
    with pytest.warns(ConvergenceWarning, match="8 of 8 fits"):
        cran.jackmds(fit)


RARE = np.c_[ratings(1)[:, :-1], np.arange(25) == 0]
CHAIN = np.abs(np.subtract.outer(range(N), range(N))) == 1


@pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")
@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cran.mds(DELTA.iloc[:3]), r"shape \(3, 8\)"),
        (lambda: cran.mds(-DELTA), "negative"),
        (lambda: cran.mds(DELTA, type="x"), "type is 'x'"),
        (lambda: cran.mds(DELTA, init=FIT.conf[1:]), r"needs \(8, 2\)"),
        (lambda: cran.mds(DELTA, weightmat=np.ones(3)), "covers 3 objects"),
        (lambda: cran.mds(DELTA, init=FIT), "init is a fit"),
        (lambda: cran.Procrustes(FIT, FIT), "X is a fit"),
        (lambda: cran.indscal(DELTA), "two or more"),
        (lambda: cran.indscal([DELTA, DELTA.iloc[1:, 1:]]), r"delta\[2\] has 7"),
        (lambda: cran.permtest(cran.indscal([DELTA, DELTA])), "three-way"),
        (lambda: cran.permtest(FIT, ratings(1)[:, 1:]), "7 columns"),
        (lambda: cran.bootmds(FIT, RARE), r"replicate \d+, column H of data is constant"),
        (lambda: cran.bootmds(FIT, ratings(1), alpha=1), "alpha is 1"),
        (lambda: cran.jackmds(cran.mds(DELTA, weightmat=CHAIN, itmax=2)), "without B"),
        (lambda: cran.jackmds(DELTA), "object is a DataFrame"),
        (lambda: cran.confEllipse(cran.mds(DELTA, type="interval")), "smacofpy.ellipses"),
        (lambda: cran.Procrustes(FIT.conf, FIT.conf[1:]), "8 rows and Y has 7"),
        (lambda: cran.biplotmds(FIT, np.arange(5)), "each of the fit's 8 objects"),
        (lambda: cran.biplotmds(FIT, {"one": np.ones(N)}), "one of extvar is constant"),
        (lambda: cran.sim2diss(DELTA), r"s\[A, .\] is .* from -1 to 1"),
        (lambda: cran.sim2diss(DELTA, "gaussian"), "Gaussian"),
        (lambda: cran.symdecomp(ratings(1)), "square"),
        (lambda: cran.transPrep([1, 2, 3], "nominalp"), "trans is 'nominalp'"),
        (lambda: cran.transPrep([1, 2, 3], "spline", 3), "3 distinct values"),
        (lambda: cran.transform([1, 2], cran.transPrep([1, 2, 3])), "Target must hold 3"),
        (lambda: cran.residuals(cran.symdecomp(DELTA)), "no method"),
        (lambda: cran.data("no such set"), "no data set"),
    ],
)
def test_refusals(call, message):
    cran.set_seed(1)
    with pytest.raises(SmacofError, match=message):
        call()


class TestMendedDefects:
    def test_unif_weights_use_midpoints_and_skip_gaps(self):
        delta = [1, 2, 2, 5, np.nan, 9]
        expected = 5 / 8 * np.array([0.5, 1, 1, 3.5, 0, 2])
        assert_allclose(cran.dissWeights(delta), expected)
        assert_allclose(
            cran.dissWeights(delta, "unifpower", power=1), expected * np.nan_to_num(delta)
        )

    def test_nearest_neighbours_are_other_present_objects(self):
        assert_array_equal(cran.dissWeights([0, np.nan, 3, 5, 4, 6], "knn", 1), [1, 0, 1, 1, 0, 0])

    def test_an_object_that_occurs_alone_has_no_weight(self):
        assert_array_equal(cran.gravity([[1, 1, 0], [0, 0, 1]], 0).weightmat, [1, 0, 0])

    def test_ranks_leave_gaps(self):
        assert_array_equal(cran.sim2diss([[3, np.nan, 1]], "ranks"), [[1, np.nan, 2]])

    def test_a_spline_without_interior_knots(self):
        x = np.arange(6.0)
        assert_allclose(cran.transform(x**2, cran.transPrep(x, "mspline", 0)).res, x**2, atol=1e-10)

    @pytest.mark.parametrize("trans", ["ordinalp", "ordinals"])
    def test_elements_without_weight_get_a_value_in_order(self, trans):
        res = cran.transform([1, 9, -3, 2, 4], cran.transPrep(range(5), trans), [1, 0, 0, 1, 1]).res
        assert (np.diff(res) >= 0).all()
        assert_array_equal(res[[0, 3, 4]], [1, 2, 4])

    def test_procrustes_pads_the_narrower_map(self):
        wide = pd.concat([FIT.conf, 0 * FIT.conf.D1], axis=1).iloc[:, ::-1]
        assert_allclose(cran.Procrustes(FIT.conf, 2 * wide).Yhat.iloc[:, :2], FIT.conf, atol=1e-12)

    @pytest.mark.filterwarnings("error")
    def test_no_asymmetry_gives_no_arrows(self):
        found = cran.driftVectors(DELTA)
        assert found.driftcoor.equals(found.fitsym.conf)
