"""``smacofpy reproduce smacof-paper``."""

import json
import re

import numpy as np
import pytest

from smacofpy import cran, datasets
from smacofpy.cli import reproduce
from smacofpy.published import outcomes
from smacofpy.published.computed import Computed
from smacofpy.published.outcomes import Verdict
from smacofpy.published.papers import smacof_paper
from smacofpy.published.picture import draw
from tests.datasets.support import command
from tests.published.support import keep_only

NAME = "smacof-paper"


@pytest.fixture
def no_data(monkeypatch, tmp_path):
    monkeypatch.delenv("SMACOFPY_DATA", raising=False)
    monkeypatch.setenv("SMACOFPY_CACHE", str(tmp_path))


@pytest.mark.filterwarnings("error::smacofpy.SmacofWarning")
@pytest.mark.parametrize("key", outcomes.read_printed(NAME)["examples"])
@pytest.mark.slow
def test_an_example_has_rs_numbers_and_its_figures(monkeypatch, key):
    record, asked, data = keep_only(monkeypatch, NAME, key), [], cran.data
    monkeypatch.setattr(cran, "data", lambda name: asked.append(name) or data(name))
    cran.set_seed(1)
    (example,) = outcomes.recompute(NAME).examples
    if example.checks[0].verdict is Verdict.NEEDS_DATA:
        pytest.skip("needs CRAN's data: set SMACOFPY_DATA")
    assert [check for check in example.checks if check.verdict is not Verdict.MATCHES] == []
    assert set(asked) <= set(record["data"])
    assert cran.runif(1) == pytest.approx(0.2655087), "the caller's stream has moved"
    for figure in example.figures:
        caption, ax = figure.caption, draw(figure.drawing).axes[0]
        assert figure.verdict is None, "no original is on record"
        assert ax.get_xlabel(), caption
        assert np.isfinite(ax.dataLim.extents).all(), caption
        assert ax.dataLim.width > 0, caption


@pytest.mark.parametrize(("error", "status"), [(5e-9, 0), (2e-8, 1)])
def test_every_output_says_whose_the_values_are(monkeypatch, capsys, tmp_path, error, status):
    record = keep_only(monkeypatch, NAME, "morse")
    record["examples"]["morse"]["figures"] = []
    run = Computed({"stress": 0.1918527268 + error, "iterations": 64})
    monkeypatch.setattr(smacof_paper, "morse", lambda: run)
    found, out, _ = command(capsys, "reproduce", NAME, "--out", tmp_path)
    assert found == status
    for text in (" ".join(out.split()), (tmp_path / "report.html").read_text(encoding="utf-8")):
        assert re.search("compared with R.{1,6}s recomputed values", text)
        assert "published" not in text
    checks = json.loads(command(capsys, "reproduce", NAME, "--json")[1])["checks"]
    assert {check["compared_with"] for check in checks} == {"recomputed by R"}


def test_without_data_it_names_its_own_command(no_data, monkeypatch, capsys):
    keep_only(monkeypatch, NAME, "plato")
    status, out, _ = command(capsys, "reproduce", NAME)
    assert status == 0
    assert out.endswith("the other 8 numbers, run: smacofpy reproduce smacof-paper --fetch\n")


def test_fetch_looks_for_this_papers_data(no_data, monkeypatch):
    monkeypatch.setattr(datasets, "load", lambda name: None)  # as if Helm's and the like were here
    assert reproduce._has_crans_data(None)
    assert not reproduce._has_crans_data(reproduce.PaperName.smacof_paper)


def test_a_plain_reproduce_keeps_to_the_five_papers(monkeypatch, capsys):
    asked = []
    monkeypatch.setattr(
        outcomes, "recompute", lambda name: asked.append(name) or outcomes.Paper(name, "", "", ())
    )
    assert command(capsys, "reproduce")[0] == 0
    assert asked == ["individual", "regions", "inverse", "anarchic", "power"]
