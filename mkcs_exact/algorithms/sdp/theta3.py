"""θ³ of a whole graph, with NumPy alone.

On a few hundred vertices, loading SciPy for the general solver takes longer than this takes to finish.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from mkcs_exact.algorithms.sdp.effort import MAX_ITERATIONS, SMALL_ORDER, tolerance_after
from mkcs_exact.algorithms.sdp.exact import ROOM, certified_bound
from mkcs_exact.algorithms.sdp.theta3_admm import Theta3Admm
from mkcs_exact.model.graph import Floats, Graph

# Below these, the general solver has more digits. Above, SciPy's single precision repays its loading.
VERTICES = range(SMALL_ORDER, 451)
# After a repair that misses the tolerance by a factor f, the iterations grow by ln f times the first share.
WAIT_SHARE, LONGEST_WAIT_SHARE = 0.12, 0.25


def solve_theta3(graph: Graph, k: int, stop: Callable[[], bool]) -> tuple[Fraction, bool]:
    """The exact bound, and whether the solver converged, by the rule of `driver.rounds`."""
    solver = Theta3Admm(graph, k)
    best, best_dual = math.inf, None
    previous, next_repair, converged = -math.inf, 0.0, False
    is_over = stop()
    while not (converged or is_over):
        solver.advance()
        is_over = solver.iterations >= MAX_ITERATIONS or stop()
        primal, lagrangian = solver.guesses()
        guesses, previous = (primal, lagrangian, previous), lagrangian
        tolerance = tolerance_after(solver.iterations) * max(lagrangian, solver.unit)
        # A repair costs several iterations, and cannot end the solve while the guesses disagree.
        if is_over or (max(guesses) - min(guesses) <= tolerance and solver.iterations >= next_repair):
            estimate, dual = solver.repaired()
            if estimate < best:
                best, best_dual = estimate, dual
            miss = max(abs(best - guess) for guess in guesses) / tolerance
            converged = miss <= 1
            next_repair = solver.iterations * (
                1 + min(WAIT_SHARE * math.log(max(miss, 1)), LONGEST_WAIT_SHARE)
            )
    bound = None if best_dual is None else _exact_bound(graph, k, best_dual)
    return (Fraction(graph.total_weight), False) if bound is None else (bound, converged)


def _exact_bound(graph: Graph, k: int, dual: Floats) -> Fraction | None:
    """None if the dual has no Cholesky factor that int64 can hold."""
    try:
        factor = np.linalg.cholesky(dual)
    except np.linalg.LinAlgError:
        return None
    # No entry of a Gram matrix exceeds its diagonal, and the bound adds three of them to a weight.
    size = float(graph.weights.max()) + 3 * float((factor**2).sum(axis=1).max())
    if not size < ROOM:
        return None
    root = int(math.sqrt(ROOM / size))
    rounded = np.rint(root * factor).astype(np.int64)
    return certified_bound(graph.matrix(), graph.weights, [(np.arange(graph.n), k)], [rounded], root**2)
