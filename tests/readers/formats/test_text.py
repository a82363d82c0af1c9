"""Square tables and triangles in text files."""

import bz2
import gzip
import lzma
import pickle
import re

import numpy as np
import pytest

import smacofpy
from smacofpy import SmacofError, SmacofWarning
from smacofpy.readers import limits
from tests.readers.samples import SQUARE, F, assert_table, without_diagonal

HEADER, BODY = SQUARE.split("\n", 1)
BARE = re.sub(r"(?m)^.,", "", BODY)
NUMBERS = list("12345")
WAVELENGTHS = ["434", "445", "465", "472", "490"]
NUMERIC = SQUARE.translate(str.maketrans(dict(zip("ABCDE", WAVELENGTHS, strict=True))))
REVERSED = "E,D,C,B,A\n" + "".join(",".join(map(str, row[::-1])) + "\n" for row in F)

SAME_TABLE = {
    "byte-order mark": SQUARE.encode("utf-8-sig"),
    "UTF-16": SQUARE.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": SQUARE.encode("utf-16-be"),
    "UTF-32": SQUARE.encode("utf-32"),
    "CRLF": SQUARE.replace("\n", "\r\n"),
    "CR": SQUARE.replace("\n", "\r"),
    "semicolons": SQUARE.replace(",", ";").replace(".", ","),
    "declared separator": "sep=;\n" + SQUARE.replace(",", ";"),
    "quoted decimal comma": SQUARE.replace("7.2111", '"7,2111"'),
    "QIIME": SQUARE.replace(",", "\t"),
    "QIIME from BIOM": "# Constructed from biom file\n#OTU ID" + SQUARE.replace(",", "\t"),
    "titles": "Distances, in km\nYear,2020\n\n" + SQUARE + "\nSource: a survey\n",
    "blank rows": SQUARE.replace("\n", "\n,,,,,\n\n"),
    "stray spaces": SQUARE.replace(",", " ,\xa0 "),
    "trailing separators": SQUARE.replace("\n", ",,\n"),
    "margin": re.sub(r"(?m)^", ",,", SQUARE),
    "named corner": "town" + SQUARE,
    "header one short": SQUARE[1:],
    "write.table": re.sub("([A-E])", r'"\1"', SQUARE[1:]).replace(",", " "),
    "row numbers": '"",name'
    + HEADER
    + "\n"
    + "".join(f"{i},{line}\n" for i, line in enumerate(BODY.split(), 1)),
    "V1 to V5": ",V1,V2,V3,V4,V5\n" + BODY,
    "row labels": BODY,
    "header": HEADER[1:] + "\n" + BARE,
    "numpy.savetxt": "# " + HEADER[1:] + "\n" + BARE,
    "columns reordered": "".join(
        ",".join(np.array(line.split(","))[[0, 3, 1, 5, 2, 4]]) + "\n" for line in SQUARE.split()
    ),
    "labels last": "".join(",".join(line.split(",")[::-1]) + "\n" for line in SQUARE.split()),
    "upper half NA": HEADER + "\nA,0,NA,NA,NA,NA\nB,3,0,NA,NA,NA\nC,5,4,0,NA,NA\n"
    "D,4,5,3,0,NA\nE,6,3,5,7.2111,0\n",
    "Markdown": "| | A | B | C | D | E |\n|---|---|---|---|---|---|\n"
    + "".join(f"| {line.replace(',', ' | ')} |\n" for line in BODY.split()),
    "SPSS matrix file": "ROWTYPE_,VARNAME_" + HEADER + "\n" + re.sub(r"(?m)^(?=.)", "PROX,", BODY),
    "gzip": gzip.compress(SQUARE.encode(), mtime=0),
    "bzip2": bz2.compress(SQUARE.encode()),
    "xz": lzma.compress(SQUARE.encode()),
}


@pytest.mark.parametrize("form", SAME_TABLE)
def test_a_saved_file_gives_the_clean_result(read_text, form):
    assert_table(read_text(SAME_TABLE[form]).frame)


def test_zeros_place_bare_rows_under_a_reordered_header(read_text):
    assert_table(read_text(REVERSED).frame, F[::-1, ::-1], "EDCBA")


@pytest.mark.parametrize(
    "text",
    [
        NUMERIC,
        "nm" + NUMERIC,
        NUMERIC[1:],
        "Ekman 1954\n" + NUMERIC,
        ",X434,X445,X465,X472,X490\n" + NUMERIC.split("\n", 1)[1],
        NUMERIC.split("\n", 1)[1],
        ",".join(WAVELENGTHS) + "\n" + BARE,
    ],
)
def test_numeric_labels(read_text, text):
    assert_table(read_text(text).frame, F, WAVELENGTHS)


def test_points_on_a_line_are_not_taken_for_labels(read_text):
    line = np.abs(np.subtract.outer(range(5), range(5)))
    text = "\n".join(" ".join(map(str, row)) for row in line)
    assert_table(read_text(text).frame, line, NUMBERS)


def test_r_names_match_the_labels_they_came_from(read_text):
    text = ",New.York,X2nd,a.b\nNew York,0,3,5\n2nd,3,0,4\na-b,5,4,0\n"
    assert_table(read_text(text).frame, F[:3, :3], ["New York", "2nd", "a-b"])


@pytest.mark.parametrize("header", ["Case,1:A,2:B,3:C", ",1,2,3"])
def test_spss_proximity_matrix(read_text, header):
    text = (
        f"Proximity Matrix,,,\n, Euclidean Distance,,\n{header}\n1:A,.000,3.000,5.000\n"
        "2:B,3.000,.000,4.000\n3:C,5.000,4.000,.000\nThis is a dissimilarity matrix,,,\n"
    )
    assert_table(read_text(text).frame, F[:3, :3], ["1:A", "2:B", "3:C"])


PRINTED = """\
> d
          Site 1 New York
New York  3.0000
C         5.0000   4.0000
Site 4    4.0000   5.0000
E         6.0000   3.0000
              C Site 4
New York
C
Site 4   3.0000
E        5.0000 7.2111
"""


@pytest.mark.parametrize("prefix", ["", "## "])
def test_a_printed_dist_wrapped_in_blocks(read_text, prefix):
    frame = read_text(re.sub("(?m)^(?=.)", prefix, PRINTED)).frame
    assert_table(frame, without_diagonal(F), ["Site 1", "New York", "C", "Site 4", "E"])


@pytest.mark.parametrize(
    "text",
    [
        "  5\n" + BODY.replace(",", " "),
        "5\nA\t0\nB\t3\t0\nC\t5\t4\t0\nD\t4\t5\t3\t0\nE\t6\t3\t5\t7.2111\t0\n",
        "5\n" + re.sub(r"(?m)^(\S+ \S+ \S+) ", r"\1\n  ", BODY.replace(",", " ")),
    ],
)
def test_phylip(read_text, text):
    assert_table(read_text(text).frame)


def test_phylip_names_of_ten_characters(read_text):
    text = "3\nH. sapiens0.0 3.0 5.0\nStrain 12 3.0 0.0 4.0\nChimpanzee5.0 4.0 0.0\n"
    assert_table(read_text(text).frame, F[:3, :3], ["H. sapiens", "Strain 12", "Chimpanzee"])


def test_phylip_with_numeric_names_and_two_data_sets(read_text):
    table = read_text("3\n7\n8 3\n9 5 4\n3\n7\n8 6\n9 10 8\n")
    assert_table(table.frames["1"], without_diagonal(F[:3, :3]), "789")
    assert_table(table.frames["2"], 2 * without_diagonal(F[:3, :3]), "789")


def test_a_bare_triangle_is_not_phylip(read_text):
    frame = read_text("3\n5 4\n4 5 3\n6 3 5 7.2111\n").frame
    assert_table(frame, without_diagonal(F), NUMBERS)


def test_a_title_is_not_the_first_label_of_a_triangle(read_text):
    frame = read_text("Distances\nA,0\nB,3,NA\nC,5,4,0\n").frame
    assert_table(frame, [[0, 3, 5], [3, np.nan, 4], [5, 4, 0]], "ABC")


@pytest.mark.parametrize("header", ["", "New York Los Angeles San Diego\n"])
def test_unquoted_labels_with_spaces(read_text, header):
    frame = read_text(header + "New York 0 3 5\nLos Angeles 3 0 4\nSan Diego 5 4 0\n").frame
    assert_table(frame, F[:3, :3], ["New York", "Los Angeles", "San Diego"])


def test_numbers_are_not_judged(read_text):
    assert_table(read_text(",a,b\na,32,-1\nb,2,9\n").frame, [[32, -1], [2, 9]], "ab")
    similar = [[1, 0.5, 0.2], [0.5, 1, 0.4], [0.2, 0.4, 1]]
    assert_table(read_text("1\n.5 1\n.2 .4 1\n").frame, similar, "123")


@pytest.mark.parametrize("word", ["", "NA", "n/a", "NaN", "#N/A", ".", "-", "?", "NULL", "-99.0"])
def test_spellings_of_missing(read_text, word):
    frame = read_text(SQUARE.replace("7.2111", word), na=-99).frame
    assert_table(frame, np.where(F == 7.2111, np.nan, F))


@pytest.mark.parametrize(
    ("first", "second"), [("1,234.5", "2,000"), ("1.234,5", "2.000"), ("1 234,5", "2'000")]
)
def test_thousands(read_text, first, second):
    frame = read_text(f"A;0\nB;{first};0\nC;{second};7;0\n").frame
    assert list(frame["A"]) == [0, 1234.5, 2000]


TRIANGLE_OF_ONES = "1\n1,1\n1,1,1\n"
AMBIGUOUS = [
    ("A;0\nB;1.234;0\nC;850;7;0\n", "decimal", ",", [0, 1234, 850]),
    ("A\t0\nB\t1,234\t0\nC\t850\t7\t0\n", "decimal", ",", [0, 1.234, 850]),
    ("0" + NUMERIC, "labels", "both", F[0]),
    (",3,5\n3,,4\n5,4,\n", "labels", "none", [np.nan, 3, 5]),
    (",1.5,2.5,3.5\n1.5,0,2,3\n2.5,2,0,4\n3.5,3,4,0\n", "labels", "none", [np.nan, 1.5, 2.5, 3.5]),
    ("o" + BARE[1:], "labels", "both", F[1, 1:]),
    ("434\n445,.14\n465,.58,.5\n", "labels", "rows", [np.nan, 0.14, 0.58]),
    ("9\n2,8\n1,3,7\n", "layout", "triangle", [9, 2, 1]),
    (TRIANGLE_OF_ONES, "layout", "triangle-no-diagonal", [np.nan, 1, 1, 1]),
    ("0,0,0\n3,0,0\n5,4,0\n", "layout", "triangle", [0, 3, 5]),
    ("0,0,0\n3,0,0\n5,4,0\n", "layout", "square", [0, 0, 0]),
    ("1,2,3\n1,3,5\n2,3,4\n", "layout", "pairs", [np.nan, 3, 5]),
    ("1,2,3\n1,3,5\n2,3,4\n", "layout", "square", [1, 2, 3]),
]


@pytest.mark.parametrize(("text", "name", "value", "first_row"), AMBIGUOUS)
def test_an_ambiguous_file_names_the_option_that_settles_it(
    read_text, text, name, value, first_row
):
    with pytest.raises(SmacofError, match=re.escape(f"{name}={value!r}")):
        read_text(text)
    np.testing.assert_array_equal(read_text(text, **{name: value}).frame.iloc[0], first_row)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (SQUARE.replace("C,5,4", "C,5,4x"), "line 4, column 3: '4x' is not a number"),
        (SQUARE.replace("C,5,4", "C,5,1_0"), "line 4, column 3: '1_0'"),
        (SQUARE.replace("C,5,4", "C,5,03-May"), "line 4, column 3: '03-May' is a date"),
        (SQUARE.replace("B,3", 'B,"3,5"'), "line 3, column 2: '3,5' does not fit"),
        ('"a\nb"' + SQUARE.replace("C,5,4", "C,5,x"), "line 5, column 3: 'x'"),
        (SQUARE.replace("C,5,4", 'C,5,"4'), "line 4: a quotation mark"),
        (BARE.replace("5,4,0", "5o,4,0"), "line 3, column 1: '5o'"),
        (
            SQUARE.replace("C", "B"),
            "line 4, column 1: the row label 'B' was already used at line 3",
        ),
        (SQUARE.replace("\nC", "\nK"), "line 4.*no column is labelled 'K' and no row .* 'C'"),
        (SQUARE.replace("C,5,4", "C,5"), "line 4.*1 value short"),
        (SQUARE.replace("C,5,4", "C,5,4,4"), "line 4, column 7: this row has 6 values"),
        (SQUARE[:-5], "line 6.*cut short"),
        (SQUARE[: SQUARE.rindex("E")], "no row is labelled 'E'.*cut short"),
        (BARE[: BARE.rindex("6")], "4 rows of up to 5 values.*cut short"),
        ("A\nB 3\nC 5 4\nD 4 5\n", "line 4.*1 value short"),
        (PRINTED[: PRINTED.rindex("E")], "line 7: this block"),
        (PRINTED[: PRINTED.index("              C")], "no column is labelled 'C'"),
        (PRINTED + ' [ reached getOption("max.print") -- omitted 2 rows ]', "R stopped printing"),
        ("5\nA\nB 3\nC 5 4\n", "ends after 3 objects.*PHYLIP table of 5"),
        ("3\nA\nB 3\nC 5\n", "line 4: 'C' has 1 values, not 2"),
        ("3\nA\nB 3\nC 5 4x\n", "line 4, under 'B': '4x'"),
        ("2\nA\nB 3\nC 5 4\n", "line 4.*goes on"),
        ("", "empty"),
        (HEADER, "no numbers"),
        ("3o\n86;0\n85;20;0\n35;55;52;0\n", "line 1, column 1: '3o'"),
        ("o\n2.5 0\n3.5 4 0\n2.1 2 2 0\n", "first column .* could hold labels or values"),
        ("3.2,2.5,3o\n,1.8,3.1\n,,2.2\n", "line 1, column 3: '3o'"),
        ("é,è,à\n".encode() + b"\xe9,1,2\n", "line 2 has a byte that is not UTF-8"),
        (SQUARE.encode("utf-16")[:-1], "not valid utf-16"),
        (gzip.compress(SQUARE.encode(), mtime=0)[:-9], "cut short"),
        (pickle.dumps(F), "pickle"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), r"old \.xls"),
        (b"\x7fELF\2\1\1\0\0\0\rabcdefgh", "no text"),
    ],
)
def test_a_faulty_file_is_refused_with_its_place(read_text, content, message):
    with pytest.raises(SmacofError, match=rf"data\.txt: .*{message}"):
        read_text(content)


def test_code_pages(read_text):
    with pytest.warns(SmacofWarning, match="Windows-1252.*'Zürich'.*encoding"):
        assert read_text(SQUARE.replace("A", "Zürich").encode("cp1252")).labels[0] == "Zürich"
    assert (
        read_text(SQUARE.replace("A", "Омск").encode("cp1251"), encoding="cp1251").labels[0]
        == "Омск"
    )


def test_skip_and_sep(read_text):
    assert_table(read_text("1:2:3:4:5:6\n" + SQUARE.replace(",", ":"), sep=":", skip=1).frame)
    assert_table(read_text(SQUARE.replace(",", "\t"), sep="tab").frame)


@pytest.mark.parametrize(
    "options",
    [
        {"layout": "lower"},
        {"labels": True},
        {"sep": ",,"},
        {"decimal": ";"},
        {"skip": -1},
        {"encoding": "hex"},
    ],
)
def test_a_bad_option_is_named(read_text, options):
    with pytest.raises(SmacofError, match=f"^{next(iter(options))} is "):
        read_text(SQUARE, **options)


def test_a_path_that_is_no_file(tmp_path):
    for path in (tmp_path, tmp_path / "absent.csv"):
        with pytest.raises(SmacofError, match="cannot be opened"):
            smacofpy.read(path)
    with pytest.raises(SmacofError, match="path is a ndarray"):
        smacofpy.read(F)


def test_the_size_limit(tmp_path, read_text, monkeypatch):
    with (tmp_path / "huge.csv").open("wb") as stream:
        stream.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(SmacofError, match="limit of 1,024 MiB"):
        smacofpy.read(tmp_path / "huge.csv")
    with pytest.raises(SmacofError, match="20,001 x 20,001 values are more than the limit"):
        read_text("".join(f"s{i},s{i + 1},1\n" for i in range(20_000)))
    monkeypatch.setattr(limits, "MAX_BYTES", 2**20)
    with pytest.raises(SmacofError, match="limit of 1 MiB, unpacked"):
        read_text(gzip.compress(b"0," * 2**20))
