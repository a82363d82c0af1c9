"""The compiled parser gives what reading cell by cell gives, or hands the file back."""

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform

from smacofpy import SmacofError, SmacofWarning, read
from smacofpy.readers import bulk, limits
from smacofpy.readers.formats import text as text_format
from smacofpy.readers.grid import Grid
from smacofpy.readers.reading import read_unsquared
from tests.readers.samples import assert_table, without_diagonal

N = 24
D = squareform(pdist(np.random.default_rng(0).normal(size=(N, 3))))
WORDS = [f"ö{k}" for k in range(N)]
CODES = [f"{k:03}" for k in range(N)]
SQUARE = pd.DataFrame(D, WORDS, WORDS)
FIRST, SECOND = np.triu_indices(N, 1)


def listed(labels=WORDS, **more):
    labels = np.array(labels)
    return pd.DataFrame(
        {"from": labels[FIRST], "to": labels[SECOND], "km": D[FIRST, SECOND], **more}
    )


@pytest.fixture
def slow(monkeypatch):
    """Makes every file large, and lists those that were read cell by cell after all."""
    monkeypatch.setattr(text_format, "LARGE_BYTES", 4000)
    monkeypatch.setattr(bulk, "_CHUNK_CELLS", 300)
    monkeypatch.setattr(bulk, "_CHUNK_BYTES", 3000)
    seen, quick, whole = [], [], Grid.whole
    start = bulk.Bulk._from
    monkeypatch.setattr(bulk.Bulk, "_from", lambda *a: quick.append(1) or start(*a))
    monkeypatch.setattr(Grid, "whole", lambda grid: seen.append(grid) or whole(grid))
    yield seen
    assert quick or any(grid.bulk for grid in seen), "the file was too small for this test"


DIALECTS = [
    {},
    {"sep": "\t", "lineterminator": "\r\n"},
    {"sep": ";", "decimal": ","},
    {"sep": " "},
    {"quoting": 2},
]


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize("labels", [WORDS, CODES])
def test_pairs(read_text, slow, dialect, labels):
    text = listed(labels).rename(columns={"km": "distance"}).to_csv(index=False, **dialect)
    assert_table(read_text("\ufeff# in km\n" + text).frame, without_diagonal(D), labels)
    assert not slow


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize("sides", ["both", "rows", "columns", "none", "R"])
def test_squares(read_text, slow, dialect, sides):
    index, header = sides in ("both", "rows", "R"), sides in ("both", "columns", "R")
    corner = False if sides == "R" else "town"
    text = SQUARE.to_csv(index=index, header=header, index_label=corner, **dialect)
    numbers = [str(k + 1) for k in range(N)]
    assert_table(read_text(text).frame, D, numbers if sides == "none" else WORDS)
    assert not slow


def test_triangles_and_reordered_columns(read_text, slow):
    lower = SQUARE.where(np.tri(N, dtype=bool)).to_csv()
    ragged = "\n".join(line.rstrip(",") for line in lower.splitlines())
    for text in lower, ragged, SQUARE.iloc[:, ::-1].to_csv():
        assert_table(read_text(text).frame, D, WORDS)
    assert not slow


def test_numbered_labels_under_a_zero_are_asked_about(read_text, slow):
    numbers = range(101, 101 + N)
    with pytest.raises(SmacofError, match="labels='both'"):
        read_text(pd.DataFrame(D, numbers, numbers).to_csv(index_label="0"))


def test_features_with_gaps_and_a_dropped_column(read_text, slow):
    rows = SQUARE.set_axis([f"x{k}" for k in range(N)], axis=1).mask(lambda x: x > 3)
    text = rows.assign(note="a, b")[["x0", "note", *rows.columns[1:]]].to_csv(na_rep="-99")
    table = read_text(text, layout="rectangular", drop="note", na=-99)
    assert_table(table.frame, rows, WORDS, list(rows.columns))
    assert not slow


def test_a_melted_list_with_subjects_weights_and_gaps(read_text, slow):
    one = listed(weight=1.0 + FIRST % 2).rename(columns={"km": "value"})
    back = one.rename(columns={"from": "to", "to": "from"})
    other = one.assign(value=2 * one["value"].mask(one.index == 200))
    parts = [one.assign(rater="p"), back.assign(rater="p"), other.assign(rater="q")]
    table = read_text(pd.concat(parts).to_csv(index=False))
    assert_table(table.frames["p"], without_diagonal(D), WORDS)
    assert np.isnan(table.frames["q"].iloc[FIRST[200], SECOND[200]])
    assert table.weights["q"].iloc[FIRST[200], SECOND[200]] == 0
    assert table.weights["p"].iloc[5, 1] == 2
    assert not slow


def test_columns_are_judged_by_all_their_values(read_text, slow):
    text = listed(year=np.where(np.arange(len(FIRST)) < 250, 2020, 0.5)).to_csv(index=False)
    with pytest.raises(SmacofError, match="value_column='km' or value_column='year'"):
        read_text(text)


@pytest.mark.parametrize("table", [listed().set_index("from"), SQUARE])
@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda line: line + "o", r"line {}, column \d+: '.*o' is not a number"),
        (lambda line: line.rpartition(",")[0], "line {}, column .*(line ends|short)"),
        (lambda line: "," + line.partition(",")[2], "line {}, column 1: .*(blank|no label)"),
        (lambda line: line + "\0", "zero bytes"),
        (lambda line: '"' + line, "line {}: a quotation mark"),
    ],
)
def test_a_late_fault_is_named(read_text, slow, table, spoil, message):
    lines = table.to_csv().splitlines()
    lines[-3] = spoil(lines[-3])
    with pytest.raises(SmacofError, match=message.format(len(lines) - 2)):
        read_text("\n".join(lines))


def test_late_comments_and_notes_are_passed_over(read_text, slow):
    for table in listed().set_index("from"), SQUARE:
        lines = table.to_csv().splitlines()
        lines.insert(20, "# checked,twice,3")
        frame = read_text("\n".join(lines) + "\nSource: our survey\n").frame
        assert_table(frame.fillna(0), D, WORDS)


def test_a_late_code_page_and_a_late_doubtful_mark(read_text, slow):
    labels = [f"s{k}" for k in range(N - 1)] + ["é"]
    with pytest.warns(SmacofWarning, match="Windows-1252"):
        frame = read_text(listed(labels).to_csv(index=False).encode("cp1252")).frame
    assert_table(frame, without_diagonal(D), labels)
    whole = listed([f"town number {k}" for k in range(N)]).assign(km=850 + FIRST)
    with pytest.raises(SmacofError, match="decimal="):
        read_text(whole.to_csv(index=False, sep=";").removesuffix("872\n") + "1.234\n")


def test_a_late_conflict_gives_both_lines(read_text, slow, monkeypatch):
    monkeypatch.setattr("smacofpy.readers.layouts.choosing._QUICK_BYTES", 0)
    with pytest.raises(SmacofError, match=r"line 278, column 3: .*ö23, ö22 is 9, but line 277"):
        read_text(listed().to_csv(index=False) + "ö23,ö22,9\n")
    assert not slow


def test_a_list_whose_first_lines_all_pair_one_object(read_text, slow):
    lines = [f"{i} {j} {i + j / 8}" for i in (1, 2) for j in range(i + 1, 2200)]
    assert read_text("\n".join(lines)).frame.loc["2000", "2"] == 252
    assert not slow


def test_a_list_can_stay_a_list(tmp_path, slow, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 5000)
    path = tmp_path / "chain.csv"
    path.write_text("".join(f"a{k},a{k + 1},{k % 7}.5\n" for k in range(500)))
    pairs = read_unsquared(path)
    assert (len(pairs.labels), pairs.first[9], pairs.second[9], pairs.values[9]) == (
        501,
        9,
        10,
        2.5,
    )
    with pytest.raises(SmacofError, match="501 x 501 values are more than the limit"):
        read(path)
