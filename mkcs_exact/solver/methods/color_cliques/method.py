"""The bound at the root: rounds of scaling at a falling heat, with new cliques in between."""

from __future__ import annotations

import numpy as np

from mkcs_exact.algorithms.ranks.edge_cover import edge_cover
from mkcs_exact.algorithms.ranks.heavy_cliques import overloaded_cliques
from mkcs_exact.algorithms.ranks.sets import RankSets
from mkcs_exact.model.graph import Graph
from mkcs_exact.model.node import Arrays, Node
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.proof import steps
from mkcs_exact.solver.methods.color_cliques.scaling import Relaxation, rescale
from mkcs_exact.solver.search.method import Method
from mkcs_exact.solver.search.task import Incumbent, Settings, Task

_MOST_EDGE_COLORS = 30_000_000
# A round looks for cliques in this many colors, around this many vertices, and then sweeps this often.
_COLORS, _SOURCES, _SWEEPS = 3, 200, 70
# In average vertex weights. It then falls a little faster than 1 / rounds.
_FIRST_HEAT = 0.15
_CELLS_PER_WORK, _SEPARATION_STEPS_PER_WORK = 1500, 250
# In heaviest vertices: what a required one weighs on top.
_REQUIRED_BONUS = 4
_SCALE = 1 << 16


class ColorCliques(Method):
    """Its state is not in the node, so a resumed run starts it anew."""

    name = "color_cliques"
    handles = Constraint.ALLOWED | Constraint.REQUIRED

    def __init__(self, problem: Problem, settings: Settings, pools: Arrays) -> None:
        super().__init__(problem, settings, pools)
        assert problem.allowed is not None
        takers, self._column_of, counts = np.unique(
            problem.allowed, axis=1, return_inverse=True, return_counts=True
        )
        self._unit = self.graph.total_weight / self.graph.n
        self._bonus = _REQUIRED_BONUS * self.graph.weights.max() * problem.required_mask.astype(np.float64)
        self._relaxation = Relaxation(
            self.graph.weights + self._bonus,
            np.ascontiguousarray(takers),
            counts.astype(np.float64),
            np.zeros(self.graph.n),
            np.zeros(takers.shape),
        )
        self._cliques, self._prices = RankSets.of([], []), np.zeros((0, len(counts)))
        self._random = np.random.default_rng(settings.seed)
        self._rounds = 0

    @staticmethod
    def fits(problem: Problem, settings: Settings) -> bool:
        size = (problem.graph.n + problem.graph.edge_count) * problem.k
        return not problem.colors_are_interchangeable and size <= _MOST_EDGE_COLORS

    @staticmethod
    def setup_work(problem: Problem) -> float:
        return 3000 + problem.graph.edge_count

    @staticmethod
    def warm_up() -> None:
        problem = Problem(Graph.from_edges(2, [(0, 1)]), 2, np.array([[True, False]] * 2))
        root = Node.root(problem)
        task = Task(Incumbent(problem, root.colors), 0, 1, lambda: False)
        ColorCliques(problem, Settings(), {}).expand(root, task)

    def expand(self, node: Node, task: Task) -> list[Node]:
        if not self._rounds:
            cover = edge_cover(self.graph, task.stop) or []
            self._add(RankSets.of([np.array(clique) for clique in cover], [1] * len(cover)))
            task.spend(self.graph.edge_count)
        while True:
            self._round(task)
            if task.should_pause():
                break
        self._tighten(node, task)
        return [node] if node.bound >= task.target else []

    def _round(self, task: Task) -> None:
        heat = _FIRST_HEAT * self._unit * (1 + self._rounds / 5) ** -1.3
        if self._rounds:
            self._separate(task)
        cliques = self._cliques
        rescale(self._relaxation, cliques.members, cliques.ends, self._prices, heat, _SWEEPS)
        task.spend(
            100
            + (len(cliques.members) + self.graph.n)
            * (4 + self._prices.shape[1])
            * (_SWEEPS + 5)
            / _CELLS_PER_WORK
        )
        self._rounds += 1
        priced = np.flatnonzero(self._prices.any(axis=1))
        self._cliques, self._prices = cliques.select(priced), self._prices[priced]

    def _separate(self, task: Task) -> None:
        graph, x, limits = self.graph, self._relaxation.x, self._relaxation.limits
        members, ends = np.empty(graph.n + 50_000, dtype=np.int64), np.zeros(_SOURCES + 1, dtype=np.int64)
        found = []
        for color in self._random.permutation(len(limits))[:_COLORS].tolist():
            load = x[:, color] / limits[color]
            sources = self._random.permutation(np.flatnonzero(load > 0.02))[:_SOURCES]
            count, steps = overloaded_cliques(graph.start, graph.adjacent, load, sources, members, ends)
            found.append(RankSets.unranked(members[: ends[count]].copy(), ends[: count + 1].copy()))
            task.spend(50 + steps / _SEPARATION_STEPS_PER_WORK)
        self._add(RankSets.joined(found))

    def _add(self, cliques: RankSets) -> None:
        marks, firsts = np.unique(cliques.fingerprints(self.graph.n), return_index=True)
        new = firsts[~np.isin(marks, self._cliques.fingerprints(self.graph.n))]
        self._cliques = RankSets.joined([self._cliques, cliques.select(new)])
        self._prices = np.vstack([self._prices, np.zeros((len(new), self._prices.shape[1]))])

    def _tighten(self, node: Node, task: Task) -> None:
        """The bound in whole numbers, which holds for any prices."""
        cliques, takers, limits = self._cliques, self._relaxation.takers, self._relaxation.limits
        prices = np.nan_to_num(self._prices).clip(0, self._relaxation.weights.max())
        magnitude = self.graph.total_weight + float(
            (cliques.sizes @ prices).sum() + prices.sum(axis=0) @ limits
        )
        if magnitude >= 2**61:
            return
        scale = min(_SCALE, int(2**61 / magnitude))
        whole = np.rint(prices * scale).astype(np.int64)
        gains = np.repeat(scale * self.graph.weights[:, None], len(limits), axis=1)
        for column, own in zip(gains.T, whole.T, strict=True):
            np.subtract.at(column, cliques.members, np.repeat(own, cliques.sizes))
        # A required vertex counts even at a loss.
        floors = np.where(self.problem.required_mask & takers.any(axis=1), gains.min(axis=1), 0)
        best = np.maximum(floors, np.where(takers, gains, floors[:, None]).max(axis=1))
        total = int(whole.sum(axis=0) @ limits.astype(np.int64)) + int(best.sum())
        task.spend(200 + len(cliques.members) * len(limits) / 200)

        def proof() -> list[steps.Step]:
            rows = zip(cliques.listed(), whole[:, self._column_of].tolist(), strict=True)
            return [steps.color_cliques(scale, [(vertices, own) for (_, vertices), own in rows])]

        task.tighten(node, max(total // scale, task.target - 1), proof)
