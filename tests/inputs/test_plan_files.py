import dataclasses

import pytest

from mkcs_exact import InputError
from mkcs_exact.cli.answer_files import write_answer
from mkcs_exact.inputs.plan_files import read_plan
from mkcs_exact.model.constraints import Constraints
from tests.answers import greedy_result, ring

ODD_LABELS = ["=1+1", "'quoted", "# 5", "007", 7, "7", "a", "a ", "two\nlines", "bell\x07", (1, 2), "e\u0301"]
DAYS = Constraints(2, ("Mon", "Tue"))


def colors_in(source, constraints, labels="abc", **options):
    return read_plan(source).on(ring(labels), constraints, **options).colors.tolist()


@pytest.mark.parametrize("ending", ["json", "csv", "xlsx", "geojson"])
@pytest.mark.parametrize("names", [None, ("=am", "1")])
def test_our_own_files_read_back_whatever_the_labels(tmp_path, ending, names):
    instance = ring([*ODD_LABELS, "x" * 140_000, "", "last"])
    result = dataclasses.replace(greedy_result(instance, 2), color_names=names)
    write_answer(str(tmp_path / f"plan.{ending}"), [result], is_range=False)
    for source in (tmp_path / f"plan.{ending}", result, result.to_dict(), result.coloring):
        found = read_plan(source).on(instance, Constraints(2, names))
        assert (found.colors.tolist(), found.notes) == (result._colors.tolist(), [])


@pytest.mark.parametrize("ending", ["json", "csv"])
def test_of_a_list_of_k_the_largest_that_fits_is_taken(tmp_path, ending):
    path = tmp_path / f"plan.{ending}"
    write_answer(str(path), [greedy_result(ring("abc"), k) for k in (1, 3)], is_range=True)
    assert [colors_in(path, Constraints(k)) for k in (2, 3, 9)] == [[0, -1, -1], [0, 1, 2], [0, 1, 2]]


@pytest.mark.parametrize(
    "text",
    [
        "\ufeffvertex;color\r\nb;Tue\r\na;Mon\r\n",
        "Spring term\nRoom,Exam,Colour\n1,a,Mon\n2,b, Tue\n3,c,\n",
        "exam,day\na,Mon\nb,Tue\nc\n",
        "a Mon\nb Tue\n",
        '{"a": "Mon", "b": "Tue", "c": null}',
        '{"k": 2, "color_names": ["Tue", "Mon"], "coloring": {"a": 1, "b": 0}}',
    ],
)
def test_a_plan_made_by_hand(tmp_path, text):
    (tmp_path / "plan.txt").write_text(text, encoding="utf-8")
    assert colors_in(tmp_path / "plan.txt", DAYS) == [0, 1, -1]


def test_names_of_colors_win_over_their_numbers():
    channels = Constraints(3, (1, 6, 11))
    assert colors_in({"a": 1, "b": 11}, channels) == [0, 2, -1]
    assert colors_in({"a": 1, "b": 2}, channels) == [1, 2, -1]


def test_what_does_not_fit_is_noted(tmp_path):
    (tmp_path / "plan.csv").write_text("vertex,color\na,Mon\nz,Mon\nb,Sun\na,Tue\n")
    found = read_plan(tmp_path / "plan.csv").on(ring("abc"), DAYS)
    assert (found.colors.tolist(), found.strays) == ([0, -1, -1], {1: "Sun"})
    assert [note[-1] for note in found.notes] == ["z", "a", "b"]


def test_colors_from_1_are_renumbered_only_if_asked():
    assert colors_in({"a": 1, "b": 2}, Constraints(2)) == [1, -1, -1]
    assert colors_in({"a": 1, "b": 2}, Constraints(2), renumber=True) == [1, 0, -1]


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"{",
        b'{"format_version": 1}',
        b'{"a": [1]}',
        b"a,b,c\n1,2,3\n",
        b"\x89PNG",
        b'vertex,color\n"a',
        b"# only\n",
    ],
)
def test_a_file_that_is_no_plan_is_refused_by_name(tmp_path, content):
    (tmp_path / "plan").write_bytes(content)
    with pytest.raises(InputError, match="plan: "):
        colors_in(tmp_path / "plan", DAYS)
