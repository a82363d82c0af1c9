"""Results, accepted inputs and refused ones, for every function of the port."""

import contextlib
import copy
import inspect
import pickle
from collections.abc import Mapping

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import smacofpy
from rref.cases import CASES
from rref.cases.inputs import Random
from smacofpy import SmacofError, Table, datasets, port
from smacofpy.port import anarchic, individual, inverse, power, regions
from tests.port.support import each

pytestmark = pytest.mark.filterwarnings("ignore::smacofpy.ListingWarning")

RANDOM = Random(0, 5)
DELTA, X, W = RANDOM.delta(), RANDOM.points(2), 1 - np.eye(5)

# One small case a function, and the seeded one where there is a choice.
SMALL = {
    (case.paper, case.function): case
    for case in sorted(CASES, key=lambda case: (case.label == "random-p2", "random" in case.label))
    if case.function != "mprint" or case.label == "matrix"
}


def call(case, arguments):
    function = getattr(getattr(port, case.paper), case.function)
    drawing = {"ax": Figure().subplots()} if "ax" in inspect.signature(function).parameters else {}
    return function(**arguments, **drawing)


def arrays_in(value):
    if isinstance(value, np.ndarray):
        return [value]
    members = [value[key] for key in value] if isinstance(value, Mapping) else value
    is_group = isinstance(members, list | tuple)
    return [array for member in members for array in arrays_in(member)] if is_group else []


def spoiled(case, spoil):
    """The arguments again and again, each time with one array argument spoiled."""
    arguments = case.build()
    for name, value in arguments.items():
        if isinstance(value, np.ndarray):
            yield name, arguments | {name: spoil(value.astype(float))}
        elif isinstance(value, list):
            yield name, arguments | {name: [*value[:-1], spoil(value[-1].astype(float))]}


def ending_in(number):
    def spoil(array):
        array.flat[-1] = number
        return array

    return spoil


CHECKED = [case for case in SMALL.values() if case.function != "repList"]
TAKING_ARRAYS = [case for case in CHECKED if arrays_in(case.build())]


@each([case for case in SMALL.values() if arrays_in(case.build())])
def test_inputs_are_neither_changed_nor_shared(case):
    arguments = case.build()
    before = copy.deepcopy(arguments)
    result = call(case, arguments)
    np.testing.assert_equal(arguments, before)
    assert not any(np.shares_memory(a, b) for a in arrays_in(result) for b in arrays_in(arguments))


@each(TAKING_ARRAYS)
@pytest.mark.parametrize("number", [np.nan, np.inf])
def test_a_value_that_is_not_finite_is_named_with_its_place(case, number):
    for name, arguments in spoiled(case, ending_in(number)):
        with pytest.raises(SmacofError, match=rf"^{name}\b.*\d\] \(counting from 1\) is {number}"):
            call(case, arguments)


@each(TAKING_ARRAYS)
def test_text_is_refused(case):
    for name, arguments in spoiled(case, lambda array: np.full(array.shape, "a")):
        with pytest.raises(SmacofError, match=rf"^{name}\b.*real numbers"):
            call(case, arguments)


@each([case for case in TAKING_ARRAYS if case.function != "mprint"])
def test_a_wrong_shape_is_refused(case):
    for name, arguments in spoiled(case, lambda array: np.ones((2, 3, 4, 5))):
        with pytest.raises(SmacofError, match=rf"^{name}\b.* is 2 x 3 x 4 x 5: pass"):
            call(case, arguments)


@each([case for case in TAKING_ARRAYS if len(arrays_in(case.build())) > 1])
def test_sizes_that_disagree_raise_nothing_but_our_error(case):
    refused = 0
    for _, arguments in spoiled(case, lambda array: array[:-1]):
        with contextlib.suppress(SmacofError):
            call(case, arguments)
            continue
        refused += 1
    assert refused or case.function == "direct_sum"


@each([case for case in TAKING_ARRAYS if {"w", "delta"} & set(case.build())])
def test_negative_weights_and_dissimilarities_are_refused(case):
    for name, arguments in spoiled(case, ending_in(-1)):
        if name == "delta" and case.paper == "inverse":
            assert all(np.isfinite(array).all() for array in arrays_in(call(case, arguments)))
        elif name in ("w", "delta", "pattern", "f"):
            with pytest.raises(SmacofError, match=rf"^{name}\b.* is -1; it must not be negative"):
                call(case, arguments)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: anarchic.asmacof(DELTA, 0, itmax=0), "itmax is 0"),
        (lambda: anarchic.asmacof(DELTA, 0, itmax=np.inf, eps=0), "itmax is inf"),
        (lambda: anarchic.asmacof(DELTA, 0, eps=np.nan), "eps is nan"),
        (lambda: anarchic.asmacof(DELTA, 0, p=6), "p is 6: pass a whole number from 1 to 5"),
        (lambda: anarchic.asmacof(DELTA, 0, p=1.5), "p is 1.5"),
        (lambda: anarchic.asmacof(DELTA + 1j, 0), "real numbers"),
        (lambda: anarchic.asmacof(np.ma.masked_greater(DELTA, 2), 0), "missing"),
        (lambda: anarchic.bsmacof(DELTA, np.eye(5)), "w is 0 for every pair"),
        (lambda: anarchic.bsmacof([[0]]), "at least 2 objects"),
        (lambda: anarchic.ismacof([DELTA] * 3), r"3 x 5 x 5.*np.dstack"),
        (lambda: anarchic.zsmacof(DELTA, p=3, xold=X), r"xold \(p = 3\) is 5 x 2"),
        (lambda: anarchic.unit(0, 3), "i is 0"),
        (lambda: anarchic.mprint(X, f="x"), "flags"),
        (lambda: individual.smacofNODIFF(W, DELTA, X), r"pass \[delta\]"),
        (lambda: individual.smacofNODIFF([W], [DELTA] * 2, X), "w is a list of 1: pass 2"),
        (lambda: individual.smacofDerivativesX([W], [DELTA], [np.eye(2)], 0 * X), "coincide"),
        (lambda: individual.smacofDerivativesTKDiag(W, DELTA, np.zeros((2, 2)), X), "coincide"),
        (lambda: individual.smacofEllipsesX(X, -np.eye(10), 1, 0.1), "bounds no ellipse"),
        (lambda: individual.smacofEllipsesX(X, np.eye(10), 1, -0.1), "eps is -0.1"),
        (lambda: individual.smacofEllipsesX(X, np.eye(10), 1, 0.1, 0, 1), "s is 0"),
        (lambda: regions.smacofEllipseRC(1, 1, W, DELTA, 2, 0.1), "both 1"),
        (lambda: regions.smacofEllipseRC(1, 2, W, DELTA, 1, 0.1), "needs 2 dimensions"),
        (lambda: regions.smacofRCU([1] * 4, [1] * 4, 1), "fill no lower triangle"),
        (lambda: regions.smacofRCU(W, np.triu(DELTA), 1), "mirror"),
        (lambda: inverse.inverseMDS(X.T), "more points"),
        (lambda: inverse.twoPoints(X, X, draws=np.ones(3)), "not a pair"),
        (lambda: inverse.second_partials_stress(0 * X, DELTA), "points 1 and 2 of x"),
        (lambda: inverse.checkStationary(1 + 0 * X, np.ones(10)), "coincide"),
        (lambda: power.smacofPO(DELTA, (-2, 1)), "middle, r = -0.5"),
        (lambda: power.smacofPO(DELTA + 1e-90 * np.eye(5), (-2, -2)), "its smallest value"),
        (lambda: power.smacofPO(DELTA * 1e40), "overflows"),
    ],
)
def test_a_mistake_gets_a_clear_error(attempt, message):
    with pytest.raises(SmacofError, match=message):
        attempt()


def test_a_result_answers_to_attributes_and_keys_and_survives_pickling():
    fit = pickle.loads(pickle.dumps(smacofpy.zsmacof(DELTA, itmax=2)))
    assert list(fit) == ["x", "d", "lambda", "stress", "itel"]
    assert fit.lambda_ is fit["lambda"] is fit["lambda_"]
    assert f"$stress\n{fit['stress']}" in repr(fit)
    assert inverse.torgerson(DELTA).values.shape == (5,)
    with pytest.raises(AttributeError, match="it holds x, d"):
        _ = fit.conf
    with pytest.raises(AttributeError, match="read-only"):
        fit.stress = 0


def test_tables_and_frames_serve_as_arrays():
    table = datasets.load("gruijter")
    expected = anarchic.asmacof(np.asarray(table), 0, itmax=3).x
    for delta in (table, table.frame, table.frame.to_numpy().tolist()):
        np.testing.assert_array_equal(anarchic.asmacof(delta, 0, itmax=3).x, expected)
    assert regions.smacofRCU(np.ones(36), table, 2).itel == 1283


def test_a_table_of_subjects_serves_even_when_they_are_as_many_as_the_objects():
    matrices = [Random(seed, 5).delta() for seed in range(5)]
    table = Table({str(k): pd.DataFrame(delta) for k, delta in enumerate(matrices)})
    stacked = anarchic.ismacof(np.dstack(matrices), itmax=3)
    np.testing.assert_allclose(anarchic.ismacof(table, itmax=3).svec, stacked.svec, rtol=1e-12)
    fits = [individual.smacofNODIFF([W] * 5, each, X, verbose=False) for each in (table, matrices)]
    assert fits[0].s == fits[1].s


def test_the_top_level_has_the_main_functions_but_not_the_papers_torgerson():
    assert smacofpy.smacofPO is power.smacofPO
    assert smacofpy.smacofEllipseRC is regions.smacofEllipseRC
    assert getattr(smacofpy, "torgerson", None) not in (anarchic.torgerson, inverse.torgerson)


@each([case for case in SMALL.values() if "Ellipse" in case.function])
def test_the_outlines_returned_are_the_lines_drawn(case):
    ax = Figure().subplots()
    result = getattr(smacofpy, case.function)(**case.build(), ax=ax)
    drawn = [line.get_xydata() for line in ax.lines]
    np.testing.assert_array_equal(drawn, getattr(result, "outlines", result))


def test_without_axes_a_new_figure_is_opened():
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    before = set(pyplot.get_fignums())
    regions.smacofEllipseRC(1, 2, W, DELTA, 2, 0.1)
    (new,) = set(pyplot.get_fignums()) - before
    assert len(pyplot.figure(new).axes[0].lines) == 5
    pyplot.close(new)
