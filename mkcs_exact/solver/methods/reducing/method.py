"""Each node is reduced by the rules of presolve, split, and searched on bitsets once that is quick."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from mkcs_exact.algorithms.bits.rows import pack, unpack
from mkcs_exact.algorithms.heuristics.peeling import peel_and_label
from mkcs_exact.algorithms.stable.search import StableSearch
from mkcs_exact.model.graph import MAX_TOTAL_WEIGHT, Graph, Ints
from mkcs_exact.model.node import Arrays, Node, NodeState
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof import steps
from mkcs_exact.proof.steps import Hole, Step
from mkcs_exact.solver.methods.reducing.doubling import Double, ties_of
from mkcs_exact.solver.methods.reducing.state import Remainder
from mkcs_exact.solver.presolve.draft import CHANGED, STEPS, Draft, Rewritten, check_room, on_a_draft, outcome
from mkcs_exact.solver.presolve.plan import group_by
from mkcs_exact.solver.presolve.queues import enqueue_all
from mkcs_exact.solver.presolve.stable import log
from mkcs_exact.solver.presolve.stable.shrinking import advance
from mkcs_exact.solver.search.method import Method, PieceView
from mkcs_exact.solver.search.task import Settings, Task

RULES = ("rewriting", "splitting", "bitsets")

# In a denser graph the rules find too little, and a larger one is out of reach.
_MOST_MEAN_DEGREE, _MOST_DENSITY, _MOST_VERTICES = 16, 0.04, 2000
# With two colors and fewer ties for each vertex, class branching is quicker.
_LEAST_TIES = 0.05
_NODE_WORK, _STEPS_PER_WORK, _MOST_STEPS = 200, 250, 5_000_000
# What a search on bitsets may take for a node, and for a part, whose tree would multiply that of the rest.
_LEAF_WORK, _PART_WORK, _MOST_PART_VERTICES = 2500, 50_000, 256
# Of a subtree, about this much lies below the child that colors the vertex.
_COLORED_SHARE = 1 / 3
_NOTHING = np.zeros(0, np.int64)


class BranchAndReduce(Method):
    name = "reducing"
    # The largest graph that is tried on bitsets. It follows their success.
    _leaf_size = 128.0

    @staticmethod
    def fits(problem: Problem, settings: Settings) -> bool:
        graph, k = problem.graph, problem.k
        most_degree = min(_MOST_MEAN_DEGREE, _MOST_DENSITY * k * graph.n)
        is_sparse = k * graph.n <= _MOST_VERTICES and 2 * graph.edge_count <= most_degree * graph.n
        if not is_sparse or k > 2 or k * graph.total_weight > MAX_TOTAL_WEIGHT:
            return False
        return k == 1 or len(ties_of(graph)) >= _LEAST_TIES * graph.n

    @staticmethod
    def setup_work(problem: Problem) -> float:
        return _LEAF_WORK

    @classmethod
    def trial_work(cls, problem: Problem) -> float:
        return 10 * _LEAF_WORK

    @classmethod
    def work_left(cls, view: PieceView) -> float:
        states = [node.state for node in view.nodes_of(cls.name)]
        left = sum(state.portion if isinstance(state, Remainder) else 1 for state in states)
        return view.work_of(cls.name) * left / (1 - left) if left < 1 - 1e-9 else math.inf

    @staticmethod
    def restore(arrays: Arrays) -> NodeState:
        return Remainder.from_arrays(arrays) if arrays else NodeState()

    @staticmethod
    def warm_up() -> None:
        edge = Graph.from_edges(2, [(0, 1)])
        peel_and_label(edge.start, edge.adjacent, np.zeros(2, np.int64))
        Remainder.of(edge).after(outcome(on_a_draft(edge, _rewrite)), _NOTHING, _NOTHING).lead_back(_NOTHING)
        _heaviest_set(edge, 1, _LEAF_WORK)

    @cached_property
    def _double(self) -> Double:
        return Double(self.problem)

    def expand(self, node: Node, task: Task) -> list[Node]:
        state, lines = node.state, list[Step | Hole]()
        if not isinstance(state, Remainder) and self.problem.k == 2:
            state, lines = Remainder.of(self._double.graph, self._double.gain), [*self._double.proof()]
        elif not isinstance(state, Remainder):
            state = Remainder.of(self.graph)
        draft = on_a_draft(state.graph, _rewrite if self.settings.uses("rewriting") else lambda _: None)
        task.spend(_NODE_WORK + draft.counts[STEPS] / _STEPS_PER_WORK)
        rest = self._split(state, outcome(draft), task, lines)
        graph = rest.graph
        if self._is_settled(rest, task):
            task.record(node, lines + _search_steps(graph))
            return []
        vertex = int(graph.degrees.argmax())
        colored = rest.without(graph.neighbors(vertex), _COLORED_SHARE)
        children = [node.with_state(colored), node.with_state(rest.without(vertex, 1 - _COLORED_SHARE))]
        task.adopt(children)
        task.record(node, [*lines, steps.color(vertex), *(Hole(child.id) for child in children)])
        # Each comes first as often as its share says, so that the closed portion is a fair sample.
        return children[::-1] if graph.edge_count % 3 == 0 else children

    def _split(
        self, state: Remainder, rewritten: Rewritten, task: Task, lines: list[Step | Hole]
    ) -> Remainder:
        """Solve the components beside the largest, as far as that is quick, and add the steps to `lines`."""
        graph, solved = rewritten.graph, list[tuple[Ints, Ints]]()
        labels = peel_and_label(graph.start, graph.adjacent, np.zeros(graph.n, np.int64))[1]
        is_left = np.ones(graph.n, dtype=bool)
        falls_apart = labels.any() and self.settings.uses("splitting")
        for part in sorted(group_by(labels), key=len)[:-1] if falls_apart else ():
            if len(part) > _MOST_PART_VERTICES or task.stop():
                break
            best, is_proved, work = _heaviest_set(graph.subgraph(part), 1, _PART_WORK)
            task.spend(work)
            if best is None or not is_proved:
                break
            solved.append((part, part[best]))
            is_left[part] = False
        task.stats["parts_split_off"] += len(solved)
        if task.certify:
            bounds = [(int(graph.weights[chosen].sum()), part) for part, chosen in solved]
            lines.append(steps.reduce(log.moves(rewritten.log), bounds))
            lines += [step for part, _ in solved for step in _search_steps(graph.subgraph(part))]
        chosen = np.concatenate([_NOTHING, *(chosen for _, chosen in solved)])
        return state.after(rewritten, np.flatnonzero(is_left), chosen)

    def _is_settled(self, rest: Remainder, task: Task) -> bool:
        """Whether no stable set of the node beats the incumbent, once the best one has been offered."""
        graph, needed = rest.graph, task.target - rest.gain
        if not graph.edge_count:
            best, is_proved = np.arange(graph.n) if graph.total_weight >= needed else None, True
        elif graph.n <= self._leaf_size and self.settings.uses("bitsets"):
            best, is_proved, work = _heaviest_set(graph, needed, _LEAF_WORK)
            task.spend(work)
            self._leaf_size = self._leaf_size + 1 if is_proved else min(self._leaf_size, graph.n + 8) - 3
        else:
            best, is_proved = None, False
            self._leaf_size += 0.1
        if best is not None:
            colors = rest.lead_back(best)
            task.offer(colors if self.problem.k == 1 else self._double.colors(colors))
        return is_proved


def _rewrite(draft: Draft) -> None:
    enqueue_all(draft, CHANGED)
    advance(draft, 0, _MOST_STEPS)
    check_room(draft)


def _heaviest_set(graph: Graph, least: int, most_work: int) -> tuple[Ints | None, bool, int]:
    """The heaviest stable set found that weighs `least` or more, whether none is heavier, and the work."""
    search = StableSearch.start(pack(graph.matrix()), graph.weights, np.ones(graph.n, dtype=bool), least)
    best, work = None, 0
    while work < most_work and not search.finished:
        found, spent = search.advance(most_work - work, most=1)
        work += spent
        for members in unpack(found, graph.n):
            best = np.flatnonzero(members)
            search.threshold = int(graph.weights[best].sum()) + 1
    return best, search.finished, work


def _search_steps(graph: Graph) -> list[Step | Hole]:
    """Whatever the search finds becomes the incumbent, so the final target leaves no set to list."""
    return [steps.classes(1, graph.weights), steps.end()] if graph.edge_count else [steps.ranks(1, [])]
