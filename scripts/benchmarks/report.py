"""The Markdown report."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from scripts.benchmarks import figures
from scripts.benchmarks.case import Case
from scripts.benchmarks.figures import Column
from scripts.benchmarks.flags import flags
from scripts.benchmarks.rows import Row, Rows
from scripts.benchmarks.solvers import SOLVERS, release_of


def report(
    title: str, cases: Sequence[Case], solvers: Sequence[str], rows: Rows, scaling: bool = False
) -> str:
    legend = "Each cell has the answer (bold if proved, else an interval), the seconds and the peak memory."
    columns = _columns(cases, solvers, rows)
    sections = [summary(cases, solvers, rows, scaling), _losses(columns), legend, _details(cases, columns)]
    return "\n\n".join([f"## {title}", *filter(None, sections)])


def summary(cases: Sequence[Case], solvers: Sequence[str], rows: Rows, scaling: bool) -> str:
    columns = _columns(cases, solvers, rows)
    found = [flag for case in cases for flag in flags(case, rows_of_case(case, solvers, rows))]
    main = _scaling(columns[solvers[0]]) if scaling else _totals(cases, columns)
    return "\n\n".join(filter(None, [main, _bullets(found)]))


def _losses(columns: Mapping[str, Column]) -> str:
    """The first solver's, against each earlier release."""
    ours = next(iter(columns.values()))
    lines = [
        [own.case, cell(own), solver, cell(other)]
        for solver, column in columns.items()
        if release_of(solver)
        for own, other in figures.losses(ours, column)
    ]
    return table(["lost case", "ours", "against", "theirs"], lines) if lines else ""


def _scaling(column: Column) -> str:
    lines = [
        [row.case, f"{row.gap / row.upper_bound:.2%}", f"{row.seconds:.1f}", f"{row.peak_megabytes:.0f}"]
        + [f"{row.peak_megabytes - row.warm_megabytes:.0f}"]
        for row in column.values()
        if row.upper_bound
    ]
    return table(["case", "gap", "seconds", "peak MB", "MB beyond the libraries"], lines)


def _certificates(column: Column) -> list[object]:
    if not (checked := figures.checks(column)):
        return ["", "", ""]
    longest, largest = (
        max(float(r.stats[n]) for r in checked) for n in ("check_seconds", "certificate_bytes")
    )
    return [len(checked), f"{longest:.1f} s", f"{largest / 1000:,.0f} kB"]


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
    peaks = [
        row.peak_megabytes for row in rows if row.solver in SOLVERS and not SOLVERS[row.solver].is_command
    ]
    return f"{max(peaks):.0f}" if peaks else ""


def _interval(lower: int | None, upper: int | None) -> str:
    if upper is None:
        return str(lower)
    return f"**{lower}**" if lower == upper else f"{lower}..{upper}"


def _bullets(lines: Iterable[str]) -> str:
    return "\n".join(f"- {line}" for line in lines)


def table(header: Sequence[str], lines: Iterable[Sequence[object]]) -> str:
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in [header, ["---"] * len(header), *lines])


def _totals(cases: Sequence[Case], columns: Mapping[str, Column]) -> str:
    ours, best_known = next(iter(columns.values())), dict.fromkeys(columns, 0)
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
            "" if column is ours else figures.time_ratio(ours, column),
            "" if column is ours else figures.gap_ratio(ours, column),
            *_certificates(column),
        ]
        for solver, column in columns.items()
    ]
    header = ["solver", "cases run", "proved", "best known coloring", "seconds in all", "peak MB"]
    header += ["time over ours", "gap over ours", "checked in time", "longest check", "largest file"]
    shown = [place for place in range(len(header)) if any(line[place] != "" for line in lines)]
    return table([header[place] for place in shown], ([line[place] for place in shown] for line in lines))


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
    return table(["case", "reference", *columns], lines)
