"""DOT, GEXF, Pajek and JSON as their programs and their users write them, and display names."""

import pytest

from mkcs_exact import solve
from mkcs_exact.support.errors import InputError
from tests.inputs.writers import summary

PATH = "a-b b-c d"
GEXF = (
    '<gexf xmlns:viz="v"><graph><nodes>{}</nodes><edges><edge source="0" target="1"/></edges></graph></gexf>'
)
GRAPHML = '<graphml xmlns:y="y">{}<graph>{}<edge source="{}" target="{}"/></graph></graphml>'
YED_NODE = (
    '<node id="{}"><data key="g"><y:ShapeNode><y:NodeLabel>{}</y:NodeLabel></y:ShapeNode></data></node>'
)
NAMED_NODE = '<node id="{}"><data key="k">{}</data></node>'


@pytest.mark.parametrize(
    "text",
    [
        "graph { a -- b -- c; d }",
        'strict digraph "my graph" {\n rankdir=LR\n node [shape=box, color="a;b"]\n a -> b [label="x -> y"]\n'
        ' "c" -> b:port:n\n d\n}',
        "/* x -- y */ GRAPH G {\n// u -- v\n# w -- z\n b -- {a c}\n"
        " subgraph cluster_0 { label=<<b>x</b>>; d } }",
        '*Vertices 4\n1 "a" 0.1 0.2\n2 "b"\n3 "c"\n4 "d"\n*Arcs\n*Edges\n1 2 1\n2 3 1\n',
        "% note\n*Network x\n*VERTICES 4\n1 a\n2 b\n3 c\n4 d\n*Edgeslist\n2 1 3\n"
        "*Partition p\n*Vertices 4\n1\n1\n2\n2",
        "*vertices 4\n1 a\n2 b\n3 c\n4 d\n*matrix\n0 1 0 0\n1 0 1 0\n0 1 0 0\n0 0 0 0\n",
        '{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}, {"name": "d"}],'
        ' "links": [{"source": 0, "target": 1}, {"source": 1, "target": 2}]}',
        '{"Nodes": ["a", "b", "c", "d"], "Edges": [["a", "b"], ["b", "c"]]}',
        '{"graph": {"nodes": {"a": {}, "b": {}, "c": {}, "d": {}},'
        ' "edges": [{"from": "a", "to": "b"}, {"from": "b", "to": "c"}]}}',
        '{"a": ["b"], "b": ["c"], "d": []}',
        "{'a': {'b'}, 'b': {'c'}, 'd': []}",
        "graph = {\n  'a': ['b'],\n  'b': ['c'],\n  'd': [],\n}\n",
    ],
)
def test_spellings(read, text):
    assert summary(read(text)) == PATH


def test_json_lines(read):
    assert summary(read('{"source": "a", "target": "b"}\n{"source": "b", "target": "c"}\n')) == "a-b b-c"


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        (
            GRAPHML.format("", YED_NODE.format("n0", "Art") + YED_NODE.format("n1", "Law"), "n0", "n1"),
            ["n0", "n1"],
        ),
        (GRAPHML.format("", YED_NODE.format("x", "Art") + YED_NODE.format("y", "Law"), "x", "y"), ["x", "y"]),
        (
            GRAPHML.format(
                '<key id="k" for="node" attr.name="shared name"/>',
                NAMED_NODE.format(71, "Art") + NAMED_NODE.format(72, "Law"),
                71,
                72,
            ),
            ["71", "72"],
        ),
        (GEXF.format('<node id="0" label="Art"/><node id="1" label="Law"/>'), ["0", "1"]),
        ('graph { 0 [label="Art"]; 1 [label=Law]; 0 -- 1 }', [0, 1]),
        (
            '{"nodes": [{"id": 0, "label": "Art"}, {"id": 1, "label": "Law"}],'
            ' "edges": [{"from": 0, "to": 1}]}',
            [0, 1],
        ),
    ],
)
def test_display_names_leave_the_labels_alone(read, text, labels):
    instance = read(text)
    assert (list(instance.labels), instance.shown_labels) == (labels, ["Art", "Law"])


def test_a_clash_is_shown_by_display_names(read):
    instance = read('graph { 0 [label="Art"]; 1 [label=Law]; 0 -- 1 }')
    result = solve(instance, 1, required=[0, 1])
    assert result.clash == [0, 1]
    assert "clash:   Art, Law" in str(result)


def test_equal_display_names_are_told_apart(read):
    nodes = YED_NODE.format("n0", "Art") + YED_NODE.format("n1", "Art") + '<node id="n2"/>'
    assert read(GRAPHML.format("", nodes, "n0", "n1")).shown_labels == ["Art (n0)", "Art (n1)", "n2"]


@pytest.mark.parametrize(
    "text",
    [
        "graph { a [weight=0]; b [weight=2.5] }",
        "*Vertices 2\n1 a 0 0 box weight 0\n2 b 0 0 box weight 2.5\n",
        '{"nodes": [{"id": 1, "weight": 0}, {"id": 2, "weight": 2.5}], "links": []}',
        '<gexf><graph><attributes class="node"><attribute id="0" title="weight">'
        '<default>0</default></attribute></attributes><node id="a"/><node id="b">'
        '<attvalues><attvalue for="0" value="2.5"/></attvalues></node>'
        "</graph></gexf>",
    ],
)
def test_weights(read, text):
    assert read(text, weight=True).weights == [0, 2.5]


@pytest.mark.parametrize(
    "text", ["graph { a -- b } graph { c -- d }", "*Vertices 1\n*Vertices 2\n*Edges\n1 2\n"]
)
def test_several_graphs_are_never_merged(read, text):
    assert "the first of 2 graphs" in read(text).warnings[0]
    assert read(text, index=2).graph.edges().tolist() == [[0, 1]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("graph {\n a -- b", "line 2: the file is cut short"),
        ("graph {\n a -- }", "line 2: expected a name"),
        ("*Vertices 2\n*Edges\n1 3\n", "line 3: vertex 3 is outside 1..2"),
        (GEXF.format('<node id="0"/>'), "'1', which is no node's id"),
        ('{"nodes": [{"id": 1}],\n"links": [', "line 2: the file is cut short"),
        ('{"type": "FeatureCollection", "features": []}', "list of features"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "graph"),
    [
        ("Friends, 2031\nby Ann\n*Vertices 3\n*Edges\n1 2\n", "1-2 3"),
        ("*Vertices 4\n*Arcslist\n1 -2 3\n-2 4\n", "1-2 1-3 2-4"),
        ('*Vertices 3\n*Arcs :1 "likes"\n*Arcs\n1: 1 2\n2: 2 3 5\n', "1-2 2-3"),
        (
            'graph [ node [ label "a" ] node [ id 1 ] node [ id 2 ] edge [ source 01 target 2.0 ] ]',
            "1-2 unnamed node 1",
        ),
        ("graph { subgraph p { subgraph s { a } } subgraph q { subgraph s { b } -- c } }", "b-c a"),
        ("graph { subgraph s { a } subgraph s { b } -- c }", "a-c b-c"),
    ],
)
def test_as_igraph_and_graphviz_read_them(read, text, graph):
    assert summary(read(text)) == graph


def test_a_subgraph_that_is_opened_again_has_its_defaults(read):
    text = "graph { node [weight=1]; subgraph s { node [weight=5]; a } b; subgraph s { c } }"
    assert read(text, weight=True).weights == [5, 1, 5]
