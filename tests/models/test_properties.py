"""What must hold for every model."""

import copy
import dataclasses
import pickle
import re
from functools import cache

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import smacofpy
from smacofpy.engine.solver.global_search import Effort
from smacofpy.stability.tiles import tiles
from tests.models.problems import LABELS, MODELS, each

pytestmark = pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")

FIXED = {"itmax": 12, "eps": 0}


# One model of each kind of step is among the quick tests. The slow ones have all the variants.
QUICK = ("ratio", "primary", "sparse", "indscal", "slide", "ideal-points", "sphere", "sammon")


@pytest.fixture(
    params=[pytest.param(k, marks=[pytest.mark.slow] * (k not in QUICK)) for k in MODELS]
)
def model(request):
    return MODELS[request.param]


@cache
def usual_fit(model, weighted=True):
    """What the fits to changed data are compared with."""
    return model.fit(model.data(4), weightmat=model.weights(4) if weighted else None, **FIXED)


def loss(model, fit):
    if "robust" in model.traits:
        return fit.robust_stress
    return fit.pstress if "penalised" in model.traits else fit.stress


def with_cell(data, value, directed):
    def change(frame):
        frame = frame.copy()
        frame.iloc[1, 4] = value
        if not directed:
            frame.iloc[4, 1] = value
        return frame

    return each(data, change)


# Any two of these three choices occur together.
@pytest.mark.parametrize(
    ("ndim", "accelerate", "seed"),
    [(1, False, 2), (1, True, 1), (2, False, 1), (2, True, 2), (4, False, 2), (4, True, 1)],
)
def test_loss_never_rises(model, ndim, accelerate, seed):
    weights = model.weights(seed) if seed == 2 else None
    options = {"init": "random", "random_state": seed, "itmax": 30, "accelerate": accelerate}
    fit = model.fit(model.data(seed), ndim=ndim, weightmat=weights, **options)
    assert np.isfinite(fit.coordinates).all(axis=None)
    if accelerate or "negative disparities" not in model.traits:
        assert np.diff(fit.history).max(initial=0) <= 1e-13
    assert fit.history[-1] == loss(model, fit)


@pytest.mark.parametrize(("itmax", "accelerate"), [(1, False), (7, True)])
def test_stress_belongs_to_the_returned_solution(model, itmax, accelerate):
    data = with_cell(model.data(3), np.nan, model.directed)
    fit = model.fit(data, weightmat=model.weights(3), itmax=itmax, accelerate=accelerate)
    w, dhat = fit.weightmat, np.nan_to_num(fit.dhat)
    residual = np.nansum(w * (dhat - fit.confdist) ** 2)
    assert_allclose(fit.stress, np.sqrt(residual / np.sum(w * dhat**2)), rtol=1e-10)
    table = fit.residuals()
    assert_allclose(fit.raw_stress, (table.weight * table.residual**2).sum(), rtol=1e-10)
    assert_allclose([fit.spp.sum(), table.percent.sum()], 100)


def test_relabelling_changes_nothing(model):
    order = list(np.random.default_rng(4).permutation(LABELS))
    data, weights, fit = model.data(4), model.weights(4), usual_fit(model)
    # Only the rows move: columns, weights and groups must follow by label.
    moved = model.fit(each(data, lambda frame: frame.loc[order]), weightmat=weights, **FIXED)
    assert list(moved.labels[: len(order)]) == order
    assert_allclose(moved.coordinates.loc[fit.labels], fit.coordinates, atol=1e-7)


@pytest.mark.parametrize("factor", [1e-14, 1e14])
def test_rescaling_the_data_rescales_the_coordinates(model, factor):
    fit = usual_fit(model, weighted=False)
    scaled = model.fit(each(model.data(4), lambda f: f * factor), **FIXED)
    unit = 1 if "unitless" in model.traits else factor
    unit **= fit.options.get("delta_power", 1)
    length = unit ** (1 / getattr(fit, "distance_power", 1))
    weight = 1 / factor if "weighted by 1 / delta" in model.traits else 1
    assert_allclose(scaled.stress, fit.stress, atol=1e-9)
    assert_allclose(scaled.coordinates / length, fit.coordinates, atol=1e-7)
    assert_allclose(scaled.raw_stress / unit**2 / weight, fit.raw_stress, atol=1e-8)


@pytest.mark.parametrize("factor", [1e-20, 1e20])
def test_rescaling_the_weights_rescales_only_the_raw_stress(model, factor):
    data, weights, fit = model.data(4), model.weights(4), usual_fit(model)
    scaled = model.fit(data, weightmat=each(weights, lambda w: w * factor), **FIXED)
    assert_allclose(scaled.coordinates, fit.coordinates, atol=1e-8)
    assert_allclose([scaled.stress, scaled.raw_stress / factor], [fit.stress, fit.raw_stress], 1e-8)


def test_zero_weight_equals_missing(model):
    data, weights, start = model.data(7), model.weights(7), model.start(7)
    missing = model.fit(
        with_cell(data, np.nan, model.directed), weightmat=weights, init=start, **FIXED
    )
    ignored = model.fit(
        with_cell(data, 999, model.directed),
        weightmat=with_cell(weights, 0, model.directed),
        init=start,
        **FIXED,
    )
    assert_allclose(ignored.coordinates, missing.coordinates, atol=1e-10)
    assert_allclose(ignored.stress, missing.stress, atol=1e-12)


def test_exact_data_are_recovered(model):
    data = model.data(8, noise=0)
    options = {"eps": 1e-20, "accelerate": True, "itmax": 3000, **model.unbiased}
    fit = model.fit(data, init=model.start(8), **options)
    assert fit.stress < 1e-6


def test_acceleration_reaches_the_same_minimum_sooner(model):
    data, options = model.data(9), {"eps": 1e-11, "itmax": 4000, "init": model.start(9)}
    quick = model.fit(data, accelerate=True, **options)
    assert quick.converged
    # Plain steps have not arrived by then, and gain nothing when they start from its end.
    plain = model.fit(data, **options | {"itmax": quick.niter + 1})
    onward = quick.inside.refitting.refit(init=quick, accelerate=False, itmax=10)
    assert loss(model, quick) <= loss(model, onward) + 1e-9
    assert loss(model, quick) <= loss(model, plain) + 1e-7
    assert quick.niter < plain.niter


@pytest.mark.slow
def test_compiled_kernels_take_the_same_steps(model, monkeypatch):
    data, weights, plain = model.data(4), model.weights(4), usual_fit(model)
    monkeypatch.setenv("SMACOFPY_COMPILE", "always")
    compiled = model.fit(data, weightmat=weights, **FIXED)
    assert_allclose(compiled.coordinates, plain.coordinates, atol=1e-9)


def test_the_search_ends_no_higher_and_keeps_its_minima(model, tmp_path):
    data = model.data(3, noise=0.4)
    plain = model.fit(data, itmax=20, accelerate=True)
    fit = model.fit(data, best=Effort(width=1, most_fits=9, itmax=20, polish=False))
    assert fit.raw_stress <= plain.raw_stress * (1 + 1e-3) or fit.history[-1] <= plain.history[-1]
    assert fit.minima.stress[0] == pytest.approx(fit.history[-1])
    assert_allclose(fit.minimum(0), fit.coordinates, atol=1e-6)
    # The turn to principal axes must leave the loss as it was.
    showing = fit.inside.showing
    assert showing.squared_residuals(showing.distances()).sum() == pytest.approx(fit.raw_stress)
    fit.save(tmp_path / "fit.smacof")
    assert smacofpy.load(tmp_path / "fit.smacof").minima.equals(fit.minima)


def test_an_earlier_fit_is_rescaled_to_other_units(model):
    data = model.data(11)
    larger, earlier = each(data, lambda table: 1000 * table), model.fit(data, itmax=5, eps=0)
    own, other = (model.fit(own, init=earlier, itmax=1, eps=0) for own in (data, larger))
    assert_allclose(other.stress, own.stress, atol=1e-8)


def test_a_fit_carries_on_from_an_earlier_one(model):
    earlier = model.fit(model.data(4), itmax=5, eps=0)
    resumed = earlier.inside.refitting.refit(init=earlier, itmax=FIXED["itmax"] - 5)
    if "stagewise" in model.traits:
        assert resumed.stage_stress[1] <= earlier.stage_stress[1] + 1e-12
    else:
        assert_allclose(resumed.stress, usual_fit(model, weighted=False).stress, atol=1e-10)


def test_starts_are_seeded_and_the_best_is_kept(model):
    data, options = model.data(12), {"n_init": 2, "itmax": 5}
    fit = model.fit(data, random_state=1, **options)
    assert list(fit.starts.index) == ["torgerson", "random 1", "random 2"]
    assert_allclose(loss(model, fit), fit.starts.min(), rtol=1e-12)
    assert_allclose(fit.starts["torgerson"], loss(model, model.fit(data, itmax=5)), rtol=1e-12)
    assert_array_equal(fit.starts, model.fit(data, random_state=1, **options).starts)
    assert not np.array_equal(fit.starts, model.fit(data, random_state=2, **options).starts)


def test_inputs_are_neither_changed_nor_shared(model):
    inputs = {"weightmat": model.weights(13), "init": model.start(13)}
    data = model.data(13)
    before = copy.deepcopy([data, *inputs.values()])
    fit = model.fit(data, itmax=3, **inputs)
    delta = fit.delta.copy()
    for now, then in zip([data, *inputs.values()], before, strict=True):
        pairs = (
            zip(now.values(), then.values(), strict=True)
            if isinstance(now, dict)
            else [(now, then)]
        )
        for frame, original in pairs:
            pd.testing.assert_frame_equal(frame, original)
            frame.iloc[:] = 7.0
    assert_array_equal(fit.delta, delta)


def test_results_are_frozen_signed_and_printable(model):
    fit = usual_fit(model, weighted=False)
    coordinates = fit.coordinates
    assert "fixed" in model.traits or (coordinates.max() >= -coordinates.min() - 1e-7).all()
    with pytest.raises(dataclasses.FrozenInstanceError):
        fit.raw_stress = 0
    for array in (fit.dhat, fit.confdist, fit.delta, fit.history, fit.weightmat):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
    coordinates.iloc[0, 0] = 99
    assert fit.coordinates.iloc[0, 0] != 99
    assert f"stress {fit.stress:.6f}" in str(fit)
    assert "<table" in fit._repr_html_()
    assert pickle.loads(pickle.dumps(fit)).coordinates.equals(fit.coordinates)


def test_itmax_is_reported(model):
    with pytest.warns(smacofpy.ConvergenceWarning, match="itmax=1") as caught:
        fit = model.fit(model.data(15), itmax=1, init="random")
    assert not fit.converged
    assert "smacofpy/models" not in caught[0].filename


def test_the_form_that_a_model_states_is_its_loss(model):
    options = {"init": model.start(16), "eps": 1e-14, "accelerate": True, "itmax": 200}
    fit = model.fit(model.data(16), weightmat=model.weights(16), **options)
    if reason := fit.inside.refusal("hessian"):
        with pytest.raises(smacofpy.SmacofError, match=re.escape(reason)):
            smacofpy.hessian(fit)
        return
    form, losses = fit.inside.loss, []
    for _, rows, columns, term in tiles(form):
        gaps = form.points[rows, None] + form.shift - form.points[columns]
        squares = np.sum((gaps[:, :, None] @ term.transform) ** 2, axis=(2, 3)) + term.offsets
        losses.append(np.sum(term.weights * (term.dhat - np.sqrt(squares)) ** 2))
    assert_allclose(losses[-1] if "stagewise" in model.traits else sum(losses), fit.raw_stress)
