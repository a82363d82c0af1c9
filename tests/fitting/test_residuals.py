"""The table of residuals asks for its memory first."""

import numpy as np
import pytest

import smacofpy


def test_a_table_too_large_for_memory_is_refused_and_the_remedy_works(monkeypatch):
    rows = np.random.default_rng(0).normal(size=(500, 2))
    fit = smacofpy.mds(rows, metric="euclidean", init=rows)
    monkeypatch.setattr("smacofpy.runtime.memory.available_bytes", lambda: 20e6)
    with pytest.raises(smacofpy.SmacofError, match=r"124,750 residuals.*residuals\(worst=100\)"):
        fit.residuals()
    assert len(fit.residuals(worst=100)) == 100
