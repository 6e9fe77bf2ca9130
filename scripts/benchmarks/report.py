"""The Markdown report."""

from __future__ import annotations

import statistics
from collections.abc import Iterable, Sequence

from scripts.benchmarks.flags import flags
from scripts.benchmarks.rows import Row, Rows
from scripts.benchmarks.suites import Case

# Shorter times are noise, and would swing a mean of ratios.
SHORTEST_SECONDS = 0.01
# The trial's table has one decimal, so its short times say little.
SHORTEST_TRIAL_SECONDS = 1.0


def report(title: str, cases: Sequence[Case], solvers: Sequence[str], rows: Rows) -> str:
    found = [flag for case in cases for flag in flags(case, rows_of_case(case, solvers, rows))]
    sections = [
        f"## {title}",
        _totals(cases, solvers, rows),
        _ratios(cases, solvers, rows),
        "\n".join(f"- {flag}" for flag in found) or "No contradiction, failure or overrun.",
        "Each cell has the value (bold if proved, else with its bound), the seconds and the peak memory.",
        _details(cases, solvers, rows),
    ]
    return "\n\n".join(section for section in sections if section)


def rows_of_case(case: Case, solvers: Sequence[str], rows: Rows) -> list[Row]:
    return [rows[case.name, solver] for solver in solvers if (case.name, solver) in rows]


def cell(row: Row | None) -> str:
    if row is None:
        return ""
    if row.failure:
        return "failed"
    value = f"**{row.value}**" if row.proved else str(row.value)
    if not row.proved and row.upper_bound is not None:
        value += f"..{row.upper_bound}"
    return f"{value}, {row.seconds:.2f} s, {row.peak_megabytes:.0f} MB"


def _table(header: Sequence[str], lines: Iterable[Sequence[object]]) -> str:
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in [header, ["---"] * len(header), *lines])


def _totals(cases: Sequence[Case], solvers: Sequence[str], rows: Rows) -> str:
    best_values = {}
    for case in cases:
        values = [row.value or 0 for row in rows_of_case(case, solvers, rows)]
        best_values[case.name] = max([*case.known_values, *values], default=0)
    lines = []
    for solver in solvers:
        own = [rows[case.name, solver] for case in cases if (case.name, solver) in rows]
        lines.append(
            [
                solver,
                len(own),
                sum(row.proved for row in own),
                sum(row.value == best_values[row.case] for row in own),
                f"{sum(row.time_limit if row.failure else row.seconds for row in own):.1f}",
                f"{max((row.peak_megabytes for row in own), default=0):.0f}",
            ]
        )
    return _table(["solver", "cases run", "proved", "best known value", "seconds in all", "peak MB"], lines)


def _ratios(cases: Sequence[Case], solvers: Sequence[str], rows: Rows) -> str:
    """Each other solver's time over the first one's, on the cases that both prove."""

    def proof_seconds(solver: str) -> dict[str, float]:
        own = (rows.get((case.name, solver)) for case in cases)
        return {row.case: max(row.seconds, SHORTEST_SECONDS) for row in own if row and row.proved}

    others = {solver: proof_seconds(solver) for solver in solvers[1:]}
    others[f"the trial, where it takes {SHORTEST_TRIAL_SECONDS:g} s or more"] = {
        case.name: case.trial_seconds
        for case in cases
        if case.trial_seconds and case.trial_seconds >= SHORTEST_TRIAL_SECONDS
    }
    first = proof_seconds(solvers[0])
    lines = []
    for name, seconds in others.items():
        if ratios := [seconds[case] / first[case] for case in seconds if case in first]:
            lines.append([name, len(ratios), f"{statistics.geometric_mean(ratios):.2f}"])
    header = [
        "solver",
        f"cases that it and {solvers[0]} prove",
        f"its time over {solvers[0]}'s (geometric mean)",
    ]
    return _table(header, lines) if lines else ""


def _details(cases: Sequence[Case], solvers: Sequence[str], rows: Rows) -> str:
    lines = []
    for case in cases:
        known = f"**{case.known_optima[0]}**" if case.known_optima else max(case.known_values, default="")
        lines.append([case.graph, case.k, known, *(cell(rows.get((case.name, s))) for s in solvers)])
    return _table(["graph", "k", "reference", *solvers], lines)
