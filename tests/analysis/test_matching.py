"""A table about the objects must reach the right points, however its rows are numbered."""

import numpy as np
import pandas as pd
import pytest

from smacofpy import SmacofWarning, covariates

POINTS = pd.DataFrame(np.random.default_rng(0).normal(size=(10, 2)))
ORDER = [4, 9, 0, 7, 2, 1, 8, 3, 6, 5]
# This covariate is a direction in the map, so only the right join gives an r2 of 1.
SITES = pd.DataFrame({"site": range(1, 11), "ph": 2 * POINTS[0] - POINTS[1]})


@pytest.mark.parametrize("labels", [list("abcdefghij"), range(1, 11)])
def test_row_numbers_are_no_labels_even_after_sorting(labels):
    shuffled = SITES.assign(site=labels).iloc[ORDER]
    from_r = shuffled.set_axis(range(1, 11))
    for table in shuffled, from_r, from_r.reset_index(names="Unnamed: 0"):
        with pytest.warns(SmacofWarning, match="joined on its column 'site'"):
            found = covariates(POINTS.set_axis(labels), table, n_resamples=0)
        assert found.r2.to_dict() == pytest.approx({"ph": 1})


def test_an_index_that_holds_the_labels_beats_a_column_with_a_warning():
    table = SITES.iloc[ORDER].set_index("site").rename_axis(None).assign(id=range(1, 11))
    with pytest.warns(SmacofWarning, match="joined on its index, but its column 'id'"):
        found = covariates(POINTS.set_axis(range(1, 11)), table, n_resamples=0)
    assert found.r2["ph"] == pytest.approx(1)
