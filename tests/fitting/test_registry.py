"""The list of models, and the interface through which each describes itself."""

import pytest

from smacofpy.models import every_model
from tests.models.problems import MODELS

pytestmark = pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")


def test_every_model_that_iterates_is_in_the_common_tests():
    tested = {model.fit(model.data(0), itmax=1).model for model in MODELS.values()}
    assert tested == {name for name, model in every_model().items() if "itmax" in model.keywords}


@pytest.mark.parametrize("name", MODELS)
def test_the_parts_of_a_fit_agree_with_its_public_side(name):
    fit = MODELS[name].fit(MODELS[name].data(0), itmax=3)
    showing, listed = fit.inside.showing, every_model()[fit.model]
    assert fit.summary().startswith(showing.name)
    assert showing.distances().shape == showing.disparities().shape == fit.delta.shape
    assert (showing.plots, showing.fields) == (listed.plots, listed.fields)
    assert listed.needs(fit.options) <= set(fit.inside.saving.parameters)
    assert fit.inside.refitting.refit().stress == pytest.approx(fit.stress)
