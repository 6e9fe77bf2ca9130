"""Every way of saving a graph gives that graph back, and no damage gives a traceback."""

import bz2
import contextlib
import gzip
import itertools
import lzma
import re

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mkcs_exact.inputs.common.reading import FORMATS
from mkcs_exact.support.errors import InputError
from tests.inputs.writers import EDGES_ONLY, WHOLE, WRITERS, labeled_edges, table

PETERSEN = nx.petersen_graph()
DISGUISES = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "cp1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: re.sub("\r?\n", "\r\n", text),
    "cr": lambda text: re.sub("\r?\n", "\r", text),
    "no final line end": str.rstrip,
}


@st.composite
def graphs(draw):
    n = draw(st.integers(3, 12))
    graph = nx.empty_graph(n)
    pairs = st.sampled_from(list(itertools.combinations(range(n), 2)))
    graph.add_edges_from([(0, 1), *draw(st.lists(pairs, max_size=30))])
    return graph


def assert_same(instance, graph, way):
    format, _, base, _ = WRITERS[way]
    number = {label: int(re.sub(r"\D", "", str(label))) - base for label in instance.labels}
    assert instance.format == format
    assert {frozenset(map(number.get, e)) for e in labeled_edges(instance)} == set(
        map(frozenset, graph.edges)
    )
    if way in WHOLE:
        assert sorted(number.values()) == sorted(graph)


def content(way, graph):
    written = WRITERS[way][3](graph)
    return written.encode() if isinstance(written, str) else written


@pytest.mark.parametrize("way", WRITERS)
@settings(max_examples=10)
@given(graph=graphs())
def test_round_trip(read, way, graph):
    format, suffix, _, _ = WRITERS[way]
    assert_same(read(content(way, graph), suffix), graph, way)
    assert_same(read(content(way, graph), format=format), graph, way)


@pytest.mark.parametrize("way", sorted(WRITERS.keys() - {"adjlist", "binary"}))
def test_any_encoding_or_archive_and_no_suffix(read, way):
    text = WRITERS[way][3](PETERSEN)
    for disguise in DISGUISES.values():
        assert_same(read(disguise(text)), PETERSEN, way)
    if way not in ("graph6", "sparse6", "graphml", "json"):
        assert_same(read(text.upper(), WRITERS[way][1].upper()), PETERSEN, way)


@pytest.mark.parametrize("n", range(2, 8))
def test_complete_graphs_in_metis_are_not_taken_for_matrices(read, n):
    assert_same(read(content("metis", nx.complete_graph(n))), nx.complete_graph(n), "metis")


def test_binary_dimacs_needs_no_suffix(read):
    assert_same(read(gzip.compress(content("binary", PETERSEN))), PETERSEN, "binary")


@pytest.mark.parametrize("way", sorted(WHOLE.keys() | EDGES_ONLY.keys() - {"no p line", "excel", "gephi"}))
def test_an_ordinary_file_gets_no_warning(read, way):
    assert read(content(way, PETERSEN), WRITERS[way][1]).warnings == ()


@pytest.mark.parametrize("way", sorted(WHOLE.keys() - {"adjlist", "sparse6", "pajek"}))
def test_a_cut_in_a_format_that_knows_its_size_never_passes_in_silence(read, way):
    graph = nx.path_graph(8)
    whole = content(way, graph)
    # A matrix cut after two numbers is a flawless list of one edge.
    for size in range(60 if way == "matrix" else 1, len(whole), 1 + len(whole) // 70):
        with contextlib.suppress(InputError):
            instance = read(whole[:size], WRITERS[way][1])
            if not instance.warnings:
                assert_same(instance, graph, way)


JUNK = st.sampled_from(
    [b"", b"\n", b" ", b"x", b"-", b"0", b"99", b'"', b",", b"[", b"]", b"<", b"\xff", b"9" * 30]
)


@pytest.mark.parametrize("way", WRITERS)
@settings(max_examples=20)
@given(edits=st.lists(st.tuples(st.floats(0, 1), st.integers(0, 9), JUNK), min_size=1, max_size=4))
def test_damage_gives_a_graph_or_one_line(read, way, edits):
    data = content(way, nx.house_graph())
    for place, removed, junk in edits:
        at = int(place * len(data))
        data = data[:at] + junk + data[at + removed :]
    assert_graph_or_one_line(read, data, WRITERS[way][1], weight=True)


@pytest.mark.parametrize("format", FORMATS)
def test_the_wrong_format_gives_a_graph_or_one_line(read, format):
    for way in WRITERS:
        assert_graph_or_one_line(read, content(way, nx.house_graph()), "", format=format)


def assert_graph_or_one_line(read, data, suffix, **options):
    try:
        instance = read(data, suffix, **options)
    except InputError as error:
        assert str(error).isprintable()
    else:
        assert len(set(instance.labels)) == instance.graph.n


@given(
    names=st.lists(st.text("aé,;\"'\t\n =x", max_size=6), min_size=3, max_size=3, unique=True),
    delimiter=st.sampled_from(",;\t"),
)
def test_csv_labels_stay_as_they_are(read, names, delimiter):
    a, b, c = (f"<{name}>" for name in names)
    text = table([("source", "target"), (a, b), (b, c)], delimiter=delimiter)
    assert read(text, ".csv").labels == [a, b, c]
