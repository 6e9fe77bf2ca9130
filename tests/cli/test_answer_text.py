import dataclasses

import networkx as nx

from mkcs_exact import load
from mkcs_exact.cli.answer_text import json_text, range_table, summary
from mkcs_exact.model.constraints import resolve_constraints
from tests.answers import greedy_result, ring


def test_control_characters_never_reach_the_terminal():
    result = greedy_result(ring(["\x1b[31m", "\x9b", "\x7f"], name="\x1b]0;title\x07"), 2)
    for text in (summary(result, whole=False), range_table([result]), json_text([result], is_range=False)):
        assert text.replace("\n", "").isprintable()
    assert r"color 0: \x1b[31m" in summary(result, whole=False)


def test_a_long_coloring_is_cut_unless_it_is_asked_for_whole():
    result = greedy_result(ring(range(1001)), 2)
    short = summary(result, whole=False)
    assert len(short) < 1000
    assert "(500 in all)" in short
    assert "removed: 1000\n(--json" in short
    assert ", ".join(map(str, range(0, 1000, 2))) in summary(result, whole=True)


def test_the_table_has_a_line_for_each_k():
    lines = range_table(
        [greedy_result(ring("abcde"), 2), greedy_result(ring("abcde"), 3, "optimal")]
    ).splitlines()
    assert [line.split() for line in lines[2:]] == [
        ["2", "4", "5", "7", "1.50", "time_limit"],
        ["3", "5", "5", "7", "1.50", "optimal"],
    ]


def test_every_load_is_shown_and_the_unlisted_colors_are_counted():
    instance = dataclasses.replace(load(nx.complete_graph(15)), sizes=range(15))
    result = greedy_result(instance, 15)
    result = dataclasses.replace(result, _constraints=resolve_constraints(instance, 15, capacity=20.5))
    text = summary(result, whole=False)
    assert "loads:   0: 0 of 20.5, 1: 1 of 20.5," in text and "14: 14 of 20.5\n" in text
    assert "(3 more colors are not listed;" in text
    assert result.to_dict()["loads"] == list(range(15))


def test_the_summary_of_a_table_says_how_its_columns_were_read():
    bookings = load({"name": ["a"], "room": ["x"], "start": [1], "end": [2]}, format="intervals")
    for text in (summary(greedy_result(bookings, 1), whole=False), range_table([greedy_result(bookings, 1)])):
        assert text.splitlines()[1].startswith("columns: name=name, ") and "left out: room\n" in text
