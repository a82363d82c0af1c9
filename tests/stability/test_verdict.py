import numpy as np
import pytest
from scipy.spatial.distance import pdist

import smacofpy
from smacofpy.stability.derivatives import Derivatives
from smacofpy.stability.flat import complement, flat_directions
from smacofpy.stability.verdict import probe_curvature
from tests.stability import losses

# Translations, then what each model adds. Plain models in a plane have 2 + 1.
FLAT = dict.fromkeys(losses.NAMES, 3) | {
    "three dimensions": 3 + 3,
    "indscal": 2 + 2,
    "ordinal indscal": 2 + 2,
    "indscal in three": 3 + 3,
    "idioscal": 2 + 4 + losses.SUBJECTS,
    "idioscal in three": 3 + 9 + 3 * losses.SUBJECTS,
    "nested": 3,
    "diagonal pieces": 2 + 2,
    "hidden pieces": 2 + 2,
    "full pieces": 2 + 4 + 2,
    "fixed pieces": 2,
    "scaled": 2 + 2,
    "unfolding": 2 + 2,
}


@pytest.mark.parametrize("name", losses.NAMES)
def test_a_converged_fit_is_a_minimum_with_its_own_flat_directions(name):
    found = smacofpy.hessian(losses.fitted(name))
    assert (found.verdict, found.undetermined) == ("local minimum", 0)
    zeros = np.sum(np.abs(found.eigenvalues) < 1e-7 * found.eigenvalues[-1])
    assert found.flat_directions == zeros == FLAT[name]


@pytest.mark.parametrize("name", losses.NAMES)
def test_a_fit_that_was_cut_short_is_not_yet_converged(name):
    fit = losses.cut_short(name)
    found = smacofpy.hessian(fit)
    assert found.verdict == "not yet converged"
    assert "init=fit" in repr(found)


@pytest.mark.parametrize("data", ["ekman", "gruijter", "wish", "morse"])
@pytest.mark.parametrize("kind", ["ratio", "ordinal"])
def test_default_fits_of_the_classic_tables_are_minima(data, kind):
    fit = smacofpy.mds(smacofpy.datasets.load(data), type=kind)
    assert smacofpy.hessian(fit).verdict == "local minimum"


def test_a_loose_eps_is_seen_through_and_the_gain_is_real():
    ekman = smacofpy.datasets.load("ekman")
    loose, tight = smacofpy.mds(ekman, eps=1e-3), smacofpy.mds(ekman, **losses.TIGHT)
    found = smacofpy.hessian(loose)
    assert (loose.converged, found.verdict) == (True, "not yet converged")
    assert found.gain == pytest.approx(loose.raw_stress - tight.raw_stress, rel=0.05)


def test_a_plateau_that_held_disparities_hide_is_not_called_a_minimum():
    fit = smacofpy.mds(smacofpy.datasets.load("gruijter"), type="interval")
    found = smacofpy.hessian(fit)
    assert found.least_curvature > 0
    assert found.verdict == "not yet converged"
    assert found.gain > 0.3 * fit.raw_stress


@pytest.mark.parametrize("turned", [False, True])
def test_a_fit_on_a_line_is_a_saddle(turned):
    case = losses.case_of(losses.saddle(turned=turned))
    found = smacofpy.hessian(case.fit)
    assert found.verdict == "saddle"
    downhill = np.linalg.eigh(found.matrix)[1][:, 0]
    assert case.at(case.parameters + 1e-3 * downhill) < case.fit.raw_stress


def test_a_saddle_in_the_other_parameters_is_found():
    # No step raises the rank of a T.
    start = [[[1, 0], [0, 0]], [[1, 0], [0, 1]]]
    fit = smacofpy.piecewise_mds(losses.DELTA, losses.GROUPS, constraint="full", cweights=start)
    found = smacofpy.hessian(fit)
    assert np.linalg.eigvalsh(found.matrix.loc["point", "point"])[0] > -1e-6
    assert found.verdict == "saddle"


@pytest.mark.parametrize("factor", [1e-30, 1e30])
@pytest.mark.parametrize(
    ("model", "data"),
    [(smacofpy.idioscal, np.array(losses.TABLES)), (smacofpy.additive_mds, losses.DELTA)],
)
def test_units_do_not_matter(model, data, factor):
    plain, other = (smacofpy.hessian(model(list(d))) for d in (data, factor * data))
    assert (other.verdict, other.flat_directions) == ("local minimum", plain.flat_directions)
    assert other.least_curvature == pytest.approx(plain.least_curvature, rel=1e-6)


def test_a_spare_dimension_is_undetermined():
    x = np.random.default_rng(0).normal(size=(7, 2))
    found = smacofpy.hessian(smacofpy.mds(pdist(x), 3, init=np.c_[x, np.zeros(7)]))
    assert (found.verdict, found.flat_directions, found.undetermined) == ("local minimum", 6, 4)
    assert "further directions without curvature: 4" in repr(found)


@pytest.mark.parametrize("name", losses.NAMES)
def test_the_matrix_free_probe_finds_the_least_curvature(name):
    form = losses.fitted(name).inside.loss.points_only()
    derivatives = Derivatives(form, whole=True)
    root = np.sqrt(derivatives.all_scales)[:, None]
    basis = complement(flat_directions(form) * root) / root
    least = np.linalg.eigvalsh(basis.T @ derivatives.matrix() @ basis)[0]
    assert probe_curvature(derivatives) == pytest.approx(least, abs=1e-4)
