"""Solve the suite `symmetric`, and keep the narrowest interval of each row and its coloring in instances/.

    python -m scripts.record_symmetric [--cases PATTERN ...] [--time-limit S] [--methods NAME ...]

Rows that are proved are skipped. In the end it prints the table of docs/symmetry.md.
"""

from __future__ import annotations

import argparse
import gzip
import json
from pathlib import Path
from typing import Any

from mkcs_exact import load, solve
from scripts.benchmarks.suites import SUITES, choose_cases

STORE = Path(__file__).resolve().parents[1] / "instances" / "symmetric.json.gz"


def stored() -> dict[str, Any]:
    return json.loads(gzip.decompress(STORE.read_bytes())) if STORE.exists() else {}


def table(rows: dict[str, Any]) -> list[str]:
    """What is better than in the paper is bold."""
    lines = []
    for case in SUITES["symmetric"].cases():
        assert case.known is not None
        (colored, bound), row = case.known, rows[case.name]
        value, upper = row["value"], row["upper_bound"]
        cells = [f"`{case.graph}`", case.k, colored or "", f"**{value}**" if value > colored else value]
        cells += [f"**{upper}**" if upper < bound else upper, bound, "yes" * (value == upper)]
        lines.append(f"| {' | '.join(map(str, cells))} |")
    return lines


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--cases", nargs="+", default=[])
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--workers", type=int)
    parser.add_argument("--methods", nargs="+")
    options, rows = vars(parser.parse_args()), stored()
    for case in choose_cases(SUITES["symmetric"], options.pop("cases")):
        row = rows.setdefault(case.name, {"value": -1, "upper_bound": float("inf")})
        if row["value"] < row["upper_bound"]:
            instance = load(case.graph)
            result = solve(instance, case.k, **options)
            if result.value > row["value"]:
                colors = [result.coloring.get(label, -1) for label in instance.labels]
                row |= {"value": result.value, "colors": colors}
            row["upper_bound"] = min(row["upper_bound"], result.upper_bound)
            STORE.write_bytes(gzip.compress(json.dumps(rows, separators=(",", ":")).encode(), mtime=0))
    if len(rows) >= len(SUITES["symmetric"].cases()):
        print(*table(rows), sep="\n")


if __name__ == "__main__":
    main()
