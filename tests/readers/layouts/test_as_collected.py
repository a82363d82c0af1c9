"""Card sorts and survey exports."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform

import smacofpy
from smacofpy import SmacofError, SmacofWarning
from tests.readers.samples import F, assert_table, without_diagonal

CARDS = ["ash", "bay", "cob", "dun", "elm"]
WIDE = pd.DataFrame(
    {"p1": [1, 1, 2, 2, 3], "p2": [1, 1, 1, 2, 2], "p3": [1, 2, 2, 3, 3]}, CARDS
).rename_axis("card")
NAMED = WIDE.replace({1: "my fruit", 2: "None", 3: "other"})
SHARES = squareform(
    [np.mean([p[a] != p[b] for p in WIDE.T.to_numpy()]) for a, b in combinations(range(5), 2)]
)


def long(table, headings=("participant", "card", "category")):
    lines = table.reset_index().melt("card")[["variable", "card", "value"]]
    return lines.set_axis(headings, axis=1)


@pytest.mark.parametrize(
    "lines",
    [
        long(NAMED),
        long(WIDE),
        long(NAMED, ["judge", "Karte", "Stapel"]).iloc[:, ::-1],
        long(NAMED).assign(seconds=7, comment=""),
    ],
)
@pytest.mark.parametrize("sep", ",;\t")
def test_a_long_card_sort(read_text, lines, sep):
    table = read_text("Sorted in May\n" + lines.to_csv(index=False, sep=sep))
    assert_table(table.frame, SHARES, CARDS)
    assert smacofpy.mds(table).stress == pytest.approx(0.047332, abs=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        WIDE.to_csv(),
        NAMED.to_csv(),
        WIDE.T.astype({"bay": float}).to_csv(index_label="participant"),
        long(WIDE, ["rater", "what", "where"]).to_csv(index=False),
    ],
)
def test_a_sort_that_could_be_something_else_is_asked_about(read_text, text):
    with pytest.raises(SmacofError, match="layout='card-sort'"):
        read_text(text)
    assert_table(read_text(text, layout="card-sort").frame, SHARES, CARDS)


def test_a_workbook_of_named_piles(tmp_path):
    long(NAMED).to_excel(path := tmp_path / "sort.xlsx", index=False)
    with pytest.raises(SmacofError, match="layout='card-sort'"):
        smacofpy.read(path)
    assert_table(smacofpy.read(path, layout="card-sort").frame, SHARES, CARDS)


def test_a_sort_with_unknown_headings(read_text):
    text = long(WIDE, ["wer", "was", "wo"]).to_csv(index=False)
    with pytest.raises(SmacofError, match="subject_column, label_column, value_column"):
        read_text(text, layout="card-sort")
    assert_table(read_text(text, layout="card-sort", subject_column="wer").frame, SHARES, CARDS)
    turned = read_text(WIDE.T.to_csv(), layout="card-sort", transpose=True)
    assert_table(turned.frame, SHARES, CARDS)


def test_unsorted_cards_and_cards_in_two_piles(read_text):
    frame = read_text("card,p,q,r\nA,1,1,\nB,1,2,1\nC,,NA,2\n", layout="card-sort").frame
    assert_table(frame, [[0, 0.5, np.nan], [0.5, 0, 1], [np.nan, 1, 0]], "ABC")
    with pytest.raises(SmacofError, match="line 2, column 3: p1 put ash in two piles"):
        read_text(long(NAMED).to_csv(index=False) + "p1,ash,other\n", layout="card-sort")


def test_a_wide_sort_with_its_cards_last_or_with_rows_that_are_no_cards(read_text):
    text = WIDE.reset_index().iloc[:, ::-1].to_csv(index=False)
    assert_table(read_text(text, layout="card-sort").frame, SHARES, CARDS)
    with pytest.warns(SmacofWarning, match="'Total', was read as a card"):
        read_text(WIDE.to_csv() + "Total,9,7,11\n", layout="card-sort")
    with pytest.warns(SmacofWarning, match="line 2, column 2: 'p1' was read as a pile"):
        read_text("card,morning,noon,night\n" + WIDE.to_csv(), layout="card-sort")


def survey(pattern, labels=CARDS):
    headings = [pattern.format(*pair) for pair in combinations(labels, 2)]
    return pd.DataFrame(np.outer([1, 2, 3], squareform(F)), ["s1", "s2", "s3"], headings)


@pytest.mark.parametrize(
    ("pattern", "labels"),
    [
        ("{}_{}", CARDS),
        ("{}-{}", ["New York", "Rio", "St. Louis", "Oslo", "Ulm"]),
        ("{} vs {}", ["a-1", "a-2", "b-1", "b-2", "c"]),
        ("Q3_{}_{}", ["new_york", "new_delhi", "rio", "oslo", "ulm"]),
        ("How far apart? [{} - {}]", CARDS),
        ("d.{}.{}", list("12345")),
    ],
)
def test_a_column_for_each_pair(read_text, pattern, labels):
    table = read_text(survey(pattern, labels).to_csv(index_label="participant"))
    assert table.subjects == ["s1", "s2", "s3"]
    assert_table(table.frames["s2"], without_diagonal(2 * F), labels)


def test_an_export_with_three_headers_other_answers_and_a_dropout(read_text):
    rows = survey("Rate - {} vs. {}").rename_axis("ResponseId").reset_index()
    rows.insert(0, "StartDate", "2024-05-01 10:00")
    rows.iloc[1, 2:], rows["age"] = np.nan, [30, 41, 52]
    names = ["StartDate", "ResponseId", *(f"Q1_{k}" for k in range(10)), "Q2"]
    header, body = rows.to_csv(index=False).split("\n", 1)
    table = read_text(
        "\n".join([",".join(names), header, ",".join(f"id:{n}" for n in names), body])
    )
    assert table.subjects == ["s1", "s3"]
    assert_table(table.frames["s3"], without_diagonal(3 * F), CARDS)
    assert table.readings[0].left_out == ("StartDate", "Q2")


def test_a_survey_with_units_and_totals(read_text):
    header, body = survey("{}_{}").to_csv(index_label="rater").split("\n", 1)
    with pytest.warns(SmacofWarning, match="'Total', was read as a subject"):
        table = read_text(f"{header}\n{',-' * 10}\n{body}Total{',9' * 10}\n")
    assert table.subjects == ["s1", "s2", "s3", "Total"]


def test_both_orders_of_a_pair_are_kept(read_text):
    frame = read_text("id,a_b,b_a,a_c,b_c\n1,1,2,3,4\n").frame
    assert_table(frame, [[np.nan, 1, 3], [2, np.nan, 4], [np.nan] * 3], "abc")


def test_other_headings_with_two_parts_are_no_pairs(read_text):
    with pytest.raises(SmacofError, match="rectangular"):
        read_text("id,sepal_long,sepal_wide,petal_long,petal_wide\na,1,2,3,4\nb,5,6,7,9\n")
    crosses = ["a_b", "a_c", "b_c"]
    table = pd.DataFrame(squareform(pdist(np.eye(3))), crosses, crosses)
    for index in True, False:
        assert_table(read_text(table.to_csv(index=index)).frame, table, crosses)
