"""The two scripts of docs/coming-from-r.md stay alike. test_docs.py runs the Python."""

import re
import subprocess
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest

from smacofpy import cran
from tests.cran.in_r import answers, needs_r

PAGE = (Path(__file__).parents[2] / "docs" / "coming-from-r.md").read_text(encoding="utf-8")
R, PYTHON = (re.search(rf"```{name}\n(.*?)```", PAGE, re.DOTALL)[1] for name in ("r", "python"))


def test_both_make_the_same_fits_and_plots_in_order():
    def calls(script):
        names = re.findall(r"(\w+)\(", script[script.index("# A map") :])
        return [name for name in names if name in cran.__all__]

    assert calls(R) == calls(PYTHON) != []


@needs_r
def test_both_simulate_the_same_data(tmp_path):
    (tmp_path / "whole.R").write_text(R)
    (tmp_path / "data.R").write_text(
        R[R.index("# Data") : R.index("# A map")]
        + 'invisible(parse("whole.R")); cat(sprintf("%.17g", c(delta, t(ranks))))'
    )
    in_r = subprocess.check_output(["Rscript", "data.R"], cwd=tmp_path, text=True)
    exec(PYTHON[: PYTHON.index("# A map")], ours := {})
    expected = np.array(in_r.split(), float)
    np.testing.assert_allclose(np.r_[ours["delta"], np.ravel(ours["ranks"])], expected, rtol=1e-12)


def idioms(heading):
    """The rows of a table of idioms, as {purpose: (R, Python)}."""
    table = PAGE[PAGE.index(f"| {heading} |") :].split("\n\n")[0]
    rows = re.findall(r"^\| (.*?) \| `(.*?)` \| `(.*?)` \|$", table, re.MULTILINE)
    assert len(rows) == len(table.splitlines()) - 2
    return {purpose: (r, python) for purpose, r, python in rows}


@pytest.fixture(scope="module")
def script():
    exec(PYTHON[: PYTHON.index("summary(fit)")], names := {"np": np, "plt": plt})
    return names


@needs_r
def test_the_idioms_compute_what_r_does(script):
    fit, rows = script["fit"], idioms("to compute")
    conf, spp = (", ".join(map(str, np.ravel(table, order="F"))) for table in (fit.conf, fit.spp))
    setup = R[R.index("# Data") : R.index("# A map")] + (
        f"fit <- list(conf = matrix(c({conf}), 10, dimnames = list(LETTERS[1:10])), spp = c({spp}))"
    )
    in_r = answers([r for r, _ in rows.values()], setup)
    for (_, python), expected in zip(rows.values(), in_r, strict=True):
        found = np.ravel(eval(python, script), order="F")
        np.testing.assert_allclose(found, expected, atol=1e-12, err_msg=python)


DRAWN = {
    "a bare map": lambda ax, conf: np.array_equal(ax.collections[0].get_offsets(), conf),
    "labels": lambda ax, conf: ax.texts[-1].get_position() == tuple(conf[-1]),
    "more points": lambda ax, conf: np.array_equal(ax.collections[1].get_offsets(), conf[:3]),
    "a path": lambda ax, conf: np.array_equal(ax.lines[0].get_xydata(), conf[[0, 3, 1]]),
    "a rule": lambda ax, conf: list(ax.lines[0].get_ydata()) == [0, 0],
    "an arrow": lambda ax, conf: ax.texts[-1].xy == (0.5, 0.2),
    "a legend": lambda ax, conf: ax.get_legend().texts[0].get_text() == "teas",
    "panels": lambda ax, conf: [own.get_title()[:4] for own in ax.figure.axes] == ["Conf", "Shep"],
}


@pytest.mark.parametrize("purpose", idioms("to draw"))
def test_the_idioms_draw_what_they_say(script, purpose):
    names = script | {"ax": cran.plot(script["fit"])}
    exec(idioms("to draw")[purpose][1], names)
    plt.close("all")
    assert DRAWN[purpose](names["ax"], script["fit"].conf.to_numpy())
