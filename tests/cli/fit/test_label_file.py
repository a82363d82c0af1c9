"""--label-file takes the formats and the options of other side files."""

import json
from pathlib import Path

import pandas as pd
import pytest

TOWNS = pd.DataFrame({"code": ["a", "b", "c", "d"], "town": ["Ås", "New York", "Cork", "Dax"]})
FIT = "bare.csv --model classical --json --label-file"


@pytest.fixture(autouse=True)
def files(tables):
    Path("bare.csv").write_text("0,3,5,4\n3,0,4,5\n5,4,0,3\n4,5,3,0\n")
    with pd.ExcelWriter("towns.xlsx") as book:
        pd.DataFrame({"note": ["by road"]}).to_excel(book, sheet_name="about", index=False)
        TOWNS.to_excel(book, sheet_name="2020", index=False)
        TOWNS[::-1].to_excel(book, sheet_name="2021", index=False)


def labels(result):
    status, out, err = result
    assert status == 0, err
    return json.loads(out)["labels"], out


def test_following_the_remedies_for_a_workbook(fit):
    assert "--side-option label-file.select=SHEET" in fit(f"{FIT} towns.xlsx")[2]
    flags = f"{FIT} towns.xlsx --side-option label-file.select=2020"
    assert "--side-option label-file.labels=columns" in fit(flags)[2]
    assert labels(fit(f"{flags} --side-option label-file.labels=columns"))[0] == list("abcd")
    found, out = labels(fit(f"{flags} --side-option label-file.label-column=town"))
    assert found == list(TOWNS["town"])
    assert "towns.xlsx (town)" in out


def test_a_text_with_its_own_dialect(fit):
    lines = ["Towns, by road", *(f"x|{town}" for town in TOWNS["town"])]
    Path("towns.txt").write_text("\n".join(lines), encoding="cp850")
    own = " ".join(
        f"--side-option label-file.{one}" for one in ("skip=1", "sep=|", "encoding=cp850")
    )
    assert labels(fit(f"{FIT} towns.txt {own}"))[0] == list(TOWNS["town"])
    status, _, err = fit(f"{FIT} towns.txt --side-option label-file.blank=0")
    assert status != 0
    assert "must be one of sep, encoding" in err
