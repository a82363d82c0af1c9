"""Standardizations and metrics, against vegan, scikit-learn and values worked out by hand."""

import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import pdist, squareform
from sklearn.metrics import pairwise_distances

import smacofpy as s
from smacofpy.data.feature_rows.features import feature_rows, from_features
from tests.vegan import answers

pytestmark = pytest.mark.filterwarnings("error::smacofpy.SmacofWarning")

SITES = ["ash", "bay", "cob", "dun", "elm", "fir", "gum", "hop"]
COUNTS = pd.DataFrame(
    [
        [9, 1, 0, 2, 0],
        [5, 4, 1, 0, 0],
        [0, 3, 8, 1, 3],
        [2, 7, 2, 6, 0],
        [6, 0, 5, 3, 1],
        [1, 1, 0, 0, 12],
        [0, 9, 4, 4, 2],
        [3, 0, 0, 8, 5],
    ],
    SITES,
    list("abcde"),
)
HOLED = COUNTS.mask(np.eye(8, 5, dtype=bool))
MIXED = pd.DataFrame(
    {
        "kind": ["sand", "clay", "sand", "peat"],
        "size": [3.1, 1.0, 7.2, 4.4],
        "wet": ["yes", "no", "no", "yes"],
    },
    SITES[:4],
)
GOWER = [0.7795699, 0.5537634, 0.4032258, 0.6666667, 0.8494624, 0.8172043]
DECOSTAND = {
    **{m: m for m in ("total", "max", "pa", "hellinger", "log", "rank", "standardize", "range")},
    **{m: m for m in ("normalize", "chi.square")},
    **{"presence": "pa", "ranks": "rank", "zscore": "standardize"},
}
VEGDIST = {
    **{m: m for m in ("bray", "manhattan", "euclidean", "gower", "mahalanobis", "chord")},
    **{m: m for m in ("hellinger", "chisq", "robust.aitchison")},
    **{"vegan.jaccard": "jaccard", "ruzicka": "jaccard", "vegan.canberra": "canberra"},
}


def distances(table, metric):
    return from_features(feature_rows(table, metric), metric).values


@pytest.fixture(scope="module")
def vegan():
    asked = {f"decostand {m}": f'decostand(x, "{m}")' for m in [*DECOSTAND.values(), "rclr"]}
    asked |= {f"vegdist {m}": f'vegdist(x, "{m}")' for m in VEGDIST.values()}
    asked |= {
        "wisconsin": "wisconsin(x)",
        "clr": 'decostand(x, "clr", pseudocount = 0.5)',
        "log of fractions": 'decostand(x / 7, "log")',
        "empty": "wisconsin(cbind(rbind(x, 0), 0))",
        "aitchison": 'vegdist(x + 1, "aitchison")',
        "binary": 'vegdist(x, "jaccard", binary = TRUE)',
        "gower with gaps": 'vegdist(cbind(holed, k = 1), "gower", na.rm = TRUE)',
    }
    return answers("features", asked, x=COUNTS, holed=HOLED)


@pytest.mark.parametrize("method", [*DECOSTAND, "rclr"])
@pytest.mark.slow
def test_standardize_is_decostand(vegan, method):
    found = s.standardize(COUNTS, method)
    assert_allclose(found, vegan[f"decostand {DECOSTAND.get(method, method)}"], atol=1e-13)
    assert (list(found.index), list(found.columns)) == (SITES, list("abcde"))


def test_other_standardizations(vegan):
    assert_allclose(s.standardize(COUNTS, "Wisconsin"), vegan["wisconsin"])
    assert_allclose(s.standardize(COUNTS, "CLR", pseudocount=0.5), vegan["clr"])
    assert_allclose(s.standardize(COUNTS / 7, "log"), vegan["log of fractions"])
    assert_allclose(s.standardize([[0, 4]], "sqrt"), [[0, 2]])
    assert_allclose(s.standardize([[0, np.e - 1]], "log1p"), [[0, 1]])
    assert_array_equal(s.standardize(np.full((3, 1), 0.1), "zscore"), np.zeros((3, 1)))
    with pytest.warns(s.SmacofWarning, match="row 8 is empty"):
        assert_allclose(s.standardize(np.pad(COUNTS, (0, 1)), "wisconsin"), vegan["empty"])


def test_standardize_returns_its_kind_and_changes_nothing():
    values = COUNTS.to_numpy(float)
    table = s.standardize(s.Table({"a": COUNTS, "b": 2 * COUNTS}, credit="c"), "total")
    assert (table.subjects, table.credit) == (["a", "b"], "c")
    assert_array_equal(s.standardize(values, "total"), table.frames["b"])
    assert_array_equal(values, COUNTS)
    assert s.standardize(COUNTS["a"], "max").equals(COUNTS["a"] / 9)


@pytest.mark.parametrize(
    ("table", "method", "more", "message"),
    [
        (COUNTS, "helinger", {}, "method is 'helinger', and must be one of total"),
        (COUNTS - 1, "total", {}, r"table\[ash, c\] is -1, but total is for counts"),
        (COUNTS, "clr", {}, r"table\[ash, c\] is 0.*pseudocount=1"),
        (COUNTS, "clr", {"pseudocount": -1}, "pseudocount is -1"),
        (COUNTS, "log", {"pseudocount": 1}, "pseudocount is for clr"),
        (HOLED, "max", {}, r"table\[ash, a\] is nan"),
        (MIXED, "zscore", {}, "'sand', not a number"),
    ],
)
def test_standardize_refuses(table, method, more, message):
    with pytest.raises(s.SmacofError, match=message):
        s.standardize(table, method, **more)


@pytest.mark.parametrize("metric", VEGDIST)
def test_metrics_are_vegdist(vegan, metric):
    assert_allclose(distances(COUNTS, metric), vegan[f"vegdist {VEGDIST[metric]}"], rtol=1e-12)


def test_other_metrics_of_vegan(vegan):
    assert_allclose(distances(COUNTS + 1, "aitchison"), vegan["aitchison"])
    assert_allclose(distances(s.standardize(COUNTS, "pa"), "jaccard"), vegan["binary"])
    assert_allclose(distances(HOLED.assign(k=1), "gower"), vegan["gower with gaps"])


@pytest.mark.parametrize("metric", ["jaccard", "canberra", "seuclidean", "cheb", "js"])
def test_scipys_names_keep_scipys_meaning(metric):
    assert_allclose(distances(COUNTS, metric), pdist(COUNTS.astype(float), metric))


@pytest.mark.parametrize(
    ("table", "metric"), [(COUNTS, "l1"), (COUNTS, "l2"), (HOLED, "nan_euclidean")]
)
def test_scikit_learns_names(table, metric):
    assert_allclose(squareform(distances(table, metric)), pairwise_distances(table, metric=metric))


@pytest.mark.parametrize(
    "metric", ["gower", "chisq", "mahalanobis", "vegan.canberra", "ruzicka", "nan_euclidean"]
)
def test_new_rows_are_measured_on_the_fitted_scales(metric):
    data = from_features(feature_rows(COUNTS, metric), metric)
    found = data.features.to(data.features.new_rows(COUNTS.iloc[2:4, ::-1]).values)
    assert_allclose(found, squareform(data.values)[2:4], atol=1e-14)


@pytest.mark.parametrize(
    "table",
    [
        MIXED,
        MIXED.to_numpy(),
        MIXED.to_numpy().tolist(),
        MIXED.convert_dtypes(),
        MIXED.assign(wet=MIXED.wet == "yes", kind=pd.Categorical([7, 1, 7, 2])),
        MIXED.assign(size=pd.to_datetime(MIXED["size"], unit="D", utc=True)),
    ],
)
def test_gower_of_mixed_columns(table):
    assert_allclose(distances(table, "gower"), GOWER, atol=5e-8)


def test_gower_of_ordered_categories_and_gaps():
    grade = pd.Categorical(["low", "high", "mid", None], ["low", "mid", "high"], ordered=True)
    table = pd.DataFrame({"grade": grade, "kind": ["p", None, "q", "r"]})
    assert_allclose(distances(table, "gower"), [1, 0.75, 1, 0.5, np.nan, 1])
    features = from_features(feature_rows(table, "gower"), "gower").features
    with pytest.raises(s.SmacofError, match="is top, which has no place in the order low, mid"):
        features.new_rows(["top", "p"])


@pytest.mark.parametrize("landmarks", [None, [0, 1, 2, 3]])
def test_a_gower_fit_places_mixed_rows_after_saving(tmp_path, landmarks):
    fit = s.mds(MIXED, metric="gower", landmarks=landmarks)
    fit.save(tmp_path / "f.smacof")
    new = pd.DataFrame({"wet": ["no", None], "kind": ["loam", "peat"], "size": [1.0, 4.4]})
    by_size = abs(new[["size"]].to_numpy() - MIXED["size"].to_numpy()) / 6.2
    by_hand = (by_size + np.array([[2, 1, 1, 2], [1, 1, 1, 0]])) / [[3], [2]]
    expected = s.mds(fit.delta).place(by_hand)
    for one in fit, s.load(tmp_path / "f.smacof"):
        assert_allclose(one.place(new), expected, atol=1e-9)
        assert_allclose(one.place(new.iloc[0]), expected[:1], atol=1e-9)
        assert_allclose(one.place(["loam", 1.0, "no"]), expected[:1], atol=1e-9)


def spread(one, other):
    return np.abs(one - other).max()


@pytest.mark.parametrize("landmarks", [None, 6])
def test_a_function_as_metric(tmp_path, landmarks):
    fit, named = (s.mds(COUNTS, metric=m, landmarks=landmarks) for m in (spread, "chebyshev"))
    new, path = COUNTS[:2] + 0.5, tmp_path / "f.smacof"
    assert fit.coordinates.equals(named.coordinates)
    assert fit.place(new).equals(named.place(new))
    fit.save(path)
    assert s.load(path, metric=spread).place(new).equals(named.place(new))
    assert s.load(path).coordinates.equals(fit.coordinates)
    with pytest.raises(s.SmacofError, match=r"function spread.*load\(path, metric="):
        s.load(path).place(new)
    with pytest.raises(s.SmacofError, match="for the first two rows"):
        s.load(path, metric=lambda one, other: 0.5)
    named.save(path)
    with pytest.raises(s.SmacofError, match="this has chebyshev"):
        s.load(path, metric=spread)


@pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")
def test_resampling_uses_the_fits_function():
    fits = (s.mds(COUNTS, metric=metric) for metric in (spread, "chebyshev"))
    one, other = (s.permutation_test(fit, COUNTS.T, n_resamples=3) for fit in fits)
    assert_array_equal(one.stress, other.stress)


@pytest.mark.parametrize(
    ("table", "metric", "message"),
    [
        (COUNTS - 1, "braycurtis", r"features\[ash, c\] is -1, but braycurtis compares counts"),
        (COUNTS - 1, "JS", "never negative"),
        (COUNTS, "aitchison", "is 0, which has no logarithm"),
        (COUNTS[:5], "mahalanobis", "more rows than columns.*5 rows of 5 columns"),
        (COUNTS, "bray curtis", "Is it braycurtis?"),
        (MIXED, "euclidean", "not a number.*metric='gower'"),
        (MIXED.assign(more=np.nan), "gower", "no values in column more"),
        (COUNTS, 2, "not a name or a function"),
        (COUNTS, lambda table: table, "must take two rows"),
        (COUNTS, lambda one, other: one - other, "must return one number"),
        (COUNTS, lambda one, other: other[0] - one[0], "rows ash and cob is -9"),
    ],
)
def test_unsuitable_tables_are_refused(table, metric, message):
    with pytest.raises(s.SmacofError, match=message):
        s.mds(table, metric=metric)


def test_new_rows_are_checked_too():
    with pytest.raises(s.SmacofError, match="never negative"):
        s.mds(COUNTS, metric="bray").place(COUNTS - 1)


@pytest.mark.parametrize(
    ("table", "metric", "message"),
    [
        (COUNTS / 13, "jaccard", "presence and absence.*proportions"),
        (COUNTS / 13, "dice", "proportions"),
        (COUNTS / 13, "hamming", "proportions"),
        (COUNTS.reindex([*SITES, "ivy"], fill_value=0), "bray", "row ivy is empty"),
        (COUNTS.reindex([*SITES, "ivy"], fill_value=0), "hellinger", "row ivy is empty"),
        (COUNTS.assign(c=COUNTS.c * 100), "euclidean", "column c outweighs.*seuclidean"),
        (COUNTS.assign(c=COUNTS.c * 100), "manhattan", "column c outweighs"),
        (COUNTS[:6], "mahalanobis", "all mahalanobis distances are equal"),
        (MIXED.assign(size=[1, 2, "n.d.", 4]), "gower", "size is taken as categories.*n.d."),
    ],
)
def test_doubtful_tables_are_warned_of(table, metric, message):
    with pytest.warns(s.SmacofWarning, match=message):
        distances(table, metric)


def test_several_empty_rows_are_named():
    with warnings.catch_warnings(action="ignore"), pytest.raises(s.SmacofError) as raised:
        s.mds(COUNTS.reindex([*SITES, "ivy", "yew"], fill_value=0), metric="braycurtis")
    assert "rows ivy, yew are empty" in str(raised.value)


def test_mahalanobis_is_independent_of_units_and_of_spare_columns():
    rows = np.random.default_rng(0).normal(size=(12, 3)) + 5
    expected = pdist(rows, "mahalanobis")
    sized = rows * [1e11, 1, 70]
    assert_allclose(distances(sized, "mahalanobis"), expected, rtol=1e-10)
    spare = np.c_[sized, np.full(12, 0.1), sized[:, 1] + sized[:, 2]]
    assert_allclose(distances(spare, "mahalanobis"), expected, rtol=1e-10)


@pytest.mark.parametrize(("count", "ndim"), [(5, 2), (6, 3)])
def test_too_few_objects_for_an_ordinal_map(count, ndim):
    with pytest.warns(s.DegenerateWarning) as seen:
        s.mds(COUNTS[:count], ndim, "ordinal", metric="braycurtis")
    assert str(seen[0].message).startswith(f"{count} objects with")


def test_enough_objects_and_twins_get_no_warning():
    assert s.mds(s.datasets.load("ekman"), type="ordinal").stress < 0.05
    for gap in 1e-15, 1e-6:
        assert s.mds([3, 3, 4, gap, 5, 5], type="ordinal").stress < 1e-6
