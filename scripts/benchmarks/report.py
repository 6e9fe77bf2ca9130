"""The Markdown report."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Mapping, Sequence

from scripts.benchmarks import figures
from scripts.benchmarks.case import Case
from scripts.benchmarks.figures import Column
from scripts.benchmarks.flags import flags
from scripts.benchmarks.rows import Row, Rows
from scripts.benchmarks.solvers import SOLVERS

WIDTH = 110


def report(
    title: str, cases: Sequence[Case], solvers: Sequence[str], rows: Rows, scaling: bool = False
) -> str:
    legend = "Each cell has the answer (bold if proved, else an interval), the seconds and the peak memory."
    details = _details(cases, _columns(cases, solvers, rows))
    return "\n\n".join([f"## {title}", summary(cases, solvers, rows, scaling), legend, details])


def summary(cases: Sequence[Case], solvers: Sequence[str], rows: Rows, scaling: bool) -> str:
    columns = _columns(cases, solvers, rows)
    first, *others = solvers
    found = [flag for case in cases for flag in flags(case, rows_of_case(case, solvers, rows))]
    paragraphs = [
        *(
            [f"`{first}` against `{other}`:", *figures.comparison(columns[first], columns[other])]
            for other in others
            if columns[other]
        ),
        *(figures.certificates(column) for column in columns.values()),
        figures.portfolio(columns),
    ]
    sections = [
        _totals(cases, columns),
        *(textwrap.fill(" ".join(each), WIDTH, break_on_hyphens=False) for each in paragraphs),
        *(_bullets(figures.scaling(column)) for column in columns.values() if scaling),
        _bullets(found),
    ]
    return "\n\n".join(section for section in sections if section)


def _columns(cases: Sequence[Case], solvers: Sequence[str], rows: Rows) -> dict[str, Column]:
    return {s: {case.name: rows[case.name, s] for case in cases if (case.name, s) in rows} for s in solvers}


def rows_of_case(case: Case, solvers: Sequence[str], rows: Rows) -> list[Row]:
    return [rows[case.name, solver] for solver in solvers if (case.name, solver) in rows]


def cell(row: Row | None) -> str:
    if row is None:
        return ""
    if row.failure:
        return "failed"
    check = f", checked in {row.stats['check_seconds']:.2f} s" if "check_seconds" in row.stats else ""
    memory = f", {peak} MB" if (peak := _memory([row])) else ""
    return f"{_interval(row.value, row.upper_bound)}, {row.seconds:.2f} s{memory}{check}"


def _memory(rows: Iterable[Row]) -> str:
    """A short command ends before its memory is sampled."""
    peaks = [row.peak_megabytes for row in rows if not SOLVERS[row.solver].is_command]
    return f"{max(peaks):.0f}" if peaks else ""


def _interval(lower: int | None, upper: int | None) -> str:
    if upper is None:
        return str(lower)
    return f"**{lower}**" if lower == upper else f"{lower}..{upper}"


def _bullets(lines: Iterable[str]) -> str:
    return "\n".join(f"- {line}" for line in lines)


def _table(header: Sequence[str], lines: Iterable[Sequence[object]]) -> str:
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in [header, ["---"] * len(header), *lines])


def _totals(cases: Sequence[Case], columns: Mapping[str, Column]) -> str:
    best_known = dict.fromkeys(columns, 0)
    for case in cases:
        rows = [column[case.name] for column in columns.values() if case.name in column]
        for solver in _best_colorers(case, rows):
            best_known[solver] += 1
    lines = [
        [
            solver,
            len(column) if len(column) == len(cases) else f"{len(column)} of {len(cases)}",
            sum(row.proved for row in column.values()),
            best_known[solver] if len(columns) > 1 or all(case.known for case in cases) else "",
            f"{sum(row.time_limit if row.failure else row.seconds for row in column.values()):.1f}",
            _memory(column.values()),
        ]
        for solver, column in columns.items()
    ]
    header = ["solver", "cases run", "proved", "best known coloring", "seconds in all", "peak MB"]
    shown = [place for place in range(len(header)) if any(line[place] != "" for line in lines)]
    return _table([header[place] for place in shown], ([line[place] for place in shown] for line in lines))


def _best_colorers(case: Case, rows: Sequence[Row]) -> list[str]:
    def merit(lower: int | None, upper: int | None) -> int:
        return (lower or 0) if case.k else -(upper or 0)

    merits = {row.solver: merit(row.value, row.upper_bound) for row in rows if not row.failure}
    best = max([*merits.values(), *([merit(*case.known)] if case.known else [])], default=0)
    return [solver for solver, own in merits.items() if own == best]


def _details(cases: Sequence[Case], columns: Mapping[str, Column]) -> str:
    lines = [
        [
            case.name,
            _interval(*case.known) if case.known else "",
            *(cell(c.get(case.name)) for c in columns.values()),
        ]
        for case in cases
    ]
    return _table(["case", "reference", *columns], lines)
