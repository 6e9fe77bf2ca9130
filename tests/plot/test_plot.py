import dataclasses
import sys
import warnings
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest

from mkcs_exact.inputs.loading import load
from mkcs_exact.model.graph import Graph
from mkcs_exact.model.progress import Progress
from mkcs_exact.plot import check_can_plot, save_plot
from mkcs_exact.plot.board import board_shape
from mkcs_exact.plot.figure import build_figure
from mkcs_exact.plot.style import palette
from mkcs_exact.support.errors import InputError
from tests.answers import greedy_result, ring


def svg_texts(path):
    return {element.text for element in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")}


@pytest.mark.parametrize(("name", "start"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF"), ("a.svg", b"<?xml")])
def test_the_extension_picks_the_format(tmp_path, name, start):
    save_plot(tmp_path / name, [greedy_result(load("queen4_5"), 3)])
    assert (tmp_path / name).read_bytes().startswith(start)


def test_labels_stay_text(tmp_path):
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        save_plot(tmp_path / "a.svg", [greedy_result(ring(["<script>", "$\\oops$", "\x00", "東京", "e"]), 2)])
    assert {"<script>", "$\\oops$", "\\x00", "東京", "removed (1)"} <= svg_texts(tmp_path / "a.svg")


@pytest.mark.parametrize(
    ("graph", "k"),
    [(nx.empty_graph(0), 2), (nx.empty_graph(1), 1), (nx.complete_graph(30), 0), (nx.complete_graph(30), 30)],
)
def test_degenerate_answers_are_drawn(tmp_path, graph, k):
    result = greedy_result(load(graph), k, "optimal")
    save_plot(tmp_path / "a.svg", [result])
    assert f"graph, k = {k}: the optimum is {result.value}" in svg_texts(tmp_path / "a.svg")


def test_only_a_queen_graph_is_a_board():
    queens = load("queen4_6").graph
    assert board_shape(queens) == (4, 6)
    assert board_shape(Graph.from_edges(24, (queens.edges() + 1) % 24)) is None


def test_a_graph_is_drawn_at_its_own_coordinates():
    positions = np.array([[0.0, 0], [3, 1], [5, 9]])
    axes = build_figure([greedy_result(dataclasses.replace(ring("abc"), positions=positions), 2)]).axes[0]
    colored, removed = axes.collections[-2:]
    assert colored.get_offsets().tolist() == [[0, 0], [3, 1]]
    assert removed.get_offsets().tolist() == [[5, 9]]


def test_each_class_is_an_edgeless_square_of_the_matrix():
    result = greedy_result(load(nx.gnp_random_graph(60, 0.5, seed=1)), 4)
    matrix = build_figure([result]).axes[0].images[0].get_array()
    assert matrix.sum() == 2 * result._instance.graph.edge_count
    ends = np.cumsum([0, *map(len, result.classes)])
    assert not any(matrix[start:end, start:end].any() for start, end in zip(ends, ends[1:], strict=False))


def test_the_bounds_run_over_time_or_over_k():
    history = [Progress(0.5, 0, 3, 5, "greedy")]
    results = [greedy_result(ring("abcde"), k, "optimal", history) for k in (1, 2)]
    bound, value = build_figure(results[1:]).axes[1].lines
    assert bound.get_xydata().tolist() == [[0.5, 5], [1.5, 4]]
    assert value.get_xydata().tolist() == [[0.5, 3], [1.5, 4]]
    assert build_figure(results).axes[1].lines[1].get_xydata().tolist() == [[1, 2], [2, 4]]


def test_a_missing_matplotlib_gets_its_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(InputError, match="pip install matplotlib"):
        check_can_plot("a.png")


def test_points_are_drawn_at_their_coordinates():
    instance = load({"a": (0, 0), "b": (1, 0), "c": (5, 3)}, within=2)
    dots = build_figure([greedy_result(instance, 2)]).axes[0].collections[2]
    assert dots.get_offsets().tolist() == [[0, 0], [1, 0], [5, 3]]


@pytest.mark.parametrize(
    ("moments", "tick"),
    [
        (["9:00", "9:30", "11:00"], "10:00"),
        (["Mon 9:00", "Tue 9:00", "Fri 9:00"], "Wed"),
        (["2031-05-01", "2031-05-02", "2031-05-06"], "2031-05-03"),
    ],
)
def test_intervals_are_a_timeline_with_a_lane_for_each_color(tmp_path, moments, tick):
    first, second, last = moments
    instance = load({"a": (first, last), "b": (second, last), "c": (second, last)}, format="intervals")
    result = greedy_result(instance, 2)
    bars = build_figure([result]).axes[0].collections[0].get_paths()
    assert [round(bar.vertices[:4, 1].mean()) for bar in bars] == [0, 1, 2]
    save_plot(tmp_path / "a.svg", [result])
    assert svg_texts(tmp_path / "a.svg") >= {"a", "color 1", "removed", tick}


def test_display_names_and_color_names_are_shown(tmp_path):
    instance = dataclasses.replace(ring(["n0", "n1"]), display_names=["Art", "Law"])
    result = dataclasses.replace(greedy_result(instance, 2), color_names=["Green", "Red"])
    save_plot(tmp_path / "a.svg", [result])
    assert svg_texts(tmp_path / "a.svg") >= {"Art", "Law", "Green (1)", "Red (1)"}
    assert palette(result)[:2, :3].argmax(axis=1).tolist() == [1, 0]
