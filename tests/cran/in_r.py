"""Base R's answers, for tests that compare with them."""

import shutil
import subprocess

import numpy as np
import pytest

needs_r = pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R")


def answers(expressions, setup=""):
    """The numbers of each expression, down the columns, from one run of R."""
    lines = [f'cat(sprintf("%.17g", as.numeric(unlist({{{e}}}))), "\\n")' for e in expressions]
    script = "\n".join([setup, *lines])
    printed = subprocess.check_output(["Rscript", "-"], input=script, text=True)
    return [np.array(line.replace("NA", "nan").split(), float) for line in printed.splitlines()]
