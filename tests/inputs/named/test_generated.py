import itertools

import networkx as nx
import numpy as np
import pytest

from mkcs_exact.inputs.loading import load
from mkcs_exact.inputs.named import generated
from mkcs_exact.inputs.named.manifest import benchmarks
from mkcs_exact.support.errors import InputError


def edges_by_definition(items, adjacent):
    items = list(items)
    return [[i, j] for i, j in itertools.combinations(range(len(items)), 2) if adjacent(items[i], items[j])]


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr(generated, "_CHUNK_ARCS", 50)


@pytest.mark.parametrize("v", range(2, 8))
def test_johnson(v):
    for d in range(1, v):
        for q in range(max(0, 2 * d - v), d):
            subsets = map(set, itertools.combinations(range(v), d))
            expected = edges_by_definition(subsets, lambda a, b, q=q: len(a & b) == q)
            assert load(f"johnson:{v},{d},{q}").graph.edges().tolist() == expected


@pytest.mark.parametrize(("d", "q"), [(1, 4), (4, 2), (3, 3), (2, 5)])
def test_hamming(d, q):
    words = np.array(list(itertools.product(range(q), repeat=d)))
    distances = (words[:, None] != words).sum(axis=2)
    for j in range(1, d + 1):
        assert np.array_equal(load(f"hamming:{d},{q},{j}").graph.matrix(), distances == j)
        assert np.array_equal(
            load(f"hamming-upto:{d},{q},{j}").graph.matrix(), (distances > 0) & (distances <= j)
        )


@pytest.mark.parametrize(("rows", "columns"), [(1, 1), (1, 4), (3, 5), (5, 3)])
def test_queens_attack_along_their_squares(rows, columns):
    def attacks(a, b):
        across, down = np.abs(a - b)
        return across == down or across * down == 0

    instance = load(f"queen{rows}_{columns}")
    assert instance.labels == range(1, rows * columns + 1)
    assert instance.positions.max(axis=0).tolist() == [columns - 1, rows - 1]
    assert instance.graph.edges().tolist() == edges_by_definition(instance.positions, attacks)


def test_petersen_and_mycielski():
    assert np.array_equal(load("Petersen").graph.matrix(), nx.to_numpy_array(nx.petersen_graph()))
    assert np.array_equal(load("myciel4").graph.matrix(), nx.to_numpy_array(nx.mycielski_graph(5), range(23)))


def test_the_numbering_is_that_of_the_published_files(shared):
    published = [each for each in benchmarks() if generated.is_generated(each.name)]
    assert len(published) == 18
    for each in published:
        assert np.array_equal(
            load(each.name).graph.edges(), load(shared / "graphs" / each.file).graph.edges()
        )


def test_parse_scheme_builds_nothing():
    assert generated.parse_scheme("Hamming-upto:500, 2, 7") == ("hamming-upto", 500, 2, 7)
    assert generated.parse_scheme("johnson:12,7,3") == ("johnson", 12, 7, 3)
    assert generated.parse_scheme("johnson8-2-4") is None
    assert generated.parse_scheme("C:\\graphs\\g.col") is None


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("johnson:5,2", "expected johnson:v,d,q"),
        ("johnson:5,5,1", "d < v"),
        ("johnson:5,2,2", "share 0 to 1 elements"),
        ("johnson:5,4,1", "share 3 to 3 elements"),
        ("hamming:3,1,1", "q >= 2"),
        ("hamming:3,2,4", "j <= d"),
        ("queen0_3", "at least one row"),
        ("myciel0", "myciel1"),
        ("johnson:999999999,499999999,3", "limit"),
        ("johnson:20,10,5", "edges are more than the limit"),
        ("hamming:999999999,999999999,1", "limit"),
        ("hamming:16,2,8", "edges are more than the limit"),
        ("queen999_999", "edges are more than the limit"),
        ("myciel17", "edges are more than the limit"),
        ("myciel999999999", "limit"),
    ],
)
def test_refusals(name, message):
    with pytest.raises(InputError, match=f"^{name}: .*{message}"):
        load(name)
