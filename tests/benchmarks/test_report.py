import numpy as np

from scripts.benchmarks.answer import Answer, Task
from scripts.benchmarks.flags import flags
from scripts.benchmarks.graphs import warm_up_graph
from scripts.benchmarks.measure import with_answer
from scripts.benchmarks.report import report
from scripts.benchmarks.rows import Row
from scripts.benchmarks.suites import Case


def row(solver, value, upper_bound, seconds, case="g:2"):
    return Row(case, solver, 10, 0, value, upper_bound, seconds, peak_megabytes=100 + seconds)


def kinds(case, *rows):
    return [flag.split()[0] for flag in flags(case, rows)]


def test_flags():
    case = Case("g", 2)
    assert kinds(case, row("mkcs", 7, 7, 3.9), row("cpsat", 7, 7, 1), row("gcol", 6, None, 11)) == []
    assert kinds(case, row("mkcs", 7, 7, 1), row("gcol", 8, None, 1)) == ["CONTRADICTION"]
    assert kinds(Case("g", 2, known_values=(8,)), row("mkcs", 7, 7, 1)) == ["CONTRADICTION"]
    assert kinds(Case("g", 2, known_optima=(6,)), row("mkcs", 7, 9, 1)) == ["CONTRADICTION"]
    assert kinds(case, row("mkcs", 7, 9, 12.5)) == ["OVERRUN"]
    assert kinds(case, row("mkcs", 7, 7, 4.1), row("cpsat", 7, 7, 1)) == ["BEHIND"]


def test_an_improper_coloring_is_a_failure():
    task = Task(warm_up_graph(), 2, 10, 0)
    checked = with_answer(Row("g:2", "mkcs", 10, 0), task, Answer(np.zeros(10, dtype=np.int64), 10))
    assert not checked.proved
    assert kinds(Case("g", 2), checked) == ["FAILURE"]


def test_ratios_count_only_the_cases_that_both_prove():
    rows = [
        *(row("mkcs", 7, 7, 1, case) for case in ("a:2", "b:2", "c:2")),
        row("scip", 7, 7, 2, "a:2"),
        row("scip", 7, 7, 8, "b:2"),
        row("scip", 6, 9, 10, "c:2"),
    ]
    text = report(
        "t", [Case(name, 2) for name in "abc"], ["mkcs", "scip"], {(r.case, r.solver): r for r in rows}
    )
    assert "| scip | 3 | 2 | 2 | 20.0 | 110 |" in text
    assert "| scip | 2 | 4.00 |" in text
