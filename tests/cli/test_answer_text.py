from mkcs_exact.cli.answer_text import json_text, range_table, summary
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
