"""What a user might run in place of `mkcs solve`: read a DIMACS file, call CP-SAT, and print JSON."""

from __future__ import annotations

import argparse
import json
from pathlib import Path

from mkcs_exact.model.graph import UNCOLORED, Graph
from scripts.benchmarks.answer import Task
from scripts.benchmarks.peer_cpsat import prepare


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="with an `n` line for every vertex, in order")
    parser.add_argument("-k", type=int, required=True)
    parser.add_argument("--time-limit", type=float, required=True)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    lines = [line.split() for line in args.file.read_text().splitlines()]
    weights = [int(line[2]) for line in lines if line[0] == "n"]
    edges = [(int(line[1]) - 1, int(line[2]) - 1) for line in lines if line[0] == "e"]
    answer = prepare(
        Task(Graph.from_edges(len(weights), edges, weights), args.k, args.time_limit, args.seed)
    )()
    coloring = {vertex: color for vertex, color in enumerate(answer.colors.tolist(), 1) if color != UNCOLORED}
    print(json.dumps({"coloring": coloring, "upper_bound": answer.bound}))


if __name__ == "__main__":
    main()
