"""The two scripts of docs/coming-from-r.md stay alike. test_docs.py runs the Python."""

import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from smacofpy import cran

PAGE = (Path(__file__).parents[2] / "docs" / "coming-from-r.md").read_text(encoding="utf-8")
R, PYTHON = (re.search(rf"```{name}\n(.*?)```", PAGE, re.DOTALL)[1] for name in ("r", "python"))


def test_both_make_the_same_fits_and_plots_in_order():
    def calls(script):
        names = re.findall(r"(\w+)\(", script[script.index("# A map") :])
        return [name for name in names if name in cran.__all__]

    assert calls(R) == calls(PYTHON) != []


@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R")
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
