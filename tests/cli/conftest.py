import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform

from tests.datasets.support import command


@pytest.fixture
def tables(tmp_path, monkeypatch):
    """Small tables, each also saved as NAME.csv in the working folder."""
    monkeypatch.chdir(tmp_path)
    rows = pd.DataFrame(np.random.default_rng(5).random((6, 3)), list("ABCDEF"), list("xyz"))
    d = pd.DataFrame(squareform(pdist(rows)), rows.index, rows.index)
    found = {
        "rows": rows,
        "rows2": rows**2,
        "xy": rows[["x", "y"]],
        "d": d,
        "e": d**2,
        "sim": 9 - d,
        "uphill": d + np.triu(np.ones((6, 6)), 1),
        "w": (1 + d).iloc[::-1, ::-1],
        "groups": 1 + (d > 0.7),
        "cw": pd.DataFrame([[1, 0.5], [1, 1]], ["1", "2"], ["D1", "D2"]),
    }
    for name, table in found.items():
        table.to_csv(Path(f"{name}.csv"), index_label="label" if name == "cw" else None)
    return found


@pytest.fixture
def fit(capsys, tables):
    """Run ``smacofpy fit`` with these words: exit status, standard output and standard error."""
    return lambda words: command(capsys, "fit", *shlex.split(words))
