import dataclasses
import pickle
import warnings
from functools import cache, partial

import joblib
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats
from scipy.spatial.distance import cdist, pdist, squareform

import smacofpy
from smacofpy import (
    ConvergenceWarning,
    SmacofError,
    SmacofWarning,
    bootstrap,
    jackknife,
    mds,
    permutation_test,
    procrustes,
    sim2diss,
)
from smacofpy.fitting.refitting import Refitting
from smacofpy.resampling.replicates import generator
from tests.resampling import bootstrap_coverage as simulation
from tests.resampling.bootstrap_coverage import POINTS, PRECISE

NAMES = list("abcdefgh")
RANDOM = np.random.default_rng(0)
ROWS = pd.DataFrame(simulation.rows(RANDOM, 60)[1], columns=NAMES)
DELTA = sim2diss(ROWS.corr())
STRETCHES = RANDOM.lognormal(0, 0.4, (6, 2))
SUBJECTS = [
    pd.DataFrame(squareform(pdist(POINTS * t) * RANDOM.lognormal(0, 0.03, 28)), NAMES, NAMES)
    for t in STRETCHES
]
PREFERENCES = cdist(POINTS, RANDOM.normal(2, 1.5, (12, 2))) * RANDOM.lognormal(0, 0.02, (8, 12))
FAST = {"accelerate": True, "eps": 1e-8}
FIT = mds(DELTA)


def uphill(rows):
    return sim2diss(rows.corr()) * (1 + 0.02 * np.subtract.outer(POINTS[:, 0], POINTS[:, 0]))


def two_kinds(rows):
    """Every other pair sees the first dimension doubled, which fixes the axes."""
    stretched = np.where(np.arange(28) % 2, pdist(POINTS * [2, 1]), pdist(POINTS))
    return stretched + 0.5 * squareform(sim2diss(rows.corr()))


# Each model's fit, and what bootstrap needs beside it.
MODELS = {
    "mds": (lambda: FIT, {"data": ROWS}),
    "weighted": (lambda: mds(DELTA.mask(np.eye(8)[::-1] > 0), weightmat=1 + DELTA), {"data": ROWS}),
    "line": (lambda: mds(DELTA, 1), {"data": ROWS}),
    "ordinal": (lambda: mds(DELTA, type="ordinal", **FAST), {"data": ROWS}),
    "features": (lambda: mds(ROWS.T, metric="cityblock"), {"data": ROWS}),
    "mean": (lambda: mds(sum(SUBJECTS) / 6), {"data": SUBJECTS}),
    "additive": (lambda: smacofpy.additive_mds(DELTA, DELTA / 4, **FAST), {"data": ROWS}),
    "nested": (lambda: smacofpy.nested_mds(DELTA, **FAST), {"data": ROWS}),
    "power": (lambda: smacofpy.power_mds(DELTA, **FAST), {"data": ROWS}),
    "sammon": (lambda: smacofpy.sammon(DELTA), {"data": ROWS}),
    "power-stress": (lambda: smacofpy.power_stress(DELTA, "estimate"), {"data": ROWS}),
    "minkowski": (lambda: smacofpy.minkowski_mds(DELTA, 1.5), {"data": ROWS}),
    "robust": (lambda: smacofpy.robust_mds(DELTA), {"data": ROWS}),
    "piecewise": (
        lambda: smacofpy.piecewise_mds(two_kinds(ROWS), np.arange(28) % 2, **FAST),
        {"data": ROWS, "metric": two_kinds},
    ),
    "indscal": (lambda: smacofpy.indscal(SUBJECTS, **FAST), {}),
    "idioscal": (lambda: smacofpy.idioscal(SUBJECTS, **FAST), {}),
    "slide": (
        lambda: smacofpy.slide_vector(uphill(ROWS), **FAST),
        {"data": ROWS, "metric": uphill},
    ),
    "scaled": (
        lambda: smacofpy.scaled_dimensions(uphill(ROWS), **FAST),
        {"data": ROWS, "metric": uphill},
    ),
    "unfolding": (lambda: smacofpy.scaled_dimensions(PREFERENCES, **FAST), {}),
}


@cache
def result(kind):
    if kind == "jackknife":
        return jackknife(FIT)
    return getattr(smacofpy, kind)(FIT, ROWS, n_resamples=30)


@pytest.fixture
def refitted(monkeypatch):
    """The data of every refit."""
    seen, refit = [], Refitting.refit

    def recording(self, data=None, **changes):
        seen.append(data)
        return refit(self, data, **changes)

    monkeypatch.setattr(Refitting, "refit", recording)
    return seen


@pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.slow
def test_every_model(model):
    make, source = MODELS[model]
    fit = make()
    left_out, drawn = jackknife(fit), bootstrap(fit, n_resamples=10, **source)
    shuffled = permutation_test(fit, n_resamples=4)
    # Two draws of six subjects can be the same, and then their stress differs by rounding at most.
    few = model in ("mean", "indscal", "idioscal")
    draws = {tuple(sorted(generator(0, k).integers(6, size=6))) if few else k for k in range(10)}
    for found, count in ((left_out, 8), (drawn, len(draws)), (shuffled, 4)):
        assert 1 + np.sum(np.diff(np.sort(found.replicate_stress)) > 1e-10) == count
    assert 0.9 < left_out.stability < 1
    assert list(left_out.spread.index) == list(fit.labels)
    assert list(drawn.coordinates.index) == list(fit.labels[:8])
    assert 0 < drawn.standard_errors.to_numpy().mean() < 0.3 * fit.coordinates.to_numpy().std()
    assert shuffled.pvalue == 0.2


def test_jackknife_replicates_are_matched_fits_without_one_object():
    found = result("jackknife")
    for name in NAMES:
        alone = mds(DELTA.drop(index=name, columns=name), init=FIT, eps=1e-14)
        match = procrustes(found.coordinates, alone)
        pd.testing.assert_frame_equal(
            found.replicates.loc[name], match.aligned, atol=1e-4, check_names=False
        )
        assert found.influence[name] == pytest.approx(match.misfit, abs=1e-4)
        assert found.replicate_stress[name] == pytest.approx(alone.stress)
    maps = found.replicates
    gaps = maps.sub(found.coordinates, level="object")
    np.testing.assert_allclose(found.spread**2, (gaps**2).sum(axis=1).groupby("object").mean())
    within = ((maps - maps.groupby("object").transform("mean")) ** 2).sum().sum()
    assert found.stability == pytest.approx(1 - within / ((maps - maps.mean()) ** 2).sum().sum())


@pytest.mark.parametrize("model", [smacofpy.indscal, smacofpy.idioscal])
@pytest.mark.parametrize("n_init", [0, 2])
def test_exact_subjects_leave_nothing_to_vary(model, n_init):
    fit = model([pdist(POINTS * t) for t in STRETCHES], **PRECISE)
    assert jackknife(fit, n_init=n_init).spread.max() < 1e-4


def test_the_jackknife_names_the_object_that_fits_nowhere():
    delta = pd.DataFrame(squareform(pdist(POINTS)), NAMES, NAMES)
    delta.loc["f"] = delta["f"] = delta["f"] * [2, 1, 0.3, 1, 2, 1, 0.3, 1]
    found = jackknife(mds(delta))
    assert "moves most: f" in repr(found)
    assert list(found.replicate_stress.loc[lambda stress: stress < 1e-4].index) == ["f"]


def test_random_starts_find_other_minima_for_the_jackknife():
    fit = mds(smacofpy.datasets.load("gruijter"), 1, init="random")
    gains = jackknife(fit).replicate_stress - jackknife(fit, n_init=3).replicate_stress
    assert gains.min() >= 0
    assert gains.max() > 0.01


def test_an_unsettled_fit_is_carried_on_and_said_to_be():
    early = mds(DELTA, init="random", eps=0.05)
    with pytest.warns(SmacofWarning, match="had not settled"):
        found = jackknife(early)
    assert procrustes(mds(DELTA, init=early, **PRECISE), found.coordinates).misfit < 1e-3


@pytest.mark.parametrize(
    ("metric", "measure"),
    [
        (None, lambda rows: sim2diss(np.corrcoef(rows.T))),
        ("spearman", lambda rows: sim2diss(stats.spearmanr(rows).statistic)),
        ("euclidean", lambda rows: pdist(rows.T)),
        (lambda rows: (1 - rows.corr()).iloc[::-1, ::-1], lambda rows: 1 - np.corrcoef(rows.T)),
    ],
)
def test_bootstrap_replicates_are_matched_fits_to_drawn_rows(metric, measure):
    fit = mds(measure(ROWS.to_numpy()))
    found = bootstrap(fit, ROWS.to_numpy(), metric=metric, n_resamples=10, random_state=3)
    rows = ROWS.to_numpy()[generator(3, 7).integers(60, size=60)]
    by_hand = procrustes(found.coordinates, mds(measure(rows), init=fit, eps=1e-14)).aligned
    np.testing.assert_allclose(found.replicates.loc[7], by_hand, atol=1e-3 * by_hand.std().max())


def test_columns_and_subjects_are_matched_by_label():
    shuffled = ROWS.iloc[:, ::-1].assign(other=1.0)
    pd.testing.assert_frame_equal(
        bootstrap(FIT, shuffled, n_resamples=30).replicates, result("bootstrap").replicates
    )
    fit, backwards = mds(sum(SUBJECTS) / 6), {k: t.iloc[::-1] for k, t in enumerate(SUBJECTS)}
    one, other = (bootstrap(fit, data, n_resamples=10) for data in (SUBJECTS, backwards))
    pd.testing.assert_frame_equal(one.replicates, other.replicates)


def test_subjects_are_drawn_with_their_weights(refitted):
    weights = [np.arange(28) + 10.0 * k + 1 for k in range(6)]
    fit = smacofpy.indscal(SUBJECTS, weightmat=weights, **FAST)
    bootstrap(fit, n_resamples=10)
    draw = generator(0, 9).integers(6, size=6)
    np.testing.assert_array_equal(refitted[-1].values, fit.delta[draw])
    np.testing.assert_array_equal(refitted[-1].weights, fit.weightmat[draw])


def test_regions_are_hotellings():
    found = result("bootstrap")
    covariance = np.cov(found.replicates.xs("c", level="object").T)
    np.testing.assert_allclose(found.covariances[2], covariance)
    gaps = found.outlines(level=0.9)[2] - found.coordinates.loc["c"].to_numpy()
    squares = np.sum(gaps @ np.linalg.inv(covariance) * gaps, axis=1)
    np.testing.assert_allclose(squares, 60 * 2 / 58 * stats.f.ppf(0.9, 2, 58))
    half = stats.t.ppf(0.975, 59) * np.sqrt(60 / 59) * found.standard_errors.loc["c", "D2"]
    ends = found.coordinates.loc["c", "D2"] + np.array([-half, half])
    np.testing.assert_allclose(found.outlines(dims=1)[2, :, 0], ends)
    moved = found.coordinates
    moved.loc["c"] += 1.6 * gaps[25]
    assert list(found.covers(-3 * moved[::-1], level=0.9).loc[lambda s: ~s].index) == ["c"]


@pytest.mark.parametrize(
    ("study", "count"), [(simulation.rows, 200), (simulation.mean_of_subjects, 20)]
)
@pytest.mark.slow
def test_regions_cover_the_true_map_about_as_often_as_they_claim(study, count, monkeypatch):
    monkeypatch.setenv("SMACOFPY_COMPILE", "always")
    # Three standard errors of 25 studies, around the level.
    wide, narrow = simulation.coverage(study, count, studies=25, n_resamples=30).mean(axis=0)
    assert 0.87 < wide < 1
    assert 0.35 < narrow < 0.65


def test_p_values_are_uniform_without_structure():
    tables = np.random.default_rng(5).uniform(1, 2, (40, 10))
    found = [
        permutation_test(mds(table, 1), n_resamples=9, random_state=k).pvalue
        for k, table in enumerate(tables)
    ]
    assert np.mean(found) == pytest.approx(0.55, abs=3 * np.sqrt(0.0825 / 40))
    assert permutation_test(mds(np.ones(10), init="random"), n_resamples=5).pvalue == 1


def test_a_given_start_does_not_favour_the_real_data():
    parties = smacofpy.datasets.load("gruijter")
    best = mds(parties, init=mds(parties, n_init=20))
    assert permutation_test(best, n_resamples=3).stress == mds(parties).stress > best.stress + 1e-4


def test_values_are_shuffled_with_their_weights_among_the_weighted_pairs(refitted):
    delta = squareform(DELTA)
    weights = np.where(np.arange(28) == 3, 0, 1 / delta)
    delta[5] = np.nan
    permutation_test(mds(delta, weightmat=weights), n_resamples=1)
    values, used = refitted[0].values, np.delete(np.arange(28), [3, 5])
    np.testing.assert_array_equal(values[[3, 5]], delta[[3, 5]])
    np.testing.assert_array_equal(np.sort(values), np.sort(delta))
    np.testing.assert_allclose(refitted[0].weights[used], 1 / values[used])
    assert (values != delta).sum() > 20


@pytest.mark.parametrize(
    ("model", "strata"),
    [
        ("indscal", lambda values: values),
        ("unfolding", lambda values: values.T),
        ("piecewise", lambda values: values.reshape(14, 2).T),
    ],
)
def test_values_stay_with_their_subject_column_or_group(model, strata, refitted):
    fit = MODELS[model][0]()
    permutation_test(fit, n_resamples=1)
    before, after = strata(fit.delta), strata(refitted[0].values)
    np.testing.assert_array_equal(np.sort(before), np.sort(after))
    assert (before != after).any(axis=1).all()


def test_raw_columns_are_shuffled_apart_and_the_input_is_kept():
    seen, rows = [], ROWS.copy()

    def metric(table):
        seen.append(table)
        return sim2diss(table.corr())

    permutation_test(FIT, rows, metric=metric, n_resamples=1)
    np.testing.assert_array_equal(np.sort(seen[-1], axis=0), np.sort(ROWS, axis=0))
    assert abs(squareform(seen[-1].corr(), checks=False)).max() < 0.5 < ROWS.corr().iloc[0, 1]
    pd.testing.assert_frame_equal(rows, ROWS)


def leaving_warnings_alone(run, **options):
    show = warnings.showwarning
    found = run(**options)
    assert warnings.showwarning is show
    return found


@pytest.mark.parametrize("backend", ["loky", "threading"])
@pytest.mark.slow
def test_workers_change_nothing_and_trouble_is_reported_once(backend):
    with pytest.warns(ConvergenceWarning):
        short = mds(DELTA, itmax=2)
    for run in (
        partial(jackknife, short, n_init=1),
        partial(bootstrap, short, ROWS, n_resamples=10),
        partial(permutation_test, short, n_resamples=10),
    ):
        found = []
        for n_jobs in (1, 2):
            with joblib.parallel_config(backend), pytest.warns(ConvergenceWarning) as caught:
                found.append(leaving_warnings_alone(run, n_jobs=n_jobs))
            assert len(caught) == 1
            assert "replicates (" in str(caught[0].message)
            assert caught[0].filename == __file__
        pd.testing.assert_series_equal(*(f.replicate_stress for f in found), check_exact=True)
        pd.testing.assert_frame_equal(*(f.problems for f in found))
        assert f"{len(found[0].replicate_stress)} unconverged" in repr(found[0])


def test_seeds():
    run = partial(permutation_test, FIT, n_resamples=3)
    fresh = run(random_state=None)
    assert run(random_state=fresh.random_state).replicate_stress.equals(fresh.replicate_stress)
    assert not run(random_state=1).replicate_stress.equals(run().replicate_stress)


def test_progress_is_shown_on_request(capsys):
    jackknife(FIT, progress=True)
    assert "8 of 8" in capsys.readouterr().err


def test_an_object_that_holds_the_data_together_cannot_be_left_out():
    delta = DELTA.copy()
    delta.iloc[:3, 4:] = delta.iloc[4:, :3] = np.nan
    with pytest.warns(
        SmacofWarning, match=r"1 of 8 replicates \(d\) could not be fitted"
    ) as caught:
        found = jackknife(mds(delta, **PRECISE))
    assert len(caught) == 1
    # Without one of a, b and c, the other two keep only two pairs each.
    loose = dict.fromkeys("abc", "degenerate")
    assert found.problems["kind"].to_dict() == loose | {"d": "impossible"}
    assert "d" not in found.influence
    assert found.spread.notna().all()


def test_draws_that_make_a_column_constant_are_left_out():
    rows = ROWS.assign(h=np.arange(60) == 0).astype(float)
    fit = mds(sim2diss(rows.corr()), **PRECISE)
    with pytest.warns(SmacofWarning, match="could not be fitted"):
        found = bootstrap(fit, rows, n_resamples=30)
    without_first = [k for k in range(30) if 0 not in generator(0, k).integers(60, size=60)]
    assert list(found.problems.index) == without_first
    assert len(found.replicate_stress) == 30 - len(without_first)
    with pytest.raises(SmacofError, match="too few replicates remain"):
        bootstrap(fit, rows, n_resamples=10)


def test_collapsed_replicates_are_reported():
    with pytest.warns(SmacofWarning, match="are degenerate.*collapsed"):
        found = jackknife(mds(smacofpy.datasets.load("gruijter"), type="ordinal"))
    assert set(found.problems["kind"]) == {"degenerate"}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: jackknife(DELTA), "fit is a DataFrame"),
        (lambda: jackknife(mds(DELTA.iloc[:4, :4])), "needs 5"),
        (lambda: jackknife(mds(ROWS, landmarks=10)), "has landmarks"),
        (lambda: jackknife(FIT, n_jobs=0), "n_jobs is 0"),
        (lambda: bootstrap(FIT), "no cases to draw"),
        (lambda: bootstrap(FIT, metric="pearson"), "pass data too"),
        (lambda: bootstrap(FIT, ROWS, metric="spearman"), r"'spearman' gives .* for \(a, b\)"),
        (lambda: bootstrap(FIT, ROWS, metric="person"), "'person' failed"),
        (lambda: bootstrap(FIT, ROWS, metric=3), "metric is 3"),
        (lambda: bootstrap(FIT, ROWS.T.to_numpy()), "data.T"),
        (lambda: bootstrap(FIT, ROWS.rename(columns={"a": "z"})), "lacks the label a"),
        (lambda: bootstrap(FIT, SUBJECTS), "the subjects' mean gives"),
        (lambda: bootstrap(FIT, ROWS, level=95), "level is 95"),
        (lambda: bootstrap(FIT, ROWS, n_resamples=2), "at least 10"),
        (lambda: bootstrap(smacofpy.indscal(SUBJECTS[:2], **FAST)), "2 subjects"),
        (lambda: bootstrap(MODELS["indscal"][0](), ROWS), "drop data"),
        (lambda: bootstrap(MODELS["slide"][0](), ROWS), "needs a function"),
        (lambda: bootstrap(mds(DELTA, bounds=(DELTA, 2)), ROWS), "bounds"),
        (lambda: permutation_test(mds(DELTA, bounds=(DELTA, 2))), "bounds"),
        (lambda: permutation_test(MODELS["mean"][0](), SUBJECTS), "only raw rows"),
        (lambda: result("bootstrap").outlines((0, 2)), "dims is"),
        (lambda: result("bootstrap").outlines((1, 1)), "dims is"),
        (lambda: result("bootstrap").covers(np.eye(8)), "8 dimensions"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(SmacofError, match=message):
        call()


@pytest.mark.parametrize("kind", ["jackknife", "bootstrap", "permutation_test"])
def test_results_are_frozen_and_can_be_pickled(kind):
    found = result(kind)
    stress = found.replicate_stress
    stress.iloc[0] = 9
    assert found.replicate_stress.max() < 1
    assert repr(pickle.loads(pickle.dumps(found))) == repr(found)
    assert repr(found).startswith(kind)
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.stress = 0


def test_plots_show_the_results():
    stars, regions, line, null = Figure().subplots(4)
    left_out, drawn, shuffled = map(result, ("jackknife", "bootstrap", "permutation_test"))
    rays = np.array(left_out.plot(stars, dims=(1, 0)).collections[1].get_segments())
    np.testing.assert_array_equal(rays[:, 1], left_out.replicates[["D2", "D1"]])
    paths = drawn.plot(regions, level=0.5, replicates=True).collections[1].get_paths()
    np.testing.assert_allclose([p.vertices[:101] for p in paths], drawn.outlines(level=0.5))
    bars = np.array(drawn.plot(line, dims=1).collections[2].get_segments())
    np.testing.assert_array_equal(bars[:, :, :1], drawn.outlines(1))
    assert sum(bar.get_height() for bar in shuffled.plot(null).patches) == 30
    assert null.lines[0].get_xdata()[0] == FIT.stress
    stars.figure.draw_without_rendering()
