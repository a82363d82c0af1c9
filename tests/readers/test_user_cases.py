"""Files that have tripped the users of other MDS software."""

import numpy as np
import pytest
from openpyxl import Workbook
from scipy.spatial.distance import squareform

import smacofpy
from smacofpy import SmacofError
from tests.readers.samples import LABELS, F, assert_table, without_diagonal

WITHOUT_AC = F.copy()
WITHOUT_AC[0, 2] = WITHOUT_AC[2, 0] = np.nan
SHUFFLED = "D,E,7.2111\nA,B,3\nC,B,4\nE,A,6\nB,D,5\nC,D,3\nE,C,5\nD,A,4\nB,E,3\n"


def test_phylip_rows_are_not_in_the_order_of_pdist(read_text):
    frame = read_text("5\nA\nB 3\nC 5 4\nD 4 5 3\nE 6 3 5 7.2111\n").frame
    assert_table(frame, without_diagonal(F))
    assert list(squareform(frame.fillna(0))) == [3, 5, 4, 6, 4, 5, 3, 3, 5, 7.2111]


def test_labels_that_look_like_numbers_stay_text(read_text):
    labels = ["001", "1.10", "1.1", "NA"]
    rows = [["", *labels]] + [[label, *map(str, F[i, :4])] for i, label in enumerate(labels)]
    assert_table(read_text("\n".join(map("\t".join, rows))).frame, F[:4, :4], labels)


def test_workbook_with_half_a_table_a_blank_and_a_typo(tmp_path):
    book = Workbook()
    book.active.append([None, *LABELS])
    for i, label in enumerate(LABELS):
        book.active.append([label, *F[i, : i + 1]])
    book.active["B4"] = None
    book.save(tmp_path / "half.xlsx")
    assert_table(smacofpy.read(tmp_path / "half.xlsx").frame, WITHOUT_AC)
    book.active["D5"] = "3,o"
    book.save(tmp_path / "half.xlsx")
    with pytest.raises(SmacofError, match="sheet 'Sheet', cell D5: '3,o' is not a number"):
        smacofpy.read(tmp_path / "half.xlsx")


def test_shuffled_pairs_leave_an_absent_pair_missing(read_text):
    assert_table(read_text(SHUFFLED).frame.loc[LABELS, LABELS], without_diagonal(WITHOUT_AC))


def test_a_conflicting_pair_is_reported_with_both_lines(read_text):
    with pytest.raises(
        SmacofError, match=r"line 10.*B, A is 9.*line 2.*3 for A, B.*directed-pairs"
    ):
        read_text(SHUFFLED + "B,A,9\n")
