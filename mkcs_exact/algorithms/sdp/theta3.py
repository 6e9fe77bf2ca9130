"""θ³ of a whole graph, by an iteration of its own.

On a few hundred vertices it needs only NumPy, and is done before SciPy would have loaded.
"""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from mkcs_exact.algorithms.sdp.effort import MAX_ITERATIONS, SMALL_ORDER, Outlook, tolerance_after
from mkcs_exact.algorithms.sdp.exact import ROOM, certified_bound
from mkcs_exact.algorithms.sdp.theta3_admm import ROUND, SCIPY_ABOVE, Theta3Admm
from mkcs_exact.algorithms.sdp.warm import BlockWarmStart
from mkcs_exact.model.graph import Floats, Graph, Ints, Mask

# Below these, the general solver has more digits.
VERTICES = range(SMALL_ORDER, SCIPY_ABOVE + 1)
# After a repair that misses the tolerance by a factor f, the iterations grow by ln f times the first share.
WAIT_SHARE, LONGEST_WAIT_SHARE = 0.12, 0.25
# Each round of `WholeGraph` ends in a repair, so it is this share of the iterations so far, within limits.
ROUND_SHARE, SHORTEST_ROUND, LONGEST_ROUND = 0.3, 10, 30


def solve_theta3(graph: Graph, k: int, stop: Callable[[], bool]) -> tuple[Fraction, bool]:
    """The exact bound, and whether the solver converged, by the rule of `driver.rounds`."""
    solver = Theta3Admm(graph.matrix(), graph.weights, k)
    best, best_dual = math.inf, None
    previous, next_repair, converged = -math.inf, 0.0, False
    is_over = stop()
    while not (converged or is_over):
        for _ in range(ROUND):
            solver.iterate()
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
    factor, scale = _integer_factor(graph.weights, best_dual)
    bound = certified_bound(graph.matrix(), graph.weights, [(np.arange(graph.n), k)], [factor], scale)
    return bound, converged and bool(factor.any())


class WholeGraph:
    """The same iteration as an engine of `blocks`: it has a bound after each round, and counts its work."""

    def __init__(self, adjacency: Mask, weights: Ints, k: int, warm: BlockWarmStart | None) -> None:
        self._solver, self._weights, self._k = Theta3Admm(adjacency, weights, k, warm), weights, k
        self._best, self._previous = float(weights.sum()), -math.inf
        self._best_dual: Floats | None = None
        self._round_end = SHORTEST_ROUND
        # A solve that moves from worker to worker would never end a round if it paused in its first one.
        self._first_pause = 0 if warm is None else SHORTEST_ROUND
        self.iterations, self.work = 0, 500 + len(weights) ** 2 / 12

    def advance(self, most: int, pause_at: float, stop: Callable[[], bool]) -> Outlook | None:
        solver, n = self._solver, len(self._weights)
        end = min(self._round_end, self.iterations + most)
        while self.iterations < end:
            decompositions = solver.decompositions
            solver.iterate(exactly=self.iterations + 1 == end)
            self.iterations = solver.iterations
            self.work += _iteration_work(n) + (solver.decompositions - decompositions) * _spectrum_work(n)
            if stop() or (self.work >= pause_at and self._first_pause <= self.iterations < end):
                return None
        self._round_end = end + min(max(SHORTEST_ROUND, int(ROUND_SHARE * end)), LONGEST_ROUND)
        estimate, dual = solver.repaired()
        self.work += _spectrum_work(n)
        if estimate < self._best:
            self._best, self._best_dual = estimate, dual
        primal, lagrangian = solver.guesses()
        gap = max(abs(self._best - guess) for guess in (primal, lagrangian, self._previous))
        self._previous = lagrangian
        corner = 0 if self._best_dual is None else self._best_dual[0, 0]
        converged = gap <= tolerance_after(self.iterations) * max(lagrangian, solver.unit)
        return Outlook.of([corner], self._best - self._k * corner, self._best, gap, converged)

    def factors(self) -> tuple[list[Ints], int]:
        factor, scale = _integer_factor(self._weights, self._best_dual)
        return [factor], scale

    def solution(self) -> BlockWarmStart:
        self.work += len(self._weights) ** 2 / 80
        return self._solver.solution()


def _iteration_work(n: int) -> float:
    return 60 + n**2 / 80 + n**3 / 50_000


def _spectrum_work(n: int) -> float:
    return (50 + n**2 / 20 + n**3 / 25_000) * (1 if n > SCIPY_ABOVE else 1.6)


def _integer_factor(weights: Ints, dual: Floats | None) -> tuple[Ints, int]:
    """A Cholesky factor of the dual, and its scale. It is zero if there is none that int64 can hold."""
    if dual is not None:
        with contextlib.suppress(np.linalg.LinAlgError):
            factor = np.linalg.cholesky(dual)
            # No entry of a Gram matrix exceeds its diagonal, and the bound adds three of them to a weight.
            size = float(weights.max()) + 3 * float((factor**2).sum(axis=1).max())
            if size < ROOM:
                root = int(math.sqrt(ROOM / size))
                return np.rint(root * factor).astype(np.int64), root**2
    return np.zeros((len(weights) + 1, 1), dtype=np.int64), 1
