"""A table of values and bounds for publishing: the narrowest interval that any run has given each case."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

from mkcs_exact.support.atomic import write_atomically
from scripts.benchmarks.case import Case
from scripts.benchmarks.rows import Row


def write_table(path: Path, cases: Sequence[Case], rows: Iterable[Row]) -> None:
    """The times are of the fastest proof, or else of the longest run. A case with no row is left out."""
    runs = defaultdict(list)
    for row in rows:
        if row.value is not None and row.upper_bound is not None:
            runs[row.case].append((row.value, row.upper_bound, row.seconds, row.time_limit))
    lines = ["graph,k,value,upper_bound,seconds,time_limit"]
    for case in cases:
        if own := runs[case.name]:
            values, bounds, *_ = zip(*own, strict=True)
            seconds, limit = min(
                (run[2:] for run in own if run[0] == run[1]), default=max(run[2:] for run in own)
            )
            lines.append(f"{case.graph},{case.k or ''},{max(values)},{min(bounds)},{seconds:.2f},{limit:g}")
    with write_atomically(path) as file:
        file.write("\n".join([*lines, ""]).encode())
