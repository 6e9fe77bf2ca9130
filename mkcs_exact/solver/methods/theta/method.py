"""Vertex-color branching on the block θ³ bound, with CP-SAT for small nodes."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from mkcs_exact.algorithms.bits.rows import pack
from mkcs_exact.algorithms.heuristics.episodes import Episodes
from mkcs_exact.algorithms.heuristics.greedy import color_in_order
from mkcs_exact.algorithms.symmetry.groups import orbits
from mkcs_exact.model.graph import UNCOLORED, Floats
from mkcs_exact.model.node import Arrays, Node, NodeState
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.proof import steps
from mkcs_exact.solver.methods.backtracking.method import Backtracking, PausedSearch
from mkcs_exact.solver.methods.classes.ladder import stable_set_bound_is_known
from mkcs_exact.solver.methods.classes.symmetry import automorphisms
from mkcs_exact.solver.methods.theta.branching import branch, drop_orbit, usage_table
from mkcs_exact.solver.methods.theta.heaviest import can_gain
from mkcs_exact.solver.methods.theta.leaves import Leaves, is_small
from mkcs_exact.solver.methods.theta.state import Relaxation, restore
from mkcs_exact.solver.search.method import Method, PieceView
from mkcs_exact.solver.search.task import Settings, Task
from mkcs_exact.support.blas import one_blas_thread

# The solvers load on first use: most runs end before this method has a turn.
if TYPE_CHECKING:
    from mkcs_exact.algorithms.sdp.blocks import BlockSolve
    from mkcs_exact.algorithms.sdp.exact import Blocks

_MOST_VERTICES = 2000
# Over all blocks, so that the matrices of a node fit in memory.
_MOST_ENTRIES = 12_000_000
_ROOT_ITERATIONS, _NODE_ITERATIONS = 5000, 400
_IMPORT_WORK = 150_000
# The root's bound is within about 1% of θ³ after so many iterations.
_TRIAL_ITERATIONS = 60
RULES = ("heaviest", "orbits")


class ThetaBranching(Method):
    name = "theta3"
    handles = Constraint.ALLOWED | Constraint.REQUIRED

    def __init__(self, problem: Problem, settings: Settings, pools: Arrays) -> None:
        super().__init__(problem, settings, pools)
        self._matrix = problem.graph.matrix()
        self._rows = pack(self._matrix)
        self._leaves = Leaves(problem, settings.seed)
        self._episodes = Episodes(problem, settings.seed)
        # The state of the node that paused last, and its solver, which knows more than the state can hold.
        self._paused: tuple[NodeState, BlockSolve] | None = None

    @staticmethod
    def fits(problem: Problem, settings: Settings) -> bool:
        return problem.graph.n <= _MOST_VERTICES

    @staticmethod
    def setup_work(problem: Problem) -> float:
        return _IMPORT_WORK + problem.graph.n**2 / 4

    @classmethod
    def trial_work(cls, problem: Problem) -> float:
        n = problem.graph.n
        return _IMPORT_WORK + _TRIAL_ITERATIONS * (200 + n**2 / 30 + n**3 / 30_000)

    @classmethod
    def can_help(cls, view: PieceView) -> bool:
        # Its nodes cost a thousand times those of the others, so it branches only while it leads.
        is_behind = view.forecast_of(cls.name) is not None and view.is_led_by_another(cls.name)
        return not (is_behind or stable_set_bound_is_known(view))

    @staticmethod
    def restore(arrays: Arrays) -> NodeState:
        return Backtracking.restore(arrays) if "path" in arrays else restore(arrays)

    @staticmethod
    def warm_up() -> None:
        edge, ones = ~np.eye(2, dtype=bool), np.ones(2, dtype=np.int64)
        can_gain(pack(edge), ones, [(np.arange(2), 1)], 2)
        orbits(automorphisms(edge, ones, ones > 0))

    def expand(self, node: Node, task: Task) -> list[Node]:
        if isinstance(node.state, PausedSearch):
            return Backtracking(self.problem, self.settings, self.pools).expand(node, task)
        blocks = node.blocks(self.problem)
        colorable = np.zeros(self.graph.n, dtype=bool)
        for vertices, _ in blocks:
            colorable[vertices] = True
        if not colorable.any() or (node.required & node.undecided & ~colorable).any():
            task.offer(node.colors)
            task.tighten(node, self.problem.value(node.colors), lambda: [steps.search()])
            return []
        state = node.state if isinstance(node.state, Relaxation) else Relaxation()
        ceiling = self.graph.value(node.colors) + int(self.graph.weights[colorable].sum())
        if not state.iterations and not node.undecided.all():
            choices = sum(len(vertices) * multiplicity for vertices, multiplicity in blocks)
            is_leaf = self.settings.leaves and is_small(self.problem, choices, ceiling - task.target)
            # CP-SAT and the rules have no proof step, but backtracking has.
            if task.certify and is_leaf:
                return [Backtracking.begin(node)]
            if not task.certify and self._is_out_of_reach(node, blocks, task):
                return []
            if is_leaf and self._leaves.finish(node, task):
                return []
        if sum(len(vertices) ** 2 for vertices, _ in blocks) > _MOST_ENTRIES:
            values = [np.full(len(vertices), 0.5 / multiplicity) for vertices, multiplicity in blocks]
            table = usage_table(self.graph.n, blocks, values)
            return branch(self.problem, self._matrix, node, blocks, table, task)
        return self._relax_and_branch(node, state, blocks, ceiling, task)

    def _is_out_of_reach(self, node: Node, blocks: Blocks, task: Task) -> bool:
        if not self.settings.uses("heaviest"):
            return False
        needed = task.target - self.graph.value(node.colors)
        can_reach, work = can_gain(self._rows, self.graph.weights, blocks, needed)
        task.spend(work)
        return not can_reach

    def _relax_and_branch(
        self, node: Node, state: Relaxation, blocks: Blocks, ceiling: int, task: Task
    ) -> list[Node]:
        def stop() -> bool:
            return task.stop() or node.bound < task.target

        solve = self._solve_for(node, state, blocks)
        gain, is_root = self.graph.value(node.colors), bool(node.undecided.all())
        allowed = max(1, (_ROOT_ITERATIONS if is_root else _NODE_ITERATIONS) - state.iterations)
        with one_blas_thread(*solve.libraries):
            # The root's bound is reported, so it is worth lowering even if it cannot prune.
            result = solve.advance(task.remaining, allowed, task.target - gain, is_root, stop)
        task.spend(result.work)
        task.stats["sdp_solves"] += state.iterations == 0
        task.stats["sdp_iterations"] += result.iterations
        task.tighten(node, gain + result.whole, lambda: [steps.theta(result.scale, result.factors)])
        self._leaves.note_relaxation(result.work, result.finished and gain + result.whole >= ceiling)
        if node.bound < task.target:
            return []
        if not result.iterations:
            return [node]
        if not result.finished and result.iterations < allowed:
            node.state = Relaxation(result.warm, state.iterations + result.iterations)
            self._paused = node.state, solve
            return [node]
        if is_root:
            # The turn ends, so that `can_help` is asked before the first child.
            task.forecast, task.budget = node.bound, 0
        table = usage_table(self.graph.n, blocks, result.values)
        if self.settings.heuristics:
            self._round(node, table, task)
        children = branch(self.problem, self._matrix, node, blocks, table, task)
        for child in children:
            child.state = Relaxation(result.warm)
            if self.settings.uses("orbits") and not task.certify and (child.colors == node.colors).all():
                drop_orbit(self._matrix, self.graph.weights, node, blocks, child, task)
        return children

    def _solve_for(self, node: Node, state: Relaxation, blocks: Blocks) -> BlockSolve:
        from mkcs_exact.algorithms.sdp.blocks import BlockSolve

        paused, self._paused = self._paused, None
        if paused is not None and paused[0] is state:
            return paused[1]
        warm = state.warm
        if warm is not None:
            # A color that has just been opened starts from the fresh block, which was the last.
            warm = warm.of_blocks([min(block, len(warm.vertices) - 1) for block in range(len(blocks))])
        return BlockSolve(self._matrix, self.graph.weights, blocks, self.settings.sdp_solver, warm)

    def _round(self, node: Node, table: Floats, task: Task) -> None:
        """Color the vertices in the order of their use, and start a tabu search there."""
        colors = node.colors.copy()
        color_in_order(self.problem, np.argsort(-table.sum(axis=0), kind="stable"), colors)
        work = 20 * self.graph.n
        task.offer(self._episodes.improve(colors, work) if UNCOLORED in colors else colors)
        task.spend(work)
