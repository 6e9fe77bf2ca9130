"""What is wrong in a set of rows: failures, contradictions and overruns."""

from __future__ import annotations

from collections.abc import Sequence

from scripts.benchmarks.rows import Row
from scripts.benchmarks.suites import Case

OVERRUN_SECONDS = 2.0
# The aim against CP-SAT: no more than this factor of its time, plus these seconds.
CPSAT_FACTOR = 2.0
CPSAT_SLACK_SECONDS = 2.0


def contradictions(case: Case, rows: Sequence[Row]) -> list[str]:
    """Every pair of a value and a smaller bound, among the solvers and the reference tables."""
    values = [(row.solver, row.value) for row in rows if row.value is not None]
    values += [("the reference", value) for value in set(case.known_values)]
    bounds = [(row.solver, row.upper_bound) for row in rows if row.upper_bound is not None]
    bounds += [("the reference", optimum) for optimum in set(case.known_optima)]
    return [
        f"CONTRADICTION on {case.name}: {finder} has the value {value}, {prover} the bound {bound}"
        for finder, value in values
        for prover, bound in bounds
        if value > bound
    ]


def flags(case: Case, rows: Sequence[Row]) -> list[str]:
    found = contradictions(case, rows)
    for row in rows:
        if row.failure:
            found.append(f"FAILURE of {row.solver} on {case.name}: {row.failure}")
        if row.seconds > row.time_limit + OVERRUN_SECONDS:
            found.append(
                f"OVERRUN of {row.solver} on {case.name}: {row.seconds:.1f} s of {row.time_limit:g} s"
            )
    by_solver = {row.solver: row for row in rows}
    ours, cpsat = by_solver.get("mkcs"), by_solver.get("cpsat")
    if ours and cpsat and cpsat.proved:
        allowed = CPSAT_FACTOR * cpsat.seconds + CPSAT_SLACK_SECONDS
        if not ours.proved or ours.seconds > allowed:
            outcome = f"{ours.seconds:.2f} s" if ours.proved else "no proof"
            found.append(f"BEHIND cpsat on {case.name}: {outcome} against {cpsat.seconds:.2f} s")
    return found
