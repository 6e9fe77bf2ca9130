import dataclasses
import sys
import warnings
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from mkcs_exact.inputs.loading import load
from mkcs_exact.model.constraints import resolve_constraints
from mkcs_exact.model.graph import Graph
from mkcs_exact.model.origin import Places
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
    results = [greedy_result(ring(range(5)), k, "optimal", history) for k in (1, 2)]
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


def test_a_graph_with_names_is_a_table_with_its_loads(tmp_path):
    instance = dataclasses.replace(ring([f"exam {number}" for number in range(31)]), sizes=[2] * 31)
    seats = resolve_constraints(instance, ["Mon", "Tue"], capacity=[40, 30])
    result = dataclasses.replace(greedy_result(instance, 2), color_names=["Mon", "Tue"], _constraints=seats)
    save_plot(tmp_path / "a.svg", [result])
    assert svg_texts(tmp_path / "a.svg") >= {
        *instance.labels,
        "Mon (15)",
        "30 of 40",
        "30 of 30",
        "removed (1)",
    }


def test_a_table_that_is_cut_says_how_much_is_missing():
    names = [f"v{number}" for number in range(5000)]
    texts = [text.get_text() for text in build_figure([greedy_result(ring(names), 1)]).axes[0].texts]
    assert sum(int(text) if text[0] == "+" else text in names for text in texts) == 5000
    clique = load(nx.complete_graph(names[:70]))
    assert "and 10 more colors" in [
        t.get_text() for t in build_figure([greedy_result(clique, 70)]).axes[0].texts
    ]


@pytest.mark.parametrize(("status", "panels"), [("optimal", 1), ("time_limit", 2)])
def test_a_map_has_a_scale_and_all_the_room_unless_the_bounds_are_apart(tmp_path, status, panels):
    sites = load({"name": ["a", "b"], "lat": [52.0, 52.01], "lon": [4.0, 4.0]}, within="200m")
    assert len(build_figure([greedy_result(sites, 2, status)]).axes) == panels
    save_plot(tmp_path / "a.svg", [greedy_result(sites, 2, status)])
    assert "200 m" in svg_texts(tmp_path / "a.svg")


def test_regions_are_filled_but_for_their_holes():
    def square(left, side):
        return [
            [left, left],
            [left + side, left],
            [left + side, left + side],
            [left, left + side],
            [left, left],
        ]

    shapes = [("Polygon", [square(0, 9), square(3, 3)]), ("MultiPolygon", [[square(10, 5)], [square(16, 5)]])]
    features = [{"geometry": {"type": kind, "coordinates": rings}} for kind, rings in shapes]
    places = Places(np.arange(2), np.array([[8.0, 1], [14, 14]]), False, features, are_regions=True)
    result = greedy_result(dataclasses.replace(ring("ab"), places=places), 2, "optimal")
    canvas = FigureCanvasAgg(figure := build_figure([result]))
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1] / 255
    spots = figure.axes[0].transData.transform([[1, 7], [11, 11], [18, 18], [4.5, 4.5]]).astype(int)
    assert np.allclose(pixels[spots[:, 1], spots[:, 0]], palette(result)[[0, 1, 1, -1]], atol=0.01)
