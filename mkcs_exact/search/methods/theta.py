"""Vertex-color branching on the block θ³ bound, with CP-SAT for small nodes."""

from __future__ import annotations

import math

import numpy as np

from mkcs_exact.graph import UNCOLORED, Floats, Ints
from mkcs_exact.heuristics.episodes import Episodes
from mkcs_exact.heuristics.greedy import first_fit
from mkcs_exact.node import Node, Notes
from mkcs_exact.sdp.blocks import BlockBound, Blocks, BlockWarmStart, solve_blocks
from mkcs_exact.search.methods.cpsat import settle
from mkcs_exact.search.one_thread import one_blas_thread
from mkcs_exact.search.task import SECOND, Problem, Task

_MOST_VERTICES = 2000
# Over all blocks, so that the matrices of a node fit in memory.
_MOST_ENTRIES = 12_000_000
_ROOT_ITERATIONS, _NODE_ITERATIONS = 2000, 400
_LEAF_CHOICES = 150
_LEAF_WORK = SECOND // 2


def _to_notes(warm: BlockWarmStart) -> Notes:
    notes: Notes = {"prices": warm.prices}
    for block, (vertices, primal, dual) in enumerate(
        zip(warm.vertices, warm.primals, warm.duals, strict=True)
    ):
        notes |= {f"vertices{block}": vertices, f"primal{block}": primal, f"dual{block}": dual}
    return notes


def _from_notes(notes: Notes) -> BlockWarmStart | None:
    blocks = range(sum(name.startswith("vertices") for name in notes))
    vertices, primals, duals = (
        [notes[f"{name}{b}"] for b in blocks] for name in ("vertices", "primal", "dual")
    )
    return BlockWarmStart(vertices, primals, duals, notes["prices"]) if blocks else None


class ThetaBranching:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._matrix = problem.graph.matrix()
        if problem.sdp_solver == "scs":
            # It brings its own BLAS, which must be loaded before its threads can be limited.
            import scs  # noqa: F401
        self._episodes = Episodes(problem.graph, problem.k, problem.seed)

    @staticmethod
    def suits(problem: Problem) -> bool:
        return problem.graph.n <= _MOST_VERTICES

    def expand(self, node: Node, task: Task) -> list[Node]:
        with one_blas_thread():
            return self._expand(node, task)

    def _expand(self, node: Node, task: Task) -> list[Node]:
        problem, graph = self._problem, self._problem.graph
        blocks = node.blocks(graph, problem.k)
        choices = sum(len(vertices) * multiplicity for vertices, multiplicity in blocks)
        if choices == 0:
            task.offer(node.colors)
            task.tighten(node, graph.value(node.colors), lambda: [{"step": "search"}])
            return []
        is_root = bool(node.undecided.all())
        is_leaf = problem.leaves and not problem.certify and choices <= _LEAF_CHOICES and not is_root
        if is_leaf and "iterations" not in node.notes and settle(problem, node, task, _LEAF_WORK):
            return []
        if sum(len(vertices) ** 2 for vertices, _ in blocks) > _MOST_ENTRIES:
            return self._branch(
                node, task, blocks, [np.full(len(vertices), 0.5) for vertices, _ in blocks], {}
            )

        result, iterations = self._relax(node, task, blocks, is_root)
        if node.bound < task.target:
            return []
        notes = _to_notes(result.warm)
        # The root's bound is reported, so it is worth improving even if it cannot prune.
        finished = result.finished and not (is_root and "iterations" not in node.notes)
        if not finished and iterations < (_ROOT_ITERATIONS if is_root else _NODE_ITERATIONS):
            node.notes = notes | {"iterations": np.array(iterations)}
            return [node]
        if problem.heuristics:
            self._round(node, task, blocks, result.values)
        return self._branch(node, task, blocks, result.values, notes)

    def _relax(self, node: Node, task: Task, blocks: Blocks, is_root: bool) -> tuple[BlockBound, int]:
        graph, solver = self._problem.graph, self._problem.sdp_solver
        gain = graph.value(node.colors)
        warm = _from_notes(node.notes)
        sizes = np.array([len(vertices) for vertices, _ in blocks], dtype=np.float64)
        iteration_work = float(100 + (sizes**2 / 24 + sizes**3 / 20_000).sum()) * (
            2.5 if solver == "scs" else 1
        )
        done = int(node.notes.get("iterations", 0))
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

        def proof() -> list[dict[str, object]]:
            return [{"step": "theta", "scale": result.scale, "factors": [f.tolist() for f in result.factors]}]

        task.tighten(node, gain + math.floor(result.bound), proof)
        return result, done + max(1, result.iterations)

    def _round(self, node: Node, task: Task, blocks: Blocks, values: list[Floats]) -> None:
        """Color the vertices in the order of their values, and start a tabu search there."""
        graph = self._problem.graph
        colors = node.colors.copy()
        order = np.argsort(-self._table(blocks, values).sum(axis=0), kind="stable")
        first_fit(graph.start, graph.adjacent, order, self._problem.k, colors)
        work = 20 * graph.n
        task.offer(self._episodes.improve(colors, work) if UNCOLORED in colors else colors)
        task.spend(work)

    def _table(self, blocks: Blocks, values: list[Floats]) -> Floats:
        table = np.zeros((len(blocks), self._problem.graph.n))
        for row, (vertices, _), value in zip(table, blocks, values, strict=True):
            row[vertices] = np.clip(np.nan_to_num(value), 1e-6, 1)
        return table

    def _branch(
        self, node: Node, task: Task, blocks: Blocks, values: list[Floats], notes: Notes
    ) -> list[Node]:
        """Branch where the relaxation uses a vertex most without settling its color."""
        graph, k = self._problem.graph, self._problem.k
        table = self._table(blocks, values)
        use = table.sum(axis=0)
        multiplicities: Ints = np.array([multiplicity for _, multiplicity in blocks])
        settled = (table / multiplicities[:, None]).max(axis=0)
        conflicts = 1 + self._matrix @ use
        vertex = int(np.argmax(use * (1.01 - settled) * graph.weights * conflicts))
        children = node.color_children(graph, k, vertex)
        task.branch(node, {"step": "color", "vertex": vertex}, children)

        def promise(child: Node) -> float:
            color = child.colors[vertex]
            return float(1 - use[vertex] if color == UNCOLORED else table[color - node.closed, vertex])

        for child in children:
            child.notes = dict(notes)
        return sorted(children, key=promise)
