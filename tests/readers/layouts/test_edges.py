"""Networks in files, as people and programs write them."""

import gzip
import io
import json
import re
import shlex

import numpy as np
import pandas as pd
import pytest
import rdata
from scipy import sparse
from scipy.io import mmwrite

import smacofpy
from smacofpy import SmacofError, graph_distances, read
from smacofpy.readers.formats import text as text_format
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
from tests.datasets.support import command
from tests.readers.formats.damage import count_refusals

FROM_1, FROM_0 = range(1, 21), range(20)
NUMBERED = pd.DataFrame(ENDS).assign(km=EDGES.km)


@pytest.fixture
def saved(tmp_path):
    def save(content, name="a.txt"):
        (path := tmp_path / name).write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        return path

    return save


def lines(pattern, edges=EDGES):
    return "".join(pattern.format(*row) + "\n" for row in edges.itertuples(index=False))


def market(matrix, **options):
    mmwrite(stream := io.BytesIO(), matrix, **options)
    return stream.getvalue().decode()


def npy(array):
    np.save(stream := io.BytesIO(), array)
    return stream.getvalue()


SPARSE = sparse.coo_array(LENGTHS.to_numpy())
PATTERN = market(sparse.coo_array(ADJACENCY.to_numpy()), field="pattern", symmetry="symmetric")
FILES = {
    "bare": (lines("{} {}"), STEPS, NODES),
    "headed": ("from,to\n" + lines("{},{}"), STEPS, NODES),
    "headed otherwise": ("Node1\tNode2\n" + lines("{}\t{}"), STEPS, NODES),
    "titled": ("My friends\n\nfrom;to\n" + lines("{};{}") + "\nSource: me\n", STEPS, NODES),
    "names with numbers": (
        lines("Route {} 66,Route {} 66"),
        STEPS,
        [f"Route {node} 66" for node in NODES],
    ),
    "with lengths": (lines("{} {} {}"), PATHS, NODES),
    "from pandas": (EDGES.to_csv(), PATHS, NODES),
    "from pandas, unweighted": (EDGES[["from", "to"]].to_csv(), STEPS, NODES),
    "from R": (
        '"from" "to"\n' + lines('"{2}" "{0}" "{1}"', EDGES.assign(km=range(1, 32))),
        STEPS,
        NODES,
    ),
    "German": (EDGES.to_csv(sep=";", decimal=",", index=False), PATHS, NODES),
    "Gephi": (
        "Source,Target,Type,Id,Label,Weight\n"
        + lines("{0},{1},Undirected,{3},,{2}", EDGES.assign(id=range(31))),
        PATHS,
        NODES,
    ),
    "Cytoscape": (lines("{}\tpp\t{}"), STEPS, NODES),
    "numbered": (lines("{} {}", NUMBERED), STEPS, FROM_0),
    "numbered, with lengths": (lines("{},{},{}", NUMBERED), PATHS, FROM_0),
    "numbered under words": ("mother,calf\n" + lines("{},{}", NUMBERED), STEPS, FROM_0),
    "SNAP": (
        "# Nodes: 20 Edges: 31\n# FromNodeId\tToNodeId\n" + lines("{}\t{}", NUMBERED),
        STEPS,
        FROM_0,
    ),
    "KONECT": ("% sym unweighted\n% 31 20 20\n" + lines("{} {}", NUMBERED), STEPS, FROM_0),
    "NetworkX": (lines("{} {} {{}}"), STEPS, NODES),
    "NetworkX, weighted": (lines("{} {} {{'weight': {}}}"), PATHS, NODES),
    "NetworkX, some weighted": (
        lines("{} {} {{'weight': {}}}").replace("'weight': 1.0", ""),
        PATHS,
        NODES,
    ),
    "NetworkX, more attributes": (
        lines("{},{},{{'by': 'bus, tram', 'lanes': [1, 2], 'weight': np.float64({})}}"),
        PATHS,
        NODES,
    ),
    "a table": (LENGTHS.to_csv(), PATHS, NODES),
    "a table with blanks": (LENGTHS.where(LENGTHS > 0).to_csv(), PATHS, NODES),
    "one direction": ((LENGTHS * np.tri(20)).to_csv(), PATHS, NODES),
    "a triangle": (LENGTHS.where(np.tri(20, dtype=bool)).to_csv(), PATHS, NODES),
    "an unlabelled table": (ADJACENCY.to_csv(sep=" ", header=False, index=False), STEPS, FROM_1),
    "a pattern": (PATTERN, STEPS, FROM_1),
    "a sparse matrix": (market(SPARSE, symmetry="general"), PATHS, FROM_1),
    "a dense matrix": (market(LENGTHS.to_numpy()), PATHS, FROM_1),
    "compressed": (gzip.compress(PATTERN.encode()), STEPS, FROM_1),
    "from Windows": (PATTERN.replace("\n", "\r\n").encode("utf-16"), STEPS, FROM_1),
    "NumPy's edges": (npy(ENDS), STEPS, FROM_0),
    "NumPy's table": (npy(LENGTHS.to_numpy()), PATHS, FROM_1),
}


@pytest.mark.filterwarnings("error::smacofpy.SmacofWarning")
@pytest.mark.parametrize("form", FILES)
def test_every_form_gives_the_same_paths(saved, form):
    content, wanted, labels = FILES[form]
    assert_paths(graph_distances(saved(content), edge_weights="lengths"), wanted, labels)


def test_workbooks_and_r_files(tmp_path):
    with pd.ExcelWriter(book := tmp_path / "a.xlsx") as writer:
        EDGES.to_excel(writer, sheet_name="roads", index=False)
        ADJACENCY.to_excel(writer, sheet_name="paths")
    with pytest.raises(SmacofError, match="several tables") as caught:
        graph_distances(book)
    assert_paths(
        graph_distances(book, read_options=caught.value.message.remedies[0].settings), PATHS
    )
    EDGES[["from", "to"]].to_excel(book, index=False)
    assert_paths(graph_distances(book))
    rdata.write_rds(tmp_path / "a.rds", EDGES.astype({"from": object, "to": object}))
    assert_paths(graph_distances(tmp_path / "a.rds"), PATHS)


def test_random_graphs_come_back_from_networkxs_and_scipys_files(saved):
    nx, rng = pytest.importorskip("networkx"), np.random.default_rng(1)
    for size in rng.integers(4, 15, 12).tolist():
        graph = nx.path_graph(size)
        graph.add_edges_from(rng.integers(size, size=(size, 2)).tolist())
        nx.set_edge_attributes(graph, {e: rng.uniform(0.1, 9) for e in graph.edges}, "weight")
        wanted, sep = nx.floyd_warshall_numpy(graph), str(rng.choice([" ", ",", "\t"]))
        named = nx.relabel_nodes(graph, lambda k: divmod(k, 3))
        for text, labels in (
            ("\n".join(nx.generate_edgelist(named, sep)), named),
            ("\n".join(nx.generate_edgelist(graph, sep, ["weight"])), graph),
            (market(nx.to_scipy_sparse_array(graph)), range(1, size + 1)),
        ):
            options = {} if "Matrix" in text or len(graph.edges) > 4 else {"layout": "pairs"}
            found = graph_distances(saved(text), edge_weights="lengths", read_options=options)
            assert_paths(found, wanted, labels)


@pytest.mark.parametrize(
    "form", ["a pattern", "a sparse matrix", "NetworkX, weighted", "Gephi", "KONECT"]
)
@pytest.mark.slow
def test_damage_is_refused_and_never_crashes(saved, form):
    def attempt(copy):
        graph_distances(saved(copy), pieces="apart")

    assert count_refusals(FILES[form][0], attempt, 80) > 10


def test_a_large_list_goes_to_the_compiled_parser(saved, monkeypatch):
    edges = pd.DataFrame(mesh(250, 200)[0])
    path = saved("# A mesh\n" + edges.to_csv(sep="\t", header=False, index=False))
    monkeypatch.setattr(text_format.Source, "text", None)
    assert len(graph_distances(path, pivots=4).edges) == len(edges)


def test_a_sparse_matrix_of_distances_lacks_the_other_pairs(saved):
    frame = read(saved(market(SPARSE))).frame
    np.testing.assert_array_equal(frame, LENGTHS.where(LENGTHS > 0))
    np.testing.assert_array_equal(read(saved(market(PATHS.to_numpy()))).frame, PATHS)
    counts = sparse.coo_array([[3, 0], [0, 5], [1, 1]])
    path = saved(market(counts))
    np.testing.assert_array_equal(read(path, layout="rectangular").frame, counts.toarray())
    assert graph_distances(path, edge_weights="ignore").frame.loc["row 1", "row 2"] == 4


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (PATTERN[:-6], "announces 31 entries, and has 30"),
        (PATTERN.replace("20 20 31", "19 19 31"), "cut short or damaged"),
        (market(SPARSE).replace(" 1\n", " 1,5\n"), "is no entry of 3 numbers"),
        (market(SPARSE * 1j), "complex numbers"),
        (f"%%MatrixMarket matrix coordinate pattern general\n{10**9} {10**9} 1\n1 2\n", "claims"),
        ("a b c\nb c d\nc d a\nd a b\ne a b\n", "adjacency list"),
        (lines("{},{},{}")[:-5], "line 31, column 3: the line ends"),
        ("from,to,weight\n" + lines("{},{},{}").replace("2.0", "two", 1), "'two'"),
        (",a1\n" + lines("{},{}"), "line 1, column 1: the label is blank"),
        (lines("{},{}")[:-3], "line 31, column 2: the label is blank"),
        ("from,to,count\n", "0 rows"),
        ("from,to,count\n" + lines("{},{},"), "has no weight"),
        ("New York Los Angeles {}\n" * 4, r"delimiter='\\t'"),
    ],
    ids=range(13),
)
def test_what_is_no_network_is_refused(saved, text, says):
    with pytest.raises(SmacofError, match=says):
        graph_distances(saved(text))


@pytest.mark.parametrize("stray", ["NA", "4.0", "\uff14"])
def test_a_stray_among_numbered_nodes_is_pointed_out(saved, stray):
    with pytest.warns(smacofpy.SmacofWarning, match=f"'{stray}' was taken for a node's name"):
        graph_distances(saved(lines("{},{}", NUMBERED) + f"3,{stray}\n"))


def test_numbered_headings_from_pandas_are_asked_about(saved):
    path = saved(NUMBERED.set_axis([0, 1, 2], axis=1).to_csv(index=False))
    with pytest.raises(SmacofError, match="labels='columns'"):
        graph_distances(path)
    found = graph_distances(path, edge_weights="lengths", read_options={"labels": "columns"})
    assert_paths(found, PATHS, FROM_0)


@pytest.fixture
def fit(capsys, saved):
    def run(text, words=""):
        status, out, err = command(capsys, "fit", saved(text), *shlex.split(words), "--json")
        return (None if status else round(json.loads(out)["stress"], 4)), err

    return run


MEETINGS = EDGES.assign(count=12 / EDGES.km).drop(columns="km").to_csv(index=False)
STRESS = {"steps": 0.1193, "paths": 0.116}


@pytest.mark.parametrize(
    ("text", "words", "remedy", "stress"),
    [
        (ADJACENCY.to_csv(), "", "--network", "steps"),
        (PATTERN, "", "--network", "steps"),
        (lines("{} {}"), "", "--network", "steps"),
        (lines("{} {} {{}}"), "", "--network", "steps"),
        ("from,to,weight\n" + lines("{},{},1"), "", "--network", "steps"),
        (EDGES.to_csv(index=False), "", "--network", "paths"),
        (MEETINGS, "", "--network --edge-weights strengths", "paths"),
        (MEETINGS, "--network", "--edge-weights strengths", "paths"),
        (lines("{} {} {}"), "--network", "--edge-weights lengths", "paths"),
        (lines("{} {} -{}"), "--network", "--edge-weights ignore", "steps"),
        (lines("{} {}") + "a9 b9\n", "--network", "--pieces largest", "steps"),
        ("me,friend\n" + lines("{},{}"), "--network", "--labels columns", "steps"),
        (EDGES.assign(cost=EDGES.km + 1).to_csv(), "--network", "--value-column km", "paths"),
        ("me,ally,km\n" + lines("n{},{},{}", NUMBERED), "--network", "--layout pairs", None),
    ],
    ids=range(14),
)
@pytest.mark.slow
def test_each_remedy_works_when_it_is_followed(fit, text, words, remedy, stress):
    assert re.search(rf"{remedy}\b", fit(text, words)[1])
    found, err = fit(text, f"{words} {remedy}")
    if stress:
        assert (found, err) == (STRESS[stress], "")
    else:  # The rows name two kinds of node.
        assert "pieces, which no path connects" in err


def test_three_rows_of_three_numbers_are_asked_about(fit):
    text = "1 2 3\n2 3 4\n3 1 5\n"
    assert "--layout square or --layout pairs" in fit(text, "--network")[1]
    assert fit(text, "--network --layout pairs --edge-weights lengths") == (0, "")


def test_the_flags_reach_the_model(fit):
    table = ADJACENCY.to_csv()
    assert fit(table, "--network --local-weights") == (0.1509, "")
    wanted = smacofpy.sparse_mds(graph_distances(ADJACENCY, pivots=6)).stress
    assert fit(table, "--network --pivots 6") == (round(wanted, 4), "")
    assert "--model sparse" in fit(table, "--network --pivots 6 --model mds")[1]
    assert "--pivots has no effect without --network" in fit(table, "--pivots 6")[1]
    assert "--edge-weights strengths" in fit(table, "--network --similarities reverse")[1]
    assert "does not apply to --model unfolding" in fit(table, "--network --model unfolding")[1]


COUNTED = NUMBERED.assign(number=range(1, len(NUMBERED) + 1))


@pytest.mark.parametrize(
    ("text", "wanted", "labels"),
    [
        ("edge_id,u,v,length\n" + lines("{3},{0},{1},{2}", COUNTED), PATHS, FROM_0),
        ("id,a,b,km\n" + lines("{3},{0},{1},{2}", COUNTED), PATHS, FROM_0),
        ("id,friend,km\n" + lines("{0},{1},{2}", COUNTED), PATHS, FROM_0),
        ("km,a,b\n" + lines("{2:.0f},{0},{1}", COUNTED), PATHS, FROM_0),
        ("from,to,timestamp\n" + lines("{0},{1},1600{3}000", COUNTED), STEPS, FROM_0),
        (lines("{0} {1} # road {3}", COUNTED), STEPS, FROM_0),
        (lines("{0}\tpp\t{1}", COUNTED), STEPS, FROM_0),
        (lines("{0} -- {1}"), STEPS, NODES),
        ("0,1\n" + lines("{0},{1}"), STEPS, NODES),
        ((STEPS == 1).to_csv(), STEPS, NODES),
        ((STEPS == 1).to_csv(header=False, index=False).upper(), STEPS, FROM_1),
        (ADJACENCY.map(lambda linked: "x" * linked).to_csv(), STEPS, NODES),
    ],
    ids=range(12),
)
def test_only_nodes_are_nodes_and_only_weights_are_weights(saved, text, wanted, labels):
    assert_paths(graph_distances(saved(text)), wanted, labels)


def test_a_line_of_sizes_is_no_edge(saved):
    path = saved("20 31\n" + lines("{0} {1}", NUMBERED))
    with pytest.raises(SmacofError, match=r"could count the nodes and edges.*skip=1"):
        graph_distances(path)
    assert_paths(graph_distances(path, read_options={"skip": 1}), STEPS, FROM_0)


def test_a_cross_table_lacks_the_row_of_a_node_that_only_receives(saved):
    table = pd.crosstab(EDGES["from"], EDGES["to"])
    for source, options in (table, None), (saved(table.to_csv()), {"layout": "rectangular"}):
        with pytest.warns(smacofpy.SmacofWarning, match="only one side .* a1, d5"):
            assert_paths(graph_distances(source, read_options=options))


@pytest.mark.parametrize("text", ["graph [\n node [", "digraph G {\n", '<?xml ?>\n<graphml a="">'])
def test_other_formats_of_networks_are_named(saved, text):
    with pytest.raises(SmacofError, match=r"network, which is not read.*NetworkX"):
        graph_distances(saved(text))
