"""Each result's plot shows its numbers."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.quiver import Quiver
from numpy.testing import assert_allclose
from scipy.stats import chi2
from sklearn.svm import SVC

from smacofpy import SmacofError, cran
from tests.cran.samples import LABELS, N, asymmetric, frame, pairs, ratings

pytestmark = pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")

DELTA = frame(pairs(1, missing=1))
FIT = cran.mds(DELTA, 3)


@pytest.fixture(autouse=True)
def _seeded_and_closed():
    cran.set_seed(1)
    yield
    plt.close("all")


def dots(ax, number=0):
    return np.asarray(ax.collections[number].get_offsets())


def only(ax, kind):
    (found,) = (c for c in ax.collections if type(c) is kind)
    return found


def test_rs_graphical_arguments():
    options = {
        "main": "$Map$",
        "xlab": "across",
        "xlim": (-2, 2),
        "pch": 17,
        "ylab": None,
        "asp": 1,
        "cex": 2,
    }
    ax = cran.plot(FIT, plot_dim=(3, 1), col=[1, "gray50"], **options)
    ax.figure.canvas.draw()
    assert_allclose(dots(ax), FIT.conf[["D3", "D1"]])
    assert (ax.get_title(), ax.get_xlabel(), ax.get_xlim()) == ("$Map$", "across", (-2, 2))
    assert_allclose(ax.collections[0].get_facecolor()[2:4, 0], [0, 0.5])
    assert [text.get_text() for text in ax.texts] == LABELS
    assert not cran.plot(FIT, label_conf={"label": False}).texts
    assert len(cran.plot(FIT, hull_conf={"hull": True, "ind": [0] * 6 + [1] * 2}).patches) == 2


@pytest.mark.parametrize(
    "fit", [FIT, cran.indscal([DELTA, DELTA**2], eps=1e-2)], ids=["one", "two"]
)
def test_plot_types(fit):
    delta, dhat, distances = (np.ravel(fit[name]) for name in ("delta", "dhat", "confdist"))
    present = ~np.isnan(delta)
    assert_allclose(dots(fit.plot("Shepard")), np.c_[delta, distances][present])
    assert_allclose(dots(fit.plot("res")), np.c_[dhat, distances][present])
    assert sum(bar.get_height() for bar in fit.plot("histogram").patches) == present.sum()
    assert fit.plot("stressplot").patches[0].get_width() == fit.spp.max()
    assert fit.plot("bubbleplot").collections[0].get_sizes().argmax() == fit.spp.argmax()


def test_ellipses_lie_where_their_formulas_say():
    boot, curved = cran.bootmds(FIT, ratings(1), nrep=6, alpha=0.1), cran.confEllipse(FIT)
    inverse = np.linalg.inv(boot.cov[2][1:, 1:])
    rows = [N + 2, 2 * N + 2]
    for ax, centres, form, level in (
        (boot.plot((2, 3)), boot.conf, inverse, chi2.ppf(0.9, 2)),
        (curved.plot(0.01, (2, 3)), curved.X, curved.h[np.ix_(rows, rows)], 0.02 * curved.s),
    ):
        z = only(ax, PolyCollection).get_paths()[2].vertices - centres.to_numpy()[2, 1:]
        assert_allclose(np.sum(z @ form * z, axis=1), level)


def test_arrows():
    drift, match = cran.driftVectors(asymmetric(1)), cran.Procrustes(FIT.conf, FIT.init)
    biplot = cran.biplotmds(FIT, ratings(1)[:3].T)
    for ax, expected in (
        (cran.plot(drift, adjust=2), 2 * (drift.driftcoor - drift.fitsym.conf)),
        (cran.plot(match, "transplot"), (match.Yhat - match.Y).iloc[:, :2]),
        (cran.plot(biplot, vecscale=0.5), 0.5 * cran.coef(biplot)[:2].T),
    ):
        assert_allclose(np.c_[only(ax, Quiver).U, only(ax, Quiver).V], expected, atol=1e-12)
    assert_allclose(dots(cran.plot(match), 1), match.Yhat.iloc[:, :2])


def test_resampling_and_starts():
    test = cran.permtest(FIT, nrep=5, verbose=False)
    curve, observed, _ = cran.plot(test).lines
    assert set(curve.get_xdata()) == set(test.stressvec)
    assert observed.get_xdata()[0] == FIT.stress
    jack, starts = cran.jackmds(FIT), cran.icExplore(DELTA, 5)
    assert_allclose(dots(cran.plot(jack), 1)[:N], jack.jackknife_conf[:, :2, 0])
    assert_allclose(dots(cran.plot(starts)), starts.conf)
    for result in (test, jack, starts):
        assert str(result).startswith("Call: ")


def test_one_dimension():
    line = cran.mds(DELTA, 1)
    tools = cran.jackmds(line), cran.confEllipse(line), cran.bootmds(line, ratings(1), nrep=3)
    for result in (line, *tools, cran.biplotmds(line, range(N))):
        assert not dots(cran.plot(result))[:, 1].any()


@pytest.mark.parametrize("columns", [["D3", "D1"], ["D1", "D2", "D3"]])
def test_a_classifiers_regions_hold_their_objects(columns):
    fit = cran.mds(DELTA, 3)
    fit.conf["D2"] = 0.0
    classes = np.where(fit.conf.D1 > fit.conf.D3, "right", "left")
    classifier = SVC(kernel="linear", C=1e4).fit(fit.conf[columns], classes)
    ax = cran.svm_mdsplot(fit, classifier, classes, plot_dim=(3, 1), col=["red", "blue"])
    image, (left, right, low, high) = ax.images[0].get_array(), ax.images[0].get_extent()
    for (x, y), name in zip(dots(ax), classes, strict=True):
        row, column = (y - low) / (high - low), (x - left) / (right - left)
        shade = image[int(row * image.shape[0]), int(column * image.shape[1])]
        assert_allclose(shade[:3], to_rgba("red" if name == "left" else "blue")[:3])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cran.plot(FIT, "pie"), "plot_type is 'pie'"),
        (lambda: cran.plot(FIT, plot_dim=(0, 1)), "from 1 to 3"),
        (lambda: cran.plot(FIT, hull_conf=True), "pass a dict"),
        (lambda: cran.plot(FIT, colour=2), "no option colour"),
        (lambda: cran.plot(FIT, col="blurple"), "'blurple' is unknown"),
        (lambda: cran.plot(cran.symdecomp(DELTA)), "has no plot"),
        (lambda: cran.svm_mdsplot(FIT, "svm", LABELS), "fitted classifier"),
        (lambda: cran.svm_mdsplot(FIT, SVC(), LABELS[1:]), "7 values"),
    ],
)
def test_refusals_leave_no_figure(call, message):
    with pytest.raises(SmacofError, match=message):
        call()
    assert not plt.get_fignums()
