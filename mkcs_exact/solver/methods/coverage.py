"""For small graphs on a first run, in NumPy alone: list the maximal stable sets, and choose k of them.

For prices 0 ≤ p ≤ w, any k sets cover at most the weight w(V) − p(V), plus the k highest prices of sets.
"""

from __future__ import annotations

import bisect
import math
import operator
from collections.abc import Generator, Iterator

import numpy as np

from mkcs_exact.model.graph import UNCOLORED, Floats, Graph, Ints, Mask
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.solver.search.method import Method, PieceView
from mkcs_exact.solver.search.task import Settings, Task

_MOST_VERTICES = 200
_MOST_SETS = 20_000
_ROOT_STEPS, _NODE_STEPS = 300, 12


class Coverage(Method):
    """Its whole search is one node, which starts anew on another worker."""

    name = "coverage"
    handles = Constraint.NONE
    pauses_quickly = True
    _steps: Iterator[int] | None = None

    @staticmethod
    def fits(problem: Problem, settings: Settings) -> bool:
        return problem.graph.n <= _MOST_VERTICES and not settings.certify

    @classmethod
    def work_left(cls, view: PieceView) -> float:
        # Most of its proofs take less than the imports of CP-SAT or θ³ alone.
        return view.work_of(cls.name)

    def expand(self, node: Node, task: Task) -> list[Node]:
        self._task, self._node = task, node
        self._steps = self._steps or self._solve()
        for work in self._steps:
            task.spend(work)
            if task.should_pause():
                return [node]
        return []

    def _solve(self) -> Iterator[int]:
        graph = self.graph
        listed: list[int] = []
        for stable_set in maximal_stable_sets(graph):
            listed.append(stable_set)
            while len(listed) > _MOST_SETS:
                self._task.give_up()
                yield 0
            yield 10
        octets = b"".join(members.to_bytes(_MOST_VERTICES // 8, "little") for members in listed)
        bits = np.frombuffer(octets, np.uint8).reshape(len(listed), -1)
        self._sets = np.unpackbits(bits, axis=1, count=graph.n, bitorder="little").astype(np.float64)
        # Scaled prices are whole, and their sums stay below 2^53, so floating point adds them exactly.
        self._scale = 1 << max(0, 50 - graph.total_weight.bit_length())
        yield from self._search(np.full(graph.n, UNCOLORED), 0, np.arange(len(listed)), graph.weights / 2)

    def _search(self, colors: Ints, used: int, candidates: Ints, prices: Floats) -> Iterator[int]:
        """Try each way to give the colors from `used` on to sets among `candidates`."""
        weights, left, scale = self.graph.weights, self.problem.k - used, self._scale
        free: Mask = colors == UNCOLORED
        value = self.graph.value(colors)
        if value >= self._task.target:
            self._task.offer(colors)
        if left == 0 or len(candidates) == 0 or not free.any():
            return
        sets, limits = self._sets[candidates], np.where(free, weights, 0).astype(np.float64)
        if left > 1:
            goal, steps = self._task.target - value, _NODE_STEPS if used else _ROOT_STEPS
            prices = yield from _lower_prices(sets, limits, np.minimum(prices, limits), left, goal, steps)
        whole = np.floor((prices if left > 1 else limits) * scale)
        base = scale * (value + int(limits.sum())) - int(whole.sum())
        totals = sets @ whole
        order = np.argsort(-totals, kind="stable")
        candidates, totals = candidates[order], totals[order].astype(np.int64).tolist()
        yield 50 + sets.size // 100
        # The first chosen set in this order is at `place`.
        for place, chosen in enumerate(candidates):
            bound = (base + sum(totals[place : place + left])) // scale
            if not used:
                self._task.tighten(self._node, max(bound, self._task.target - 1), None)
            if bound < self._task.target:
                return
            least = scale * self._task.target - base - sum(totals[place : place + left - 1])
            end = bisect.bisect_right(totals, -least, key=operator.neg)
            extended = np.where(free & (self._sets[chosen] > 0), used, colors)
            yield from self._search(extended, used + 1, candidates[place + 1 : end], prices)


def _lower_prices(
    sets: Floats, limits: Floats, prices: Floats, colors: int, goal: int, steps: int
) -> Generator[int, None, Floats]:
    """Gradient steps on the bound with a soft maximum, until it is below `goal`. Any prices are valid."""
    unit = limits.sum() / np.count_nonzero(limits)
    best, best_prices, velocity = math.inf, prices, np.zeros_like(prices)
    for step in range(steps):
        totals = sets @ prices
        heaviest = totals.max()
        bound = (limits - prices).sum() + colors * heaviest
        if bound < best:
            best, best_prices = bound, prices
        if bound < goal - 1e-3:
            break
        heat = unit / colors * (0.1 + 0.4 * (1 - step / steps))
        shares = np.exp((totals - heaviest) / heat)
        velocity = 0.7 * velocity + heat / colors * (1 - colors * (shares @ sets) / shares.sum())
        prices = np.clip(prices + velocity, 0, limits)
        yield 25 + sets.size // 2000
    return best_prices


def maximal_stable_sets(graph: Graph) -> Iterator[int]:
    """As bitsets, by Bron and Kerbosch's search with a pivot."""
    closed = [sum(1 << other for other in (v, *graph.neighbors(v).tolist())) for v in range(graph.n)]

    def members(bits: int) -> Iterator[int]:
        while bits:
            yield (bits & -bits).bit_length() - 1
            bits &= bits - 1

    def extend(chosen: int, candidates: int, excluded: int) -> Iterator[int]:
        if not candidates | excluded:
            yield chosen
            return
        branches = min((closed[v] & candidates for v in members(candidates | excluded)), key=int.bit_count)
        for vertex in members(branches):
            yield from extend(chosen | 1 << vertex, candidates & ~closed[vertex], excluded & ~closed[vertex])
            candidates ^= 1 << vertex
            excluded |= 1 << vertex

    return extend(0, (1 << graph.n) - 1, 0)
