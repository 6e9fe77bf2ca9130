import csv
import dataclasses
import json

import networkx as nx
import pytest
import python_calamine

from mkcs_exact.cli.answer_files import check_paths, write_answer
from mkcs_exact.cli.answer_text import summary
from mkcs_exact.support.errors import InputError
from tests.answers import greedy_result, ring


def csv_rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def test_csv_keeps_formulas_as_text_and_the_rest_as_it_is(tmp_path):
    labels = ["=1+1", " @SUM(A1)", "-2+3", -4, 'say "é",\nok', "+1", "last"]
    write_answer(str(tmp_path / "a.CSV"), [greedy_result(ring(labels), 2)], is_range=False)
    assert csv_rows(tmp_path / "a.CSV") == [
        ["vertex", "color"],
        ["'=1+1", "0"],
        ["' @SUM(A1)", "1"],
        ["'-2+3", "0"],
        ["-4", "1"],
        ['say "é",\nok', "0"],
        ["'+1", "1"],
        ["last", ""],
    ]


def test_graphml_reads_back_with_every_vertex(tmp_path):
    labels = ["<a>&\"'", "bell\x07", "bell\\x07", "two\nlines", "é"]
    write_answer(
        str(tmp_path / "a.graphml"), [greedy_result(ring(labels, [1, 2, 3, 4, 5]), 2)], is_range=False
    )
    graph = nx.read_graphml(tmp_path / "a.graphml")
    assert nx.is_isomorphic(graph, nx.cycle_graph(5))
    assert graph.nodes["<a>&\"'"] == {"color": 0, "weight": 1}
    assert graph.nodes["two\nlines"] == {"color": 1, "weight": 4}
    assert graph.nodes["é"] == {"color": -1, "weight": 5}


def test_a_range_has_one_column_or_result_for_each_k(tmp_path):
    results = [greedy_result(ring("abc"), k) for k in (1, 2)]
    for name in ("a.csv", "a.graphml", "a.out"):
        write_answer(str(tmp_path / name), results, is_range=True)
    assert csv_rows(tmp_path / "a.csv")[:3] == [
        ["vertex", "color_k1", "color_k2"],
        ["a", "0", "0"],
        ["b", "", "1"],
    ]
    assert nx.read_graphml(tmp_path / "a.graphml").nodes["b"] == {"color_k1": -1, "color_k2": 1}
    assert json.loads((tmp_path / "a.out").read_text())["results"] == [r.to_dict() for r in results]


@pytest.mark.parametrize("link", ["symlink_to", "hardlink_to"])
def test_another_name_of_the_graph_is_refused(tmp_path, link):
    graph, alias = tmp_path / "graph.csv", tmp_path / "alias.csv"
    graph.write_text("a,b\n")
    getattr(alias, link)(graph)
    with pytest.raises(InputError, match="the graph and -o are the same file"):
        check_paths(str(graph), {"-o": str(alias)})


def test_a_workbook_keeps_text_as_text(tmp_path):
    labels = ["=1+1", "007", "1/2", "<r>x</r>", "mailto:x", 7, 10**17]
    write_answer(str(tmp_path / "a.xlsx"), [greedy_result(ring(labels), 2)], is_range=False)
    rows = python_calamine.load_workbook(tmp_path / "a.xlsx").get_sheet_by_name("coloring").to_python()
    assert [row[0] for row in rows] == ["vertex", *labels[:-1], str(10**17)]
    assert [row[1] for row in rows] == ["color", 0, 1, 0, 1, 0, 1, ""]


def test_display_names_and_color_names_leave_the_coloring_as_it_is(tmp_path):
    instance = dataclasses.replace(ring(["n0", "n1"]), display_names=["Art", "=Law"])
    result = dataclasses.replace(greedy_result(instance, 2), color_names=["am", "pm"])
    write_answer(str(tmp_path / "a.csv"), [result], is_range=False)
    assert csv_rows(tmp_path / "a.csv")[1:] == [["n0", "am", "Art"], ["n1", "pm", "'=Law"]]
    assert summary(result, whole=True).endswith("color am: Art\ncolor pm: =Law")
    assert result.coloring == {"n0": 0, "n1": 1}
