"""The same three subjects, in each shape that people keep them in."""

import io
import json
import re
import shlex
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import pdist, squareform

import smacofpy
from smacofpy import SmacofError
from smacofpy.data.inputs.symmetric import three_way
from tests.datasets.support import command
from tests.readers.samples import damaged, remedies

pytestmark = pytest.mark.filterwarnings("error::smacofpy.SmacofWarning")

NAMES = ["ash", "bay", "cob", "dun", "elm"]
POINTS = np.random.default_rng(3).normal(size=(5, 2)) * 4
VECTORS = np.array([pdist(POINTS * w).round(2) for w in ([1, 1], [2, 0.5], [0.4, 1.5])])
UPPER = np.triu_indices(5, 1)
PAIRS = pd.DataFrame({"first": np.take(NAMES, UPPER[0]), "second": np.take(NAMES, UPPER[1])})
PARTS = {
    "square": lambda row, k: row,
    "lower": lambda row, k: row[: k + 1],
    "lower without diagonal": lambda row, k: row[:k],
    "upper": lambda row, k: [""] * k + row[k:],
}


def stack(part="square", labels=False, header="", between="", sep=",", vectors=VECTORS):
    lines = []
    for subject, vector in enumerate(vectors):
        lines += {"": [], "blank": [""], "title": [f"Subject {'ABCDEFG'[subject]}"]}[between]
        table = squareform(vector).astype(str).tolist()
        if header == "each" or (header == "once" and not subject):
            lines.append(sep.join([""] * labels + NAMES[: len(table)]))
        rows = ([NAMES[k]] * labels + PARTS[part](row, k) for k, row in enumerate(table))
        lines += [sep.join(row) for row in rows if row]
    return "\n".join(lines) + "\n"


def assert_subjects(table, vectors=VECTORS):
    assert_allclose(three_way(table).values, vectors, rtol=1e-12)


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("between", ["", "blank", "title"])
@pytest.mark.parametrize("header", ["", "once", "each"])
@pytest.mark.slow
def test_tables_one_under_another(read_text, part, header, between):
    for labels, sep in (False, ","), (True, "\t"), (False, " "), (True, " "):
        if part == "upper" and sep == " ":
            continue
        table = read_text(stack(part, labels, header, between, sep))
        assert_subjects(table)
        assert table.labels == (NAMES if labels or header else list("12345"))
        assert table.subjects[1] == ("Subject B" if between == "title" else "2")


def test_each_stacked_table_may_have_its_own_order(read_text):
    frames = [pd.DataFrame(squareform(vector), NAMES, NAMES) for vector in VECTORS]
    frames[1] = frames[1].iloc[::-1, [2, 0, 1, 4, 3]]
    assert_subjects(read_text("".join(frame.to_csv() for frame in frames)))


def test_a_column_that_numbers_the_stacked_tables_is_found(read_text):
    frames = [pd.DataFrame(squareform(v), columns=NAMES) for v in VECTORS]
    text = pd.concat([one.assign(sourceid=k) for k, one in enumerate(frames)]).to_csv(index=False)
    assert_subjects(read_text(text))


def test_other_stacks(read_text):
    frames = {
        k: pd.DataFrame(squareform(v), NAMES, NAMES) for k, v in zip("XYZ", VECTORS, strict=True)
    }
    for text in (
        pd.concat(frames, names=["who", "item"]).to_csv(),
        "".join(frame.to_csv(index_label=name) for name, frame in frames.items()),
        "".join(f"${name}\n{frame.to_string()}\n\n" for name, frame in frames.items()),
    ):
        assert_subjects(table := read_text(text))
        assert table.subjects == list("XYZ")
    blank = (frame.mask(frame == 0).to_csv(header=False, index=False) for frame in frames.values())
    with pytest.raises(SmacofError, match="could hold labels or values") as asked:
        read_text(text := "".join(blank))
    assert_subjects(read_text(text, **remedies(asked.value)[-1]))
    with pytest.raises(SmacofError, match="a header and no values"):
        read_text("who,a,b,c\n", subject_column="who")


def test_a_stacked_array(tmp_path):
    np.save(tmp_path / "stack.npy", np.vstack([squareform(vector) for vector in VECTORS]))
    assert_subjects(smacofpy.read(tmp_path / "stack.npy"))


@pytest.mark.parametrize("part", ["square", "lower"])
def test_a_stack_that_is_cut_short_or_mistyped_names_the_line(read_text, part):
    lines = stack(part).splitlines()
    with pytest.raises(SmacofError, match=r"line 11.*cut short"):
        read_text("\n".join(lines[:-1]))
    lines[12] = lines[12].replace(".", "o", 1)
    with pytest.raises(SmacofError, match="line 13, column 1"):
        read_text("\n".join(lines))


def test_features_are_not_cut_into_squares(read_text):
    rows = pd.DataFrame(np.random.default_rng(0).random((12, 4)), columns=list("wxyz"))
    with pytest.raises(SmacofError, match="rectangular"):
        read_text(rows.to_csv(index=False))


def by_rater(*headings, pairs=PAIRS):
    return pairs.assign(**dict(zip(headings, VECTORS, strict=True)))


@pytest.mark.parametrize("headings", [("s1", "s2", "s3"), ("rater_A", "rater_B", "rater_C")])
@pytest.mark.parametrize("pairs", [PAIRS, pd.DataFrame({"a": UPPER[0], "b": UPPER[1]})])
def test_a_column_for_each_rater(read_text, headings, pairs):
    frame = by_rater(*headings, pairs=pairs)
    table = read_text(frame.to_csv(index=False))
    assert table.subjects == list(headings)
    assert_subjects(table)
    assert_subjects(frame)


def test_columns_under_other_names_are_asked_about(read_text):
    frame = by_rater("Ann", "Bo", "Cy")
    with pytest.raises(SmacofError, match="if each is a subject's") as asked:
        read_text(frame.to_csv(index=False))
    assert_subjects(read_text(frame.to_csv(index=False), **remedies(asked.value)[-1]))
    assert_subjects(read_text(frame.to_csv(index=False), value_column=["Cy", 3]), VECTORS[[2, 0]])
    assert_subjects(frame)


def test_a_column_for_each_rater_beside_one_that_names_the_pair(read_text):
    pairs = pd.DataFrame({"pair": PAIRS["first"] + "-" + PAIRS["second"]})
    table = read_text(by_rater("Ann", "Bo", "Cy", pairs=pairs).to_csv(index=False))
    assert (table.subjects, table.labels) == (["Ann", "Bo", "Cy"], NAMES)
    assert_subjects(table)


@pytest.mark.parametrize("labelled", [False, True])
def test_a_row_for_each_subject_is_asked_about(read_text, labelled):
    lower = np.array([squareform(vector)[np.tril_indices(5, -1)] for vector in VECTORS])
    for k, rows in enumerate([VECTORS, lower]):
        frame = pd.DataFrame(rows, ["Ann", "Bo", "Cy"]).add_prefix("d")
        text = frame.to_csv(header=labelled, index=labelled)
        with pytest.raises(SmacofError, match=r"rectangular.*10 pairs of 5 objects") as asked:
            read_text(text)
        table = read_text(text, **[r for r in remedies(asked.value) if "pair_order" in r][k])
        assert table.subjects[0] == ("Ann" if labelled else "1")
        assert_subjects(table)


def test_rows_of_another_length_are_no_pairs(read_text):
    with pytest.raises(SmacofError, match="9 values, but 4 objects have 6 pairs and 5 have 10"):
        read_text(
            pd.DataFrame(VECTORS[:, 1:]).to_csv(header=False, index=False), pair_order="upper"
        )


def trials():
    """Each pair twice, the second time the other way round; and two catch trials a subject."""
    logs = []
    for subject, vector in zip(["s1", "s2", "s3"], VECTORS, strict=True):
        back = PAIRS.rename(columns={"first": "second", "second": "first"})
        same = pd.DataFrame({"first": NAMES[:2], "second": NAMES[:2], "rating": 0.2})
        log = pd.concat([PAIRS.assign(rating=vector + 0.1), back.assign(rating=vector - 0.1), same])
        logs.append(log.assign(subject=subject, trial=range(1, 23)))
    return pd.concat(logs).to_csv(index=False)


def test_trials_are_averaged_on_request(read_text):
    with pytest.raises(SmacofError, match="repeated trials") as asked:
        read_text(trials())
    table = read_text(trials() + "ash,bay,NA,s1,23\n", **remedies(asked.value)[-1])
    assert_subjects(table)
    assert "60 trials averaged into 30 values; trials of an object with itself left out: 6" in str(
        table
    )


def test_trials_of_numbered_objects_and_catch_trials_alone(read_text):
    log = pd.read_csv(io.StringIO(trials()))[["subject", "trial", "first", "second", "rating"]]
    text = log.replace({name: k for k, name in enumerate(NAMES)}).to_csv(index=False)
    with pytest.raises(SmacofError, match="repeated trials") as asked:
        read_text(text)
    assert_subjects(read_text(text, **remedies(asked.value)[-1]))
    text = log[~log["trial"].between(11, 20)].to_csv(index=False)
    with pytest.raises(SmacofError, match="remove such trials") as asked:
        smacofpy.indscal(read_text(text))
    assert_subjects(read_text(text, **remedies(asked.value)[0]), VECTORS + 0.1)


def test_directed_trials_keep_their_directions(read_text):
    text = "from,to,d,w\na,b,1,1\na,b,3,3\na,b,9,0\nb,a,5,1\na,c,4,1\n"
    table = read_text(text, layout="directed-pairs", average_repeats=True)
    assert (table.frame.loc["a", "b"], table.frame.loc["b", "a"]) == (2, 5)
    assert table.weights["data"].loc["a", "b"] == 2


SHAPES = {
    "stacked": (stack(header="once"), ""),
    "trials": (trials(), "--average-repeats"),
    "raters": (by_rater("Ann", "Bo", "Cy").to_csv(index=False), "--layout subject-columns"),
    "rows": (pd.DataFrame(VECTORS).to_csv(header=False, index=False), "--pair-order upper"),
}


@pytest.mark.parametrize("shape", [*SHAPES, "columns"])
def test_the_command_line_names_a_flag_that_works(capsys, tmp_path, monkeypatch, shape):
    monkeypatch.chdir(tmp_path)
    columns = pd.DataFrame(VECTORS.T).to_csv(header=False, index=False)
    text, flags = SHAPES.get(shape, (columns, "--pair-order upper --transpose"))
    Path("data.csv").write_text(text)
    words = ["fit", "data.csv", "--json", *["--model", "indscal"] * (shape == "columns")]
    if flags:
        assert re.search(rf"{flags}\b", command(capsys, *words)[2])
    status, out, err = command(capsys, *words, *shlex.split(flags))
    assert (status, err) == (0, "")
    assert json.loads(out)["stress"] == pytest.approx(smacofpy.indscal(VECTORS).stress, rel=1e-6)


def test_any_stack_comes_back_as_it_was_written(read_text):
    rng = np.random.default_rng(0)
    for _ in range(40):
        size, count = rng.integers(4, 6), rng.integers(2, 7)
        vectors = np.array(
            [pdist(rng.normal(size=(size, 3))).round(2) + 0.01 for _ in range(count)]
        )
        shape = (
            rng.choice(["square", "lower"]),
            rng.random() < 0.5,
            rng.choice(["", "once", "each"]),
        )
        text = stack(*shape, rng.choice(["", "blank", "title"]), vectors=vectors)
        assert_array_equal(three_way(read_text(text)).values, vectors, text)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (stack("lower", True, "each", "title"), {}),
        (SHAPES["stacked"][0], {}),
        (SHAPES["trials"][0], {"average_repeats": True}),
        (SHAPES["raters"][0], {"layout": "subject-columns"}),
        (SHAPES["rows"][0], {"pair_order": "lower"}),
    ],
    ids=["triangles", *SHAPES],
)
@pytest.mark.slow
def test_damage_gives_a_table_or_a_clear_error(read_text, text, options):
    rng, read = np.random.default_rng(1), 0
    for _ in range(40):
        with suppress(SmacofError), warnings.catch_warnings(action="ignore", category=UserWarning):
            read += bool(read_text(damaged(text, rng), **options).frames)
    assert 0 < read < 40


def assert_vectors(table):
    found = [frame.loc[NAMES, NAMES].to_numpy()[UPPER] for frame in table.frames.values()]
    assert_allclose(found, VECTORS)


def numbered_log(heading):
    trials = [(k, row + noise) for k, row in enumerate(VECTORS, 1) for noise in (-0.1, 0.1)]
    return pd.concat(PAIRS.assign(**{heading: k}, rating=row) for k, row in trials).to_csv(
        index=False
    )


@pytest.mark.parametrize("heading", ["subject_nr", "pp", "workerId"])
def test_numbered_subjects_are_not_averaged_away(read_text, heading):
    assert_vectors(read_text(numbered_log(heading), average_repeats=True))


def test_an_unused_column_beside_repeats_may_hold_the_subjects(read_text):
    with pytest.warns(smacofpy.SmacofWarning, match="If it holds subjects") as caught:
        read_text(text := numbered_log("ID"), average_repeats=True)
    assert_vectors(read_text(text, average_repeats=True, **remedies(caught[0].message)[0]))


def test_raters_whose_headings_are_numbers(read_text):
    frame = PAIRS.set_axis(["from", "to"], axis=1).join(pd.DataFrame(VECTORS.T, columns=[1, 2, 3]))
    assert_vectors(read_text(frame.to_csv(index=False), layout="subject-columns"))


def test_a_matrix_that_pandas_stacked(read_text):
    square = pd.DataFrame(squareform(VECTORS[0]), NAMES, NAMES)
    assert_array_equal(read_text(square.stack().to_csv()).frame, square)


def test_instructions_and_pauses_in_a_log_are_no_trials(read_text):
    header, *trials = numbered_log("subject").splitlines()
    text = "\n".join([header, *trials[:20], ",,2,", *trials[20:], ",,3,"])
    assert_vectors(log := read_text(text, average_repeats=True))
    assert "lines that name no object left out: 2" in str(log)


def test_subjects_in_merged_cells_or_in_a_last_column(read_text, tmp_path):
    squares = [pd.DataFrame(squareform(vector), NAMES, NAMES) for vector in VECTORS]
    (stacked := pd.concat(squares, keys=["ann", "bob", "cy"])).to_excel(tmp_path / "a.xlsx")
    assert_vectors(book := smacofpy.read(tmp_path / "a.xlsx"))
    assert book.subjects == ["ann", "bob", "cy"]
    assert_vectors(read_text(stacked.assign(source=np.repeat([1, 2, 3], 5)).to_csv(index=False)))
