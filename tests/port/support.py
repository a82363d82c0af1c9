"""What the port's tests share."""

from contextlib import contextmanager
from functools import cache

import pytest

from rref import RUnavailable
from rref.cases import CASES
from smacofpy import testing
from smacofpy.datasets import DataUnavailable

BY_NAME = {case.name: case for case in CASES}
RECORDED = {case.name: case for case in testing.cases("port")}


@cache
def against_the_recording(case):
    return case._check()


def each(cases):
    return pytest.mark.parametrize("case", cases, ids=lambda case: case.name)


@contextmanager
def skipping_what_is_absent():
    try:
        yield
    except RUnavailable as error:
        pytest.skip(f"not compared with live R: {error}")
    except DataUnavailable as error:
        pytest.skip(str(error))
