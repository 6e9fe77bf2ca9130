"""What plans take from an input: sizes, groups, numbers beside the edges, and the user's own rows."""

import io
import pickle

import networkx as nx
import pandas as pd
import pytest

from mkcs_exact import load
from mkcs_exact.inputs.loading import for_plan
from mkcs_exact.support.errors import InputError

PATH = nx.Graph([(1, 2, {"gap": 3}), (2, 3, {"gap": 2})])


@pytest.mark.parametrize(
    "source",
    [
        "source,target,kind,Gap\n1,2,x,1\n2,1,x,3\n2,2,x,9\n2,3,y,2\n",
        "1 2 3\n2 3 2\n",
        "p band 3 3\ne 1 1 10\ne 1 2 3\ne 2 3 2\n",
        "graph { edge [gap=2]; 1 -- 2 [gap=3]; 2 -- 3 }",
        "*Vertices 3\n*Edges\n1 2 3\n2 3 2\n",
        *("\n".join(write(PATH)) for write in (nx.generate_gml, nx.generate_graphml, nx.generate_gexf)),
        PATH,
        nx.node_link_data(PATH, edges="links"),
        nx.to_pandas_edgelist(PATH),
        [(1, 2, 3), (2, 3, 2)],
    ],
    ids=range(12),
)
def test_numbers_beside_the_edges(source):
    instance = for_plan(load(io.StringIO(source) if isinstance(source, str) else source), separation="gap")
    assert pickle.loads(pickle.dumps(instance)).edge_values("gap") == [3, 2]
    assert not any("ignored" in warning for warning in instance.warnings)


def test_a_band_file_names_the_option_that_reads_it(read):
    instance = read("p band 2 1\ne 1 2 3\n")
    assert "--separation" in instance.warnings[0]
    assert for_plan(instance, separation=True).warnings == ()


def test_numbers_of_the_rows_that_are_kept(read):
    instance = read("from,to,gap\na,b,2\na,c,\nb,c,far\n", where="to=c")
    with pytest.raises(InputError, match="line 4: .* not 'far'"):
        instance.edge_values("gap")
    assert read("from,to,gap\na,b,2\na,c,\nb,c,far\n", where="from=a").edge_values("gap") == [2, 1]
    with pytest.raises(InputError, match="no column or attribute 'gaps': they have 'gap'"):
        instance.edge_values("gaps")


@pytest.mark.parametrize(
    ("text", "format"),
    [
        ("student,exams\nAnn,Art;Bio\nBob,Art;Bio;Law\n", "groups"),
        ("student,exam\nAnn,Art\nAnn,Bio\nAnn,Bio\nBob,Art\nBob,Bio\nBob,Law\n", "memberships"),
    ],
)
def test_groups_give_sizes_and_reasons(read, text, format):
    instance = read(text, format=format, vertex_table=io.StringIO("vertex,size\nLaw,40\n"))
    assert instance.sizes == [2, 2, 40]
    assert (instance.groups.shared(0, 1), instance.groups.shared(0, 2)) == (["Ann", "Bob"], ["Bob"])


def test_sizes_are_given_like_weights(read):
    rows = pd.DataFrame({"vertex": list("cba"), "seats": [3, 2, 1], "together": ["x", None, "x"]})
    instance = load([("a", "b"), ("b", "c")], vertex_table=rows, size="seats")
    assert (instance.sizes, instance.together) == ([1, 2, 3], ((2, 0),))
    assert (str(instance.vertex_layout).partition("; ")[2], instance.warnings) == (
        "size from seats; left out: none",
        (),
    )
    assert load(instance, size={"a": 5, "b": 6, "c": 7}).sizes == [5, 6, 7]
    weighted = load(io.StringIO("p edge 2 1\nn 1 4\nn 2 5\ne 1 2\n"), size=True)
    assert (weighted.sizes, weighted.weights, weighted.warnings) == ([4, 5], [1, 1], ())
    with pytest.raises(InputError, match="the size of vertex 'a'"):
        load(instance, size=[-1, 1, 1])


def test_groups_that_stay_together(read):
    rows = io.StringIO("vertex,together\na,no\nb,No\nc,-\nd,g;h\ne,g\nf,h\n")
    assert read("a b\nc d\ne f\n", vertex_table=rows).together == ((3, 4), (3, 5))


def test_the_users_own_rows(read):
    own = read("name,x,y,note\nA,0,0,old\nB,1,0\nC,2,0,\n", within=2, where="x>0").own_table()
    assert own.headings == ["name", "x", "y", "note"]
    assert (own.rows[1], own.vertices) == (["B", "1", "0", ""], [(), (0,), (1,)])
    assert read("student,exams\nA,x;y\nB,y\n", format="groups").own_table().vertices == [(0, 1), (1,)]
    assert read("a b\n", vertex_table=io.StringIO("vertex\nb\na\n")).own_table().vertices == [(1,), (0,)]
    assert read("a b\n").own_table is None
