"""Shortest paths from networks in memory, and the maps of them."""

import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from scipy import sparse
from scipy.spatial.distance import pdist, squareform

import smacofpy
from smacofpy import SmacofError, SmacofWarning, graph_distances, mds, sparse_mds
from smacofpy.data.networks.network import Network
from smacofpy.readers import networks
from tests.data.networks.lattice import (
    ADJACENCY,
    EDGES,
    ENDS,
    LENGTHS,
    NODES,
    PATHS,
    STEPS,
    assert_paths,
    mesh,
)

pytestmark = pytest.mark.filterwarnings("error::smacofpy.SmacofWarning")

ROWS = list(EDGES.itertuples(index=False, name=None))
NUMBERS = range(20)


@pytest.fixture
def nx():
    return pytest.importorskip("networkx")


def with_stored_zero():
    entries = sparse.coo_array(LENGTHS.to_numpy())
    places = np.r_[entries.row, 0], np.r_[entries.col, 19]
    return sparse.coo_array((np.r_[entries.data, 0], places))


SOURCES = {
    "pairs": ([row[:2] for row in ROWS], STEPS, NODES),
    "a generator": (lambda: (row[:2] for row in ROWS), STEPS, NODES),
    "triples": (ROWS, PATHS, NODES),
    "lists": ([list(row) for row in ROWS], PATHS, NODES),
    "dicts": ([(a, b, {"weight": km}) for a, b, km in ROWS], PATHS, NODES),
    "two columns": (EDGES[["from", "to"]].set_axis(["x", "y"], axis=1), STEPS, NODES),
    "more columns": (EDGES.assign(id=range(31), kind="road").iloc[:, ::-1], PATHS, NODES),
    "numbered": (ENDS, STEPS, NUMBERS),
    "numbered, with lengths": (np.c_[ENDS, EDGES.km], PATHS, NUMBERS),
    "a table": (LENGTHS.iloc[:, ::-1], PATHS, NODES),
    "a table with gaps": (LENGTHS.where(LENGTHS > 0), PATHS, NODES),
    "a table with infinities": (LENGTHS.where(LENGTHS > 0, np.inf), PATHS, NODES),
    "truth values": (STEPS == 1, STEPS, NODES),
    "one direction": (np.triu(LENGTHS), PATHS, NUMBERS),
    "nested lists": (ADJACENCY.to_numpy().tolist(), STEPS, NUMBERS),
    "sparse": (sparse.csr_matrix(LENGTHS.to_numpy()), PATHS, NUMBERS),
    "a stored zero": (with_stored_zero(), PATHS, NUMBERS),
    "diagonals": (sparse.dia_array(ADJACENCY.to_numpy()), STEPS, NUMBERS),
    "neighbours": ({a: list(STEPS.index[STEPS[a] == 1]) for a in NODES}, STEPS, NODES),
    "a dict of columns": (EDGES.to_dict("list"), PATHS, NODES),
    "a dict by pairs": ({(a, b): km for a, b, km in ROWS}, PATHS, NODES),
    "a Series": (EDGES.set_index(["from", "to"]).km, PATHS, NODES),
    "a melted table": (ADJACENCY.stack().rename_axis(["i", "j"]).reset_index(), STEPS, NODES),
    "loops and repeats": ([*ROWS, ("a1", "a1", -5), ("a2", "a1", 9), *ROWS[:4]], PATHS, NODES),
}


@pytest.mark.parametrize("form", SOURCES)
def test_every_form_gives_the_same_paths(form):
    source, wanted, labels = SOURCES[form]
    found = graph_distances(source() if callable(source) else source, edge_weights="lengths")
    assert_paths(found, wanted, labels)
    assert len(found.edges) == 31


def test_the_stresses_of_the_lattice():
    assert mds(graph_distances(ADJACENCY)).stress == pytest.approx(0.1193, abs=5e-5)
    local = graph_distances(ADJACENCY, local_weights=True)
    assert mds(local).stress == pytest.approx(0.1509, abs=5e-5)
    assert sparse_mds(local).stress == pytest.approx(0.1509, abs=5e-5)


def test_random_graphs_have_networkxs_paths(nx):
    rng = np.random.default_rng(0)
    for kind in (nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph) * 3:
        graph = kind(nx.relabel_nodes(nx.path_graph(12), lambda k: divmod(k, 4)))
        for a, b in rng.integers(12, size=(25, 2)).tolist():
            graph.add_edge(divmod(a, 4), divmod(b, 4), weight=rng.uniform(0.1, 3), colour="red")
        plain = nx.MultiGraph()
        plain.add_nodes_from(graph)
        plain.add_edges_from(graph.edges(data=True))
        found = graph_distances(graph, edge_weights="lengths")
        assert found.labels == list(graph)
        np.testing.assert_allclose(found.frame, nx.floyd_warshall_numpy(plain))


def test_a_graphs_attribute_is_found_or_asked_for(nx):
    graph = nx.from_pandas_edgelist(EDGES.assign(lanes=4), "from", "to", ["km", "lanes"])
    assert_paths(graph_distances(graph), PATHS)
    assert_paths(graph_distances(graph.edges), PATHS)
    nx.set_edge_attributes(graph, 3, "minutes")
    with pytest.raises(SmacofError, match=r"carry km, lanes, minutes.*value_column"):
        graph_distances(graph)
    assert_paths(graph_distances(graph, value_column="minutes"), 3 * STEPS)
    assert_paths(graph_distances(graph, edge_weights="ignore"))
    # Its ten nodes would pass for the ten distances among five objects.
    with pytest.raises(SmacofError, match=r"is a graph.*graph_distances"):
        mds(nx.petersen_graph())


def test_one_kind_of_node_by_another():
    visits = pd.DataFrame([[1, 0], [1, 1], [0, 1]], ["ann", "bob", "cy"], ["pub", "gym"])
    assert graph_distances(visits).frame.loc["ann"].tolist() == [0, 2, 4, 1, 3]


def test_strengths_are_inverted_and_add_up():
    counts = EDGES.assign(count=1 / EDGES.km).drop(columns="km")
    assert_paths(graph_distances(counts, edge_weights="strengths"), PATHS)
    assert_paths(graph_distances(1 / LENGTHS.where(LENGTHS > 0), edge_weights="strengths"), PATHS)
    calls = [("a", "b", 3), ("b", "a", 1), ("b", "c", 1), ("b", "c", 1), ("a", "c", 0)]
    assert graph_distances(calls, edge_weights="strengths").edges.length.tolist() == [0.25, 0.5]


@pytest.mark.parametrize(
    ("heading", "said", "warned", "offered"),
    [
        ("count", None, "'count' suggests strengths", ["strengths"]),
        ("n_meetings", "lengths", "suggests strengths", ["strengths"]),
        ("Distance (km)", "strengths", "suggests lengths", ["lengths"]),
        ("weight", None, "taken as lengths", ["lengths", "strengths", "ignore"]),
    ],
)
def test_a_heading_that_disagrees_or_is_silent_gets_a_warning(heading, said, warned, offered):
    edges = EDGES.rename(columns={"km": heading})
    with pytest.warns(SmacofWarning, match=warned) as caught:
        graph_distances(edges, edge_weights=said)
    remedies = [remedy.settings for remedy in caught[0].message.message.remedies]
    assert remedies == [{"edge_weights": meaning} for meaning in offered]
    across = {"lengths": 2, "strengths": 0.5, "ignore": 1}
    for remedy in remedies:
        found = graph_distances(edges, **remedy)
        assert found.frame.loc["a1", "b1"] == across[remedy["edge_weights"]]


def test_a_length_of_zero_is_no_edge_and_says_so():
    with pytest.warns(SmacofWarning, match="length of 0 was taken as no edge"):
        assert_paths(graph_distances([*ROWS, ("a1", "d5", 0)], edge_weights="lengths"), PATHS)


@pytest.mark.parametrize(
    ("source", "options", "says"),
    [
        ([*ROWS, ("a1", "d5", -1)], {}, r"\(a1, d5\) has the weight -1"),
        ([*ROWS, ("a1", "d5", np.nan)], {}, r"\(a1, d5\) has no weight"),
        ([*ROWS, ("a1", None, 1)], {}, "is missing"),
        ([("a", "a")], {}, "no edge between two different nodes"),
        ([], {}, "no edge"),
        (7, {}, "is a int"),
        (np.ones((6, 4)), {}, r"shape \(6, 4\)"),
        (np.array([[1, 2, 5], [2, 3, 4], [3, 1, 7]]), {}, "three edges with weights, or"),
        (sparse.eye_array(3, 4), {}, "must be square"),
        (EDGES.assign(cost=EDGES.km + 1), {}, "which of the columns 'km', 'cost'"),
        (EDGES, {"value_column": "miles"}, "columns are from, to, km"),
        (EDGES, {"edge_weights": "distances"}, "edge_weights is 'distances'"),
        (EDGES, {"pivots": 2}, "4 or more"),
        (EDGES, {"read_options": {"sep": ";"}}, "no file"),
    ],
)
def test_what_gives_no_paths_is_refused(source, options, says):
    with pytest.raises(SmacofError, match=says):
        graph_distances(source, **options)


IN_PIECES = [*(row[:2] for row in ROWS), ("x", "y"), ("y", "z"), ("z", "x"), ("p", "q"), ("o", "o")]


def test_pieces_are_named_and_the_largest_can_be_kept():
    named = r"4 pieces.*and 14 more\}, \{x, y, z\}, \{p, q\}, \{o\}"
    with pytest.raises(SmacofError, match=named) as caught:
        graph_distances(IN_PIECES)
    apart, largest = (
        graph_distances(IN_PIECES, **r.settings) for r in caught.value.message.remedies
    )
    assert len(apart.labels) == 26
    assert_paths(largest)
    assert "without x, y, z, p, q, o" in str(largest)


@pytest.mark.parametrize("local", [False, True])
@pytest.mark.parametrize(("fit", "pivots"), [(mds, 0), (sparse_mds, 20)])
def test_pieces_apart_are_each_as_good_as_alone_and_do_not_overlap(fit, pivots, local):
    options = {"local_weights": local, "pivots": pivots}
    together = fit(graph_distances(IN_PIECES, pieces="apart", **options), eps=1e-12).coordinates
    alone = fit(graph_distances(ADJACENCY, **options), eps=1e-12).coordinates
    np.testing.assert_allclose(pdist(together.loc[NODES]), pdist(alone), atol=1e-3)
    np.testing.assert_allclose(pdist(together.loc[["x", "y", "z"]]), 1, atol=1e-3)
    piece = np.repeat(range(4), [20, 3, 2, 1])
    assert squareform(pdist(together))[piece[:, None] != piece].min() > 1.2


def test_nodes_with_the_same_neighbours_do_not_coincide():
    twins = [*(row[:2] for row in ROWS), *(("a1", f"leaf {k}") for k in range(3))]
    assert pdist(mds(graph_distances(twins)).coordinates).min() > 0.3


@pytest.mark.parametrize("local", [False, True])
def test_pivots_unfold_a_mesh_nearly_as_well_as_all_pairs(local):
    edges, (corner, below, beside) = mesh(30, 20)
    whole = graph_distances(edges, local_weights=local)
    few = graph_distances(edges, local_weights=local, pivots=25)
    np.testing.assert_array_equal(few.values, whole.to_numpy()[few.first, few.second])
    assert len(few.values) < 25 * 600 + len(edges)
    points, best = sparse_mds(few).coordinates, mds(whole)
    weights, delta, distances = best.weightmat, best.delta, pdist(points)
    assert np.sqrt(weights @ (delta - distances) ** 2 / (weights @ delta**2)) < 1.1 * best.stress
    x, y = points.sort_index().to_numpy().T
    turns = (x[below] - x[corner]) * (y[beside] - y[corner])
    turns -= (y[below] - y[corner]) * (x[beside] - x[corner])
    assert abs(np.sign(turns).mean()) > 0.99


def test_past_the_memory_for_all_pairs_there_are_pivots(monkeypatch):
    monkeypatch.setattr(networks, "available_bytes", lambda: 10**6)
    found = graph_distances(mesh(30, 20)[0])
    assert "for sparse_mds" in repr(found)
    with pytest.raises(SmacofError, match=r"sparse_mds.*pivots=0"):
        mds(found)
    with pytest.raises(SmacofError, match=r"all pairs of 250,000 nodes need.*pivots=20"):
        graph_distances(mesh(500, 500)[0], pivots=0)


def drawn_edges(fit, kind="configuration", **options):
    ax = fit.plot(kind, Figure().subplots(), labels=False, **options)
    lines = [part.get_segments() for part in ax.collections if isinstance(part, LineCollection)]
    return np.reshape(lines, (-1, 2, 2))


@pytest.mark.parametrize(
    ("model", "pivots"), [(mds, 0), (smacofpy.classical_mds, 0), (sparse_mds, 6)]
)
def test_the_map_draws_the_edges_even_after_saving(tmp_path, model, pivots):
    fit = model(graph_distances(ADJACENCY, pivots=pivots), 3)
    fit.save(tmp_path / "a.smacof")
    wanted = fit.coordinates.to_numpy()[ENDS]
    for one in fit, smacofpy.load(tmp_path / "a.smacof"), pickle.loads(pickle.dumps(fit)):
        np.testing.assert_array_equal(drawn_edges(one, dims=(2, 0)), wanted[..., [2, 0]])
    assert (len(drawn_edges(fit, "bubble")), len(drawn_edges(fit, edges=False))) == (31, 0)
    assert fit.explore()._spec["edges"]["ends"] == ENDS.tolist()


@pytest.mark.parametrize("edge", [(0, 20, 1), (2, 1, 1), (0.5, 2, 1), (0, 1, np.nan), (-1, 1, 1)])
def test_damaged_edges_do_not_load(edge):
    with pytest.raises(ValueError, match="its edges"):
        Network.restored(STEPS.index, np.array(edge, float)[:, None])


def test_a_network_that_is_fitted_as_distances_is_pointed_out():
    for table in ADJACENCY, LENGTHS:
        with pytest.warns(SmacofWarning, match=r"looks like a network.*graph_distances"):
            mds(table)
    with (
        pytest.warns(smacofpy.DegenerateWarning, match="graph_distances"),
        pytest.warns(SmacofWarning, match=r"'count' sounds like.*edge_weights='strengths'"),
    ):
        mds(EDGES.rename(columns={"km": "count"}))
    mds(STEPS.stack().rename_axis(["from", "to"]).reset_index(name="SNP count"))
    # Here 0 is a true distance: the objects are in two classes.
    mds(1.0 * (np.arange(12)[:, None] // 9 != np.arange(12) // 9), ndim=1)
