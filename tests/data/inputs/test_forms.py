"""Every accepted form gives the same fit, and every unusable one a message with its cause."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.spatial.distance import squareform

import smacofpy
from smacofpy import SmacofError, Table, mds
from tests.models.problems import GROUPS, LABELS, MODELS, N, each

DATA, WEIGHTS = MODELS["ratio"].data(0), MODELS["ratio"].weights(0)
VALUES = DATA.to_numpy()
UPPER = np.triu(np.ones((N, N), bool))


def changed(value, frame=DATA):
    frame = frame.copy() if isinstance(value, float) else frame.astype(object)
    frame.loc["B", "E"] = frame.loc["E", "B"] = value
    return frame


FORMS = {
    "array": VALUES,
    "fortran": np.asfortranarray(VALUES),
    "lists": VALUES.tolist(),
    "condensed": squareform(VALUES),
    "series": pd.Series(squareform(VALUES)),
    "lower": DATA.mask(UPPER),
    "upper": DATA.mask(UPPER.T),
    "masked": np.ma.masked_array(VALUES + 9 * UPPER, UPPER),
    "nullable": DATA.mask(UPPER).astype("Float64"),
    "columns shuffled": DATA.iloc[:, ::-1],
    "only rows labelled": pd.DataFrame(VALUES, LABELS),
    "only columns labelled": pd.DataFrame(VALUES, None, LABELS),
    "numbers against text": pd.DataFrame(VALUES, range(10, 19), list(map(str, range(10, 19)))),
    "rounded diagonal": VALUES - 1e-16 * np.eye(N),
    "table": Table({"only": DATA}),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_one_table(form):
    assert_allclose(mds(FORMS[form]).conf, mds(DATA).conf, atol=1e-12)


def test_forms_of_weights():
    expected = mds(DATA, weightmat=WEIGHTS).conf
    infinite_diagonal = WEIGHTS + np.diag(np.full(N, np.inf))
    for weights in (WEIGHTS.iloc[::-1], WEIGHTS.to_numpy(), squareform(WEIGHTS), infinite_diagonal):
        assert_allclose(mds(DATA, weightmat=weights).conf, expected, atol=1e-12)
    assert_allclose(mds(Table({"a": DATA}, {"a": WEIGHTS})).conf, expected, atol=1e-12)


@pytest.mark.slow
def test_forms_of_subjects():
    data, weights = MODELS["identity"].data(0), MODELS["identity"].weights(0)
    expected = smacofpy.idioscal(data, weightmat=weights).gspace
    stacked = np.stack(list(data.values())), np.stack(list(weights.values()))
    for delta, weightmat in [
        stacked,
        (list(data.values()), list(weights.values())),
        ([squareform(table) for table in stacked[0]], stacked[1]),
        (data, dict(reversed(weights.items()))),
        (Table(data, weights), None),
    ]:
        assert_allclose(smacofpy.idioscal(delta, weightmat=weightmat).gspace, expected, atol=1e-10)
    shared = smacofpy.idioscal(data, weightmat=WEIGHTS)
    assert_allclose(shared.gspace, smacofpy.idioscal(data, weightmat=[WEIGHTS] * 3).gspace)


@pytest.mark.parametrize(
    ("delta", "message"),
    [
        (changed("3,o"), r"delta\[B, E\] is '3,o', not a number"),
        (DATA.iloc[:, :4], r"shape \(9, 4\).*metric="),
        (np.ones(7), "7 values.*6 for 4 objects, 10 for 5"),
        ([[0, 1], [1, 0]], "2 objects.*at least 3"),
        ([], "at least 3"),
        (5.0, r"shape \(\)"),
        (None, r"shape \(\)"),
        ([[0], [1, 0], [1, 2, 0]], "unequal length"),
        (np.tril(VALUES), "One half is all zeros"),
        (VALUES * 1j, "complex"),
        (VALUES * 1e200, "rescale"),
        (np.full(6, np.nan), "every value is missing"),
        (sparse.csr_array(VALUES), "sparse"),
        ("table.csv", "smacofpy.read"),
        (DATA.rename(index={"B": "A"}), "repeats the label A"),
        (DATA.rename(columns={"B": "b"}), "Only in rows: B; only in columns: b"),
        (Table({"a": DATA, "b": DATA}), "2 tables.*indscal"),
    ],
)
def test_unusable_tables(delta, message):
    with pytest.raises(SmacofError, match=message):
        mds(delta)


@pytest.mark.parametrize("name", ["ratio", "indscal", "nested", "piecewise", "slide", "power"])
@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda frame: changed(np.inf, frame), r"infinite for \(B, E\)"),
        (lambda frame: changed(-1.0, frame), r"negative for \(B, E\).*-1"),
        (lambda frame: frame * 0, "zero for every pair"),
        (lambda frame: frame.where(GROUPS == 0), r"\{A, C, E, G, I\}, \{B, D, F, H\}"),
        (lambda frame: frame.iloc[:2, :2], "at least 3"),
    ],
)
def test_every_model_refuses_unusable_values(name, spoil, message):
    with pytest.raises(SmacofError, match=message):
        MODELS[name].fit(each(MODELS[name].data(0), spoil))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weightmat": changed(-1.0, WEIGHTS)}, r"weightmat is -1 for \(B, E\)"),
        ({"weightmat": changed(np.nan, WEIGHTS)}, r"weightmat is nan for \(B, E\)"),
        ({"weightmat": 0 * WEIGHTS}, "zero for every observed pair"),
        ({"weightmat": np.ones((4, 4))}, "covers 4 objects, but the data have 9"),
        ({"weightmat": WEIGHTS.rename(index=str.lower, columns=str.lower)}, "lacks the label A"),
        ({"weightmat": np.where(GROUPS == 0, 1, 1e-30)}, "orders of magnitude"),
        ({"ndim": 0}, "ndim is 0"),
        ({"ndim": 1.5}, "ndim is 1.5"),
        ({"ndim": 9}, "at most 8 dimensions"),
        ({"type": "curved"}, "one of ratio, interval, ordinal, mspline"),
        ({"ties": None}, "ties is None"),
        ({"itmax": 0}, "itmax is 0"),
        ({"eps": np.nan}, "eps is nan"),
        ({"init": "pca"}, "one of torgerson, random"),
        ({"init": np.ones((9, 2))}, "one point"),
        ({"init": np.eye(9, 3)}, "3 columns, but ndim is 2"),
        ({"init": np.full((9, 2), np.nan)}, r"init\[0, 0\] is nan"),
        ({"n_init": -1}, "n_init is -1"),
        ({"n_jobs": 0}, "n_jobs is 0"),
        ({"bounds": (2, 1)}, r"bounds for \(A, B\) are 2 and 1"),
        ({"bounds": (0, 9)}, "no lower bound is positive"),
        ({"bounds": (1, 2), "type": "ordinal"}, "take the place of a transformation"),
        ({"metric": "nearness"}, "metric='nearness'"),
        ({"landmarks": [0, 0, 1]}, "distinct row positions"),
    ],
)
def test_unusable_options(options, message):
    with pytest.raises(SmacofError, match=message):
        mds(DATA, **options)


@pytest.mark.parametrize(
    ("delta", "message"),
    [
        (DATA, "two or more subjects"),
        (VALUES, "two or more subjects"),
        ([DATA], "two or more subjects"),
        (np.dstack([VALUES] * 3), "moveaxis"),
        ([DATA, DATA.iloc[:5, :5]], "has 5 objects"),
        ({"ann": DATA, "bob": 0 * DATA}, "subject bob"),
        (
            [DATA, DATA.rename(index={"A": "Z"}, columns={"A": "Z"})],
            r"delta\[1\] lacks the label A",
        ),
    ],
)
def test_unusable_subjects(delta, message):
    with pytest.raises(SmacofError, match=message):
        smacofpy.indscal(delta)


def test_groups_by_name_or_by_mask():
    options = {"accelerate": True, "eps": 1e-6}
    named = smacofpy.piecewise_mds(DATA, GROUPS.map(["even", "odd"].__getitem__), **options)
    assert list(named.groups) == ["even", "odd"]
    for groups in ([GROUPS == 0, GROUPS == 1], squareform(GROUPS), {"a": 1 - GROUPS, "b": GROUPS}):
        assert_allclose(smacofpy.piecewise_mds(DATA, groups, **options).conf, named.conf)
    with pytest.raises(SmacofError, match=r"leaves out the pair \(A, B\)"):
        smacofpy.piecewise_mds(DATA, [GROUPS == 0])
    with pytest.raises(SmacofError, match="in two groups"):
        smacofpy.piecewise_mds(DATA, [GROUPS == 0, GROUPS >= 0])


@pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")
@pytest.mark.parametrize("accelerate", [False, True])
@pytest.mark.parametrize("name", [n for n in MODELS if "unfolding" not in MODELS[n].traits])
@pytest.mark.parametrize("shape", ["equal", "line", "twins"])
@pytest.mark.slow
def test_awkward_data_give_finite_results(shape, name, accelerate):
    line = np.abs(np.subtract.outer(range(N), range(N)))
    values = {"equal": 1 - np.eye(N), "line": line, "twins": GROUPS.to_numpy()}[shape]
    if (shape, name) == ("twins", "piecewise-fixed"):
        values = 1.0 * (line % 3 > 0)
    model = MODELS[name]
    data = each(model.data(0), lambda frame: frame * 0 + values)
    fit = model.fit(data, ndim=3, itmax=30, accelerate=accelerate)
    assert np.isfinite([fit.stress, *fit.spp, *fit.coordinates.to_numpy().flat]).all()


def test_an_object_held_by_too_few_pairs_is_named_and_missing_pairs_are_counted():
    delta = DATA.copy()
    delta.loc["I", "B":"H"] = delta.loc["B":"H", "I"] = np.nan
    with pytest.warns(smacofpy.DegenerateWarning, match="fewer than 3 observed pairs hold I,"):
        assert "missing: 7 of 36 pairs" in str(mds(delta))


def test_data_of_another_kind_are_noticed():
    with pytest.warns(smacofpy.SmacofWarning, match="dissimilarities already"):
        mds(DATA, metric="euclidean")
    with pytest.warns(smacofpy.DegenerateWarning, match="slide vector is zero"):
        smacofpy.slide_vector(DATA)
    with pytest.raises(SmacofError, match="presence and absence"):
        mds([[5, 3], [4, 9], [7, 0]], metric="dice")


def numbered(frame):
    return frame.set_axis(list(range(1, 10))).set_axis(list(range(1, 10)), axis=1)


def test_numbers_are_labels_like_any_other():
    delta, weights = numbered(DATA), numbered(WEIGHTS).iloc[::-1, ::-1]
    expected = mds(DATA, weightmat=WEIGHTS).stress
    as_floats = weights.rename(index=float, columns=float)
    assert_allclose(mds(delta, weightmat=as_floats).stress, expected)
    with pytest.raises(SmacofError, match="lacks the label 3"):
        mds(delta, weightmat=weights.rename(index={3: 33}, columns={3: 33}))
    with pytest.raises(SmacofError, match="Only in rows: 3; only in columns: 33"):
        mds(delta.rename(columns={3: 33}))
    subjects = [delta, delta.iloc[::-1], VALUES]
    assert_allclose(smacofpy.idioscal(subjects).stress, smacofpy.idioscal([DATA] * 3).stress)


def test_unfolding_keeps_rows_and_columns_apart():
    fit = smacofpy.scaled_dimensions(MODELS["unfolding"].data(0).to_numpy(), eps=1e-4)
    assert (fit.labels[0], fit.labels[-1]) == ("row 0", "column 5")
    assert list(fit.column_coordinates.index) == list(range(6))
