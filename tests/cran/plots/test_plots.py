"""Each result's plot shows its numbers."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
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
    assert (ax.get_title(), ax.get_xlabel()) == ("$Map$", "across")
    assert_allclose(ax.get_xlim(), (-2.16, 2.16))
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
    assert_allclose(dots(fit.plot("stressplot")), np.c_[1 : N + 1, sorted(fit.spp)[::-1]])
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


def test_the_stress_plot_stands_upright():
    ax = FIT.plot("stressplot", xlim=(1, 6), ylim=(0, 50))
    assert_allclose([ax.get_xlim(), ax.get_ylim()], [(0.8, 6.2), (-2, 52)])
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Objects", "Stress Proportion (%)")
    assert ax.get_xticklabels()[0].get_text() == FIT.spp.idxmax()


def test_unfoldings_rows_and_columns_have_their_own_lines():
    fit = cran.unfolding(1 + ratings(1), itmax=3)
    ax = fit.plot("stressplot")
    assert dots(ax, 0)[:, 0].max() < dots(ax, 2)[:, 0].min()
    assert_allclose([line.get_ydata()[0] for line in ax.lines[:2]], [100 / 25, 100 / N])
    rows, columns = fit.plot("stressplot", ax=plt.subplots(1, 2)[1])
    assert (len(dots(rows)), len(dots(columns))) == (25, N)
    assert fit.plot("Shepard", shepard_x=ratings(1)).get_xlabel() == "Proximities"


def test_the_shepard_diagram_names_its_axis():
    assert FIT.plot("Shepard").get_xlabel() == "Dissimilarities"
    assert FIT.plot("Shepard", shepard_x=9 - DELTA).get_xlabel() == "Proximities"


def test_large_bubbles_leave_the_map_visible():
    small, large = (FIT.plot("bubble", bubscale=k).collections[0] for k in (1, 20))
    assert small.get_sizes().max() < large.get_sizes().max() < 45**2
    assert large.get_facecolor()[0, 3] < 0.2 < large.get_edgecolor()[0, 3]
    found = cran.icExplore(DELTA, 5)
    usual, doubled = (found.plot(cex_scale=k).collections[0].get_sizes().max() for k in (10, 20))
    assert doubled > 1.5 * usual


@pytest.mark.parametrize(
    ("kind", "field", "colour"), [("joint", "X", "red"), ("trans", "Y", "blue")]
)
def test_procrustes_gives_each_colour_to_its_configuration(kind, field, colour):
    match = cran.Procrustes(FIT.conf, 2 * FIT.init)
    ax = match.plot(kind, col_X="red", col_Y="blue", col_Yhat="black")
    for number, (name, expected) in enumerate([(field, colour), ("Yhat", "black")]):
        assert_allclose(dots(ax, number), match[name].iloc[:, :2])
        assert_allclose(ax.collections[number].get_facecolor()[0], to_rgba(expected))
        assert_allclose(ax.get_legend().legend_handles[number].get_color(), to_rgba(expected))


def test_the_jackknifes_legend():
    jack = cran.jackmds(FIT)
    assert jack.plot().get_legend() is None
    ax = jack.plot(legend=True, inset=(-0.2, 0.1), cex_legend=1.6)
    legend, ink = ax.get_legend(), ax.collections[0].get_facecolor()
    assert [(text.get_text(), text.get_fontsize()) for text in legend.texts] == [
        (label, 18) for label in LABELS
    ]
    assert_allclose([handle.get_color() for handle in legend.legend_handles], ink)
    assert_allclose(ax.collections[1].get_facecolor()[N : 2 * N], ink)
    assert len(np.unique(ink, axis=0)) == N
    assert_allclose(ax.transAxes.inverted().transform(legend.get_bbox_to_anchor().p0), (1.2, 0.9))


def test_plot_array_gives_each_subject_a_panel():
    fit = cran.indscal({"a": DELTA, "b": DELTA**2, "c": DELTA**3}, eps=1e-2)
    for shape, figures, grid in ((0, 1, (2, 2)), ((1, 2, 5), 2, (1, 2))):
        panels = fit.plot("Shepard", plot_array=shape)
        assert [ax.get_title() for ax in panels] == ["a", "b", "c"]
        assert len({ax.figure for ax in panels}) == figures
        assert panels[0].get_gridspec().get_geometry() == grid
    present = ~np.isnan(fit.delta[2])
    assert_allclose(dots(panels[2]), np.c_[fit.delta[2], fit.confdist[2]][present])
    own = plt.subplots(1, 3)[1]
    assert list(fit.plot("Shepard", plot_array=0, ax=own)) == list(own)
    with pytest.raises(SmacofError, match="3 panels"):
        fit.plot("Shepard", plot_array=0, ax=own[0])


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


def test_classes_take_their_colours_in_the_order_of_a_factors_levels():
    classes = pd.Series(pd.Categorical(list("azazazaz"), ["z", "a"]))
    ax = cran.svm_mdsplot(FIT, SVC().fit(FIT.conf, classes), classes, by=0.5, col=["red", "blue"])
    assert_allclose(ax.collections[0].get_facecolor()[:2], [to_rgba("blue"), to_rgba("red")])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cran.plot(FIT, "pie"), "plot_type is 'pie'"),
        (lambda: cran.plot(FIT, plot_dim=(0, 1)), "from 1 to 3"),
        (lambda: cran.plot(FIT, hull_conf=True), "pass a dict"),
        (lambda: cran.plot(FIT.conf), "plt.scatter"),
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
