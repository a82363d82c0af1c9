"""The list of models, and the interface through which each describes itself."""

import pytest

from smacofpy.fitting.inside import Inside
from smacofpy.models import every_model
from tests.models.problems import MODELS

pytestmark = pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")


def test_every_model_that_iterates_is_in_the_common_tests():
    tested = {model.fit(model.data(0), itmax=1).model for model in MODELS.values()}
    assert tested == {name for name, model in every_model().items() if "itmax" in model.keywords}


def test_only_the_named_members_get_out():
    fit = MODELS["ratio"].fit(MODELS["ratio"].data(0))
    assert all(hasattr(fit.inside, name) for name in Inside.__annotations__)
    assert hasattr(fit, "_options")
    assert not hasattr(fit.inside, "options")
