"""Branch and cut on which vertices are colored, for graphs whose obstacles are cliques and cores."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from mkcs_exact.algorithms.heuristics.greedy import color_in_order
from mkcs_exact.algorithms.heuristics.peeling import peel_and_label
from mkcs_exact.algorithms.ranks.ascent import POINT
from mkcs_exact.algorithms.ranks.edge_cover import edge_cover
from mkcs_exact.algorithms.ranks.growth import grow
from mkcs_exact.algorithms.ranks.separation import Separator
from mkcs_exact.algorithms.ranks.sets import RankBound, overfull_set, rank_bound
from mkcs_exact.algorithms.sat import formula
from mkcs_exact.model.graph import UNCOLORED, Floats, Graph
from mkcs_exact.model.node import NO_STATE, Node
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.proof import steps
from mkcs_exact.solver.methods.backtracking.method import Backtracking, PausedSearch
from mkcs_exact.solver.methods.cuts.cores import CoreSeparator
from mkcs_exact.solver.methods.cuts.dominance import comparable
from mkcs_exact.solver.methods.cuts.program import RankProgram, Relaxed
from mkcs_exact.solver.methods.cuts.pseudocosts import DROPPED, KEPT, Pseudocosts
from mkcs_exact.solver.methods.cuts.state import Branched, Cutting, restore
from mkcs_exact.solver.search.method import Method
from mkcs_exact.solver.search.task import SECOND, Settings, Task

_MAX_EDGES = 2_000_000
_LEAST_SPARSE_VERTICES = 100
_WHOLE = 1e-4
_ROUND_WORK = 400
# Cutting gives way to branching after so many rounds in a row that close so little of the gap.
_STALLED_ROUNDS, _STALLED_ROUNDS_AT_THE_ROOT = 3, 10
_STALLED_SHARE = 0.01
# A search for cores that ran out of work gets more, since the root's cuts serve the whole tree.
_TRIES_AT_THE_ROOT = 8
_LEAST_CORE_WORK, _MOST_CORE_WORK = 20_000, SECOND // 2
RULES = ("cliques", "odd cycles", "small cores", "learned cores", "reduced costs", "dominance")


class BranchAndCut(Method):
    name = "cuts"
    handles = Constraint.ALLOWED | Constraint.REQUIRED
    restore = staticmethod(restore)
    _work = 0

    @staticmethod
    def fits(problem: Problem, settings: Settings) -> bool:
        return problem.graph.edge_count <= _MAX_EDGES

    @staticmethod
    def setup_work(problem: Problem) -> float:
        # The imports are most of it, and a larger graph will repay them.
        imports = 15_000 if problem.graph.n < _LEAST_SPARSE_VERTICES else 3_000
        # Its first search for cliques cannot pause.
        return imports + min(problem.graph.edge_count, 150_000)

    @classmethod
    def trial_work(cls, problem: Problem) -> float:
        return 30_000 + min(5 * problem.graph.edge_count, 150_000)

    @staticmethod
    def warm_up() -> None:
        graph = Graph.from_edges(3, [(0, 1), (1, 2), (0, 2)])
        point, problem = np.ones(3), Problem(graph, 2)
        Separator(problem, 0).cliques(point, lambda: False)
        Separator(problem, 0).odd_cycles(point, lambda: False)
        Separator(Problem(graph, 3), 0).small_cores(point, lambda: False)
        grow(graph, np.arange(1), 2, point)
        edge_cover(graph, lambda: False)
        formula.warm_up()
        peel_and_label(graph.start, graph.adjacent, problem.color_counts())

    @cached_property
    def _program(self) -> RankProgram:
        return RankProgram(self.graph)

    @cached_property
    def _separator(self) -> Separator:
        return Separator(self.problem, self.settings.seed)

    @cached_property
    def _cores(self) -> CoreSeparator:
        return CoreSeparator(self.problem, self.settings.seed)

    @cached_property
    def _pseudocosts(self) -> Pseudocosts:
        return Pseudocosts(self.graph)

    def expand(self, node: Node, task: Task) -> list[Node]:
        if (node.colors != UNCOLORED).any() or isinstance(node.state, PausedSearch):
            if Backtracking.supports(self.problem, self.settings):
                return Backtracking(self.problem, self.settings, self.pools).expand(node, task)
            # Nothing here can finish the node, but its bound stands.
            task.spend(task.remaining)
            return [node]
        before = task.work
        successors = self._cut_or_branch(node, task)
        self._work += task.work - before
        return successors

    def _cut_or_branch(self, node: Node, task: Task) -> list[Node]:
        last, stalled = self._enter(node)
        is_root = bool(node.undecided.all() and (node.required == self.problem.required_mask).all())
        patience = _STALLED_ROUNDS_AT_THE_ROOT if is_root else _STALLED_ROUNDS
        while True:
            if overfull := overfull_set(self.graph, node, self._program.rows):
                task.tighten(node, overfull.value, overfull.proof)
                return []
            relaxed = self._program.solve()
            task.spend(relaxed.work + _ROUND_WORK)
            task.stats["rank_lps"] += 1
            if relaxed.finished and isinstance(node.state, Branched):
                self._pseudocosts.learn(node.state.branching, relaxed.objective)
                node.state = NO_STATE
            bound = rank_bound(self.graph, node, self._program.rows, relaxed.duals)
            task.tighten(node, bound.value, bound.proof)
            if node.bound < task.target:
                return []
            if relaxed.finished:
                gap = relaxed.objective - task.incumbent.value
                stalled = stalled + 1 if last - relaxed.objective < _STALLED_SHARE * gap else 0
                last = relaxed.objective
                if is_root and len(self._program.rows):
                    self.pools[POINT] = relaxed.point
                whole = np.abs(relaxed.point - 0.5).min() > 0.5 - _WHOLE
                cut = (whole or stalled < patience) and self._cut(
                    node, relaxed, bound, task, persists=is_root and stalled < _TRIES_AT_THE_ROOT
                )
                if node.bound < task.target:
                    return []
                if not cut and not task.stop():
                    return self._branch(node, relaxed, bound, task)
            if task.should_pause():
                node.state = Cutting.of(self._program.rows, last, stalled)
                return [node]

    def _enter(self, node: Node) -> tuple[float, float]:
        """Set the program up for the node. Return its last objective and its count of stalled rounds."""
        state = node.state
        self._program.move_to(node)
        self._program.retire_idle_rows()
        if not isinstance(state, Cutting):
            return np.inf, 0
        self._program.ensure(state.rows)
        return state.rounds[0], state.rounds[1]

    def _cut(self, node: Node, relaxed: Relaxed, bound: RankBound, task: Task, persists: bool) -> bool:
        """Add violated rows of the cheapest kind that has any. Return whether to go on cutting."""
        program, separator, point = self._program, self._separator, relaxed.point
        uses, added = self.settings.uses, program.recall(point)
        kinds = {
            "cliques": separator.cliques,
            "odd cycles": separator.odd_cycles,
            "small cores": separator.small_cores,
        }
        for kind, separate in kinds.items():
            if not added and uses(kind):
                added = program.add(separate(point, task.stop), point)
        task.spend(separator.take_work())
        if not added:
            self._round_off(point, task)
        if not added and uses("learned cores") and node.bound >= task.target and self._cores.is_affordable:
            is_fixed = node.required | ~node.undecided
            gains = np.where(is_fixed, self.graph.total_weight, bound.gains / bound.scale)
            work = min(_MOST_CORE_WORK, _LEAST_CORE_WORK + (self._work + task.work) // 4)
            end = task.work + work
            cuts = self._cores.separate(point, gains, program.rows, relaxed.duals, task, work)
            return program.add(cuts, point) > 0 or (persists and task.work >= end)
        return added > 0

    def _round_off(self, point: Floats, task: Task) -> None:
        """Color the vertices in the order of their values. A chordal set that fits gets its colors."""
        kept = np.flatnonzero(point > 0.5 + _WHOLE)
        part, colors = self.problem.on(kept), np.full(self.graph.n, UNCOLORED)
        peeled, labels = peel_and_label(part.graph.start, part.graph.adjacent, part.color_counts())
        task.spend(100 + self.graph.edge_count / 20)
        rest = np.argsort(-point, kind="stable")
        color_in_order(self.problem, np.concatenate([kept[labels >= 0], kept[peeled[::-1]], rest]), colors)
        task.offer(colors)

    def _branch(self, node: Node, relaxed: Relaxed, bound: RankBound, task: Task) -> list[Node]:
        if self.settings.uses("reduced costs"):
            node = _fixed_by_reduced_costs(node, bound, task)
        point = relaxed.point
        candidates = np.flatnonzero(node.undecided & ~node.required & (point < 1 - _WHOLE))
        if not len(candidates):
            # Only the colorability of the point is in doubt, or the last digits of its bound.
            return [Backtracking.begin(node)]
        vertex = int(candidates[np.argmax(self._pseudocosts.scores(point)[candidates])])
        before = after = candidates[:0]
        if self.settings.uses("dominance"):
            before, after = comparable(self.problem, node, vertex)
            task.spend(self.graph.edge_count / 40)
        children = [node.require(vertex), node.drop(vertex)]
        children[0].required[before], children[1].undecided[after] = True, False
        for child, side in zip(children, (KEPT, DROPPED), strict=True):
            child.state = Branched(Pseudocosts.note(vertex, side, point, relaxed.objective))
        task.branch(node, steps.keep(vertex, before, after), children)
        return children[::-1] if point[vertex] > 0.5 else children


def _fixed_by_reduced_costs(node: Node, bound: RankBound, task: Task) -> Node:
    """Decide each vertex whose other choice would take the bound below the target."""
    slack, free = bound.total - bound.scale * task.target, node.undecided & ~node.required
    required, dropped = free & (bound.gains > slack), free & (-bound.gains > slack)
    if not (required | dropped).any():
        return node
    child = replace(node, required=node.required | required, undecided=node.undecided & ~dropped)
    task.adopt([child])
    if task.certify:
        step = steps.fix(bound.step(), np.flatnonzero(required), np.flatnonzero(dropped))
        task.record(node, [*bound.sets.derivations(), step, steps.Hole(child.id)])
    return child
