"""Cuts by clause learning: conditions of the fractional point that no coloring meets together.

Each such core holds a condition that the incumbent fails, so only regions around those are asked.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from mkcs_exact.algorithms.ranks.edge_cover import edge_cover
from mkcs_exact.algorithms.ranks.growth import grow
from mkcs_exact.algorithms.ranks.sets import RankSets
from mkcs_exact.algorithms.sat.coloring import clause_count
from mkcs_exact.model.graph import UNCOLORED, Floats, Ints, Mask
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof.steps import Record
from mkcs_exact.solver.methods.cuts.conditions import LEAST_DUAL, Conditions, Core
from mkcs_exact.solver.methods.cuts.region import Region
from mkcs_exact.solver.search.task import Task

# The most slack of a condition, at each level of asking. At the first, it must also have a dual.
_LEVELS = (0, 0, 0.26, 0.51)
_GROWTH, _DESCENT = 3, 3
_MOST_CLAUSES, _MOST_CLAUSES_IN_ALL = 1_500_000, 5_000_000
_QUESTION_WORK, _TRIES, _REST = 30_000, 3, 2
_MOST_SLACK = 0.97
# Cores of cores are strong on some graphs, and only dear on others. They get one round in so many.
_NESTING, _LARGEST_NESTED = 2, 20


class CoreSeparator:
    def __init__(self, problem: Problem, seed: int) -> None:
        self._problem, n = problem, problem.graph.n
        self._random = np.random.default_rng(seed)
        self._sizes = [min(n, 24 + 2 * problem.k)]
        clauses_per_vertex = clause_count(problem) / n + problem.k**2 / 2
        while self._sizes[-1] < n and _GROWTH * self._sizes[-1] * clauses_per_vertex < _MOST_CLAUSES:
            self._sizes.append(n if 1.5 * _GROWTH * self._sizes[-1] > n else _GROWTH * self._sizes[-1])
        # Building a formula cannot be stopped, and with many colors even the smallest region takes seconds.
        self.is_affordable = self._sizes[0] * clauses_per_vertex < _MOST_CLAUSES
        self._round = self._fruitful_scale = 0
        # How much each vertex has been in cores of late.
        self._activity = problem.graph.degrees / (1 + problem.graph.degrees.max())
        self._cores: dict[int, Core] = {}
        self._forget_regions()

    def separate(
        self, point: Floats, gains: Floats, rows: RankSets, duals: Floats, task: Task, work: float
    ) -> RankSets:
        """Violated cuts, from about `work`. The cheapest questions that find any are the last."""
        self._round += 1
        if self._clauses > _MOST_CLAUSES_IN_ALL:
            self._forget_regions()
        elif len(self._sizes) > 1:
            # A core is easiest to find in a region that just holds it, so the smallest are grown anew.
            self._homes[0].clear()
        sets = RankSets.joined([rows, self._full_cliques])
        duals = np.concatenate([duals, np.zeros(len(self._full_cliques))])
        nests = self._round % _NESTING == 0
        self._conditions = conditions = Conditions(
            self._problem.k, point, gains, sets, duals, self._cores, nests
        )
        self._task, self._end, self._found = task, task.work + work, list[RankSets]()
        self._pull = 0.3 + point
        task.spend(300 + (len(sets.members) + len(point)) / 8)
        fails = ~conditions.met_by(task.incumbent.colors != UNCOLORED)
        # Begin where the last cuts were found, and now and then further down.
        first = max(0, self._fruitful_scale - (self._round % _DESCENT == 0))
        scales = [*range(first, len(self._sizes)), *range(first)]
        exact = [(scale, level) for level in (0, 1) for scale in scales]
        for scale, level in exact + [(scale, level) for scale in scales for level in (2, 3)]:
            is_asked = conditions.slacks <= _LEVELS[level]
            if level == 0:
                is_asked &= conditions.worth > LEAST_DUAL
            if level < 2 or (conditions.slacks[is_asked] > _LEVELS[level - 1]).any():
                self._level = level
                self._ask_around(scale, is_asked, fails)
            if self._found or self._is_over():
                self._fruitful_scale = scale if self._found else self._fruitful_scale
                break
        task.stats["core_cuts"] += len(self._found)
        return RankSets.joined(self._found)

    @cached_property
    def _cliques(self) -> RankSets:
        """Large cliques that cover the edges."""
        k = self._problem.k
        cover = edge_cover(self._problem.graph, lambda: False) if k > 2 else None
        cliques = [np.array(clique) for clique in cover or () if len(clique) >= 0.7 * k]
        return RankSets.of(cliques, [k] * len(cliques))

    @cached_property
    def _full_cliques(self) -> RankSets:
        """Those that may need every color. They cut nothing off, but a SAT solver cannot count."""
        is_full = (self._cliques.sizes >= self._problem.k) & self._problem.colors_are_interchangeable
        return self._cliques.select(np.flatnonzero(is_full))

    def _forget_regions(self) -> None:
        # At each scale, the region that has a vertex well inside it.
        self._homes: list[dict[int, Region]] = [{} for _ in self._sizes]
        self._clauses = 0

    def _is_over(self) -> bool:
        return self._task.work >= self._end or self._task.stop()

    def _ask_around(self, scale: int, is_asked: Mask, fails: Mask) -> None:
        done = set()
        for condition in self._random.permutation(np.flatnonzero(is_asked & fails)).tolist():
            if self._is_over():
                return
            if is_asked[condition]:
                region = self._home(scale, self._conditions.support(condition))
                if region not in done and region.rests_until[self._level] <= self._round:
                    done.add(region)
                    self._exhaust(region, is_asked, fails)

    def _home(self, scale: int, members: Ints) -> Region:
        graph, homes, size = self._problem.graph, self._homes[scale], self._sizes[scale]
        center = int(members[np.argmax(graph.degrees[members])] if len(members) > 1 else members[0])
        if center not in homes:
            extra = int(self._random.integers(size // 2)) if 1.5 * size < graph.n else 0
            grown = grow(graph, self._anchor(members), size + extra, self._pull)
            if size == graph.n:
                grown = np.concatenate([grown, np.setdiff1d(np.arange(size), grown)])
            region = Region(self._problem, grown, self._cores)
            self._clauses += region.size if scale else 0
            inner = grown if size == graph.n else grown[: len(grown) // 2]
            homes.update(dict.fromkeys([center, *(v for v in inner.tolist() if v not in homes)], region))
        return homes[center]

    def _anchor(self, members: Ints) -> Ints:
        """The members that are kept most come first, so that the order of the colors binds them."""
        return members[np.argsort(-self._pull[members], kind="stable")]

    def _exhaust(self, region: Region, is_asked: Mask, fails: Mask) -> None:
        """Find cores until the rest can be met. Each takes its least dual from all its conditions."""
        conditions, task = self._conditions, self._task
        asked = conditions.within(region.grown)
        asked = asked[is_asked[asked]]
        task.spend(100 + len(asked) / 5 + conditions.n / 300)
        if region.remembers(conditions, asked):
            task.spend(region.take_work())
            return
        literals, misses = region.literals(conditions, asked), 0
        while misses < 3 and fails[asked].any() and not task.stop():
            task.spend(region.take_work())
            before, answer = task.work, self._answer(region, list(literals))
            if answer is None:
                region.failures[self._level] += 1
                region.rests_until[self._level] = self._round + (_REST << region.failures[self._level])
            elif answer:
                colors = region.coloring()
                if len(colors) == conditions.n:
                    task.offer(colors)
            if answer is not False:
                break
            failed = region.failed()
            core = np.array([condition for literal, condition in literals.items() if literal in failed])
            core = self._shrunk(region, core, 1000 + task.work - before)
            self._activity *= 0.95
            self._activity[self._support(region, core)] += 1
            misses += not self._add_cut(region, core, task.work - before)
            worth = conditions.worth
            spent = core[
                np.lexsort((self._random.random(len(core)), worth[core], -conditions.slacks[core]))[0]
            ]
            had_worth = worth[core] > LEAST_DUAL
            worth[core] -= worth[spent]
            is_asked[spent] = False
            is_asked[core[had_worth & (worth[core] <= 1e-6)]] = False
            asked = asked[is_asked[asked]]
            literals = {literal: condition for literal, condition in literals.items() if is_asked[condition]}
            if self._is_over():
                break
        task.spend(region.take_work())

    def _answer(self, region: Region, literals: list[int]) -> bool | None:
        """How hard a question is depends much on where the symmetry is broken, so a few places are tried."""
        task, allowance = self._task, _QUESTION_WORK << region.failures[self._level]
        for _ in range(_TRIES):
            answer = region.ask(literals, allowance + len(region.grown) * self._problem.k, task.stop)
            task.spend(region.take_work())
            if answer is not None or task.stop():
                break
            region.reorder(self._line(region))
        return answer

    def _line(self, region: Region) -> Ints:
        """Vertices of the region, from a clique that is nearly full and often in cores."""
        cliques, point = RankSets.joined([self._cliques, self._conditions.cliques]), self._pull - 0.3
        is_inside = np.zeros(len(point), np.int64)
        is_inside[region.vertices] = 1
        activity = point * is_inside * (0.1 + self._activity / self._activity.max())
        merit = (
            cliques.sums(activity)
            * cliques.sums(point * is_inside) ** 2
            * (1 + self._random.random(len(cliques)) / 2)
        )
        if not merit.any():
            return region.order
        members = cliques.members_of(int(merit.argmax()))
        seed = np.searchsorted(region.vertices, self._anchor(members[is_inside[members] > 0]))
        graph = self._problem.graph.subgraph(region.vertices)
        self._task.spend(200 + len(cliques.members) / 50)
        return region.vertices[grow(graph, seed, len(region.order), 0.01 + activity[region.vertices])]

    def _support(self, region: Region, core: Ints) -> Ints:
        """The vertices of the conditions, in the region's order."""
        line = np.concatenate([region.order, region.grown[~np.isin(region.grown, region.order)]])
        return line[np.isin(line, self._conditions.spelled_out(core).support)]

    def _shrunk(self, region: Region, core: Ints, work: float) -> Ints:
        """Leave out each condition that a short search can do without, those with most slack first."""
        conditions, task = self._conditions, self._task
        if 4 * len(support := self._support(region, core)) + 50 < len(region.grown):
            # A yes costs as much as the solver has variables.
            region = Region(self._problem, support, self._cores)
        literals = region.literals(conditions, core)
        by_merit = np.lexsort((-np.arange(len(core)), conditions.worth[core], -conditions.slacks[core]))
        needed, end = list(literals), task.work + 30 * work
        for literal in np.array(needed)[by_merit].tolist():
            if literal in needed and task.work < end and not task.stop():
                if region.ask([other for other in needed if other != literal], work, task.stop) is False:
                    failed = region.failed()
                    needed = [other for other in needed if other in failed]
                task.spend(region.take_work())
        return np.array([literals[literal] for literal in needed])

    def _add_cut(self, region: Region, core: Ints, work: float) -> bool:
        conditions, task = self._conditions, self._task
        if conditions.slacks[core].sum() > _MOST_SLACK:
            return False
        spelled, lemma = conditions.spelled_out(core), -task.new_id()
        if task.certify:
            prover = Region(self._problem, self._support(region, core), self._cores, with_proof=True)
            step = prover.refutation(spelled, lemma, 50_000 + 5 * work, task.stop)
            task.spend(prover.take_work())
            if step is None:
                return False
            task.records.append(Record(lemma, None, [*spelled.sets.derivations(), step]))
        # A dropped vertex that is in no set has no coefficient, so its slack is no part of the cut's.
        if len(core) <= _LARGEST_NESTED and np.isin(spelled.dropped, spelled.sets.members).all():
            self._cores[lemma] = spelled
        self._found.append(spelled.cut(lemma))
        return True
