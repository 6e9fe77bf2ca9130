"""Graphs and tables in memory."""

import datetime
import gzip
import io
import json

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx

from mkcs_exact.inputs.loading import load
from mkcs_exact.support.errors import InputError
from tests.inputs.writers import summary

NAMES, NUMBERS = "a-b a-c b-c c-d", "0-1 0-2 1-2 2-3"
NAMED = nx.Graph(["ab", "ac", "bc", "cd"])
NUMBERED = nx.convert_node_labels_to_integers(NAMED)
MATRIX = nx.to_numpy_array(NAMED, dtype=int)
FRAME = pd.DataFrame(MATRIX, list("abcd"), list("abcd"))
TAILS, HEADS, LENGTHS = list("aabc"), list("bccd"), [2.5, 1, 1, 7]
EDGES = pd.DataFrame({"Source": TAILS, "Target": HEADS, "Weight": LENGTHS})
NUMBERED_EDGES = nx.to_pandas_edgelist(NUMBERED)


def through_csv(frame, **options):
    return pd.read_csv(io.StringIO(frame.to_csv()), **options)


def through_json(value):
    return json.loads(json.dumps(value))


SOURCES = {
    "weighted neighbors": ({"a": [("b", 2), ("c", 1)], "b": [("c", 0.5)], "c": [("d", 1)]}, NAMES),
    "weighted numbers": ({0: [(1, 3), (2, 1)], 1: [(2, 2)], 2: [(3, 9)], 3: []}, NUMBERS),
    "weighted lists": ({0: [[1, 0.5], [2, 0.5]], 1: [[2, 2]], 2: [[3, 1]]}, NUMBERS),
    "weighted sets": ({"a": {("b", 2), ("c", 1)}, "b": {("c", 5)}, "c": {("d", 1)}, "d": set()}, NAMES),
    "weights first": ({"a": [(2, "b"), (1, "c")], "b": [(5, "c")], "c": [(1, "d")]}, NAMES),
    "weighted, by place": ([[(1, 3), (2, 1)], [(0, 3), (2, 2)], [(0, 1), (1, 2), (3, 9)], [(2, 9)]], NUMBERS),
    "tuples as vertices": ({(0, 0): [(0, 1)], (0, 1): []}, "(0, 0)-(0, 1)"),
    "columns": ({"source": TAILS, "target": HEADS}, NAMES),
    "columns u and v": ({"u": [0, 0, 1, 2], "v": [1, 2, 2, 3]}, NUMBERS),
    "columns of arrays": ({"from": np.array([0, 0, 1, 2]), "to": np.array([1, 2, 2, 3])}, NUMBERS),
    "columns with other headings": ({"left": TAILS, "right": HEADS}, NAMES),
    "to_dict": (EDGES.to_dict(), NAMES),
    "to_dict list": (EDGES.to_dict("list"), NAMES),
    "to_dict series": (EDGES.to_dict("series"), NAMES),
    "to_dict records": (EDGES.to_dict("records"), NAMES),
    "to_dict index": (EDGES.to_dict("index"), NAMES),
    "to_json": (json.loads(EDGES.to_json()), NAMES),
    "to_records": (EDGES.to_records(index=False), NAMES),
    "matrix rows": (dict(zip("abcd", MATRIX.tolist(), strict=True)), NAMES),
    "numbered matrix rows": (dict(enumerate(MATRIX)), NUMBERS),
    "dicts of flags": (FRAME.to_dict(), NAMES),
    "dicts of booleans": (FRAME.astype(bool).to_dict(), NAMES),
    "dicts of attributes": (nx.to_dict_of_dicts(NAMED), NAMES),
    "json lists": (through_json(nx.to_dict_of_lists(NUMBERED)), NUMBERS),
    "json from one end": (through_json({0: [1, 2], 1: [2], 2: [3]}), NUMBERS),
    "json with weights": (through_json({0: [(1, 5), (2, 5)], 1: [(2, 5)], 2: [(3, 5)]}), NUMBERS),
    "lists of lists": ([[1, 2], [0, 2], [0, 1, 3], [2]], NUMBERS),
    "lists of sets": ([{1, 2}, {0, 2}, {0, 1, 3}, {2}, set()], NUMBERS + " 4"),
    "lists of two and three": ([[1, 2, 3], [0, 2], [0, 1, 3], [0, 2]], "0-1 0-2 0-3 1-2 2-3"),
    "lists from one end": ([[1, 2], [2], [3], []], NUMBERS),
    "itertuples": (list(EDGES.itertuples()), NAMES),
    "itertuples of numbers": (list(NUMBERED_EDGES.itertuples()), NUMBERS),
    "itertuples, no index": (list(EDGES.itertuples(index=False)), NAMES),
    "itertuples, no name": (list(EDGES[["Source", "Target"]].itertuples(name=None)), NAMES),
    "csv rows": ([["source", "target"], *map(list, NAMED.edges)], NAMES),
    "frame": (EDGES, NAMES),
    "frame from, to": (pd.DataFrame({"weight": LENGTHS, "from": TAILS, "to": HEADS}), NAMES),
    "frame of floats": (NUMBERED_EDGES.assign(weight=0.5), NUMBERS),
    "frame with its index": (through_csv(EDGES), NAMES),
    "frame with a MultiIndex": (EDGES.set_index(["Source", "Target"]), NAMES),
    "frame of text": (pd.DataFrame({"x": list("abcd"), "y": ["b, c", "a, c", "a, b, d", "c"]}), NAMES),
    "frame of numbers in text": (pd.DataFrame({"zip": range(4), "next": ["1 2", "2", "3", None]}), NUMBERS),
    "frame of lists": (pd.DataFrame({"v": list("abc"), "neighbors": [["b", "c"], ["c"], ["d"]]}), NAMES),
    "series of lists": (EDGES.groupby("Source")["Target"].agg(list), NAMES),
    "adjacency": (FRAME, NAMES),
    "adjacency Int64": (FRAME.astype("Int64").mask(FRAME == 0), NAMES),
    "adjacency with NaN": (FRAME.mask(FRAME == 0), NAMES),
    "adjacency with blanks": (FRAME.map({0: "", 1: "x"}.get), NAMES),
    "adjacency from read_csv": (through_csv(FRAME), NAMES),
    "adjacency with ids": (through_csv(pd.DataFrame(MATRIX), index_col=0), NUMBERS),
    "adjacency with a column of ids": (through_csv(pd.DataFrame(MATRIX).rename_axis("id")), NUMBERS),
    "adjacency with headings only": (pd.DataFrame(MATRIX, columns=list("abcd")), NAMES),
    "masked": (np.ma.masked_array(np.ones((4, 4)), MATRIX == 0), NUMBERS),
    "edge index": (np.array([[0, 0, 1, 2], [1, 2, 2, 3]]), NUMBERS),
    "edge index as lists": ([[0, 0, 1, 2], [1, 2, 2, 3]], NUMBERS),
    "nonzero": (np.nonzero(MATRIX), NUMBERS),
    "nonzero of three edges": (np.nonzero(np.eye(4, k=1)), "0-1 1-2 2-3"),
    "rustworkx": (rustworkx.networkx_converter(NUMBERED), NUMBERS),
    "igraph": (igraph.Graph.TupleList(NAMED.edges), NUMBERS),
    "node-link": (nx.node_link_data(NAMED, edges="links"), NAMES),
    "node-link with edges": (nx.node_link_data(NUMBERED, edges="edges"), NUMBERS),
    "adjacency data": (nx.adjacency_data(NAMED), NAMES),
    "cytoscape": (nx.cytoscape_data(NAMED), NAMES),
    "views": (NAMED.adj, NAMES),
}


@pytest.mark.parametrize("name", SOURCES)
def test_sources(name):
    source, graph = SOURCES[name]
    instance = load(source)
    assert summary(instance) == graph
    assert graph != NUMBERS or all(isinstance(label, int | np.integer) for label in instance.labels)


HOURS = pd.to_datetime(["2031-05-01 09:00", "2031-05-01 09:30", "2031-05-01 10:00"])
BOOKINGS = pd.DataFrame({"name": list("abc"), "start": HOURS, "end": HOURS + pd.Timedelta(hours=1)})


@pytest.mark.parametrize(
    ("source", "options", "graph"),
    [
        (EDGES, {"columns": ("Target", "Source")}, NAMES),
        (EDGES, {"where": "Weight>=1"}, NAMES),
        ([["a", "b", "c"], {"c", "d"}], {"format": "groups"}, NAMES),
        ({"Ann": [0, 1, 2], "Bob": [2, 3]}, {"format": "groups"}, NUMBERS),
        (pd.DataFrame({"student": [1, 2], "exams": [list("abc"), list("cd")]}), {"format": "groups"}, NAMES),
        (list(zip([7, 7, 7, 8, 8], "abccd", strict=True)), {"format": "memberships"}, NAMES),
        (BOOKINGS, {"format": "intervals"}, "a-b b-c"),
        (BOOKINGS.set_index("name"), {"format": "intervals"}, "a-b b-c"),
        (BOOKINGS[["start", "end"]][1:], {"format": "intervals"}, "1-2"),
        ([("a", 1, 3), ("b", 2, 4), ("c", 3, 5)], {"format": "intervals"}, "a-b b-c"),
        ([(1, 3), (2, 4), (3, 5)], {"format": "intervals"}, "0-1 1-2"),
        ({"a": (datetime.time(9), datetime.time(11)), "b": ("10am", "1pm")}, {"format": "intervals"}, "a-b"),
        ({"a": (0, 0), "b": (1, 0), "c": (2, 0)}, {"within": 1.5}, "a-b b-c"),
        (np.array([[0, 0], [1.0, 0], [2, 0]]), {"format": "points", "within": 1.5}, "0-1 1-2"),
    ],
)
def test_tables(source, options, graph):
    assert summary(load(source, **options)) == graph


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (BOOKINGS, "intervals"),
        (EDGES.to_numpy(), "format='edgelist'"),
        (pd.DataFrame({"a": [0, 0, 1], "b": [1, 2, 2], "conflict": [True, False, True]}), "where"),
        (np.ma.masked_equal([[0, 1], [1, 2], [2, 9]], 9), "masked"),
        ({"nodes": [{"id": 1}], "links": [{"source": 1, "target": 2}]}, "no node's id"),
        ([("a", "b", "c"), ("b", "c", "a"), ("c", "a", "b"), ("d", "a", "b")], "format='groups'"),
        ([("a", "9:00", "10:00"), ("b", "9:30", "11:00")], "intervals"),
    ],
)
def test_refusals(source, message):
    with pytest.raises(InputError, match=message):
        load(source)


def test_names_serve_as_keys_of_weights():
    weights = dict(zip("abcd", range(1, 5), strict=True))
    for network in (igraph.Graph.TupleList(NAMED.edges), rustworkx.networkx_converter(NAMED)):
        assert load(network, weight=weights).weights == [1, 2, 3, 4]


def test_open_files():
    text = EDGES.to_csv(index=False)
    for file in (io.StringIO(text), io.BytesIO(gzip.compress(text.encode()))):
        assert summary(load(file)) == NAMES
        assert not file.closed


@pytest.mark.parametrize(
    "source",
    [
        dict.fromkeys(NAMED.edges, 2),
        {"a": "b, c", "b": "c", "c": "d", "d": ""},
        list(nx.to_dict_of_lists(NAMED).items()),
        nx.to_pandas_edgelist(NAMED).to_dict("split"),
        nx.to_pandas_edgelist(NAMED).assign(weight=1.5).set_index("source"),
    ],
    ids=["pairs as keys", "neighbors as text", "items", "split", "an end as the index"],
)
def test_other_shapes_of_a_table(source):
    assert summary(load(source)) == NAMES
