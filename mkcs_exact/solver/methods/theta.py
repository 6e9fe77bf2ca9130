"""Vertex-color branching on the block θ³ bound, with CP-SAT for small nodes."""

from __future__ import annotations

import importlib
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from mkcs_exact.algorithms.heuristics.episodes import Episodes
from mkcs_exact.algorithms.heuristics.greedy import color_in_order
from mkcs_exact.model.graph import UNCOLORED, Floats, Ints
from mkcs_exact.model.node import NO_STATE, Arrays, Node, NodeState
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.proof import steps
from mkcs_exact.solver.methods.classes.ladder import stable_set_bound_is_known
from mkcs_exact.solver.methods.cpsat.method import settle
from mkcs_exact.solver.search.method import Method, Standing
from mkcs_exact.solver.search.task import SECOND, Settings, Task
from mkcs_exact.support.blas import one_blas_thread

# SciPy loads on first use: most runs end before this method has a turn.
if TYPE_CHECKING:
    from mkcs_exact.algorithms.sdp.blocks import BlockBound, BlockWarmStart
    from mkcs_exact.algorithms.sdp.exact import Blocks

_MOST_VERTICES = 2000
# Over all blocks, so that the matrices of a node fit in memory.
_MOST_ENTRIES = 12_000_000
_ROOT_ITERATIONS, _NODE_ITERATIONS = 2000, 400
_LEAF_CHOICES = 150
_LEFT_OUT = 0.9
_LEAF_WORK = SECOND // 2
_BY_BLOCK = ("vertices", "primal", "dual")


@dataclass(frozen=True, eq=False)
class Relaxation(NodeState):
    """The solution of the parent's relaxation, or of the node's own after so many `iterations`."""

    warm: BlockWarmStart | None = None
    iterations: int = 0

    def arrays(self) -> Arrays:
        if self.warm is None:
            return {}
        arrays: Arrays = {"prices": self.warm.prices, "iterations": np.array(self.iterations)}
        for block, vertices in enumerate(self.warm.vertices):
            arrays[f"vertices{block}"] = vertices
            arrays |= {f"primal{block}": self.warm.primals[block], f"dual{block}": self.warm.duals[block]}
        return arrays


class ThetaBranching(Method):
    name = "theta3"
    handles = Constraint.ALLOWED | Constraint.REQUIRED

    def __init__(self, problem: Problem, settings: Settings, pools: Arrays) -> None:
        super().__init__(problem, settings, pools)
        self._matrix = problem.graph.matrix()
        # Each brings its own BLAS, which must be loaded before its threads can be limited.
        importlib.import_module("mkcs_exact.algorithms.sdp.blocks")
        if settings.sdp_solver == "scs":
            importlib.import_module("scs")
        self._episodes = Episodes(problem, settings.seed)

    @staticmethod
    def fits(problem: Problem, settings: Settings) -> bool:
        return problem.graph.n <= _MOST_VERTICES

    @staticmethod
    def setup_work(problem: Problem) -> float:
        n = problem.graph.n
        return 150_000 + 2 * n**2 + n**3 / 500

    @classmethod
    def share(cls, standing: Standing, earned: float, proof_in_sight: bool) -> float:
        # Its nodes cost a thousand times those of the others, and it cannot better the stable-set bound.
        share = 0.2 * earned
        if stable_set_bound_is_known(standing) or standing.work_of(cls.name) >= 2 * cls.setup_work(
            standing.problem
        ):
            return share
        return max(share, 0.02 if proof_in_sight else 0.05 if standing.nearly_colorable else 1)

    @staticmethod
    def restore(arrays: Arrays) -> NodeState:
        from mkcs_exact.algorithms.sdp.blocks import BlockWarmStart

        blocks = range(sum(name.startswith("vertices") for name in arrays))
        if not blocks:
            return NO_STATE
        vertices, primals, duals = ([arrays[f"{name}{block}"] for block in blocks] for name in _BY_BLOCK)
        warm = BlockWarmStart(vertices, primals, duals, arrays["prices"])
        return Relaxation(warm, int(arrays.get("iterations", 0)))

    def expand(self, node: Node, task: Task) -> list[Node]:
        with one_blas_thread("scipy.linalg", *["scs"] * (self.settings.sdp_solver == "scs")):
            return self._expand(node, task)

    def _expand(self, node: Node, task: Task) -> list[Node]:
        problem = self.problem
        blocks = node.blocks(problem)
        choices = sum(len(vertices) * multiplicity for vertices, multiplicity in blocks)
        stranded = node.required & node.undecided
        for vertices, _ in blocks:
            stranded[vertices] = False
        if choices == 0 or stranded.any():
            task.offer(node.colors)
            task.tighten(node, problem.value(node.colors), lambda: [steps.search()])
            return []
        state = node.state if isinstance(node.state, Relaxation) else Relaxation()
        is_root = bool(node.undecided.all())
        is_leaf = self.settings.leaves and not task.certify and choices <= _LEAF_CHOICES and not is_root
        if is_leaf and not state.iterations and settle(problem, node, task, _LEAF_WORK, self.settings.seed):
            return []
        if sum(len(vertices) ** 2 for vertices, _ in blocks) > _MOST_ENTRIES:
            return self._branch(
                node, task, blocks, [np.full(len(vertices), 0.5) for vertices, _ in blocks], NO_STATE
            )

        result, iterations = self._relax(node, state, task, blocks, is_root)
        if node.bound < task.target:
            return []
        # The root's bound is reported, so it is worth improving even if it cannot prune.
        finished = result.finished and not (is_root and not state.iterations)
        if not finished and iterations < (_ROOT_ITERATIONS if is_root else _NODE_ITERATIONS):
            node.state = Relaxation(result.warm, iterations)
            return [node]
        if self.settings.heuristics:
            self._round(node, task, blocks, result.values)
        return self._branch(node, task, blocks, result.values, Relaxation(result.warm))

    def _relax(
        self, node: Node, state: Relaxation, task: Task, blocks: Blocks, is_root: bool
    ) -> tuple[BlockBound, int]:
        from mkcs_exact.algorithms.sdp.blocks import solve_blocks

        graph, solver = self.graph, self.settings.sdp_solver
        gain = graph.value(node.colors)
        warm, done = state.warm, state.iterations
        sizes = np.array([len(vertices) for vertices, _ in blocks], dtype=np.float64)
        iteration_work = float(100 + (sizes**2 / 24 + sizes**3 / 20_000).sum()) * (
            2.5 if solver == "scs" else 1
        )
        result = solve_blocks(
            self._matrix,
            graph.weights,
            blocks,
            solver=solver,
            warm=warm,
            # A color that has just been opened starts from the fresh block, which was the last.
            parents=[min(block, len(warm.vertices) - 1) for block in range(len(blocks))] if warm else None,
            target=None if is_root and done else task.target - gain,
            max_iterations=max(30, min(done, 100), int(task.remaining / iteration_work)),
            stop=lambda: task.stop() or node.bound < task.target,
        )
        task.spend((10 + result.iterations) * iteration_work)
        task.stats["sdp_solves"] += done == 0
        task.stats["sdp_iterations"] += result.iterations
        task.tighten(
            node, gain + math.floor(result.bound), lambda: [steps.theta(result.scale, result.factors)]
        )
        return result, done + max(1, result.iterations)

    def _round(self, node: Node, task: Task, blocks: Blocks, values: list[Floats]) -> None:
        """Color the vertices in the order of their values, and start a tabu search there."""
        graph = self.graph
        colors = node.colors.copy()
        order = np.argsort(-self._table(blocks, values).sum(axis=0), kind="stable")
        color_in_order(self.problem, order, colors)
        work = 20 * graph.n
        task.offer(self._episodes.improve(colors, work) if UNCOLORED in colors else colors)
        task.spend(work)

    def _table(self, blocks: Blocks, values: list[Floats]) -> Floats:
        table = np.zeros((len(blocks), self.graph.n))
        for row, (vertices, _), value in zip(table, blocks, values, strict=True):
            row[vertices] = np.clip(np.nan_to_num(value), 1e-6, 1)
        return table

    def _branch(
        self, node: Node, task: Task, blocks: Blocks, values: list[Floats], state: NodeState
    ) -> list[Node]:
        """Branch where the relaxation uses a vertex most without settling its color."""
        graph = self.graph
        table = self._table(blocks, values)
        use = table.sum(axis=0)
        multiplicities: Ints = np.array([multiplicity for _, multiplicity in blocks])
        settled = (table / multiplicities[:, None]).max(axis=0)
        conflicts = 1 + self._matrix @ use
        scores = use * (1.01 - settled) * graph.weights * conflicts
        # The relaxation knows nothing of required vertices, so those that it leaves out come first.
        left_out = node.required & node.undecided & (use < _LEFT_OUT)
        vertex = int(np.argmax(left_out * (1 - use) if left_out.any() else scores))
        children = node.color_children(self.problem, vertex)
        task.branch(node, steps.color(vertex), children)

        def promise(child: Node) -> float:
            color = child.colors[vertex]
            return float(1 - use[vertex] if color == UNCOLORED else table[color - node.closed, vertex])

        for child in children:
            child.state = state
        return sorted(children, key=promise)
