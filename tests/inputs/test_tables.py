"""Edge lists, spreadsheets and matrices, where nothing but the content says what the rows mean."""

import numpy as np
import pytest

from mkcs_exact.inputs.text import grouping
from mkcs_exact.inputs.text.cells import NOT_AN_INTEGER, Table
from mkcs_exact.support.errors import InputError
from tests.inputs.writers import summary


@pytest.mark.parametrize(
    ("suffix", "text", "graph"),
    [
        ("", "a b\nc d\ne f\np q\n", "a-b c-d e-f p-q"),
        ("", "1 2 # a, b\n// c\n% d\n\n2\t3\n", "1-2 2-3"),
        ("", "(0, 0) (0, 1) {}\n", "(0, 0)-(0, 1)"),
        ("", "(1, 2),\n(2, 3)\n", "1-2 2-3"),
        ("", "1 -- 2\n2 -- 3\n", "1-2 2-3"),
        ("", "1: 2, 3\n2: 1\n3: 1\n4:\n", "1-2 1-3 4"),
        ("", "New York\tBoston\nBoston\tMiami\n", "Boston-Miami Boston-New York"),
        ("", '"V1" "V2"\n"1" "a b" "c"\n"2" "c" "d"\n', "a b-c c-d"),
        ("", "007 008\n008 010\n", "007-008 008-010"),
        ("", "1\u00a02\n2 3\n", "1-2 2-3"),
        ("", "5\n1 2\n2 3\n", "1-2 2-3 4 5"),
        ("", "4 4 2\n0 1\n1 2\n", "0-1 1-2 3"),
        ("", "% sym unweighted\n% 1 3 3\n1 2\n", "1-2 3"),
        ("", "source target\n1 2\n2 3\n", "1-2 2-3"),
        ("", "1000 2000\n2000 70000000000\n", "1000-2000 2000-70000000000"),
        ("", "3\n0 1 0\n1 0 0\n0 0 0\n", "0-1 2"),
        ("", "0 0\n0 0\n", "0 1"),
        (".graph", "1 2\n2 3\n3 4\n", "1-2 2-3 3-4"),
        (".graph", "% note\n4 1\n\n3\n% note\n2\n", "2-3 1 4"),
        (".csv", "alice,bob\nbob,dave\n", "alice-bob bob-dave"),
        (".csv", "a,b\n1,2\n2,3\n", "1-2 2-3"),
        (".csv", "sep=|\nfrom|to\na,1|b\n", "a,1-b"),
        (".csv", 'from , to\n a , "b, c" \n"b, c",d\n', "a-b, c b, c-d"),
        (".csv", "from,to\n1,2.0\n2,3.0\n", "1-2 2-3"),
        (".csv", "from,to\n#a,b\n# note, here\nb,c\n", "#a-b b-c"),
        (".csv", "from,to\na,b\n\ufefffrom,to\nb,c\n", "a-b b-c"),
        (".csv", "from,to\na,e\u0301\n\u00e9,b\n", "a-\u00e9 b-\u00e9"),
        (".csv", "Id,Target,Source\n0,1,2\n1,2,3\n", "1-2 2-3"),
        (".csv", ",0,1\n0,0,1\n1,1,2\n", "0-1 1-2"),
        (".csv", "0,1\na,b\nb,c\n", "a-b b-c"),
        (".csv", ",a,b,c\na,\\,x,\nb,x,\\,\nc,,,\\\n", "a-b c"),
        (".csv", ",c,b,a\na,0,1,0\nb,0,0,1\nc,0,0,0\n", "a-b c"),
        (".csv", "a,b,c\nFalse,True,False\nTrue,False,False\nFalse,False,False\n", "a-b c"),
    ],
)
def test_clear_readings(read, suffix, text, graph):
    instance = read(text, suffix)
    assert (summary(instance), instance.warnings) == (graph, ())


@pytest.mark.parametrize(
    ("suffix", "text", "graph", "advice", "options", "other_graph"),
    [
        (".csv", "Course,Clash\na,b\n", "a-b", "--header no", {"header": False}, "Clash-Course a-b"),
        (".csv", "0,1\n1,2\n", "0-1 1-2", "--header yes", {"header": True}, "1-2"),
        ("", "4 2\n1 2\n1 3\n", "1-2 1-3 4", "--header no", {"header": False}, "1-2 1-3 2-4"),
        (".edges", "4 2\n1 2\n1 3\n", "1-2 1-3 2-4", "--header yes", {"header": True}, "1-2 1-3 4"),
        ("", "1 2\n2 4\n", "1-2 2-4", "--vertices 4", {"vertices": 4}, "1-2 2-4 3"),
        ("", "e 1 2\n", "1-2", "--vertices", {"vertices": 3}, "1-2 3"),
        (".csv", "0,a,b\n1,b,c\n", "a-b b-c", "--columns", {"columns": (1, 2)}, "0-a 1-b"),
        (
            ".csv",
            "Exam,Clash,Room\na,b,c\na,c,d\n",
            "a-b a-c",
            "--columns",
            {"columns": "clash,Room"},
            "b-c c-d",
        ),
        (
            "",
            "4 4\n2 4\n1 3\n2 4\n1 3\n",
            "1-2 1-4 2-3 3-4",
            "--format edgelist",
            {"format": "edgelist"},
            "1-3 2-4",
        ),
        ("", "0 2 1\n2 0 0\n1 0 0\n", "0-1 0-2", "--format edgelist", {"format": "edgelist"}, "0-1 0-2"),
        ("", "0 1 1\n1 2 1\n0 1 0\n", "0-1 1-2", "--format matrix", {"format": "matrix"}, "0-1 0-2 1-2"),
        (
            "",
            "% bip\n% 2 2 3\n1 1\n1 2\n",
            "L1-R1 L1-R2 L2 R3",
            "--format edgelist",
            {"format": "edgelist"},
            "1-2",
        ),
        ("", "A_\nB?\n", "0-1", "--index", {"index": 2}, "0 1 2"),
    ],
)
def test_two_readings_name_the_option_that_decides(read, suffix, text, graph, advice, options, other_graph):
    guessed, decided = read(text, suffix), read(text, suffix, **options)
    assert summary(guessed) == graph
    assert any(advice in warning for warning in guessed.warnings)
    assert summary(decided) == other_graph
    assert not any(advice in warning for warning in decided.warnings)


@pytest.mark.parametrize(
    ("text", "graph", "warning"),
    [
        ("1 2 0,5\n3 2 1,5\n", "1-2 2-3", "edge weights"),
        ("1;2;0,5\n3;2;1,5\n", "1-2 2-3", "edge weights"),
        ("1 2 {'weight': 3, 'c': 'a b'}\n2 3 {}\n", "1-2 2-3", "edge weights"),
        ("Students,Course,Clash\n4,a,b\n2,b,c\n", "a-b b-c", "columns 'Course' and 'Clash'"),
        ("Source,Target,Type\n1,2,Directed\n", "1-2", "undirected"),
        ("# Directed graph\n1 2\n2 1\n", "1-2", "undirected"),
        ("# Nodes: 3 Edges: 1\n10 20\n", "10-20 1", "unused numbers"),
        ("5 9\n1 2\n1 3\n", "1-2 1-3 4 5", "cut short"),
        ("from,to\na,b\nc,\n", "a-b c", "one name"),
        ("from,to\nMath,Art\nArt,math\n", "Art-Math Art-math", "look alike"),
        ("from,to\na,b\nb,NA\n", "NA-b a-b", "'NA'"),
        ("a b\n#c a\n", "a-b", "comment"),
        ("Exams, spring\n\nCourse A,Course B\nx,y\ny,z\n", "x-y y-z", "title"),
        ("Edge list of graph 5\n1 2\n2 3\n", "1-2 2-3", "title"),
        ("Details,,Values\nCourse,Clash,Students\na,b,4\n", "a-b", "title"),
        ("0 1 0\n0 0 0\n0 0 0\n", "0-1 2", "not symmetric"),
        ("1 1\n1 2\n2 1\n", "1-2", "1 self-loop"),
    ],
)
def test_warnings(read, text, graph, warning):
    instance = read(text)
    assert summary(instance) == graph
    assert any(warning in each for each in instance.warnings)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2\n2 3\n3", "line 3: the line '3' is cut short"),
        ("1 2\n2 x\n3 4\n", "line 2: expected a vertex number, found 'x'"),
        ("from,to\n1,2\n2,#N/A\n", "line 3: expected a vertex number, found '#N/A'"),
        ("0.5 1.5\n2.5 3.5\n", "line 1: expected a vertex number, found 0.5"),
        ("1,2\n\u2003,\n1,3\n", "line 2: a vertex's name is only white space"),
        ("hello\n", "line 1: expected an edge's two vertices"),
        ("# nothing\n", "lists no edges"),
        ('a,"b\nb,c\n', "line 1: a quote is never closed"),
        ('from,to\n"a\nb",c\nc,e\nc-e\n', "line 5: expected an edge's two vertices"),
        ("from,to\na,b\nSmith, J,b\n", "line 3: .* more cells than the header"),
        ('from,to\n"a, b","b, c"\nb,c\na,c\n', "line 2: 'a, b' names several vertices"),
        ("New York Boston\nBoston Miami\nMiami Reno\n", "line 1: .* has 3 cells"),
        ("6 7\n2 6\n1 3 6\n2 4\n", "line 3: .*--format adjlist or metis"),
        ("1 pp 2\n2 pp 3\n", "--columns"),
        ("Id,Label\n1,a\n2,b\n", "table of nodes"),
        ("0 1 1 0\n1 0 1 0\n1 1 0 0\n", "must be square"),
        ("0 1 1 0\n1 0 1 0\n1 1 0 0\n0 0", "line 4: this row of the matrix has 2 cells"),
        (",a,b,c\na,0,2,0\nb,2,0,0\nc,0,0,0\nMean,2,2,0\n", "line 5: the matrix has a row 'Mean'"),
        (",a,b\na,0,one\nb,1,0\n", "line 2: expected a number, found 'one'"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": (1, 3)}, "no column 3"),
        ({"columns": ("from", "ot")}, "no column is called 'ot'"),
        ({"columns": (1, 1)}, "two different"),
        ({"columns": (1,)}, "two names or numbers"),
        ({"vertices": 2}, "do not fit"),
        ({"index": 1}, "--index does not apply"),
        ({"format": "xls"}, "unknown format"),
    ],
)
def test_wrong_options(read, options, message):
    with pytest.raises(InputError, match=message):
        read("from,to\n1,2\n2,3\n", **options)


def test_a_named_format_admits_a_word_among_numbers(read):
    assert read("1 2\n2 x\n", format="edgelist").labels == ["1", "2", "x"]


def test_cells_across_many_chunks():
    numbers = np.random.default_rng(0).integers(0, 10 ** np.arange(1, 19), size=(6000, 18))
    table = Table.split("".join(" ".join(map(str, row)) + "\n" for row in numbers.tolist()).encode())
    cells = table.cells(table.filled_lines(), *range(18))
    codes, texts = table.distinct(cells)
    assert np.array_equal(table.integers(cells), numbers)
    assert len(texts) == len(np.unique(numbers))
    assert np.array_equal(np.array([int(text) for text in texts])[codes], numbers)


def test_integers_are_exact_or_refused():
    table = Table.split(b"+7 007 7.0 7e0 -7 7.5 1_0 9007199254740993.0 " + b"9" * 19)
    expected = [7, 7, 7, 7, -7, NOT_AN_INTEGER, NOT_AN_INTEGER, 9007199254740993, NOT_AN_INTEGER]
    assert table.integers(np.arange(9)).tolist() == expected


def test_names_stay_apart_when_their_hashes_collide(monkeypatch):
    monkeypatch.setattr(grouping, "_HASH_FACTOR", np.uint64(0))
    long = "x" * 300
    codes, texts = Table.split(f"{long}1 ab ba {long}2 ab {long}1 ba".encode()).distinct(np.arange(7))
    assert (codes.tolist(), texts) == ([0, 1, 2, 3, 1, 0, 2], [f"{long}1", "ab", "ba", f"{long}2"])
