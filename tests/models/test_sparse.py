"""`sparse_mds`: beside the dense model, on graphs of every kind, and on bad input."""

import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.spatial import KDTree, procrustes
from scipy.spatial.distance import pdist, squareform

import smacofpy
from smacofpy import SmacofError, sparse_mds
from smacofpy.engine.guttman.multigrid import Multigrid
from smacofpy.plots.kinds import kinds_for
from tests.capped import capped

VERSION_2 = Path(__file__).parents[2] / "fixtures" / "saved" / "version-2"
STEPS = {"itmax": 12, "eps": 0, "accelerate": False}
fixed_steps = pytest.mark.filterwarnings("ignore::smacofpy.ConvergenceWarning")


def graph_of(points, first, second):
    lengths = np.linalg.norm(points[first] - points[second], axis=1)
    return sparse.coo_array((lengths, (first, second)), (len(points),) * 2)


def neighbours(points):
    nearest = KDTree(points).query(points, 13)[1][:, 1:]
    return graph_of(points, np.repeat(range(len(points)), 12), nearest.ravel())


def random_pairs(points):
    return graph_of(
        points, *np.random.default_rng(1).integers(len(points), size=(2, 10 * len(points)))
    )


def square(n, ndim=2):
    return np.random.default_rng(0).uniform(-1, 1, (n, ndim))


def error(points, fit):
    return np.sqrt(procrustes(points, fit.coordinates)[2])


def noisy(n=40):
    """Points; and tied values and weights, as sparse upper triangles and as condensed vectors."""
    rng, points = np.random.default_rng(2), square(n)
    delta = (pdist(points) * rng.lognormal(0, 0.1, n * (n - 1) // 2)).round(1)
    weights, kept = rng.uniform(0.5, 2, len(delta)), rng.random(len(delta)) < 16 / n
    ends = tuple(side[kept] for side in np.triu_indices(n, 1))
    stored = [sparse.coo_array((own[kept], ends), (n, n)) for own in (delta, weights)]
    return points, *stored, np.where(kept, delta, np.nan), weights


POINTS, GRAPH, WEIGHTS, DENSE, DENSE_WEIGHTS = noisy()
FRAME = pd.DataFrame({"from": GRAPH.row, "to": GRAPH.col, "distance": GRAPH.data})


@fixed_steps
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize(
    "kind",
    [
        *({"type": name} for name in ("ratio", "interval", "ordinal", "mspline")),
        *({"type": "ordinal", "ties": name} for name in ("secondary", "tertiary")),
    ],
    ids=str,
)
def test_small_fits_take_the_dense_models_steps(kind, weighted):
    options = {"init": POINTS, **kind, **STEPS}
    fit = sparse_mds(GRAPH, weightmat=WEIGHTS if weighted else None, **options)
    dense = smacofpy.mds(DENSE, weightmat=DENSE_WEIGHTS if weighted else None, **options)
    for name in ("history", "raw_stress", "coordinates", "conf", "spp", "goodness"):
        assert_allclose(getattr(fit, name), getattr(dense, name), atol=1e-9)
    assert_allclose(fit.dhat, dense.dhat[~np.isnan(DENSE)], atol=1e-9)
    assert_array_equal(fit.pairs, np.c_[GRAPH.row, GRAPH.col])
    pd.testing.assert_frame_equal(fit.residuals(5), dense.residuals(5))


@pytest.mark.parametrize("kind", ["ratio", "interval", "ordinal"])
def test_larger_fits_reach_the_dense_models_minimum(kind):
    points, graph, weights, delta, dense_weights = noisy(400)
    fit = sparse_mds(graph, type=kind, weightmat=weights, eps=1e-12)
    options = {"weightmat": dense_weights, "eps": 1e-12, "accelerate": True}
    dense = smacofpy.mds(delta, type=kind, init=fit.coordinates, **options)
    assert_allclose(fit.stress, dense.stress, rtol=1e-7)
    assert fit.stress < 1.01 * smacofpy.mds(delta, type=kind, init=points, **options).stress


SHAPES = {
    "square": lambda x: x,
    "ring": lambda x: x[abs(np.hypot(*x.T) - 0.75) < 0.25],
    "horseshoe": lambda x: x[(x[:, 0] < -0.4) | (abs(x[:, 1]) > 0.4)],
    "outlier": lambda x: np.r_[x[x[:, 0] < 0], [[1.5, 0]]],
}


@pytest.mark.parametrize("shape", SHAPES)
def test_a_neighbour_graph_is_not_folded(shape):
    points = SHAPES[shape](square(5000))
    fit = sparse_mds(neighbours(points))
    assert error(points, fit) < 1e-3
    assert fit.niter < 150


@pytest.mark.parametrize("ndim", [2, 3])
@pytest.mark.parametrize("graph", [neighbours, random_pairs])
def test_exact_data_are_recovered(graph, ndim):
    points = square(2000, ndim)
    fit = sparse_mds(graph(points), ndim)
    assert error(points, fit) < 1e-3
    assert_allclose(pdist(fit.coordinates[:20]), pdist(points[:20]), atol=1e-3)


@pytest.mark.parametrize("graph", [neighbours, random_pairs])
@pytest.mark.parametrize(
    ("kind", "bend"), [("interval", lambda d: d + d.mean()), ("ordinal", np.square)]
)
def test_a_transformation_is_undone(graph, kind, bend):
    points = square(2000)
    bent = graph(points)
    bent.data = np.where(bent.row == bent.col, 0, bend(bent.data))
    assert error(points, sparse_mds(bent, type=kind)) < 1e-3


def test_an_object_on_the_wrong_side_of_its_partners_is_freed():
    points = np.r_[square(30) * [1, 0.1], [[0, 2]]]
    mirrored = np.r_[points[:-1], [[0, -2]]]
    options = {
        "init": mirrored,
        "weightmat": squareform(
            np.pad(np.ones((30, 30)), (0, 1), constant_values=0.01), checks=False
        ),
    }
    assert error(points, sparse_mds(pdist(points), accelerate=False, **options)) > 0.1
    fit = sparse_mds(pdist(points), **options)
    assert error(points, fit) < 1e-3
    assert (np.diff(fit.history) <= 0).all()


@pytest.mark.parametrize("name", ["neighbours", "random", "chain", "star", "uneven"])
@pytest.mark.slow
def test_the_multigrid_step_never_overshoots_and_is_well_conditioned(name):
    n, others = 700, np.arange(1, 700)
    graph = {
        "random": random_pairs(square(n)),
        "chain": graph_of(square(n), others - 1, others),
        "star": graph_of(square(n), 0 * others, others),
    }.get(name, neighbours(square(n)))
    links = sparse.triu(graph + graph.T, 1, "csr")
    links.data = links.data ** (-4.0 if name == "uneven" else 0.0)
    links = links + links.T
    cycle = Multigrid(links) @ (np.eye(n) - 1 / n)
    assert_allclose(cycle, cycle.T, atol=1e-9 * cycle.max())
    values = np.sort(np.linalg.eigvals(cycle @ sparse.csgraph.laplacian(links).toarray()).real)
    assert values[1] > 0.01  # The diagonal alone gives a chain 1e-5.
    assert values[-1] < 1.9


@fixed_steps
@pytest.mark.parametrize(
    "form",
    [
        lambda: GRAPH.T,
        lambda: GRAPH.tocsc(),
        lambda: sparse.csr_matrix(GRAPH),
        lambda: sparse.coo_array((np.tile(GRAPH.data, 2), np.c_[GRAPH.coords, GRAPH.coords[::-1]])),
        lambda: FRAME,
        lambda: pd.DataFrame(FRAME.to_numpy()),
        lambda: pd.concat([FRAME, FRAME[:9], FRAME[:3].assign(distance=np.nan)]),
        lambda: FRAME.set_index(["from", "to"])["distance"],
        lambda: DENSE,
    ],
)
def test_every_form_of_input_gives_the_same_fit(form):
    expected = sparse_mds(GRAPH, weightmat=WEIGHTS, init=POINTS, **STEPS)
    start, weights = pd.DataFrame(POINTS), FRAME.assign(distance=WEIGHTS.data)[::-1]
    for weightmat in (WEIGHTS.T, weights, pd.DataFrame(squareform(DENSE_WEIGHTS))):
        fit = sparse_mds(form(), weightmat=weightmat, init=start, **STEPS)
        assert_allclose(fit.coordinates.sort_index(), expected.coordinates, atol=1e-9)


def test_a_file_and_its_weights_are_read(tmp_path):
    frame, path = FRAME.assign(weight=WEIGHTS.data), tmp_path / "pairs.txt"
    frame.to_csv(path, index=False)
    assert_allclose(sparse_mds(path).stress, sparse_mds(frame).stress)
    assert_allclose(sparse_mds(path, weightmat=2).stress, sparse_mds(FRAME).stress)
    FRAME.to_csv(path, sep=" ", index=False, header=False)
    assert_allclose(sparse_mds(str(path)).stress, sparse_mds(FRAME).stress)
    pd.concat([FRAME.assign(subject="a"), FRAME.assign(subject="b", distance=1)]).to_csv(
        path, index=False
    )
    assert_allclose(sparse_mds(path, read_options={"select": "a"}).stress, sparse_mds(FRAME).stress)
    with pytest.raises(SmacofError, match=r"several subjects.*select"):
        sparse_mds(path)
    with pytest.raises(SmacofError, match="read_options has 'separator'"):
        sparse_mds(path, read_options={"separator": ","})


def test_labels_may_be_digits_in_text():
    fit = sparse_mds(FRAME.astype({"from": str, "to": str}), weightmat=WEIGHTS)
    assert set(fit.labels) == set(map(str, range(40)))
    assert_allclose(fit.stress, sparse_mds(FRAME, weightmat=WEIGHTS).stress)


def test_a_stored_zero_is_data():
    points = np.r_[square(500), square(500)[:50]]
    fit = sparse_mds(neighbours(points).tocsr())
    assert np.count_nonzero(fit.delta == 0) == 50
    assert error(points, fit) < 1e-3


def with_entry(value, first, second, graph=GRAPH, n=40):
    ends = np.c_[graph.coords, [first, second]]
    return sparse.coo_array((np.r_[graph.data, value], ends), (n, n))


A, B = GRAPH.row[0], GRAPH.col[0]


@pytest.mark.parametrize(
    ("delta", "weightmat", "said"),
    [
        (with_entry(9, B, A), None, rf"for \({A}, {B}\) and 9 for \({B}, {A}\): keep one"),
        (with_entry(0, B, A), None, "eliminate_zeros"),
        (with_entry(1, 3, 3), None, r"3, 3\] is 1.*similarities"),
        (with_entry(1, 40, 41, n=43), None, "other 40: 40, 41, 42. There are 3 groups"),
        (with_entry(np.nan, 0, 40, n=41), None, "other 40: 40"),
        (with_entry(1, 0, 40, n=41), with_entry(0, 0, 40, n=41, graph=WEIGHTS), "other 40: 40"),
        (with_entry(-1, 0, 40, n=41), None, r"negative for \(0, 40\)"),
        (with_entry(np.inf, 0, 40, n=41), None, r"infinite for \(0, 40\)"),
        (GRAPH * 0, None, "zero for every pair"),
        (sparse.csr_array((5, 5)), None, "no observed pair"),
        (GRAPH.tocsr()[:9], None, r"shape \(9, 40\)"),
        (GRAPH.tobsr((2, 2)), None, "pads with zeros"),
        (GRAPH * 1j, None, "real numbers"),
        (GRAPH, -WEIGHTS, "not negative"),
        (GRAPH, FRAME[1:], rf"no weight for \({A}, {B}\)"),
        (GRAPH, sparse.eye_array(7, k=1, format="csr"), "weightmat lacks the label 7"),
        (pd.concat([FRAME.assign(subject=k) for k in "ab"]), None, "several subjects"),
    ],
)
def test_bad_input_is_named(delta, weightmat, said):
    with pytest.raises(SmacofError, match=said):
        sparse_mds(delta, weightmat=weightmat)


def test_loose_and_collapsed_objects_are_warned_of():
    with pytest.warns(smacofpy.DegenerateWarning, match="fewer than 3 observed pairs hold 40"):
        sparse_mds(with_entry(1, 0, 40, n=41))
    rng = np.random.default_rng(0)
    clusters = rng.normal(size=(18, 6)) + np.repeat(30 * np.eye(3, 6), 6, axis=0)
    with pytest.warns(
        smacofpy.DegenerateWarning, match=r"collapsed to points: \{0, 1, 2, 3, 4, 5\}"
    ):
        sparse_mds(pdist(clusters), type="ordinal")


def test_what_needs_all_pairs_is_refused_and_the_rest_is_drawn():
    fit = sparse_mds(FRAME, type="ordinal")
    for name in ("hessian", "ellipses", "jackknife", "bootstrap", "permutation_test"):
        with pytest.raises(SmacofError, match=f"{name} works on the table of all pairs"):
            getattr(smacofpy, name)(fit)
    for kind in set(kinds_for(fit)) - {"procrustes"}:
        assert fit.plot(kind).has_data()


@pytest.mark.slow
def test_nothing_square_is_made(tmp_path):
    """One byte for each pair of these objects would take 200 MB."""
    prepare = f"""
        import os, pandas as pd, matplotlib.pyplot
        from tests.models.test_sparse import neighbours, square
        os.chdir({str(tmp_path)!r})
        smacofpy.sparse_mds(neighbours(square(13_000)), itmax=1)
        graph = neighbours(square(20_000))
        frame = pd.DataFrame(dict(i=graph.row, j=graph.col, distance=graph.data))
    """
    attempts = [
        "fit = smacofpy.sparse_mds(frame, weightmat=graph, itmax=3)",
        "fit.save('fit.smacof'); fit = smacofpy.load('fit.smacof')",
        "str(fit), fit.residuals(), fit.spp, fit.goodness, fit.dhat, fit.confdist",
        "fit.plot('shepard')",
    ]
    assert capped(attempts, prepare=prepare, megabytes=190, seconds=60, kind="DATA") == ["done"] * 4


def test_a_file_of_the_second_version_opens():
    fit = smacofpy.load(VERSION_2 / "sparse.smacof")
    expected = json.loads((VERSION_2 / "expected.json").read_text())["sparse"]
    assert str(fit) == expected["summary"]
    assert_allclose(fit.coordinates, expected["coordinates"], rtol=1e-14)
    table = fit.residuals()
    assert_allclose((table.weight * table.residual**2).sum(), expected["raw_stress"], rtol=1e-9)


@pytest.mark.parametrize(
    "spoil", [lambda e: e + 1, lambda e: e[::-1], lambda e: e[:, ::-1], lambda e: e[:, 1:]]
)
def test_damaged_pairs_are_refused(spoil, tmp_path):
    path = tmp_path / "fit.smacof"
    with zipfile.ZipFile(VERSION_2 / "sparse.smacof") as old, zipfile.ZipFile(path, "w") as new:
        for name in set(old.namelist()) - {"pairs.npy"}:
            new.writestr(name, old.read(name))
        with new.open("pairs.npy", "w") as member:
            np.save(member, spoil(np.load(io.BytesIO(old.read("pairs.npy")))))
    with pytest.raises(SmacofError, match=r"damaged.*its pairs"):
        smacofpy.load(path)
