"""First an ascent on the rank bound. Then neighboring patches merge, for as long as they can be solved."""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator

import numpy as np

from mkcs_exact.algorithms.ranks.ascent import POINT, Ascent
from mkcs_exact.algorithms.ranks.separation import Separator
from mkcs_exact.algorithms.ranks.sets import RankBound, rank_bound
from mkcs_exact.algorithms.width import planning
from mkcs_exact.algorithms.width.bags import MOST_COLORS
from mkcs_exact.model.graph import Graph, Ints
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.solver.methods.patches.pairing import pair_up
from mkcs_exact.solver.methods.patches.patchwork import Patch, Patchwork
from mkcs_exact.solver.presolve.plan import group_by
from mkcs_exact.solver.search.method import Method, PieceView
from mkcs_exact.solver.search.task import SECOND, Settings, Task

# The simplex method is slow from the larger size on. Below it, only a graph with narrow parts gains.
_LEAST_VERTICES, _LARGE_VERTICES = 200, 3_000
_MOST_MEAN_DEGREE = 30
# The ascent ends when so many rounds in a row gain so little of the loss.
_STALLED_ROUNDS, _STALLED_SHARE = 4, 3e-4
_UNSOLVED_LEVELS = 5
# The work that a patch may cost for each vertex, at first, and its growth when no pair is left.
_FIRST_ALLOWANCE, _GROWTH = 30, 3
_MOST_PATCH_WORK = 5 * SECOND
_SLICE_WORK = 50_000


class Patches(Method):
    """Its progress is not in the node, so a resumed run starts anew, with the bound that it had."""

    name = "patches"
    handles = Constraint.ALLOWED | Constraint.REQUIRED
    _steps: Iterator[float] | None = None
    _patchwork: Patchwork | None = None

    @staticmethod
    def fits(problem: Problem, settings: Settings) -> bool:
        graph = problem.graph
        is_thin = 2 * graph.edge_count <= _MOST_MEAN_DEGREE * graph.n and problem.k <= MOST_COLORS
        return graph.n >= (_LEAST_VERTICES if is_thin else _LARGE_VERTICES)

    @staticmethod
    def setup_work(problem: Problem) -> float:
        return 10_000

    @classmethod
    def trial_work(cls, problem: Problem) -> float:
        return 30_000 + 15 * problem.graph.edge_count

    @classmethod
    def can_help(cls, view: PieceView) -> bool:
        # On a symmetric graph, the bound from its orbits holds all that cliques can say.
        return view.prover != "orbits"

    @staticmethod
    def warm_up() -> None:
        triangle = Graph.from_edges(3, [(0, 1), (1, 2), (0, 2)])
        for k in (2, 3):
            Ascent.start(triangle).advance(Separator(Problem(triangle, k), 0), lambda: False, True)
        pair_up(triangle.edges(), np.arange(3), np.zeros(0, np.int64))
        planning.warm_up()

    def expand(self, node: Node, task: Task) -> list[Node]:
        self._node, self._task = node, task
        self._steps = self._steps or self._narrow()
        for work in self._steps:
            task.spend(work)
            if task.should_pause() or node.bound < task.target:
                break
        else:
            task.give_up()
        if self._patchwork is not None:
            value, rest = self._patchwork.bound()
            task.tighten(node, value, lambda: self._patchwork.proof(rest) if self._patchwork else [])
            task.spend(len(self.graph.adjacent) / 20 + len(self._patchwork.patches))
        return [node] if node.bound >= task.target else []

    def _narrow(self) -> Iterator[float]:
        self._random = np.random.default_rng([self.settings.seed, self._task.serial])
        bound = yield from self._ascend()
        if self.problem.k <= MOST_COLORS:
            self._patchwork = Patchwork(self.problem, bound)
            yield from self._merge(self._patchwork)

    def _ascend(self) -> Generator[float, None, RankBound]:
        graph, separator = self.graph, Separator(self.problem, self.settings.seed)
        ascent, best, stalled, with_cores = Ascent.start(graph), None, 0, False
        while best is None or stalled < _STALLED_ROUNDS:
            work = ascent.advance(separator, self._task.stop, with_cores)
            bound = rank_bound(graph, self._node, ascent.rows, ascent.duals * graph.weights.mean())
            gain = math.inf if best is None else best.total / best.scale - bound.total / bound.scale
            best = bound if best is None or gain > 0 else best
            stalled = stalled + 1 if gain <= _STALLED_SHARE * (graph.total_weight - best.value) else 0
            with_cores, self.pools[POINT] = True, ascent.point
            self._task.tighten(self._node, max(0, bound.value), bound.proof)
            yield work + 500
        return best

    def _merge(self, patchwork: Patchwork) -> Iterator[float]:
        edges, barred = self.graph.edges(), np.zeros(0, np.int64)
        for _ in range(_UNSOLVED_LEVELS):
            patchwork.owners = _merged(patchwork.owners, pair_up(edges, patchwork.owners, barred))[0]
            yield len(edges) / 10
        # What the pairs that were too costly would take for each vertex.
        refused: dict[int, float] = {}
        allowance = _FIRST_ALLOWANCE
        while allowance < _MOST_PATCH_WORK:
            barred = np.array([key for key, cost in refused.items() if cost > allowance], np.int64)
            pairs = pair_up(edges, patchwork.owners, barred)
            allowance *= _GROWTH if 8 * len(pairs) <= len(patchwork.patches) else 1
            owners, numbers = _merged(patchwork.owners, pairs)
            weights, groups = patchwork.weights_within(owners), _members(owners)
            yield len(edges) / 5
            for (first, second), number in zip(pairs.tolist(), numbers, strict=True):
                outcome = yield from self._solve(groups[number], weights, allowance)
                if isinstance(outcome, Patch):
                    patchwork.owners[groups[number]], patchwork.patches[number] = number, outcome
                    patchwork.patches.pop(first, None)
                    patchwork.patches.pop(second, None)
                else:
                    refused[(first << 32) + second] = outcome

    def _solve(self, group: Ints, weights: Ints, allowance: float) -> Generator[float, None, Patch | float]:
        """The group as a patch, or what it would cost for each vertex."""
        vertices = group[(weights[group] > 0) | self.problem.required_mask[group]]
        if not len(vertices):
            return Patch(vertices, vertices, 0)
        part = self.problem.on(vertices, np.maximum(0, weights[vertices]))
        limit, best, spent, tries = min(_MOST_PATCH_WORK, allowance * len(group)), None, 0, 0
        while not tries or (best and 8 * spent < best.cost < 4 * limit):
            program, work = planning.plan(part, tries, self._random)
            best = program if program and (best is None or program.cost < best.cost) else best
            spent, tries = spent + work, tries + 1
            yield work + 100
        if best is None or best.cost > limit:
            return math.inf if best is None or best.cost > _MOST_PATCH_WORK else best.cost / len(group)
        is_done = yield from best.run_in_slices(_SLICE_WORK)
        if not is_done:
            return math.inf
        # Any value bounds a patch whose required vertices cannot be colored.
        return Patch(vertices[best.order], part.graph.weights[best.order], best.optimum() or 0)


def _merged(owners: Ints, pairs: Ints) -> tuple[Ints, list[int]]:
    """The owners once each pair is one group, and the new numbers that these groups get."""
    renamed = np.arange(owners.max() + 1)
    numbers = len(renamed) + np.arange(len(pairs))
    renamed[pairs] = numbers[:, None]
    return renamed[owners], numbers.tolist()


def _members(owners: Ints) -> dict[int, Ints]:
    return {int(owners[group[0]]): group for group in group_by(owners)}
