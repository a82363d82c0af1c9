from functools import cache

import numpy as np
import pandas as pd
import pytest
from matplotlib.axes import Axes
from scipy.spatial.distance import cdist, pdist, squareform

import smacofpy
from smacofpy import SmacofError
from smacofpy.plots.kinds import kinds_for
from tests.plots.reading import notes

pytestmark = pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")

RANDOM = np.random.default_rng(3)
X = pd.DataFrame(RANDOM.normal(size=(7, 3)), list("ABCDEFG"))
DELTA = pd.DataFrame(squareform(pdist(X)), X.index, X.index)
HOLED = DELTA.mask(DELTA.eq(DELTA.loc["A", "B"]))
SUBJECTS = {"ann": DELTA, "bo": DELTA**1.5, "cy": HOLED}
UPHILL = DELTA + np.triu(np.ones((7, 7)), 1)
FITS = {
    "ratio": lambda: smacofpy.mds(DELTA),
    "ordinal": lambda: smacofpy.mds(HOLED.round(1), type="ordinal"),
    "tertiary": lambda: smacofpy.mds(DELTA.round(), type="ordinal", ties="tertiary"),
    "line": lambda: smacofpy.mds(DELTA, 1),
    "perfect": lambda: smacofpy.mds([1, 3, 2], 1),
    "bounds": lambda: smacofpy.mds(DELTA, bounds=(0.95 * DELTA, 1.05 * DELTA), itmax=20),
    "landmarks": lambda: smacofpy.mds(RANDOM.normal(size=(150, 3)), landmarks=8, itmax=20),
    "indscal": lambda: smacofpy.indscal(SUBJECTS, itmax=20),
    "idioscal": lambda: smacofpy.idioscal(SUBJECTS, 1, "ordinal", itmax=10),
    "additive": lambda: smacofpy.additive_mds(DELTA, itmax=20),
    "nested": lambda: smacofpy.nested_mds(DELTA, itmax=20),
    "piecewise": lambda: smacofpy.piecewise_mds(HOLED, DELTA > 2.5, itmax=20),
    "slide": lambda: smacofpy.slide_vector(UPHILL, itmax=20),
    "slide line": lambda: smacofpy.slide_vector(UPHILL, 1, itmax=20),
    "scaled": lambda: smacofpy.scaled_dimensions(UPHILL, itmax=20),
    "unfolding": lambda: smacofpy.scaled_dimensions(cdist(X, X[:4] + 1), itmax=20),
    "power": lambda: smacofpy.power_mds(DELTA / 5, itmax=20),
    "power stress": lambda: smacofpy.power_stress(DELTA, 2, 2, -1, type="interval", itmax=20),
    "robust": lambda: smacofpy.robust_mds(DELTA, itmax=20),
}


@cache
def fitted(name):
    return FITS[name]()


def dots(ax, number=0):
    return np.asarray(ax.collections[number].get_offsets())


@pytest.mark.parametrize("name", FITS)
@pytest.mark.slow
def test_every_kind_draws_finite_data_for_every_model(ax, name):
    fit = fitted(name)
    options = {
        "procrustes": {"other": fit.coordinates**3},
        "marginal": {"powers": [1, 2]},
        "stress_by_dimension": {"max_ndim": 2},
    }
    for kind in kinds_for(fit):
        own = ax.figure.add_subplot()
        assert fit.plot(kind, own, **options.get(kind, {})) is own
        assert own.has_data(), kind
        assert np.isfinite(own.dataLim.get_points()).all(), kind


def test_a_new_figure_shows_the_coordinates(ax):
    made = fitted("ratio").plot()
    assert isinstance(made, Axes)
    assert np.array_equal(dots(made), fitted("ratio").coordinates)
    assert [label.get_text() for label in made.texts] == list("ABCDEFG")


def test_a_subjects_own_space(ax):
    fit = fitted("indscal")
    fit.plot(ax=ax, subject="bo")
    assert np.allclose(dots(ax), fit.coordinates * fit.subject_weights.loc["bo"])


def test_landmark_and_unfolding_maps_show_every_point(ax):
    assert len(dots(fitted("landmarks").plot(ax=ax))) == 150
    fit = fitted("unfolding")
    both = fit.plot(ax=ax.figure.add_subplot())
    assert np.array_equal(dots(both, 0), fit.row_coordinates)
    assert np.array_equal(dots(both, 1), fit.column_coordinates)


@pytest.mark.parametrize("name", ["ordinal", "slide", "unfolding"])
def test_shepard_shows_the_observed_pairs_and_their_disparities(ax, name):
    table = fitted(name).residuals()
    fitted(name).plot("Shepard", ax)
    assert sorted(dots(ax).tolist()) == sorted(table[["delta", "distance"]].to_numpy().tolist())
    curve = ax.lines[0].get_xydata()
    assert curve.tolist() == sorted(table[["delta", "disparity"]].to_numpy().tolist())


def test_shepard_curves_of_subjects_powers_and_tertiary_ties(ax):
    def curves(name, **options):
        own = fitted(name).plot("shepard", ax.figure.add_subplot(), **options)
        return [line.get_xydata().T for line in own.lines]

    assert len(curves("indscal")) == 3
    ((delta, _),) = curves("indscal", subject="cy")
    assert len(delta) == 20
    ((delta, dhat),) = curves("power")
    assert np.allclose(dhat, delta ** fitted("power").power)
    ((_, dhat),) = curves("tertiary")
    assert np.allclose(dhat, fitted("tertiary").residuals().groupby("delta").disparity.mean())


def test_a_sample_says_so_and_still_names_the_worst_pair(ax):
    fit = fitted("ratio")
    worst = fit.residuals().iloc[0]
    fit.plot("resplot", ax, max_pairs=4, worst=1)
    assert len(dots(ax)) == 4
    assert "4 of 21 pairs" in notes(ax)
    assert dots(ax, 1).tolist() == [[worst.disparity, worst.distance]]
    assert ax.texts[0].get_text() == f"{worst['first']}, {worst['second']}"


def test_stress_per_point_is_worst_first(ax):
    worst = fitted("ratio").spp.nlargest(4)
    fitted("ratio").plot("stressplot", ax, worst=4)
    assert [bar.get_width() for bar in ax.patches] == worst.tolist()
    assert [label.get_text() for label in ax.get_yticklabels()] == worst.index.tolist()


def test_histogram_counts_weights(ax):
    smacofpy.mds(DELTA, weightmat=DELTA).plot("histogram", ax)
    assert sum(bar.get_height() for bar in ax.patches) == pytest.approx(pdist(X).sum())


@pytest.mark.parametrize(
    ("name", "kind", "options", "expected"),
    [
        ("ratio", "convergence", {}, lambda fit: fit.history),
        ("ratio", "stress by dimension", {}, smacofpy.stress_by_dimension),
        ("power", "marginal", {"powers": [1, 2]}, lambda fit: fit.marginal([1, 2]).raw_stress),
    ],
)
def test_curves(ax, name, kind, options, expected):
    fitted(name).plot(kind, ax, **options)
    assert np.array_equal(ax.lines[0].get_ydata(), expected(fitted(name)))


def test_subject_weights(ax):
    fit = fitted("indscal")
    assert np.array_equal(dots(fit.plot("subject_weights", ax)), fit.subject_weights)


@pytest.mark.parametrize("rise", [1.0, 0.01])
def test_the_arrow_is_the_slide_vector_times_what_the_note_says(ax, rise):
    x = X.to_numpy()[:, :2]
    fit = smacofpy.slide_vector(cdist(x + rise, x) * (1 - np.eye(7)))
    arrow = fit.plot("slide_vector", ax).texts[-1]
    factor = 1 if rise == 1 else int(notes(ax).partition("vector, ")[2].split()[0])
    assert np.allclose(arrow.xy, factor * fit.slide)
    assert np.hypot(*arrow.xy) > 0.3


def test_procrustes_joins_shared_labels(ax):
    fit = fitted("ratio")
    other = 3 * fit.coordinates.iloc[::-1, ::-1].rename({"A": "new"})
    fit.plot("procrustes", ax, other=other)
    links = np.array(ax.collections[2].get_segments())
    assert links.shape == (6, 2, 2)
    assert np.allclose(links[:, 0], links[:, 1])
    assert [label.get_text() for label in ax.texts] == [*"ABCDEFG", "new"]


@pytest.mark.parametrize(
    ("kind", "options", "message"),
    [
        ("pie", {}, "must be one of configuration, bubble, shepard"),
        (
            "marginal",
            {},
            "needs a fit from minkowski_mds, power_mds, power_stress, and this one is from mds",
        ),
        ("subject_weights", {}, "needs a fit from idioscal, indscal, piecewise_mds"),
        ("confplot", {"colour": "red"}, "no option colour; it takes dims, groups"),
        ("configuration", {"subject": "ann"}, "this fit has one table"),
        ("configuration", {"color": ["red", "blue"]}, "or a list of 7"),
        ("configuration", {"size": "big"}, "size must be"),
        ("procrustes", {}, "needs other="),
        ("shepard", {"max_pairs": 0}, "max_pairs is 0"),
        ("shepard", {"ax": [1]}, "ax is a list"),
    ],
)
def test_mistakes_leave_no_empty_figure(ax, kind, options, message):
    from matplotlib import pyplot

    before = pyplot.get_fignums()
    with pytest.raises(SmacofError, match=message):
        fitted("ratio").plot(kind, **options)
    assert pyplot.get_fignums() == before
