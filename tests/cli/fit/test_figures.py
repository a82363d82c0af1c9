import re
from pathlib import Path

import pytest
from matplotlib.image import imread

from smacofpy.cli.fit import report


@pytest.fixture(autouse=True)
def kinds(tables):
    Path("kinds.csv").write_text("label,kind\nA,x\nB,x\nC,x\nD,y\nE,y\nF,y\n", encoding="utf-8")


@pytest.mark.slow
def test_the_flags_reach_the_files(fit, monkeypatch):
    monkeypatch.setattr(report, "kinds_for", lambda _: ["configuration", "convergence"])
    status, _, err = fit(
        "d.csv --out o --color-by kinds.csv --group-shape hull --title 'Six sites' --dpi 254 "
        "--figsize 85x70mm --font-size 8 --palette y=#123456,x=red --markers 'open o,s' "
        "--legend upper-left --notes stress --no-labels"
    )
    assert (status, err) == (0, "")
    assert imread("o/configuration.png").shape[:2] == pytest.approx((700, 850), abs=1)
    svg = Path("o/configuration.svg").read_text(encoding="utf-8")
    words = {text for text in re.findall(">([^<]+)</text>", svg) if text[0].isalpha()}
    assert words == {
        "Six sites",
        "Dimension 1",
        "Dimension 2",
        "kind",
        "x",
        "y",
        *re.findall(r"stress 0\.\d+", svg),
    }
    assert ">stress 0." in svg
    assert set(re.findall(r"([\d.]+)px", svg)) == {"8", "9.6"}
    assert "fill: #123456" in svg
    assert "stroke: #ff0000" in svg
    assert b"/Type3" not in Path("o/configuration.pdf").read_bytes()
    assert "Six sites" not in Path("o/convergence.svg").read_text(encoding="utf-8")
    page = Path("o/report.html").read_text(encoding="utf-8")
    assert "<h1>Six sites</h1>" in page
    assert "dashed: each group" in page


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--title Map", "--title has no effect without --out"),
        ("--out o --figsize 85", "--figsize is '85': give a width such as 85mm"),
        ("--out o --font-size 0", "--font-size is 0.0"),
        ("--out o --legend up", "--legend is 'up'"),
        ("--out o --dpi 1", "--dpi is 1"),
        ("--out o --color-by kinds.csv --markers x=o", "--markers lacks the group y"),
    ],
)
def test_mistakes_are_found_before_the_fit(fit, monkeypatch, words, message):
    monkeypatch.delattr("smacofpy.cli.fit.run.fit_model")
    status, _, err = fit(f"d.csv {words}")
    assert status != 0
    assert message in err
    assert not Path("o").exists()
