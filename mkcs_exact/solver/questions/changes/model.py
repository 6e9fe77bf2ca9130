"""The fewest changes as a CP-SAT model, with variables only near the vertices that have a choice."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from mkcs_exact.model.graph import UNCOLORED, Ints, Mask
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.methods.cpsat.method import watch
from mkcs_exact.solver.methods.cpsat.model import Stopped

_NO_VARIABLE = -1


class ChangeModel:
    """Vertex v takes one of its `choices`, or is away. Each vertex that is not `free` has one at most.

    The choices of those others do not clash. Taking the color c saves `stays[v, c]` changes. A vertex that
    is away loses its weight, unless it is `loose`: then it is taken to find a color somewhere.
    """

    def __init__(
        self, problem: Problem, stays: Ints, choices: Mask, free: Mask, loose: Mask, stop: Callable[[], bool]
    ) -> None:
        from ortools.sat.python import cp_model

        self._problem, self._choices, self._loose, self._stop = problem, choices, loose, stop
        self._model: Any = cp_model.CpModel()
        # The others have nothing to make way for.
        involved = free | (problem.capacity is not None)
        involved[problem.graph.neighbors_of(np.flatnonzero(free))[0]] = True
        self._takes = np.full(choices.shape, _NO_VARIABLE, dtype=np.int32)
        self._away = np.full(problem.graph.n, _NO_VARIABLE)
        self.saved_at_most = int(stays[choices].sum())
        for vertex in np.flatnonzero(involved).tolist():
            self._add_vertex(vertex, stays[vertex])
        for vertex in np.flatnonzero(free).tolist():
            self._add_neighbors(vertex, free)
        if (capacity := problem.capacity) is not None:
            for column, limit in zip(self._takes.T, capacity.limits.tolist(), strict=True):
                self._add_sum(column, capacity.sizes, limit)

    def keep_weight(self, least: int) -> None:
        weights = self._problem.graph.weights
        reachable = (self._away != _NO_VARIABLE) | self._choices.any(axis=1)
        self._add_sum(self._away, weights * ~self._loose, int(weights[reachable].sum()) - least)

    def keep_one_of(self, vertices: Ints) -> None:
        away = self._away[vertices]
        if not self._loose[vertices].any() and (away != _NO_VARIABLE).all():
            self._model.proto.constraints.add().bool_or.literals.extend((-away - 1).tolist())

    def solve(self, below: int, offer: Callable[[Ints], None], settings: dict[str, Any]) -> tuple[int, bool]:
        """Offer colorings that lose ever fewer of `saved_at_most`, and fewer than `below`.

        Return a lower bound on the loss, at most `below`, and whether the search came to its end.
        """
        from ortools.sat.python import cp_model

        coloring, proto = self._coloring, self._model.proto

        class Offer(cp_model.CpSolverSolutionCallback):
            def on_solution_callback(self) -> None:
                offer(coloring(np.array(list(self.response_proto.solution))))

        if not len(proto.objective.vars):
            proto.objective.vars.append(self._new_variable(0))
            proto.objective.coeffs.append(1)
        if below <= 0:
            return below, True
        proto.objective.domain.extend([0, below - 1])
        solver = cp_model.CpSolver()
        for name, value in ({"num_workers": 1, "catch_sigint_signal": False} | settings).items():
            setattr(solver.parameters, name, value)
        status = watch(solver, self._model, Offer(), self._stop)
        if status == cp_model.MODEL_INVALID:
            raise AssertionError(f"CP-SAT refused the model: {solver.solution_info()}")
        if status == cp_model.INFEASIBLE:
            return below, True
        # The bound is read as an integer.
        bound = solver.response_proto.inner_objective_lower_bound
        return min(max(0, bound), below), status == cp_model.OPTIMAL

    def _coloring(self, solution: Ints) -> Ints:
        taken = self._choices & ((self._takes == _NO_VARIABLE) | (solution[self._takes] == 1))
        return np.where(taken.any(axis=1), taken.argmax(axis=1), UNCOLORED)

    def _add_vertex(self, vertex: int, stays: Ints) -> None:
        if self._stop():
            raise Stopped
        required, objective = self._problem.required, self._model.proto.objective
        may_leave = required is None or not required[vertex] or self._loose[vertex]
        away = self._away[vertex] = self._new_variable(int(may_leave))
        colors = np.flatnonzero(self._choices[vertex])
        takes = self._takes[vertex, colors] = [self._new_variable() for _ in colors]
        self._add_exactly_one([away, *takes])
        for color in colors[stays[colors] > 0].tolist():
            changes = away
            if len(colors) > 1:
                self._add_exactly_one([changes := self._new_variable(), int(self._takes[vertex, color])])
            objective.vars.append(changes)
            objective.coeffs.append(int(stays[color]))

    def _add_neighbors(self, vertex: int, free: Mask) -> None:
        """For each of its colors, one constraint that bars all that would clash with it."""
        if self._stop():
            raise Stopped
        graph, separation = self._problem.graph, self._problem.separation
        arcs = np.arange(graph.start[vertex], graph.start[vertex + 1])
        arcs = arcs[~free[graph.adjacent[arcs]] | (graph.adjacent[arcs] > vertex)]
        theirs = self._takes[graph.adjacent[arcs]]
        for color in np.flatnonzero(self._choices[vertex]).tolist():
            if separation is None:
                barred = theirs[:, color]
            else:
                apart = np.abs(separation.positions - separation.positions[color])
                barred = theirs[apart < separation.distances[arcs, None]]
            if len(barred := barred[barred != _NO_VARIABLE]):
                constraint = self._model.proto.constraints.add()
                constraint.enforcement_literal.append(int(self._takes[vertex, color]))
                constraint.bool_and.literals.extend((-barred - 1).tolist())

    def _add_sum(self, variables: Ints, factors: Ints, most: int) -> None:
        counts = (variables != _NO_VARIABLE) & (factors > 0)
        linear = self._model.proto.constraints.add().linear
        linear.vars.extend(variables[counts].tolist())
        linear.coeffs.extend(factors[counts].tolist())
        linear.domain.extend([min(0, most), most])

    def _add_exactly_one(self, literals: Iterable[int]) -> None:
        self._model.proto.constraints.add().exactly_one.literals.extend(literals)

    def _new_variable(self, greatest: int = 1) -> int:
        variables = self._model.proto.variables
        variables.add().domain.extend([0, greatest])
        return len(variables) - 1
