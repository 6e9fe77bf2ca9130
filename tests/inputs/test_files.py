"""The formats that mark themselves, weights, files that are no graphs, and the limits."""

import bz2
import csv
import gzip
import io
import lzma

import numpy as np
import pytest

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.loading import load
from mkcs_exact.inputs.text import unpacking
from mkcs_exact.support.errors import InputError

PATH = b"p edge 3 2\ne 1 2\ne 2 3\n"
MARKET = "%%MatrixMarket matrix coordinate real general\n"
NODES = '<graphml><graph><node id="a"/><node id="b"/>{}</graph></graphml>'
WEIGHTED = {
    "dimacs": "p edge 2 1\nn 1 4\ne 1 2\nn 2 {}\n",
    "metis": "2 1 11\n4 2 9\n{} 1 9\n",
    "gml": "graph [ node [ id 1 weight 4 ]\nnode [ id 2 weight {} ] edge [ source 1 target 2 ] ]",
    "graphml": '<graphml><key id="w" for="node" attr.name="Weight"><default>4</default></key><graph>\n'
    '<node id="1"/><node id="2"><data key="w">{}</data></node></graph></graphml>',
}


@pytest.mark.parametrize("folder", ["graphs", "formats"])
def test_published_files_have_their_published_counts(shared, folder):
    with open(shared / folder / "SOURCES.tsv", encoding="utf-8") as sources:
        rows = [row for row in csv.DictReader(sources, delimiter="\t") if "not a graph" not in row["quirks"]]
    assert len(rows) > 40
    for row in rows:
        # The table counts the two sides of a bipartite file as one set.
        instance = load(
            shared / folder / row["file"], format="edgelist" if "% bip" in row["quirks"] else None
        )
        counts = {"vertices": instance.graph.n, "edges": instance.graph.edge_count}
        assert all(row[name] in ("", str(count)) for name, count in counts.items()), row["file"]
        if folder == "graphs":
            assert all("self-loop" in warning for warning in instance.warnings), row["file"]


def test_published_files_agree_across_formats(shared):
    for binary in (shared / "formats").glob("*.b"):
        assert np.array_equal(load(binary).graph.edges(), load(shared / "graphs" / binary.stem).graph.edges())
    women = load(shared / "formats" / "ia-southernwomen.edges").graph
    assert (women.n, women.edge_count) == (18 + 14, 89)


@pytest.mark.parametrize("format", WEIGHTED)
def test_weights_count_only_on_request(read, format):
    assert read(WEIGHTED[format].format("7.0"), format=format, weight=True).graph.weights.tolist() == [4, 7]
    for wrong in ("-1", "-0.5", "x", "9" * 30):
        text = WEIGHTED[format].format(wrong)
        unweighted = read(text, format=format)
        assert unweighted.graph.total_weight == 2
        assert any("--weighted" in warning for warning in unweighted.warnings)
        with pytest.raises(InputError, match=r"line \d: the weight of vertex '?2'? must be a number from 0"):
            read(text, format=format, weight=True)


def test_weight_file(tmp_path):
    graph, weights = tmp_path / "g.col.gz", tmp_path / "g.col.w"
    graph.write_bytes(gzip.compress(PATH))
    assert "no vertex weights" in load(graph, weight=True).warnings[0]
    weights.write_bytes(b"5\r\n6\r\n7\r\n")
    assert load(graph, weight=True).graph.weights.tolist() == [5, 6, 7]
    weights.write_bytes(b"5\n6\n")
    with pytest.raises(InputError, match="g.col.w: 2 weights for 3 vertices"):
        load(graph, weight=True)


@pytest.mark.parametrize(
    ("text", "edges", "warning"),
    [
        ("p edge 0 0\n", 0, None),
        ("p edge 3 2\ne 1 2\n", 1, None),
        ("p edge 3 1\ne 1 2\ne 2 1\n", 1, None),
        ("p edge 3 3\ne 1 2\n", 1, "declares 3 edges but the file lists 1"),
        ("p edge 3 1\ne 1 2\ne 2 3\n", 2, "declares 1 edge but the file lists 2"),
        ("p edge 3 1\ne 1 2 5\n", 1, "edge weights"),
        ("p edge 3 1\ne 1 2\nf 1 2 3\n", 1, "1 f line, from line 3"),
        ("p sp 3 1\na 1 2 7\n", 1, "undirected"),
        ("p edge 3 1\ne 2 2\n", 0, "self-loop (the first at vertex 2)"),
        (MARKET + "3 3 3\n1 2 1\n2 1 1\n1 3 0\n", 1, "a listed zero is no edge"),
        (MARKET + "3 3 4\n1 2 1\n2 1 1\n", 1, "declares 4 entries"),
        ("%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n", 1, None),
        (
            "graph [ directed 1 node [ id 1 ] node [ id 2 ]" + " edge [ source 1 target 2 ]" * 2 + "]",
            1,
            "undirected",
        ),
        (
            '\n<?xml version="1.0"?>' + NODES.format('<edge source="a" target="b" directed="true"/>'),
            1,
            "undirected",
        ),
        (b"\xe9 a\na b\n", 2, "cp1252"),
        (b"c \xe9\n" + PATH, 2, None),
    ],
)
def test_warnings(read, text, edges, warning):
    instance = read(text)
    assert instance.graph.edge_count == edges
    assert any(warning in each for each in instance.warnings) if warning else not instance.warnings


def test_markup_labels_and_positions(read):
    gml = 'graph [ node [ id 5 label "{}" graphics [ x 1 y 2 ] ] node [ id 6 label "é&amp;]" x 3 y 4 ] ]'
    assert read(gml.format(r"a \"b\" c")).labels == [r"a \"b\" c", "é&]"]
    assert read(gml.format("&#233;&amp;]")).labels == [5, 6]
    assert read(gml.format("a")).positions.tolist() == [[1, 2], [3, 4]]
    polish = '<?xml version="1.0" encoding="ISO-8859-2"?>' + NODES.format('<node id="Łódź"/>')
    assert read(polish.encode("iso-8859-2")).labels == ["a", "b", "Łódź"]


def test_a_name_keeps_one_spelling_in_a_file_of_mixed_encodings(read):
    assert read("é a\n".encode() + "é b\n".encode("cp1252")).labels == ["é", "a", "b"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        ("\ufeff \r\n", "the file is empty"),
        ("<!DOCTYPE html>\n<html><body>1 2</body></html>", "an HTML page"),
        ("404: Not Found", "error message"),
        ("version https://git-lfs.github.com/spec/v1\nsize 5\n", "Git LFS"),
        (b"\x89PNG\r\n\x1a\n\0\0", "an image"),
        (b"PK\x03\x04\0\0xl/workbook.xml", "save the sheet as CSV"),
        (b"1 2\n\0\1\2\3\4\5", "line 2: binary data"),
        ('{"nodes": []}', "JSON"),
        (gzip.compress(PATH)[:-9], "gzip archive is cut short at byte"),
        (bz2.compress(PATH)[:-9], "bzip2 archive is cut short at byte"),
        (lzma.compress(PATH)[:-9], "xz archive is cut short at byte"),
        (gzip.compress(PATH)[:-8] + bytes(8), "gzip archive is damaged"),
        (PATH.decode().encode("utf-16")[:-1], "UTF-16 text is cut short"),
        ("c only\nc the comments\n", "no p line and no edges"),
        ("p edge 3\n", "line 1: the line 'p edge 3' is cut short"),
        ("p edge three 2\n", "line 1: expected a count, found 'three'"),
        ("p edge 3 1\n\ne 1 x\n", "line 3: expected a vertex number, found 'x'"),
        ("p edge 3 1\ne 1 4\n", "line 2: vertex 4 is outside 1..3"),
        ("p edge 3 1\ne 0 1\n", "line 2: vertex 0 is outside 1..3"),
        ("p edge 3 1\ne 1", "line 2: the line 'e 1' is cut short"),
        ("p edge 3 2\ne 1 2 e 2 3\n", "line 2: expected one edge"),
        ("p edge 3 1\nedge 1 2\n", "line 2: expected a c, p, e or n line"),
        (PATH + PATH, "line 4: a second p line"),
        ("p cnf 2 1\n1 -2 0\n", "SAT formula"),
        (b"11\np edge 3 1\n\0\x80", "cut short at byte 16"),
        (b"11\np edge 2 1\n\x40\0", "above the diagonal"),
        (MARKET + "2 3 0\n", "line 2: .* must be square"),
        ("graph [ node [ id 1 ]\nnode [ id 1 ] ]", "line 2: a second node"),
        ("graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]", "line 2: an edge ends at '2'"),
        ("graph [\nnode [ id 1", "line 2: the file is cut short"),
        (NODES.format("<hyperedge/>"), "hyperedges"),
        (NODES.format("")[:-5], "line 1: the file is cut short"),
        ('<!DOCTYPE graphml [<!ENTITY a "aaaa">]>' + NODES.format("&a;"), "entity"),
        ("# Vertex names\na\n# Edges\na b\n# EOF\n", "line 4: 'b' is not among the vertex names"),
        (">>graph6<<Ihe", "cut short"),
        ("p edge 2000000000 1\n", "line 1: 2,000,000,000 vertices are more than the limit"),
        ("p edge 9 2000000000\n", "line 1: 2,000,000,000 edges are more than the limit"),
        ("e 1 2000000000\n", "more than the limit"),
        (MARKET + "2000000000 2000000000 1\n", "more than the limit"),
        ("# Nodes: 2000000000 Edges: 1\n1 2\n", "more than the limit"),
        (":~~~~~~~~\n", "more than the limit"),
    ],
    ids=lambda value: ascii(value[:20]) if isinstance(value, str) else "bytes",
)
def test_refusals(read, content, message):
    with pytest.raises(InputError, match=f"^.*g: .*{message}"):
        read(content)


def test_the_size_limit_holds_after_decompression(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 1000)
    monkeypatch.setattr(unpacking, "_PIECE", 10)
    assert read(gzip.compress(b"c\n" * 200 + PATH)).graph.edge_count == 2
    for pack in (bytes, gzip.compress, bz2.compress, lzma.compress):
        with pytest.raises(InputError, match="limit of 1,000 bytes"):
            read(pack(b"c\n" * 500 + PATH))


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(PATH))))
    assert load("-").graph.edge_count == 2
    with pytest.raises(InputError, match="standard input: the file is empty"):
        load("-")
