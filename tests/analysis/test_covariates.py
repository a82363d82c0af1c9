import itertools

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import smacofpy
from smacofpy import SmacofError, SmacofWarning, covariates, weighted_averages
from tests.analysis.community import COUNTS, ENV, POINTS, SITES
from tests.models.problems import MODELS
from tests.plots.reading import notes


@pytest.fixture(scope="module")
def fit():
    return smacofpy.classical_mds(COUNTS, 3, metric="braycurtis")


@pytest.fixture
def ax():
    return Figure((8, 6), layout="constrained").add_subplot()


def test_a_seed_repeats_a_columns_p_value_whatever_stands_beside_it():
    whole = covariates(POINTS, ENV, random_state=4).pvalue
    assert whole["noise"] == covariates(POINTS, ENV.noise, random_state=4).pvalue["noise"]
    assert whole["noise"] != covariates(POINTS, ENV, random_state=5).pvalue["noise"]
    assert whole["moisture"] == 1 / 1000


def test_tied_shuffles_count():
    # One in three ways to pair four points is the given one.
    found = covariates([[0], [1], [10], [11]], {"side": list("aabb")}, n_resamples=3000)
    assert found.pvalue["side"] == pytest.approx(1 / 3, abs=0.03)


def test_strata_confine_the_shuffles():
    points, strata = [[0], [1], [10], [11]], [1, 2, 1, 2]
    # Of the four shuffles within these strata, two keep the pairs together.
    found = covariates(points, {"side": list("aabb")}, n_resamples=3000, strata=strata)
    assert found.pvalue["side"] == pytest.approx(1 / 2, abs=0.03)
    assert covariates(POINTS, ENV.use, strata=ENV.use).pvalue["use"] == 1


def test_strata_go_by_name_or_by_label_and_change_only_p_values():
    holes = ENV.assign(noise=ENV.noise.mask(ENV.index == "s2"))
    named, free = covariates(POINTS, holes, strata="use"), covariates(POINTS, holes)
    beside = covariates(POINTS, holes.drop(columns="use"), strata=ENV.use[::-1])
    assert named.table.equals(beside.table)
    assert named.r2.equals(free.r2.drop("use"))
    assert named.pvalue["noise"] != free.pvalue["noise"]
    assert "within 3 strata of use" in str(named.select("pH"))


def test_the_summary_says_which_axes_were_used_and_how_to_choose_others():
    assert "D1, D2 of the map's 3 axes (for others, pass dims=(0, 2)," in str(
        covariates(POINTS, ENV)
    )
    assert "covariates in D1, D2; p" in str(covariates(POINTS[["D1", "D2"]], ENV))


def test_a_missing_value_leaves_its_own_column_alone():
    holes = ENV.assign(pH=ENV.pH.mask(ENV.index == "s2"), use=ENV.use.mask(ENV.index == "s2"))
    found, without = covariates(POINTS, holes), covariates(POINTS.drop("s2"), ENV)
    assert found.table.objects.tolist() == [24, 23, 24, 23, 24]
    assert_allclose(found.r2[["pH", "use"]], without.r2[["pH", "use"]])
    assert found.r2["noise"] == covariates(POINTS, ENV).r2["noise"]
    with pytest.warns(SmacofWarning, match="no row for s2"):
        assert_allclose(covariates(POINTS, ENV.drop("s2")).r2, without.r2)


def test_kinds_of_column():
    days = pd.Timestamp("2020-01-01") + pd.to_timedelta(100 * ENV.moisture, "D")
    table = {"day": days, "wet": ENV.moisture > 0, "tiny": 1e-200 * ENV.moisture, "year": 2020}
    with pytest.warns(SmacofWarning, match=r"year \(one value.*id \(a category for each"):
        found = covariates(POINTS, table | {"id": ENV.index.to_series()})
    assert found.table.kind.tolist() == ["number", "categories", "number"]
    assert_allclose(found.r2[["day", "tiny"]], covariates(POINTS, ENV).r2["moisture"])
    assert list(found.centroids.loc["wet"].index) == ["False", "True"]
    assert "wet" in found._repr_html_()


def test_a_flat_dimension_gets_no_share_of_an_arrow():
    assert_allclose(covariates(POINTS.assign(D2=0.0), ENV.moisture).arrows, [[1, 0]], atol=1e-12)


@pytest.mark.filterwarnings("ignore::smacofpy.ConvergenceWarning")
def test_in_unfolding_a_table_describes_either_side():
    fit = MODELS["unfolding"].fit(MODELS["unfolding"].data(0), itmax=5)
    for side in (fit.row_coordinates, fit.column_coordinates):
        assert_allclose(covariates(fit, side[::-1]).arrows, np.eye(2), atol=1e-9)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: covariates(POINTS, ENV.rename(index="x{}".format)), "lacks the label s1"),
        (lambda: covariates(POINTS, ENV.to_numpy()[:5]), "covers 5 objects"),
        (lambda: covariates(POINTS, pd.concat([ENV, ENV[:1]])), "repeats the label s1"),
        (lambda: covariates(POINTS, "env.csv"), "must be a table"),
        (lambda: covariates(POINTS, ENV.assign(pH=np.inf)), r"table\[s1, pH\] is infinite"),
        (lambda: covariates(POINTS, ENV[[]].assign(year=1)), "no column can be related"),
        (lambda: covariates(POINTS, ENV, dims=(0, 3)), "from 0 to 2"),
        (lambda: covariates(POINTS, ENV).select("ph"), "among moisture, pH"),
        (lambda: covariates(POINTS, ENV, strata="block"), "strata is 'block': give one of moist"),
        (lambda: covariates(POINTS, ENV, strata=SITES), "a block of its own"),
        (lambda: covariates(POINTS, ENV, strata=[None, *ENV.use[1:]]), "missing for s1:"),
        (lambda: covariates(POINTS, ENV, strata=ENV), "strata has 5 columns"),
        (lambda: covariates(POINTS, ENV.use, strata="use"), "no other column"),
        (lambda: weighted_averages(POINTS, COUNTS - 1), "needs counts or shares"),
        (lambda: weighted_averages(POINTS, 0 * COUNTS), "all zero"),
    ],
)
def test_mistakes(call, message):
    with pytest.raises(SmacofError, match=message):
        call()


def test_a_column_of_zeros_has_no_score():
    with pytest.warns(SmacofWarning, match="no score for sp1:"):
        assert "sp1" not in weighted_averages(POINTS, COUNTS.assign(sp1=0)).index


def test_arrows_centroids_and_scores_are_drawn_with_labels_apart(fit, ax):
    found, scores = covariates(fit, ENV), weighted_averages(fit, COUNTS)
    found.select(found.pvalue < 0.1).plot(ax, scores=scores, groups=ENV.use, group_shape="hull")
    ax.figure.draw_without_rendering()
    labels = [label for label in ax.texts if label.get_visible()]
    names = {label.get_text(): np.array(label.xy) for label in labels}
    assert "noise" not in names
    assert_allclose(names["sp3"], scores.loc["sp3"][:2])
    assert_allclose(names["use: hay"], found.centroids.loc["use", "hay"])
    tips = np.array([names["moisture"], names["pH"]])
    wanted = found.arrows.mul(np.sqrt(found.r2), axis=0).loc[["moisture", "pH"]].to_numpy()
    assert_allclose(tips / np.linalg.norm(tips), wanted / np.linalg.norm(wanted), atol=1e-9)
    boxes = [label.get_window_extent() for label in labels]
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))
    assert ax.get_xlabel() == f"Dimension 1 ({fit.explained['D1']:.1%})"


@pytest.mark.parametrize("dims", [(2, 0), 1])
def test_a_table_is_fitted_in_the_dimensions_shown(fit, ax, dims):
    fit.plot(ax=ax, dims=dims, covariates=ENV[["moisture"]], labels=False)
    arrow = covariates(fit, ENV, dims=dims).arrows.loc["moisture"].to_numpy()
    tip = np.array(ax.texts[0].xy)[: len(arrow)]
    assert_allclose(tip / np.linalg.norm(tip), arrow)


def test_covariates_of_a_plain_table_of_points_are_drawn(ax):
    assert "owner: a" in [label.get_text() for label in covariates(POINTS, ENV).plot(ax).texts]


@pytest.mark.parametrize("shape", ["hull", "spider", "ellipse"])
def test_small_and_flat_groups_have_shapes_on_any_map(ax, shape):
    line = smacofpy.classical_mds(
        [[0, 0], [1, 1], [2, 2], [5, 0], [4, 3], [7, 7], [3, 9]], metric="euclidean"
    )
    line.plot("bubble", ax, groups=[*"aaabbc", None], group_shape=shape)
    drawn = [own for own in ax.collections if own.get_label() == f"_{shape}"]
    assert len(drawn) == 3
    assert all(np.isfinite(segment).all() for own in drawn for segment in own.get_segments())
    assert "area grows" in notes(ax)
    assert "group" in notes(ax)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"group_shape": "hull"}, "pass groups"),
        ({"group_shape": "blob", "groups": ENV.use}, "hull, spider, ellipse"),
        ({"group_shape": "hull", "groups": ENV.pH}, "groups that are categories"),
        ({"group_shape": "ellipse", "groups": ENV.use, "group_level": 95}, "between 0 and 1"),
        ({"group_level": 0.5}, "pass group_shape='ellipse'"),
        ({"scores": POINTS.iloc[:, :2]}, "scores has 2 columns"),
        ({"covariates": covariates(POINTS, ENV), "dims": (0, 2)}, "fit them with those dims"),
    ],
)
def test_mistakes_in_a_plot(fit, ax, options, message):
    with pytest.raises(SmacofError, match=message):
        fit.plot(ax=ax, **options)
    assert not ax.has_data()
