"""The same people's preferences, in each form that surveys and elections keep them in."""

import json
import shlex
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import smacofpy
from smacofpy import SmacofError
from tests.datasets.support import command
from tests.readers.layouts.preferences.people import COUNTED, FRUITS, ORDERINGS, RANKS, assert_ranks
from tests.readers.samples import damaged, remedies

pytestmark = pytest.mark.filterwarnings("error::smacofpy.SmacofWarning")

LONG = RANKS.stack().rename_axis(["person", "fruit"]).rename("rank").reset_index()


def qualtrics(rows=3, questions=("Q1",), text="Rank these - best first"):
    columns = {
        "StartDate": ["Start Date", *["2024-03-01 10:00:00"] * 14],
        "Status": ["Response Type", *["IP Address"] * 13, "Survey Preview"],
        "Duration (in seconds)": ["Duration (in seconds)", *range(100, 114)],
        "ResponseId": ["Response ID", *RANKS.index, "silent", "test"],
    }
    for code in questions:
        for k, fruit in enumerate(FRUITS, 1):
            ranks = RANKS[fruit] if code == "Q1" else 6 - RANKS[fruit]
            columns[f"{code}_{k}"] = [f"{text} - {fruit}", *ranks, "", k]
    columns["Q1_5_TEXT"] = [f"{text} - pear - Text", *[""] * 14]
    frame = pd.DataFrame(columns)
    imports = pd.DataFrame([[f'{{"ImportId":"{name}"}}' for name in frame]], columns=frame.columns)
    return pd.concat([frame[:1], imports[: rows - 2], frame[1:]]).to_csv(index=False)


@pytest.fixture
def read(read_text):
    return lambda text, **options: read_text(text, **{"layout": "preferences"} | options)


@pytest.mark.parametrize(
    ("text", "labelled"),
    [
        (RANKS.to_csv(), True),
        (ORDERINGS.to_csv(), True),
        (ORDERINGS.iloc[:, ::-1].to_csv(sep=";"), True),
        (ORDERINGS.set_axis(list("vwxyz"), axis=1).assign(age=30).to_csv(sep="\t"), True),
        (ORDERINGS.to_csv(header=False), True),
        (ORDERINGS.to_csv(header=False, index=False, sep=" "), False),
        (ORDERINGS.agg(" > ".join, axis=1).rename("order").to_csv(), True),
        (ORDERINGS.agg(";".join, axis=1).add(";").rename("Rank these").to_csv(), True),
        (LONG.to_csv(index=False), True),
        (qualtrics(), True),
        (qualtrics(rows=2), True),
        (qualtrics().replace("- apple", "\N{EN DASH} apple").replace("Q1_", "Q1 "), True),
    ],
    ids=range(12),
)
def test_each_form_gives_the_ranks(read, text, labelled):
    assert_ranks(read(text), labelled=labelled)


def test_orderings_in_a_workbook_or_by_column(read, tmp_path):
    ORDERINGS.to_excel(tmp_path / "book.xlsx")
    assert_ranks(smacofpy.read(tmp_path / "book.xlsx", layout="preferences"))
    assert_ranks(read(ORDERINGS.T.to_csv(), transpose=True))


def test_short_and_tied_orderings(read):
    found = read("who,1st,2nd,3rd\nAnn,b,a\nBo,c,NA,\nCy,,,\nDi,a,c,b\n")
    assert_array_equal(found.frame, [[2, 1, np.nan], [np.nan, np.nan, 1], [1, 3, 2]])
    assert "no answers: 1" in str(found)
    assert_array_equal(
        read("who,x\nAnn,b > a = c\nBo,c > b > a\n").frame, [[2.5, 1, 2.5], [3, 2, 1]]
    )


def test_a_single_choice_at_either_end_is_no_title(read):
    found = read("Poll of 2020\nb\na,b,c\nc,a\nb,c,a\nc\n")
    assert list(found.frame.idxmin(axis=1)) == list("bacbc")


def test_an_item_chosen_twice_is_refused(read):
    with pytest.raises(SmacofError, match="line 3, column 1: 'c' is chosen twice"):
        read("who,1st,2nd,3rd\nAnn,b,a,c\nBo,c,c,a\nDi,a,c,b\n")


def test_answers_in_words_are_no_orderings(read):
    answers = np.random.default_rng(0).choice(["agree", "neutral", "disagree"], (12, 4))
    with pytest.raises(SmacofError, match="not a number"):
        read(pd.DataFrame(answers, RANKS.index, FRUITS[:4]).to_csv())


def test_two_columns_of_text_beside_ranks_are_no_orderings(read):
    text = RANKS.assign(best=ORDERINGS["choice1"], worst=ORDERINGS["choice5"]).to_csv()
    with pytest.raises(SmacofError, match="hold text") as refused:
        read(text)
    assert_ranks(read(text, **remedies(refused.value)[0]))


def test_numbers_under_the_headings_of_places_are_asked_about(read):
    text = ORDERINGS.replace({fruit: str(k) for k, fruit in enumerate(FRUITS, 1)}).to_csv()
    with pytest.raises(SmacofError, match="could name an item or be its rank") as asked:
        read(text)
    as_orderings, as_ranks = (read(text, **remedy) for remedy in remedies(asked.value))
    assert_array_equal(as_orderings.frame, RANKS)
    assert_array_equal(as_ranks.frame, np.argsort(RANKS.to_numpy()) + 1)
    assert_array_equal(read(text.split("\n", 1)[1], layout="orderings").frame, RANKS)


@pytest.mark.parametrize("text", [ORDERINGS.to_csv(), qualtrics()], ids=["orderings", "Qualtrics"])
@pytest.mark.parametrize("layout", [None, "rectangular"])
def test_without_the_layout_the_error_names_it(read_text, text, layout):
    try:
        table = read_text(text, layout=layout)
    except SmacofError as error:
        table = read_text(text, **remedies(error)[-1])
    assert_ranks(table)


def test_one_of_several_questions_is_asked_for(read):
    with pytest.raises(SmacofError, match="the questions 'Q1', 'Q2'") as asked:
        read(text := qualtrics(questions=["Q1", "Q2"]))
    first, second = (read(text, **remedy) for remedy in remedies(asked.value))
    assert_ranks(first)
    assert_ranks(second, 6 - RANKS)
    assert "as previews or spam: 1; rows left out for having no answers: 1" in str(first)


@pytest.mark.parametrize("heading", ["n", "Frequency", "number of voters"])
@pytest.mark.parametrize("first", [False, True])
def test_a_column_of_counts_weights_the_rows(read, heading, first):
    frame = COUNTED[["n", *FRUITS] if first else COUNTED.columns].rename(columns={"n": heading})
    table = read(frame.to_csv(index=False))
    assert_ranks(table, COUNTED[FRUITS], labelled=False)
    assert_array_equal(table.weights["data"]["fig"], COUNTED["n"])


def test_counts_by_number_beside_orderings_and_of_zero(read):
    table = read("1,2,3,7\n3,2,1,0\n2,1,3,2\n2,3,1,2\n", weight_column=4, labels="none")
    assert (table.shape, list(table.weights["data"]["1"])) == ((3, 3), [7, 2, 2])
    table = read("votes,first,second,third\n7,a,b,c\n3,c,b,a\n2,b,a,c\n")
    assert (table.shape, list(table.weights["data"]["a"])) == ((3, 3), [7, 3, 2])
    with pytest.raises(SmacofError, match="count 'n' of row 2 is -1"):
        read("a,b,c,n\n1,2,3,1\n3,2,1,-1\n2,1,3,1\n", weight_column="n")


def test_an_item_called_weight_stays_an_item(read):
    ranks = RANKS.rename(columns={"pear": "weight"})
    assert_ranks(table := read(ranks.to_csv()), ranks)
    assert table.weights is None


def numbered_ratings():
    frame = pd.DataFrame(RANKS.to_numpy(), range(1, 13), range(1, 6)).astype(float)
    frame = frame.mask(np.arange(60).reshape(12, 5) % 7 == 6)
    return frame, frame.stack().dropna().rename_axis(["userId", "movieId"]).reset_index(
        name="rating"
    )


def test_a_long_list_of_ratings_has_gaps(read):
    wide, long = numbered_ratings()
    table = read(long.assign(timestamp=long.index * 77 + 10**9).iloc[:, ::-1].to_csv(index=False))
    assert_array_equal(table.frame, wide)
    assert "not listed, and so missing: 8" in str(table)
    with pytest.raises(SmacofError, match="could be 0 or missing") as asked:
        read(long.to_csv(index=False), layout="rectangular")
    assert_array_equal(read(long.to_csv(index=False), **remedies(asked.value)[-1]).frame, wide)


def test_a_bare_list_of_numbers_is_asked_about(read):
    wide, long = numbered_ratings()
    with pytest.raises(SmacofError, match="a person, an item and a rating") as asked:
        read(text := long.to_csv(header=False, index=False, sep="\t"))
    listed, as_it_stands = remedies(asked.value)
    assert_array_equal(read(text, **listed).frame, wide)
    assert read(text, **as_it_stands).shape == (52, 3)


@pytest.fixture
def fit(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def fit(text, flags=""):
        Path("data.csv").write_text(text)
        with warnings.catch_warnings(action="always", category=smacofpy.SmacofWarning):
            return command(capsys, "fit", "data.csv", "--model=vector-model", *shlex.split(flags))

    return fit


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        (COUNTED.to_csv(index=False), ""),
        (COUNTED.rename(columns={"n": "Anzahl"}).to_csv(index=False), "--weight-column Anzahl"),
        ((6 - RANKS).add_prefix("liking_").to_csv(), "--preferred large"),
        ("Hedonic scores\n" + (6 - RANKS).to_csv(), "--preferred large"),
        (qualtrics(text="How much do you like it?"), "--preferred small"),
    ],
    ids=range(5),
)
def test_the_command_line_warns_with_a_flag_that_works(fit, text, flags):
    assert flags in fit(text)[2]
    status, out, err = fit(text, f"{flags} --json")
    assert (status, err) == (0, "")
    assert json.loads(out)["stress"] == pytest.approx(smacofpy.vector_model(RANKS).stress)


@pytest.mark.parametrize(
    ("flags", "size"),
    [("", "small"), ("--preferred large", "large"), ("--similarities 6", "large")],
)
def test_the_output_says_which_numbers_are_preferred(fit, flags, size):
    assert f"\n{size} numbers were read as preferred\n" in fit(RANKS.to_csv(), flags)[1]
    assert json.loads(fit(RANKS.to_csv(), f"{flags} --json")[1])["preferred"] == size


@pytest.mark.parametrize(
    "text",
    [ORDERINGS.to_csv(), qualtrics(), COUNTED.to_csv(index=False), numbered_ratings()[1].to_csv()],
    ids=["orderings", "Qualtrics", "counts", "long"],
)
def test_damage_gives_a_table_or_a_clear_error(read, text):
    rng, count = np.random.default_rng(1), 0
    for _ in range(30):
        with suppress(SmacofError), warnings.catch_warnings(action="ignore", category=UserWarning):
            count += bool(read(damaged(text, rng)).frames)
    assert 0 < count < 30


def test_ranks_that_are_spelled_are_no_items(read_text):
    spelled = RANKS.map(lambda rank: ["1st", "2nd", "3rd", "4th", "5th"][rank - 1])
    text = spelled.rename(columns="Rank these [{}]".format).to_csv()
    assert_ranks(read_text(text, layout="preferences"))


def test_orderings_with_a_column_for_each_person(read_text):
    text = ORDERINGS.T.set_axis(range(1, 6)).to_csv(index_label="rank")
    with pytest.raises(SmacofError, match="each column names the same 5 items") as caught:
        read_text(text, layout="preferences")
    assert_ranks(read_text(text, layout="preferences", **remedies(caught.value)[0]))


def test_numbers_under_rank_1_may_name_items(read_text):
    numbers = ORDERINGS.map(lambda fruit: FRUITS.index(fruit) + 1)
    text = numbers.set_axis([f"Rank {k}" for k in range(1, 6)], axis=1).to_csv()
    with pytest.warns(smacofpy.SmacofWarning, match="which item took that place") as caught:
        read_text(text, layout="preferences")
    as_orderings, as_items = remedies(caught[0].message)
    assert_array_equal(read_text(text, **as_orderings).frame, RANKS)
    assert_array_equal(read_text(text, **as_items).frame, numbers)


@pytest.mark.parametrize("numbered", [False, True])
def test_the_people_of_a_long_list_are_its_rows_wherever_they_stand(read_text, numbered):
    long = LONG[["fruit", "person", "rank"]]
    if numbered:
        long = long.assign(fruit=long.fruit.map(FRUITS.index), person=long.person.str[1:])
    assert_array_equal(read_text(long.to_csv(index=False), layout="preferences").frame, RANKS)
    assert_array_equal(smacofpy.vector_model(long).delta, RANKS)


def test_bars_in_the_order_of_display_separate_nothing(read_text):
    header, texts, *rows = qualtrics(rows=2).splitlines()
    rows = [f"{header},Q1_DO", f"{texts},Display Order", *(f"{row},3|1|2|5|4" for row in rows)]
    assert_ranks(read_text("\n".join(rows), layout="preferences"))


def test_an_age_is_no_code_for_the_unranked(read_text):
    text = RANKS.assign(age=range(20, 68, 4)).to_csv()
    with pytest.warns(smacofpy.SmacofWarning) as caught:
        smacofpy.vector_model(read_text(text, layout="preferences"))
    (warning,) = caught
    assert_ranks(read_text(text, layout="preferences", **remedies(warning.message)[-1]))


def test_a_row_of_units_does_not_silently_shift_the_rows_numbers(read_text):
    text = RANKS.to_csv(index=False).replace("\n", "\n-,-,-,-,-\n", 1)
    with pytest.warns(smacofpy.SmacofWarning, match="like a row of units"):
        assert_array_equal(read_text(text, layout="preferences").frame[1:], RANKS)
