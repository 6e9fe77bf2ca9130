"""Times `mkcs bound` for θ³ with ADMM and with SCS, on graphs of 150 to 300 vertices outside the paper.

    python -m scripts.compare_sdp_solvers [GRAPH:K ...]

Times are the CPU seconds of the whole command, on one thread. The table goes to stdout.
"""

from __future__ import annotations

import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from scripts.benchmarks.commands import dimacs
from scripts.benchmarks.graphs import task_of

CASES = (
    "random-150-0.1:3",
    "random-150-0.5:5",
    "random-200-0.3:3",
    "random-200-0.1:4:random",
    "random-250-0.7:2",
    "random-300-0.1:2",
    "random-300-0.5:4",
    "disk-200-20:3",
    "attachment-250-8:3",
    "rectangles-250-30:2:random",
)


def timed_bound(path: Path, k: int, solver: str) -> tuple[float, float]:
    """The bound and the CPU seconds."""
    command = [sys.executable, "-m", "mkcs_exact", "bound", str(path), "-k", str(k), "--weighted", "--json"]
    before = _seconds_of_children()
    output = subprocess.check_output(
        [*command, "--sdp-solver", solver], env=os.environ | {"OMP_NUM_THREADS": "1"}
    )
    return json.loads(output)["bound"], _seconds_of_children() - before


def _seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    ratios, differences = [], []
    print("| case | θ³ by ADMM | by SCS | ADMM (s) | SCS (s) | ratio |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "graph.col"
        for case in sys.argv[1:] or CASES:
            task = task_of(case, None)
            path.write_text(dimacs(task.graph))
            (ours, seconds), (theirs, their_seconds) = (timed_bound(path, task.k, s) for s in ("admm", "scs"))
            ratios.append(their_seconds / seconds)
            differences.append(abs(ours / theirs - 1))
            times = f"{seconds:.2f} | {their_seconds:.2f} | {ratios[-1]:.1f}"
            print(f"| {case} | {ours:.3f} | {theirs:.3f} | {times} |", flush=True)
    print(f"\nThe bounds differ by at most {max(differences):.3%}.")
    print(f"SCS's time over ADMM's is {statistics.geometric_mean(ratios):.1f} in geometric mean.")


if __name__ == "__main__":
    main()
