"""What the numbers of a table of preferences are taken to mean."""

from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import smacofpy
from smacofpy import SmacofError, SmacofWarning, unfolding, vector_model
from tests.readers.layouts.preferences.people import COUNTED, FRUITS, ORDERINGS, RANKS
from tests.readers.samples import remedies

pytestmark = pytest.mark.filterwarnings("error::smacofpy.SmacofWarning")

LIKING = 6 - RANKS


@pytest.mark.parametrize("model", [unfolding, vector_model])
def test_large_numbers_can_be_the_preferred_ones(model, tmp_path):
    plain, fit = model(RANKS), model(LIKING, preferred="large")
    assert_array_equal(fit.coordinates, plain.coordinates)
    assert "small numbers were read as preferred" in plain.summary()
    fit.save(tmp_path / "fit.smacof")
    loaded = smacofpy.load(tmp_path / "fit.smacof")
    assert "large numbers were read as preferred" in loaded.summary()
    assert_allclose(loaded.place(LIKING.iloc[:2, ::-1]), plain.place(RANKS[:2]))
    assert_allclose(fit.place(LIKING.iloc[0].tolist()), plain.place(RANKS[:1]))
    assert_array_equal(fit.inside.refitting.refit().delta, RANKS)


def test_a_scale_with_negative_numbers_is_reversed_to_start_at_zero():
    assert_array_equal(vector_model(3 - RANKS, preferred="large").delta, RANKS - 1)


@pytest.mark.parametrize("heading", ["liking_{}", "{} rating", "{}Score"])
def test_headings_of_liking_warn(heading):
    frame = LIKING.rename(columns=heading.format)
    with pytest.warns(SmacofWarning, match="inside out") as caught:
        vector_model(frame)
    large, small = remedies(caught[0].message)
    assert_array_equal(vector_model(frame, **large).delta, RANKS)
    assert_array_equal(vector_model(frame, **small).delta, LIKING)


@pytest.mark.parametrize("heading", ["rank_{}", "{} rank score", "separate {}", "dislike {}"])
def test_other_headings_do_not(heading):
    assert vector_model(RANKS.rename(columns=heading.format)).preferred == "small"


@pytest.mark.parametrize("code", [0, np.nan, -1, 99])
def test_the_user_says_what_the_unranked_are(code):
    top = RANKS.where(RANKS <= 3, code)
    with pytest.warns(SmacofWarning, match="only their top few") as caught, suppress(SmacofError):
        vector_model(top, 1, eps=1e-3)  # The code -1 is then refused as well.
    last, missing = (vector_model(top, 1, eps=1e-3, **way) for way in remedies(caught[0].message))
    assert_array_equal(last.delta, RANKS.where(RANKS <= 3, 4.5))
    assert_array_equal(missing.delta, RANKS.where(RANKS <= 3))
    assert "the unranked are tied last" in last.summary()
    assert_allclose(last.place(top[:1]), last.row_coordinates[:1], atol=1e-9)


def test_ranks_from_zero_and_ratings_with_gaps_are_no_partial_rankings():
    assert_array_equal(vector_model(RANKS - 1).delta, RANKS - 1)
    gaps = RANKS.mask(np.eye(12, 5, dtype=bool))
    assert_array_equal(vector_model(gaps, 1).delta, gaps)
    with pytest.raises(SmacofError, match="needs rows that rank their top few"):
        vector_model(gaps, unranked="last")


def test_a_count_column_warns_and_can_weight_the_rows():
    delta = COUNTED
    with pytest.warns(SmacofWarning, match=r"drop\(columns=\['n'\]\) and weightmat=delta\['n'\]"):
        vector_model(delta)
    fit = vector_model(delta.drop(columns=["n"]), weightmat=delta["n"][::-1])
    assert fit.stress == pytest.approx(vector_model(RANKS).stress)


def test_frames_of_orderings_and_long_frames():
    for frame in ORDERINGS, ORDERINGS.reset_index():
        fit = vector_model(frame)
        assert_array_equal(fit.delta, RANKS)
        assert list(fit.labels) == [*RANKS.index, *FRUITS]
    long = pd.DataFrame(RANKS.to_numpy()).stack().rename_axis(["user_id", "item_id"])
    assert_array_equal(vector_model(long.reset_index(name="rank")).delta, RANKS)


@pytest.mark.parametrize("option", ["preferred", "unranked"])
def test_an_unknown_choice_is_refused(option):
    with pytest.raises(SmacofError, match=f"{option} is 'high'"):
        unfolding(RANKS, **{option: "high"})
