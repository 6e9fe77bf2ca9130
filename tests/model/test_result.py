import json
import pickle
from xml.etree import ElementTree

import numpy as np

from mkcs_exact.model.result import Result
from tests.answers import greedy_result, ring


def test_every_view_uses_the_users_labels():
    result = greedy_result(ring(["a", ("b", 1), 3, "d", "e"], weights=[1, 2, 3, 4, 5]), 2)
    assert result.value == 10
    assert result.coloring == {"a": 0, ("b", 1): 1, 3: 0, "d": 1}
    assert result.classes == [["a", 3], [("b", 1), "d"]]
    assert result.removed == ["e"]
    assert dict(result.subgraph.nodes(data="color")) == result.coloring
    assert list(result.subgraph.edges) == [("a", ("b", 1)), (("b", 1), 3), (3, "d")]
    assert pickle.loads(pickle.dumps(result)).coloring == result.coloring


def test_the_json_object():
    result = greedy_result(ring([1, "1", 2]), 2)
    assert json.loads(json.dumps(result.to_dict())) == {
        "format_version": 1,
        "status": "time_limit",
        "k": 2,
        "value": 2,
        "upper_bound": 3,
        "seconds": 1.5,
        "nodes": 7,
        "graph": {"vertices": 3, "edges": 3},
        "stats": {"sdp_solves": 3},
        "coloring": {"1": 0, "'1'": 1},
    }


def test_colors_have_no_gaps_and_the_solvers_array_is_left_alone():
    colors = np.array([7, -1, 10**9])
    result = Result.from_colors(
        ring("abc"), 10**12, colors, status="interrupted", upper_bound=3, seconds=0, nodes=0, stats={}
    )
    assert result.classes == [["a"], ["c"]]
    assert colors.tolist() == [7, -1, 10**9]


def test_the_summary_says_optimal_only_when_it_is():
    assert str(greedy_result(ring("abcde"), 2, "optimal")).startswith("optimal: alpha_2 = 4\n")
    assert str(greedy_result(ring("abcde"), 2)).startswith("time limit: alpha_2 is between 4 and 5\n")


def test_no_vertices_and_no_colors():
    empty = greedy_result(ring([]), 3, "optimal")
    assert (empty.value, empty.coloring, empty.classes, empty.removed, len(empty.subgraph)) == (
        0,
        {},
        [],
        [],
        0,
    )
    assert greedy_result(ring("abc"), 0, "optimal").removed == ["a", "b", "c"]


def test_a_notebook_gets_a_table_in_which_labels_stay_text():
    page = ElementTree.fromstring(
        greedy_result(ring(["<b>", "a&b", "c"]), 2)._repr_html_().replace("<br>", "")
    )
    assert "alpha_2 is between 2 and 3" in page.find("p/strong").text
    rows = [[cell.text for cell in row] for row in page.iter("tr")]
    assert rows[1:] == [["0", "1", "<b>"], ["1", "1", "a&b"], ["removed", "1", "c"]]
    assert len(greedy_result(ring(range(10_001)), 2)._repr_html_()) < 2000
