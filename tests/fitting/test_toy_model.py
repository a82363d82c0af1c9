"""A model that lives in this file alone gets all that the package offers."""

import json
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import smacofpy
from smacofpy.data.inputs.symmetric import symmetric
from smacofpy.fitting import registry
from smacofpy.fitting.problem import Problem
from smacofpy.fitting.search import Search
from smacofpy.plots.kinds import kinds_for
from tests.datasets.support import command
from tests.models import problems
from tests.models.test_properties import *  # noqa: F403


class MiniatureFit(smacofpy.Fit):
    """Its distances are those of the map times ``zoom``."""

    _needs = _fields = ("zoom",)

    @property
    def zoom(self):
        return float(self._parameters["zoom"])

    def _distances(self):
        return self.zoom * super()._distances()

    def _tables(self):
        return {"life_size": ("label", self.zoom * self.coordinates)}

    def _loss(self):
        form = super()._loss()
        term = form.terms[0]._replace(transform=self.zoom * np.eye(self.ndim))
        return replace(form, terms=[term])


class Miniature(Problem):
    def evaluate(self, parameters):
        return self.guttman(parameters, self.delta, self.scales)

    def resume(self, fit):
        return fit.zoom * super().resume(fit)


def miniature(
    delta,
    ndim=2,
    *,
    zoom=4.0,
    weightmat=None,
    init="torgerson",
    itmax=1000,
    eps=1e-10,
    accelerate=False,
    best=False,
    n_init=0,
    random_state=0,
    n_jobs=None,
    progress=None,
):
    search = Search(
        ndim, init, itmax, eps, accelerate, n_init, random_state, n_jobs, progress, best
    )
    solution = search.solve(Miniature(symmetric(delta, weightmat)), "miniature")
    parameters = {"points": solution.oriented()[0] / zoom, "zoom": zoom}
    return solution.result(MiniatureFit, parameters, {"zoom": zoom})


@pytest.fixture
def model():
    """Takes the place of the fixture that the common tests, imported above, run on."""
    registry.model(MiniatureFit, registry.Flag("zoom", "X", "the scale.", "number"))(miniature)
    yield problems.Model(miniature, problems.distances)
    del registry.REGISTERED["miniature"]


def test_it_plots_saves_and_loads(model, tmp_path):
    miniature(model.data(0), zoom=3).save(tmp_path / "toy.smacof")
    fit = smacofpy.load(tmp_path / "toy.smacof")
    assert (type(fit), fit.zoom) == (MiniatureFit, 3)
    assert str(fit).startswith("miniature: 9 objects")
    for kind in kinds_for(fit):
        options = {"other": fit} if kind == "procrustes" else {}
        assert fit.plot(kind, Figure().add_subplot(), **options).has_data()


def test_it_resamples_and_has_ellipses(model):
    rows = np.random.default_rng(0).normal(size=(30, 7)).cumsum(axis=1)
    delta = smacofpy.sim2diss(np.corrcoef(rows.T))
    toy, real = miniature(delta), smacofpy.mds(delta, eps=1e-10)
    for measure in (
        lambda fit: smacofpy.jackknife(fit).spread,
        lambda fit: smacofpy.bootstrap(fit, rows, n_resamples=10).standard_errors,
        lambda fit: smacofpy.ellipses(fit).radii,
    ):
        assert_allclose(4 * measure(toy), measure(real), atol=1e-4)
    shuffled = partial(smacofpy.permutation_test, n_resamples=3)
    assert_allclose(shuffled(toy).replicate_stress, shuffled(real).replicate_stress, atol=1e-6)


def test_the_command_line_offers_it(model, tmp_path, capsys, drawn):
    model.data(0).to_csv(tmp_path / "d.csv")
    words = ["fit", str(tmp_path / "d.csv"), "--zoom", "2", "--json", "--out", str(tmp_path)]
    assert "choose miniature" in command(capsys, *words)[2]
    assert json.loads(command(capsys, *words, "--model", "miniature")[1])["zoom"] == 2
    assert drawn["configuration"].has_data()
    assert (tmp_path / "life_size.csv").read_text().startswith('"label","D1","D2"')
