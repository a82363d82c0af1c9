"""The exports, and every result recorded from R."""

import pytest

from smacofpy import cran, testing

CASES = testing.cases("cran")


@pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")
@pytest.mark.parametrize("case", CASES)
def test_matches_r(case):
    testing.assert_matches_r(case, getattr(cran, case.function))
