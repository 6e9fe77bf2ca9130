import dataclasses

import numpy as np
import pytest

from mkcs_exact.model.graph import Graph
from scripts.benchmarks.answer import Answer, Task
from scripts.benchmarks.case import Case
from scripts.benchmarks.flags import flags
from scripts.benchmarks.measure import with_answer
from scripts.benchmarks.report import report
from scripts.benchmarks.rows import Row
from scripts.benchmarks.table import write_table

PATH = Task(Graph.from_edges(3, [(0, 1), (1, 2)]), 3, 10, 0)


def row(solver, value, upper_bound, seconds, case="g:2", **stats):
    return Row(case, solver, 10, 0, value, upper_bound, seconds, peak_megabytes=100 + seconds, stats=stats)


def kinds(case, *rows):
    return [flag.split()[0] for flag in flags(case, rows)]


def text_of(*rows):
    cases = list(dict.fromkeys(Case.named(r.case) for r in rows))
    solvers = list(dict.fromkeys(r.solver for r in rows))
    return report("t", cases, solvers, {(r.case, r.solver): r for r in rows}).replace("\n", " ")


def checked(colors, bound=3, **changes):
    task = dataclasses.replace(PATH, **changes)
    return with_answer(Row("g:3", "mkcs", 10, 0), task, Answer(np.array(colors), bound))


def test_flags():
    case = Case("g", 2)
    assert kinds(case, row("mkcs", 7, 7, 3.9), row("cpsat", 7, 7, 1), row("gcol", 6, None, 11)) == []
    assert kinds(case, row("mkcs", 7, 7, 1), row("gcol", 8, None, 1)) == ["CONTRADICTION"]
    assert kinds(Case("g", 2, known=(8, 9)), row("mkcs", 7, 7, 1)) == ["CONTRADICTION"]
    assert kinds(Case("g", 2, known=(5, 6)), row("mkcs", 7, 9, 1)) == ["CONTRADICTION"]
    assert kinds(case, row("mkcs", 7, 9, 12.5)) == ["OVERRUN"]


@pytest.mark.parametrize(
    ("colors", "changes"),
    [([0, 0, 1], {}), ([0, 1, 0], {"allowed": np.eye(3, dtype=bool)}), ([0, -1, 0], {"is_chromatic": True})],
)
def test_a_coloring_that_breaks_the_task_is_a_failure(colors, changes):
    failed = checked(colors, **changes)
    assert not failed.proved
    assert kinds(Case("g", 3), failed) == ["FAILURE"]


def test_a_full_coloring_bounds_the_chromatic_number_from_above():
    wasteful = checked([0, 1, 2], bound=2, is_chromatic=True)
    assert (wasteful.value, wasteful.upper_bound) == (2, 3)
    assert checked([2, 0, 2], bound=2, is_chromatic=True).proved


def test_ratios_count_only_the_cases_that_both_prove():
    text = text_of(
        *(row("mkcs", 7, 7, 1, case) for case in ("a:2", "b:2", "c:2")),
        row("scip", 7, 7, 2, "a:2"),
        row("scip", 7, 7, 8, "b:2"),
        row("scip", 6, 9, 10, "c:2"),
    )
    assert "| scip | 3 | 2 | 2 | 20.0 | 110 | 4.00 on 2 |" in text


def test_gaps_and_losses_are_named():
    intervals = {"a:2": ((6, 7), (0, 16)), "b:2": ((0, 8), (5, 7)), "c:2": ((6, 7), (7, 7))}
    text = text_of(
        *(row("mkcs", *ours, 10, case) for case, (ours, _) in intervals.items()),
        *(row("1.0.0", *theirs, 10, case) for case, (_, theirs) in intervals.items()),
    )
    assert "| 2.00 on 2 |" in text
    lost = text.partition("| lost case |")[2].partition("Each cell")[0]
    assert [case for case in intervals if case in lost] == ["b:2", "c:2"]


@pytest.mark.parametrize(("seconds", "is_lost"), [(4.9, False), (5.1, True)])
def test_a_proof_that_takes_over_twice_the_time_plus_a_second_is_lost(seconds, is_lost):
    assert ("lost case" in text_of(row("mkcs", 7, 7, seconds), row("1.1.0", 7, 7, 2))) == is_lost


def test_a_certificate_counts_only_if_it_is_checked_in_time():
    text = text_of(
        row("mkcs-certified", 7, 7, 1, "a:2", check_seconds=2, certificate_bytes=5),
        row("mkcs-certified", 7, 7, 1, "b:2", check_seconds=11, certificate_bytes=5),
        row("mkcs-certified", 6, 7, 10, "c:2"),
    )
    assert "| 1 | 2.0 s | 0 kB |" in text


def test_the_table_joins_the_runs_of_a_case(tmp_path):
    rows = [
        row("mkcs", 5, 9, 5),
        row("mkcs", 4, 7, 8),
        row("mkcs", 2, 3, 5, "h:2"),
        row("mkcs", 3, 3, 7, "h:2"),
    ]
    write_table(tmp_path / "t.csv", [Case(name, 2) for name in "ghi"], rows)
    assert (tmp_path / "t.csv").read_text().splitlines()[1:] == ["g,2,5,7,8.00,10", "h,2,3,3,7.00,10"]
