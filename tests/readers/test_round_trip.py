"""Random tables, written in every layout and dialect, come back exactly or are asked about."""

import csv
import io
import itertools
from dataclasses import dataclass

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

from smacofpy import SmacofError
from tests.readers.samples import assert_table, without_diagonal

SHAPES = {
    "square": lambda i, j: True,
    "lower": lambda i, j: j <= i,
    "strict lower": lambda i, j: j < i,
    "upper": lambda i, j: j >= i,
    "strict upper": lambda i, j: j > i,
}
SIDES = ["both", "rows", "columns", "none"]
WORDS = [
    "Zürich",
    "New York",
    "a,b",
    'say "x"',
    "x;y",
    "Site 1",
    "E",
    "e2",
    "#ff0000",
    "Łódź",
    "=A1",
]
ROUNDS = 12


@dataclass
class Case:
    text: str
    values: np.ndarray
    labels: list
    numeric_labels: bool


def random_values(rng, size):
    distances = pdist(rng.normal(size=(size, 3)))
    scaled = [distances, (distances + 0.1).round(2), (distances * 20 + 1).round()]
    return squareform(scaled[rng.integers(3)])


def random_labels(rng, size, kind):
    if kind == 0:
        return [str(word) for word in rng.choice(WORDS, size, replace=False)]
    if kind == 1:
        return [f"s{number}" for number in rng.permutation(size)]
    return [str(number) for number in np.sort(rng.choice(300, size, replace=False)) + 400]


def spell(value, decimal):
    return repr(float(value)).removesuffix(".0").replace(".", decimal)


def written(rng, rows, sep):
    stream = io.StringIO()
    quoting = csv.QUOTE_ALL if rng.random() < 0.2 else csv.QUOTE_MINIMAL
    ending = ["\n", "\r\n", "\n\n"][rng.integers(3)]
    csv.writer(stream, delimiter=sep, quoting=quoting, lineterminator=ending).writerows(
        row for row in rows if any(row)
    )
    title = "Distances between places\n" * (rng.random() < 0.3)
    return title + stream.getvalue() + "\nSource: our survey\n" * (rng.random() < 0.3)


def random_case(rng, shape, sides):
    size, kind = rng.integers(4, 10), rng.integers(3)
    values, labels = random_values(rng, size), random_labels(rng, size, kind)
    sep = ",;\t "[rng.integers(4)]
    decimal = "," if sep != "," and rng.random() < 0.4 else "."
    ragged = sep == " " or rng.random() < 0.5
    rows = []
    for i in range(size):
        row = [spell(values[i, j], decimal) if SHAPES[shape](i, j) else "" for j in range(size)]
        row = [cell for cell in row if cell] if ragged else row
        rows.append([labels[i]] * (sides in ("both", "rows")) + row)
    if sides in ("both", "columns"):
        corner = [[""], ["name"], []][rng.integers(sep == " ", 3)] if sides == "both" else []
        rows.insert(0, corner + labels)
    return Case(
        written(rng, rows, sep),
        without_diagonal(values) if "strict" in shape else values,
        labels if sides != "none" else [str(i + 1) for i in range(size)],
        kind == 2 and sides != "none",
    )


@pytest.mark.parametrize(("shape", "sides"), list(itertools.product(SHAPES, SIDES)))
@pytest.mark.slow
def test_tables_come_back(read_text, shape, sides):
    rng = np.random.default_rng([list(SHAPES).index(shape), SIDES.index(sides)])
    layout = {"square": "square", "strict": "triangle-no-diagonal"}.get(shape[:6], "triangle")
    for _ in range(ROUNDS):
        case = random_case(rng, shape, sides)
        print(case.text)
        settled = read_text(case.text, layout=layout, labels=sides)
        assert_table(settled.frame, case.values, case.labels)
        question = ""
        try:
            assert_table(read_text(case.text).frame, case.values, case.labels)
        except SmacofError as error:
            question = str(error)
        if question:
            # With no diagonal and no text to go by, a triangle can truly be read in two ways.
            assert "strict" in shape, question
            assert case.numeric_labels or sides == "none", question
            assert "labels" in question or "layout" in question


@pytest.mark.parametrize("shape", SHAPES)
def test_a_table_with_a_header_that_is_cut_short_is_refused(read_text, shape):
    rng = np.random.default_rng(list(SHAPES).index(shape))
    for _ in range(ROUNDS):
        case = random_case(rng, shape, "both")
        lines = [line for line in case.text.splitlines() if line and not line.startswith("Source")]
        text = "\n".join(lines[: -1 - (shape == "strict upper")])
        print(text)
        with pytest.raises(SmacofError):
            read_text(text)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("subjects", [1, 3])
def test_pair_lists_come_back(read_text, weighted, subjects):
    rng = np.random.default_rng([weighted, subjects])
    for _ in range(ROUNDS):
        size = rng.integers(4, 9)
        labels = random_labels(rng, size, rng.integers(3))
        values = [random_values(rng, size) for _ in range(subjects)]
        weights = random_values(rng, size)
        rows = [
            [*(labels[k] for k in rng.permutation([i, j])), spell(values[s][i, j], ".")]
            + [spell(weights[i, j], ".")] * weighted
            + [f"p{s}"] * (subjects > 1)
            for s in range(subjects)
            for i, j in itertools.combinations(range(size), 2)
        ]
        rng.shuffle(rows)
        header = ["from", "to", "distance"] + ["weight"] * weighted + ["subject"] * (subjects > 1)
        order = rng.permutation(len(header))
        rows = [[row[k] for k in order] for row in [header, *rows]]
        text = written(rng, rows, ",;\t "[rng.integers(4)])
        print(text)
        table = read_text(text)
        assert len(table.frames) == subjects
        assert (table.weights is not None) == weighted
        for s, key in enumerate(sorted(table.frames)):
            assert_table(table.frames[key].loc[labels, labels], without_diagonal(values[s]), labels)
            if weighted:
                assert_table(table.weights[key].loc[labels, labels], weights, labels)


@pytest.mark.parametrize("sides", SIDES)
def test_rectangles_come_back(read_text, sides):
    rng = np.random.default_rng(SIDES.index(sides))
    for _ in range(ROUNDS):
        values = rng.normal(size=rng.integers(2, 8, 2))
        down, across = (random_labels(rng, size, rng.integers(2)) for size in values.shape)
        left, top = sides in ("both", "rows"), sides in ("both", "columns")
        rows = [
            [label] * left + [spell(v, ".") for v in row]
            for label, row in zip(down, values, strict=True)
        ]
        text = written(rng, [["name"] * left + across] * top + rows, ",;\t "[rng.integers(4)])
        print(text)
        assert_table(
            read_text(text, layout="rectangular").frame,
            values,
            down if left else [str(i + 1) for i in range(len(down))],
            across if top else [str(i + 1) for i in range(len(across))],
        )


@pytest.mark.parametrize("sep", [",", " ; ", "\t"])
@pytest.mark.parametrize("quote", ["", '"'])
def test_a_wide_triangle_comes_back(read_text, sep, quote):
    values = random_values(np.random.default_rng(0), 120)
    labels = [f"site {number}" for number in range(120)]
    quoted = [quote + label + quote for label in labels]
    rows = [[quoted[i], *(spell(v, ".") for v in values[i, : i + 1])] for i in range(120)]
    text = "\n\n".join(map(sep.join, [["", *quoted], *rows]))
    assert_table(read_text(text).frame, values, labels)
