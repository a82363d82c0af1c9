"""pandas' "Unnamed: 0" is never a measurement, in a file or in a DataFrame."""

import io

import numpy as np
import pandas as pd
import pytest

import smacofpy
from smacofpy import SmacofWarning

pytestmark = pytest.mark.filterwarnings("error::smacofpy.SmacofWarning")

COUNTS = pd.DataFrame(np.random.default_rng(0).poisson(6, (8, 4)), columns=list("uvwx"))
SITES = list("abcdefgh")
SHUFFLED = [5, 0, 7, 2, 1, 6, 3, 4]


def round_trip(frame):
    return pd.read_csv(io.StringIO(frame.to_csv()))


SAVED = {
    "once": (round_trip(COUNTS), range(8)),
    "twice": (round_trip(round_trip(COUNTS)), range(8)),
    "sorted": (round_trip(COUNTS.set_axis(SHUFFLED)), SHUFFLED),
    "named": (round_trip(COUNTS.set_axis(SITES)), SITES),
    "beside labels": (round_trip(COUNTS).set_axis(SITES), SITES),
    "joined": (round_trip(COUNTS.set_axis([0, 1, 2, 3] * 2)), range(8)),
    "by readr": (round_trip(COUNTS).rename(columns={"Unnamed: 0": "...1"}), range(8)),
}


@pytest.mark.parametrize("case", SAVED)
def test_in_a_data_frame(case):
    frame, labels = SAVED[case]
    with pytest.warns(SmacofWarning, match="index of a saved table") as caught:
        fit = smacofpy.mds(frame, metric="braycurtis")
    assert (len(caught), list(fit.labels)) == (1, list(labels))
    np.testing.assert_allclose(fit.delta, smacofpy.mds(COUNTS, metric="braycurtis").delta)


@pytest.mark.parametrize(
    "use",
    [
        lambda table: smacofpy.standardize(table, "total").to_numpy(),
        lambda table: smacofpy.mds(table, metric="gower").delta,
        lambda table: smacofpy.vector_model(table).delta,
    ],
)
def test_wherever_rows_are_taken(use):
    with pytest.warns(SmacofWarning, match="index of a saved table"):
        np.testing.assert_allclose(use(SAVED["once"][0]), use(COUNTS))


def test_measurements_under_that_heading_are_kept():
    frame = COUNTS.rename(columns={"u": "Unnamed: 0"}) + 0.5
    assert smacofpy.standardize(frame, "total").shape == COUNTS.shape


@pytest.mark.parametrize("layout", ["rectangular", "mixed"])
@pytest.mark.parametrize("case", SAVED)
def test_in_a_file(tmp_path, case, layout):
    frame, labels = SAVED[case]
    for index in {True, case in ("beside labels", "joined")}:
        frame.to_csv(tmp_path / "a.csv", index=index)
        table = smacofpy.read(tmp_path / "a.csv", layout=layout)
        assert table.labels == list(map(str, labels))
        np.testing.assert_array_equal(table.frame, COUNTS)


def test_before_a_column_of_labels_or_of_a_list(tmp_path):
    round_trip(COUNTS.assign(site=SITES)[["site", *"uvwx"]]).to_csv(tmp_path / "a.csv")
    table = smacofpy.read(tmp_path / "a.csv", layout="rectangular")
    assert (table.labels, table.shape) == (SITES, (8, 4))
    pairs = pd.DataFrame({"from": list("aab"), "to": list("bcc"), "km": [3, 5, 4]}, [2, 0, 1])
    round_trip(pairs).to_csv(tmp_path / "a.csv")
    assert smacofpy.read(tmp_path / "a.csv").frame.loc["c", "a"] == 5
