"""Solve the paper's cases with certificates, verify them, and keep the answers in instances/results.

    python -m scripts.record_results [--cases GRAPH:K ...] [--time-limit S] [--workers N]

Each case has a checkpoint in the work folder, so a stopped run goes on. The table goes to stdout.
"""

from __future__ import annotations

import argparse
import json
import time
from pathlib import Path

from mkcs_exact import solve, verify
from mkcs_exact.model.instance import Instance
from mkcs_exact.support.atomic import write_atomically
from scripts.benchmarks.case import Case
from scripts.benchmarks.graphs import COMPLEMENT, named_graph
from scripts.benchmarks.suites import SUITES, choose_cases

ROOT = Path(__file__).resolve().parents[1]


def result_name(case: Case) -> str:
    return f"{case.graph.replace(COMPLEMENT, '-complement')}-k{case.k}"


def record(case: Case, args: argparse.Namespace) -> str:
    graph = named_graph(case.graph, args.data)
    instance = Instance(graph, range(1, graph.n + 1))
    certificate = args.work / f"{result_name(case)}.gz"
    result = solve(
        instance,
        case.k,
        time_limit=args.time_limit,
        workers=args.workers,
        certificate=certificate,
        checkpoint=certificate.with_suffix(".checkpoint"),
    )
    with write_atomically(ROOT / "instances" / "results" / f"{result_name(case)}.json") as file:
        file.write(json.dumps(result.to_dict()).encode() + b"\n")
    started = time.monotonic()
    verification = verify(instance, certificate)
    checking = time.monotonic() - started
    cells = (
        case.graph,
        case.k,
        verification,
        f"{result.seconds:.2f}",
        f"{checking:.2f}",
        certificate.stat().st_size,
    )
    return "| " + " | ".join(map(str, cells)) + " |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--cases", nargs="+", default=[])
    parser.add_argument("--data", type=Path, help="a folder with the graphs, in place of the catalog")
    parser.add_argument("--work", type=Path, default=ROOT / "build" / "results")
    parser.add_argument("--time-limit", type=float)
    parser.add_argument("--workers", type=int)
    args = parser.parse_args()
    args.work.mkdir(parents=True, exist_ok=True)
    print("| graph | k | verdict | solve (s) | check (s) | bytes |\n|---|---|---|---|---|---|")
    for case in choose_cases(SUITES["paper"], args.cases):
        print(record(case, args), flush=True)


if __name__ == "__main__":
    main()
