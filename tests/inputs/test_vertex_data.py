"""Weights in all their forms, and vertex tables."""

import gzip
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from mkcs_exact.inputs.loading import load
from mkcs_exact.model.graph import MAX_TOTAL_WEIGHT
from mkcs_exact.support.errors import InputError

EDGES = [("a", "b"), ("b", "c")]
TENTHS = {"a": 0.1, "b": 0.3, "c": 0.2}


@pytest.mark.parametrize(
    "weight",
    [
        TENTHS,
        TENTHS.get,
        [0.1, 0.3, 0.2],
        np.array([0.1, 0.3, 0.2], dtype=np.float32),
        pd.Series(TENTHS, dtype="float32")[::-1],
        (Decimal("0.10"), Fraction(3, 10), "2e-1"),
    ],
    ids=lambda weight: type(weight).__name__,
)
def test_a_float_means_its_shortest_decimal(weight):
    instance = load(EDGES, weight=weight)
    assert (instance.graph.weights.tolist(), instance.weight_unit) == ([1, 3, 2], Fraction(1, 10))
    assert instance.worth(np.array([0, -1, 0])) == instance.worth(np.array([-1, 0, -1])) == Fraction(3, 10)
    assert (instance.warnings, instance.exact_weights) == ((), None)


def test_whole_weights_stay_integers():
    instance = load(EDGES, weight=[0, 2.0, Decimal(1)])
    assert instance.is_weighted
    assert repr(instance.worth(np.zeros(3))) == "3"


@pytest.mark.parametrize("weights", [[1 / 3, 0.1 + 0.2, 0], [1e-300, 1e9, 1], [5e-324] * 3, [1e-20, 1, 9e14]])
def test_fine_weights_are_rounded_up(weights):
    instance = load(EDGES, weight=weights)
    assert instance.exact_weights == [Fraction(repr(weight)) for weight in weights]
    for count, exact in zip(instance.graph.weights.tolist(), instance.exact_weights, strict=True):
        assert (count - 1) * instance.weight_unit < exact <= count * instance.weight_unit
    assert instance.graph.total_weight <= MAX_TOTAL_WEIGHT
    assert "too fine" in instance.warnings[0]
    assert not load(instance, weight=False).warnings


def test_a_list_of_weights_and_numbered_vertices():
    edges = [(2, 0), (0, 1)]
    by_number = load(edges, weight=[10, 11, 12])
    assert dict(zip(by_number.labels, by_number.weights, strict=True)) == {0: 10, 1: 11, 2: 12}
    by_order = load(nx.Graph(edges), weight=[12, 10, 11])
    assert by_order.weights == by_number.weights
    assert "order of vertices" in by_order.warnings[0]
    with pytest.raises(InputError, match="2 weights for 3 vertices"):
        load(edges, weight=[1, 2])


def test_a_vertex_named_only_in_the_weights():
    weights = {"0": 1, "1": 2, "lone": 5}
    listed, whole = load([(0, 1)], weight=weights), load(nx.path_graph(2), weight=weights)
    assert (listed.labels, listed.weights) == ([0, 1, "lone"], [1, 2, 5])
    assert whole.weights == [1, 2]
    assert all("'lone'" in instance.warnings[0] for instance in (listed, whole))


def test_decimal_weights_in_files(read):
    for text in (
        "p edge 2 1\nn 1 0\nn 2 2.5\ne 1 2\n",
        "p edge 2 0\nn 1 0,0\nn 2 2,5\n",
        "2 1 10\n0 2\n2.5 1\n",
    ):
        assert read(text, ".graph", weight=True).weights == [0, Fraction(5, 2)]


@pytest.fixture
def with_table(tmp_path):
    def with_table(text, graph=EDGES, **options):
        path = tmp_path / "stations.csv.gz"
        path.write_bytes(gzip.compress(text.encode()))
        return load(graph, vertex_table=path, **options)

    return with_table


@pytest.mark.parametrize(
    "text",
    [
        'vertex,weight,colors,required\na,1.5,"1, 6",yes\nb,0,,\nc,1000,11,no\n',
        "Required;Vertex;Colours;Weight\nTRUE;a;1,6;1,5\nFALSE;b;;0\n;c;11;1.000\n",
        "vertex,required,weight,colors\na,1,1.5,1;6\nb,0,0\nc,0,1e3,11\n",
        "vertex,required,weight,colors\na,x,1.5,1,6\nb,,0,\nc,,1000,[11]\n",
        "vertex\tweight\tcolors\trequired\r\na\t1.5\t1 6\ty\r\nb\t0\t\tn\r\nc\t1,000\t11\t\r\n",
        "vertex weight required colors\na 1.5 yes 1 6\nb 0 no\nc 1000 no 11\n",
    ],
)
def test_vertex_tables(with_table, text):
    instance = with_table(text)
    assert (instance.weights, instance.required, instance.warnings) == ([1.5, 0, 1000], {0}, ())
    assert {v: colors.names for v, colors in instance.allowed.items()} == {0: ("1", "6"), 2: ("11",)}
    assert instance.allowed[2].place == "stations.csv.gz, row 4"


def test_a_vertex_that_the_graph_lacks_is_added(with_table):
    instance = with_table("vertex,weight,floor\n2.0,5,1\n7,0.5,1\n", [(1, 2)], weight=True)
    assert (instance.labels, instance.weights) == ([1, 2, 7], [1, 5, 0.5])
    assert instance.graph.degrees.tolist() == [1, 1, 0]
    assert len(instance.warnings) == 3
    for cause in ("added as isolated", "ignored 'floor'", "no weight for 1 vertex"):
        assert cause in " ".join(instance.warnings)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,1\nb,2\n", "needs a header"),
        ("weight,colors\n1,2\n", "needs the column vertex"),
        ("vertex,weight\na,-1\n", "line 2: the weight of vertex 'a'"),
        ("vertex,weight\na,1\na,2\n", "line 3: an earlier row"),
        ("vertex,weight\n,1\n", "line 2: .* names no vertex"),
        ("vertex,weight\na,1,5\n", "line 2: .* more cells"),
        ('vertex,weight\na,"1,500"\n', "decimals or thousands"),
        ("vertex,required\na,maybe\n", "line 2: required must be yes or no"),
    ],
)
def test_wrong_vertex_tables(with_table, text, message):
    with pytest.raises(InputError, match=f"stations.csv.gz: .*{message}"):
        with_table(text)


@pytest.mark.parametrize(
    ("cells", "lists", "is_unclear"),
    [
        (["Mon AM, Tue AM", "Mon AM"], [("Mon AM", "Tue AM"), ("Mon AM",)], False),
        (["1 6; 11", "red blue;red;blue"], [("1", "6", "11"), ("red", "blue")], False),
        (["1..3 6", "2"], [("1", "2", "3", "6"), ("2",)], False),
        (["red blue", "red", "blue"], [("red", "blue"), ("red",), ("blue",)], False),
        (["Mon AM", "Mon AM Tue AM"], [("Mon", "AM"), ("Mon", "AM", "Tue")], True),
    ],
)
def test_colors_with_spaces(with_table, cells, lists, is_unclear):
    instance = with_table(
        "vertex,colors\n" + "".join(f'{v},"{x}"\n' for v, x in zip("abc", cells, strict=False))
    )
    assert [entry.names for entry in instance.allowed.values()] == lists
    assert any("a list as k" in warning for warning in instance.warnings) == is_unclear


def test_given_colors_are_matched_first(with_table):
    instance = with_table("vertex,colors\na,Mon AM Tue AM\nb,Mon\nc,Wed\n")
    found = [entry.among({"Mon", "Mon AM", "Tue AM"}.__contains__) for entry in instance.allowed.values()]
    assert found == [("Mon AM", "Tue AM"), ("Mon",), ("Wed",)]


@pytest.mark.parametrize("last", ["Total,6", "TOTAL (3):,6", "Summe,6", ",6"])
def test_a_row_of_totals_is_no_vertex(with_table, last):
    instance = with_table(f"vertex,weight\n,kg\na,1\nb,2\nc,3\n{last}\n")
    assert instance.weights == [1, 2, 3]
    assert "as totals" in instance.warnings[0]
    assert with_table("vertex,weight\na,1\nb,2\nTotal,3\n", [("a", "Total")]).weights == [1, 3, 2]
