"""Each kind of bug, planted in each function that could have it, fails a quick recorded case."""

import inspect

import numpy as np
import pytest

from rref.cases.edges import ANARCHIC_FITS, INDIVIDUAL_FITS
from smacofpy import SmacofError, port, testing

pytestmark = pytest.mark.slow

FUNCTIONS = sorted({f"{case.group}.{case.function}" for case in testing.cases("port")})
FITS = [f"anarchic.{name}" for name in ANARCHIC_FITS]
FITS += [f"individual.{name}" for name in INDIVIDUAL_FITS]


def locate(name):
    paper, function = name.split(".")
    return getattr(port, paper), function


def is_caught(name, label=""):
    """The small cases come last in a function's list, and are tried first."""
    found = [case for case in testing.cases(name) if label in case.label and not case.data]
    assert found
    try:
        return any(not case._check() for case in reversed(found))
    except SmacofError:  # The port refuses the planted argument.
        return True


def plant(monkeypatch, name, change):
    module, function = locate(name)
    right = getattr(module, function)
    monkeypatch.setattr(module, function, lambda **arguments: right(**change(arguments)))


def wrong_defaults(name, default):
    if isinstance(default, bool):
        return [not default]
    if isinstance(default, int):
        return [3] if name in ("s", "t") else [default + 1]
    if isinstance(default, float):
        return [default * 2, default / 2]
    if isinstance(default, tuple):
        return [(default[0] + 0.1, default[1]), (default[0], default[1] + 1)]
    return ["+"] if isinstance(default, str) else []


# smacofPO ignores eps, as R does. The other is no default of R's, and takes 100,000 iterations.
UNSEEN = {("power.smacofPO", "eps"), ("regions.smacofRCU", "itmax")}
# The harness always sets this, since R always prints.
UNSEEN |= {("inverse.inverseMDS", "verbose")}

DEFAULTS = [
    (name, key, wrong)
    for name in FUNCTIONS
    for key, each in inspect.signature(getattr(*locate(name))).parameters.items()
    if (name, key) not in UNSEEN
    for wrong in wrong_defaults(key, each.default)
]


@pytest.mark.parametrize(("name", "key", "wrong"), DEFAULTS, ids=str)
def test_a_changed_default(monkeypatch, name, key, wrong):
    plant(monkeypatch, name, lambda arguments: {key: wrong} | arguments)
    label = "default-itmax" if key == "itmax" else "defaults" if name in FITS else ""
    assert is_caught(name, label)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_default_is_left_out_by_some_case(name):
    parameters = inspect.signature(getattr(*locate(name))).parameters
    optional = {k.removesuffix("_") for k, p in parameters.items() if p.default is not p.empty}
    always_given = set.intersection(*(set(case._arguments) for case in testing.cases(name)))
    assert optional & always_given == set()


def symmetrised(value):
    if isinstance(value, list):
        return [symmetrised(member) for member in value]
    return (value + np.swapaxes(value, 0, 1).astype(float)) / 2


SQUARE_ARGUMENTS = [
    *((name, key) for name in FITS for key in ("delta", "w")),
    ("anarchic.asmacof", "f"),
    ("anarchic.psmacof", "pattern"),
    ("anarchic.torgerson", "delta"),
    ("individual.smacofDerivativesX", "delta"),
    ("individual.smacofDerivativesX", "w"),
    ("individual.smacofDerivativesTKDiag", "delta"),
    ("individual.smacofDerivativesTKDiag", "w"),
    *(
        (f"inverse.{name}", key)
        for name in ("second_partials_stress", "bmat")
        for key in ("delta", "w")
    ),
    ("inverse.second_partials_numerical", "delta"),
    ("inverse.checkStationary", "w"),
    ("inverse.torgerson", "delta"),
    ("power.smacofPO", "delta"),
]


@pytest.mark.parametrize(("name", "key"), SQUARE_ARGUMENTS)
def test_symmetry_taken_for_granted(monkeypatch, name, key):
    plant(monkeypatch, name, lambda arguments: arguments | {key: symmetrised(arguments[key])})
    assert is_caught(name, "asymmetric")


@pytest.mark.parametrize("cutoff", [1e-4, 1e-6, 1e-10])
@pytest.mark.parametrize("name", FITS)
def test_another_cutoff_in_ginv(monkeypatch, name, cutoff):
    monkeypatch.setattr(locate(name)[0], "ginv", lambda x: np.linalg.pinv(x, rcond=cutoff))
    assert is_caught(name, "faint-object")


@pytest.mark.parametrize("name", FITS[: len(ANARCHIC_FITS)])
def test_a_default_start_that_ignores_p(monkeypatch, name):
    plant(monkeypatch, name, lambda arguments: arguments | {"p": 2})
    assert is_caught(name, "default-start-p1")
    assert is_caught(name, "default-start-p3")
