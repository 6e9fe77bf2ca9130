import subprocess
import sys

import igraph
import networkx as nx
import numpy as np
import pytest
import scipy.sparse

from mkcs_exact.inputs.loading import load
from mkcs_exact.support.errors import InputError

PATH = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]])


@pytest.mark.parametrize(
    "source",
    [
        nx.path_graph(3),
        nx.path_graph(3).edges,
        igraph.Graph([(0, 1), (1, 2)]),
        PATH,
        PATH.astype(bool),
        PATH.tolist(),
        scipy.sparse.csr_array(PATH),
        scipy.sparse.coo_matrix(([1, 1, 1, 1, 0], ([0, 1, 1, 2, 0], [1, 0, 2, 1, 2]))),
        [(0, 1), (1, 2)],
        [(0, 1, {}), (1, 2, {}), (2, 1, {})],
        np.array([[0.0, 1], [1, 2], [2, 1]]),
        {0: [1], 1: [2]},
    ],
    ids=lambda source: type(source).__name__,
)
def test_graphs_in_memory(source):
    instance = load(source)
    assert (list(instance.labels), instance.warnings) == ([0, 1, 2], ())
    assert np.array_equal(instance.graph.matrix(), PATH)


def test_data_frames():
    pandas = pytest.importorskip("pandas")
    network = nx.path_graph("abc")
    for frame in (nx.to_pandas_adjacency(network)[["c", "a", "b"]], nx.to_pandas_edgelist(network)):
        assert load(frame).labels == ["a", "b", "c"]
        assert np.array_equal(load(frame).graph.matrix(), PATH)
    with pytest.raises(InputError, match="row 1 .* lacks a vertex"):
        load(pandas.DataFrame([("a", "b"), ("b", None), ("c", "d")]))


def test_networkx_graphs_keep_their_labels_and_are_not_changed():
    network = nx.MultiDiGraph([(1, "1"), ("1", 1), (1, "1"), ((0, 0), (0, 0))])
    before = network.copy()
    instance = load(network)
    assert (instance.labels, instance.graph.edges().tolist()) == ([1, "1", (0, 0)], [[0, 1]])
    assert [warning.split()[0] for warning in instance.warnings] == ["directed", "parallel", "dropped"]
    assert nx.utils.graphs_equal(network, before)


def test_weights():
    network = nx.Graph()
    network.add_nodes_from([("a", {"weight": 2, "cost": 5.0}), ("b", {"weight": 3, "cost": np.int8(6)})])
    for weight, expected in [(None, 2), (False, 2), (True, 5), ("cost", 11), ({"a": 10, "b": 20}, 30)]:
        assert load(network, weight=weight).graph.total_weight == expected
    with pytest.raises(InputError, match="vertex 'a' has no attribute 'price'"):
        load(network, weight="price")
    with pytest.raises(InputError, match="vertex 'b' has no weight"):
        load(network, weight={"a": 1})
    with pytest.raises(InputError, match="not set"):
        load(network, weight={1, 2})


@pytest.mark.parametrize("wrong", [-1, -0.5, float("nan"), float("inf"), True, "heavy", 10**16, [1]])
def test_a_wrong_weight_names_its_vertex(wrong):
    with pytest.raises(InputError, match="weight of vertex 'b' must be a number from 0"):
        load([("a", "b")], weight={"a": 1, "b": wrong})


def test_an_instance_passes_through():
    instance = load("myciel1", weight={1: 4, 2: 5})
    assert load(instance) is instance
    assert load(instance, weight=False).graph.total_weight == 2
    complement = load(instance, complement=True).graph
    assert (complement.edge_count, complement.total_weight) == (0, 9)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (None, "not NoneType"),
        (np.zeros((3, 4)), "must be square"),
        (np.array([[0, 1], [1, 2]]), "format='matrix' or 'edgelist'"),
        (np.full((3, 3), np.nan), "nan in row 0, column 0"),
        ([(1, 2), (3,)], "item 1 of the edge list"),
        (["ab"], "item 0 of the edge list"),
        ([([1], 2)], "item 0 of the edge list"),
        ("no/such.col", "no/such.col: no such file$"),
        ("DSJC125_9", "did you mean DSJC125.9"),
        ("jonson:5,2,0", "did you mean johnson:v,d,q"),
        ("zzz", "mkcs instances"),
        (".", "a folder"),
        ("", "neither a file nor"),
        ("a\0b", "neither a file nor"),
    ],
)
def test_refusals(source, message):
    with pytest.raises(InputError, match=message):
        load(source)


def test_the_complement_has_a_limit():
    with pytest.raises(InputError, match="limited to 20,000 vertices"):
        load(scipy.sparse.csr_array((20_001, 20_001)), complement=True)


def test_a_file_wins_over_a_name_and_costs_only_numpy(tmp_path):
    (tmp_path / "petersen").write_text("p edge 2 1\ne 1 2\n")
    script = (
        "import sys; from mkcs_exact.inputs.loading import load; n = load('petersen').graph.n;"
        "print(n, {'networkx', 'scipy', 'numba', 'pooch'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout == "2 set()\n"
