"""Solve the paper's cases with certificates, verify them, and keep the answers in instances/results.

    python -m scripts.record_results [--cases GRAPH:K ...] [options of mkcs batch, such as --time-limit S]

A stopped run goes on. The tables, proofs and checkpoints are in build/results.
"""

from __future__ import annotations

import argparse
import subprocess
import sys
from pathlib import Path

from scripts.benchmarks.graphs import COMPLEMENT
from scripts.benchmarks.suites import SUITES, choose_cases

ROOT = Path(__file__).resolve().parents[1]
WORK = ROOT / "build" / "results"


def mkcs(*arguments: object) -> None:
    subprocess.run([sys.executable, "-m", "mkcs_exact", *map(str, arguments)], check=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--cases", nargs="+", default=[])
    args, options = parser.parse_known_args()
    results = ROOT / "instances" / "results"
    options += map(str, ["--colorings", results, "--certificates", WORK, "--checkpoints", WORK])
    for case in choose_cases(SUITES["paper"], args.cases):
        graph = case.graph.replace(COMPLEMENT, " --complement").split()
        stem = WORK / f"{case.graph.replace(COMPLEMENT, '-complement')}-k{case.k}"
        mkcs("batch", *graph, "-k", case.k, "-o", f"{stem}.md", "--quiet", *options)
        mkcs("verify", *graph, f"{stem}.gz")


if __name__ == "__main__":
    main()
