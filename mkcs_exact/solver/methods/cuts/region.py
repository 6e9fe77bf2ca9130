"""A part of the graph with a SAT solver of its own, which is asked whether conditions can all be met."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mkcs_exact.algorithms.ranks.sets import RankSets
from mkcs_exact.algorithms.sat.formula import Formula
from mkcs_exact.model.graph import UNCOLORED, Floats, Ints
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof import steps
from mkcs_exact.solver.methods.cuts.conditions import Conditions, Core

# Beyond a clique, color symmetry is broken along this many vertices.
_ORDERED_VERTICES = 30
_REMEMBERED_MODELS = 4
_CALL_WORK = 60

# A cut by the lemma of its core, or any set by its rank and its ascending members.
Name = int | tuple[int, tuple[int, ...]]


class Region:
    """`grown` are its vertices, from the inside out. `cores` are as for the conditions."""

    def __init__(
        self, problem: Problem, grown: Ints, cores: dict[int, Core], with_proof: bool = False
    ) -> None:
        self.grown, self.vertices = grown, np.sort(grown)
        self._k, self._cores = problem.k, cores
        self._part = problem.on(self.vertices)
        self._formula = Formula(self._part, with_proof)
        self._precedence, self._outside = 0, grown[:0]
        self.reorder(grown)
        self._selectors: dict[Name, int] = {}
        self._models: deque[Ints] = deque(maxlen=_REMEMBERED_MODELS)
        self._other_work, self._charged = 5 * _CALL_WORK, 0
        self.size = self._formula.takes.size
        # For each level of questions: how often one was too hard, and the round before which none is asked.
        self.failures, self.rests_until = Counter[int](), Counter[int]()
        self.work_in_vain = 0

    def reorder(self, line: Ints) -> None:
        """Break color symmetry along the beginning of `line`. What was learned under the old order goes."""
        if self._precedence:
            self._formula.state(np.array([-self._precedence]))
        line = line[: self._k + _ORDERED_VERTICES]
        clique = self._first_clique(line) if self._part.colors_are_interchangeable else []
        self.order, self.pinned = np.concatenate([line[clique], np.delete(line, clique)]), len(clique)
        self._precedence = 0

    def _first_clique(self, line: Ints) -> list[int]:
        """The places of a clique of k vertices at most, which are taken as they come."""
        graph, clique, shared = self._part.graph, list[int](), np.zeros(len(self.vertices), np.int64)
        for place, vertex in enumerate(self._local(line).tolist()):
            if shared[vertex] == len(clique) < self._k:
                clique.append(place)
                shared[graph.neighbors(vertex)] += 1
        return clique

    def confine(self, support: Ints) -> None:
        """The next conditions are on these vertices, so the others may as well be dropped."""
        self._outside = np.delete(self._formula.drops, self._local(support))
        self._other_work += _CALL_WORK

    def take_work(self) -> int:
        """The work since the last call."""
        before, self._charged = self._charged, self._other_work + self._formula.solver.work
        return self._charged - before

    def remembers(self, conditions: Conditions, asked: Ints) -> bool:
        """Whether one of its last colorings meets the conditions."""
        kept, dropped, sets, _ = conditions.spelled_out(asked)
        self._other_work += _CALL_WORK + len(sets.members) // 50
        for colors in self._models:
            has_color = np.zeros(conditions.n, dtype=np.int64)
            has_color[self.vertices] = colors != UNCOLORED
            if (
                has_color[kept].all()
                and not has_color[dropped].any()
                and (sets.sums(has_color) == sets.ranks).all()
            ):
                return True
        return False

    def literals(self, conditions: Conditions, asked: Ints) -> dict[int, int]:
        """The assumption for each condition, mapped to it."""
        on_vertex, literals = asked < conditions.n, np.empty(len(asked), np.int64)
        vertices = asked[on_vertex]
        literals[on_vertex] = self._drops(vertices) * (1 - 2 * conditions.keeps[vertices])
        literals[~on_vertex] = self._tight(conditions.sets.select(asked[~on_vertex] - conditions.n))
        self._other_work += _CALL_WORK + len(asked) // 2
        return dict(zip(literals.tolist(), asked.tolist(), strict=True))

    def ask(self, literals: list[int], work: float, stop: Callable[[], bool]) -> bool | None:
        solver = self._formula.solver
        if not self._precedence:
            self._precedence = int(solver.new_guards(1)[0])
            self._formula.break_symmetry(self._local(self.order), self._precedence, pinned=self.pinned)
        self._other_work += _CALL_WORK + len(literals) // 8
        return solver.solve(work, stop, np.concatenate([self._outside, [self._precedence, *literals]]))

    def influence(self) -> Floats:
        """For each of `vertices`, how much it and its neighbors have been in conflicts of late, up to 1."""
        graph, own = self._part.graph, self._formula.solver.activities()[self._formula.takes].sum(axis=1)
        own = np.sqrt(own / (own.max() or 1))
        total = own + np.diff(np.concatenate([[0], own[graph.adjacent].cumsum()])[graph.start])
        self._other_work += _CALL_WORK + graph.edge_count // 50
        return total / (total.max() or 1)

    def failed(self) -> set[int]:
        """After a no: assumptions that fail together."""
        return set(self._formula.solver.failed_assumptions().tolist())

    def coloring(self) -> Ints:
        """After a yes: the colors of `vertices`."""
        self._models.appendleft(self._formula.colors())
        return self._models[0]

    def refutation(self, core: Core, lemma: int, work: float, stop: Callable[[], bool]) -> steps.Step | None:
        """The step that derives the core's cut, if `work` finds it. The region must be new, and log."""
        solver, order = self._formula.solver, self._local(self.order)
        self._formula.break_symmetry(order, pinned=self.pinned)
        literals = self._literals_of(core)
        self._formula.state(literals)
        if solver.solve(work, stop) is not False:
            return None
        tight = [place for place, selector in enumerate(self._selectors.values()) if selector in literals]
        step = steps.core(
            lemma, list(self._selectors), tight, core.kept, core.dropped, order, solver.lemmas()
        )
        return step | {"pinned": self.pinned}

    def _literals_of(self, core: Core) -> Ints:
        return np.concatenate([-self._drops(core.kept), self._drops(core.dropped), self._tight(core.sets)])

    def _tight(self, sets: RankSets) -> Ints:
        """For each set, a variable that implies what clauses can say of its being tight."""
        formula, selectors, plain = self._formula, np.empty(len(sets), np.int64), []
        for place, (lemma, (rank, members)) in enumerate(
            zip(sets.lemmas.tolist(), sets.listed(), strict=True)
        ):
            name: Name = lemma if lemma in self._cores else (rank, tuple(sorted(members)))
            if name not in self._selectors:
                parts = self._literals_of(self._cores[lemma]) if lemma in self._cores else None
                selector = formula.solver.new_guards(1)
                self._selectors[name] = int(selector[0])
                if parts is None:
                    plain.append(place)
                else:
                    formula.all_but_one(parts, np.array([0, len(parts)]), selector)
                    self._other_work += _CALL_WORK
            selectors[place] = self._selectors[name]
        if plain:
            self._spell_out(sets.select(np.array(plain)), selectors[plain])
        return selectors

    def _spell_out(self, sets: RankSets, selectors: Ints) -> None:
        """A clique's rank is its number of colors, so a tight one uses them all."""
        sets = replace(sets, members=self._local(sets.members))
        cliques, lacking_one = (
            np.flatnonzero(sets.are_cliques(self._k)),
            np.flatnonzero(sets.ranks == sets.sizes - 1),
        )
        self._formula.use_every_color(sets.select(cliques), selectors[cliques])
        sets = sets.select(lacking_one)
        self._formula.all_but_one(-self._formula.drops[sets.members], sets.ends, selectors[lacking_one])
        self._other_work += 2 * _CALL_WORK + 2 * len(selectors)

    def _drops(self, vertices: Ints) -> Ints:
        return self._formula.drops[self._local(vertices)]

    def _local(self, vertices: Ints) -> Ints:
        return np.searchsorted(self.vertices, vertices)
