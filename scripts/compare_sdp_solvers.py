"""Times ADMM and SCS on θ³, for each of the paper's graphs of 125 to 300 vertices at its least k.

Run it with the Python of an environment that has the package. Times are CPU seconds on one thread:
until the solver ends by itself, and until its bound is within 0.1% of the better final bound.
"""

import statistics
import time

import scs  # noqa: F401  (loads its BLAS, so that the thread limit covers it)
from threadpoolctl import threadpool_limits

from mkcs_exact.inputs import load
from mkcs_exact.relax.published import cells
from mkcs_exact.sdp.driver import rounds
from mkcs_exact.sdp.effort import MAX_ITERATIONS
from mkcs_exact.sdp.exact import exact_bound
from mkcs_exact.sdp.program import Program
from mkcs_exact.sdp.root import build

NEAR = 1.001


def history(program: Program, solver: str) -> list[tuple[float, float]]:
    """The seconds and the bound after each round. The last bound is the exact one."""
    started, steps = time.process_time(), []
    for standing in rounds(program, solver, None, MAX_ITERATIONS, lambda: False):
        steps.append((time.process_time() - started, standing.dual.estimate))
        if standing.converged(program):
            break
    bound = float(exact_bound(program, standing.dual))
    return [*steps, (time.process_time() - started, bound)]


def main() -> None:
    least_k: dict[tuple[str, bool], int] = {}
    for cell in cells("general"):
        least_k.setdefault((cell.graph, cell.complement), cell.k)
    to_end, to_near, excess = [], [], []
    for (name, complement), k in least_k.items():
        graph = load(name, complement=complement).graph
        if not 125 <= graph.n <= 300:
            continue
        runs = [history(build("theta3", graph, k), solver) for solver in ("admm", "scs")]
        ends, bounds = zip(*(run[-1] for run in runs), strict=True)
        nears = [next((s for s, bound in run if bound <= NEAR * min(bounds)), run[-1][0]) for run in runs]
        to_end.append(ends[1] / ends[0])
        to_near.append(nears[1] / nears[0])
        excess.append(bounds[0] / bounds[1] - 1)
        figures = zip(("admm", "scs"), bounds, ends, nears, strict=True)
        columns = [
            f"{solver} {bound:9.4f} {end:6.2f} s {near:6.2f} s" for solver, bound, end, near in figures
        ]
        print(f"{name + '^c' * complement:17} {k:2}", *columns, sep="   ", flush=True)
    print(f"{len(to_end)} graphs; ADMM's bound is at most {max(excess):.3%} above SCS's")
    for goal, ratios in (("the end", to_end), ("within 0.1%", to_near)):
        mean = statistics.geometric_mean(ratios)
        print(f"SCS / ADMM to {goal}: geometric mean {mean:.1f}, from {min(ratios):.1f} to {max(ratios):.1f}")


if __name__ == "__main__":
    with threadpool_limits(limits=1):
        main()
