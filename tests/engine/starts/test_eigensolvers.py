"""Every iterative eigensolver against `eigh`, on designs whose eigenvalues repeat."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import subspace_angles
from scipy.sparse import csr_array
from scipy.spatial.distance import pdist, squareform

import smacofpy
from smacofpy import cran
from smacofpy.engine import starts
from smacofpy.engine.starts import eigenvalues, graphs, torgerson
from smacofpy.stability.derivatives import Derivatives
from smacofpy.stability.flat import complement, flat_directions
from smacofpy.stability.verdict import probe_curvature


def grid(*sides):
    return np.array(list(product(*map(range, sides))))


def torus(*sides):
    """City-block distances that wrap round."""
    gaps = [pdist(column[:, None]) for column in grid(*sides).T]
    return sum(np.minimum(gap, side - gap) for gap, side in zip(gaps, sides, strict=True))


DESIGNS = {
    "torus": torus(18, 18),
    "solid torus": torus(7, 7, 7),
    "nearly square torus": torus(18, 19),
    "ring": torus(310),
    "cube": pdist(grid(7, 7, 7), "cityblock"),
    "flat square": pdist(grid(18, 18)),
    "hypercube": pdist(grid(*[2] * 9), "hamming"),
    "equal groups": 1 + pdist(grid(5, 64)[:, :1], "hamming"),
    "simplex": np.ones(320 * 319 // 2),
}


def centred(table):
    table = table - table.mean(axis=0)
    return (table.mean(axis=1, keepdims=True) - table) / 2


def spectrum(delta):
    return np.linalg.eigvalsh(centred(squareform(delta**2)))[::-1]


@pytest.mark.parametrize("design", DESIGNS)
def test_classical_scaling_finds_every_copy_of_an_eigenvalue(design):
    delta = DESIGNS[design]
    products, values = centred(squareform(delta**2)), spectrum(delta)
    for ndim in (1, 2, 3, 5, 10):
        points, expected = starts.classical(delta, ndim), values[:ndim].clip(0)
        assert_allclose(points.T @ points, np.diag(expected), atol=1e-10 * values[0])
        assert_allclose(products @ points, points * expected, atol=1e-9 * values[0] ** 1.5)


def test_so_does_each_function_that_rests_on_it():
    delta = torus(21, 21)
    expected = spectrum(delta)[:3]
    for points in (
        smacofpy.classical_mds(delta, 3).coordinates,
        smacofpy.torgerson(delta, 3),
        cran.torgerson(delta, 3),
        cran.cmdscale(delta, 3),
    ):
        assert_allclose(np.sum(np.asarray(points) ** 2, axis=0), expected, rtol=1e-10)
    # Landmarks are scaled in the same way. A lost axis would leave the cube flat.
    fit = smacofpy.mds(grid(7, 7, 8), 3, landmarks=np.flatnonzero(grid(7, 7, 8)[:, 2] < 7))
    assert fit.stress < 1e-8


@pytest.mark.parametrize("design", DESIGNS)
def test_the_least_eigenvalue(design):
    values = spectrum(DESIGNS[design])
    found = eigenvalues.least_eigenvalue(DESIGNS[design], rough=True)
    assert_allclose(found, values[-1], atol=1e-5 * values.sum())


@pytest.mark.parametrize("design", ["torus", "cube", "ring"])
def test_cailliezs_constant_is_the_least_that_makes_the_data_euclidean(design):
    delta = DESIGNS[design]
    constant = eigenvalues.least_constant(delta, "cailliez")
    enough, too_little = (spectrum(delta + share * constant) for share in (1, 0.999))
    assert enough[-1] > -1e-10 * enough[0]
    assert too_little[-1] < -1e-6 * enough[0]


@pytest.mark.parametrize("ndim", [3, 4])
def test_the_sparse_start_spans_a_repeated_eigenvalue(ndim, monkeypatch):
    table = squareform(DESIGNS["torus"])
    graph = csr_array(np.where(table % 3 == 1, table, 0))
    found = graphs.from_mean(graph, ndim)
    monkeypatch.setattr(graphs, "_DENSE_UP_TO", 1000)
    assert np.linalg.matrix_rank(found) == ndim
    assert subspace_angles(found, graphs.from_mean(graph, 4)).max() < 1e-3


@pytest.mark.parametrize("sides", [(8, 8), (4, 4, 4)])
def test_the_probe_of_curvature_finds_a_saddle_with_many_equal_ways_down(sides):
    delta = torus(*sides)
    flat = np.c_[smacofpy.mds(delta, accelerate=True).coordinates, np.zeros(64)]
    with pytest.warns(smacofpy.SmacofWarning, match="constant"):
        loss = smacofpy.mds(delta, 3, init=flat).inside.loss
    derivatives = Derivatives(loss, whole=True)
    root = np.sqrt(derivatives.all_scales)[:, None]
    basis = complement(flat_directions(loss) * root) / root
    least = np.linalg.eigvalsh(basis.T @ derivatives.matrix() @ basis)[0]
    assert least < 0
    assert probe_curvature(derivatives) == pytest.approx(least, rel=0.01)


@pytest.mark.parametrize(("rank", "metric"), [(6, "cityblock"), (2, "euclidean")])
def test_without_symmetry_the_map_is_that_of_the_full_decomposition(rank, metric, monkeypatch):
    delta = pdist(np.random.default_rng(4).normal(size=(350, rank)), metric)
    leading = starts.classical(delta, 3)
    monkeypatch.setattr(torgerson, "_DENSE_UP_TO", 1000)
    assert_allclose(pdist(leading), pdist(starts.classical(delta, 3)), atol=1e-9)
