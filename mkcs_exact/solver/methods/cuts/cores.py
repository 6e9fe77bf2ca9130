"""Cuts by clause learning: conditions of the fractional point that no coloring meets together.

Each such core holds a condition that the incumbent fails, so only regions around those are asked. A core
of conditions that all have a dual lowers the bound at once, so those questions are asked first and longest.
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
from mkcs_exact.solver.methods.cuts.conditions import LARGEST_SET, LEAST_DUAL, Conditions, Core
from mkcs_exact.solver.methods.cuts.region import Region
from mkcs_exact.solver.search.task import Task

# The most slack of a condition, at each level of asking. At the first, it must also have a dual.
_LEVELS = (0, 0, 0.26, 0.51)
_GROWTH, _DESCENT = 3, 3
_MOST_CLAUSES, _MOST_VARIABLES_IN_ALL = 1_500_000, 500_000
_QUESTION_WORK, _TRIES, _REST = 30_000, 3, 2
_LONG_QUESTION_WORK, _MOST_TRIAL_WORK = 300_000, 10_000
_CLEARLY_BETTER = 1.1
_MOST_SLACK = 0.97


class CoreSeparator:
    def __init__(self, problem: Problem, seed: int) -> None:
        self._problem, n = problem, problem.graph.n
        self._random = np.random.default_rng(seed)
        self._sizes = [min(n, 24 + 2 * problem.k)]
        clauses_per_vertex = clause_count(problem) / n + problem.k**2 / 2
        while self._sizes[-1] < n and _GROWTH * self._sizes[-1] * clauses_per_vertex < _MOST_CLAUSES:
            self._sizes.append(n if 1.5 * _GROWTH * self._sizes[-1] > n else _GROWTH * self._sizes[-1])
        # With very many colors, even the smallest region is too hard.
        self.is_affordable = self._sizes[0] * clauses_per_vertex < _MOST_CLAUSES
        self._round = self._fruitful_scale = 0
        # After a question of the first level has found no answer, the others get as much work.
        self._credit = _LONG_QUESTION_WORK
        self._cores: dict[int, Core] = {}
        self._forget_regions()

    def separate(
        self, point: Floats, gains: Floats, rows: RankSets, duals: Floats, task: Task, work: float
    ) -> RankSets:
        """Violated cuts, from about `work`. The cheapest questions that find any are the last."""
        self._round += 1
        if self._variables > _MOST_VARIABLES_IN_ALL:
            self._forget_regions()
        elif len(self._sizes) > 1:
            # A core is easiest to find in a region that just holds it, so the smallest are grown anew.
            self._homes[0] = {v: own for v, own in self._homes[0].items() if own is self._unanswered}
        sets = RankSets.joined([rows, self._full_cliques])
        duals = np.concatenate([duals, np.zeros(len(self._full_cliques))])
        self._conditions = conditions = Conditions(self._problem.k, point, gains, sets, duals, self._cores)
        self._task, self._end, self._found = task, task.work + work, list[RankSets]()
        self._pull = 0.3 + point
        task.spend(300 + (len(sets.members) + len(point)) / 8)
        fails = ~conditions.met_by(task.incumbent.colors != UNCOLORED)
        # Begin where the last cuts were found, and now and then further down.
        first = max(0, self._fruitful_scale - (self._round % _DESCENT == 0))
        scales = [*range(first, len(self._sizes)), *range(first)]
        exact = [(scale, 0) for scale in sorted(scales)] + [(scale, 1) for scale in scales]
        for scale, level in exact + [(scale, level) for scale in scales for level in (2, 3)]:
            is_asked = conditions.slacks <= _LEVELS[level]
            if level == 0:
                is_asked &= conditions.worth > LEAST_DUAL
            if level < 2 or (conditions.slacks[is_asked] > _LEVELS[level - 1]).any():
                self._level, before = level, task.work
                self._ask_around(scale, is_asked, fails)
                self._credit += task.work - before if level else 0
            if self._found or self._is_over():
                self._fruitful_scale = scale if self._found and level else self._fruitful_scale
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
        self._variables = 0
        # The region of the last long question, which goes on with what it has learned.
        self._unanswered: Region | None = None

    def _is_over(self) -> bool:
        return self._task.work >= self._end or self._task.stop()

    def _ask_around(self, scale: int, is_asked: Mask, fails: Mask) -> None:
        done = set()
        for condition in self._random.permutation(np.flatnonzero(is_asked & fails)).tolist():
            if self._is_over() or (self._level == 0 and self._credit <= 0):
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
            self._variables += region.size if scale else 0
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
            region.confine(conditions.supports(asked))
            task.spend(region.take_work())
            before, answer = task.work, self._answer(region, list(literals))
            if answer is None:
                self._note_failure(region, task.work - before)
            elif answer:
                colors = region.coloring()
                if len(colors) == conditions.n:
                    task.offer(colors)
            if answer is not False:
                break
            failed = region.failed()
            core = np.array([condition for literal, condition in literals.items() if literal in failed])
            core = self._shrunk(region, core, min(_MOST_TRIAL_WORK, 1000 + task.work - before))
            misses += not self._add_cut(region, core, task.work - before + region.work_in_vain)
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

    def _note_failure(self, region: Region, work: int) -> None:
        region.work_in_vain += work
        if self._level == 0:
            self._credit, self._unanswered = min(0, self._credit - work), region
            self._end += work
        else:
            region.failures[self._level] += 1
            region.rests_until[self._level] = self._round + (_REST << region.failures[self._level])

    def _answer(self, region: Region, literals: list[int]) -> bool | None:
        """How hard a question is depends much on where the symmetry is broken, so a few places are tried."""
        task = self._task
        allowances = [_QUESTION_WORK << region.failures[self._level]] * _TRIES
        for allowance in allowances if self._level else [*allowances[1:], _LONG_QUESTION_WORK]:
            answer = region.ask(literals, allowance + len(region.grown) * self._problem.k, task.stop)
            if answer is None and not task.stop():
                self._reorder(region)
            task.spend(region.take_work())
            if answer is not None or task.stop():
                break
        return answer

    def _reorder(self, region: Region) -> None:
        """Break the symmetry at the clique that bears most on the conflicts, if that is clearly better."""
        cliques, point = RankSets.joined([self._cliques, self._conditions.cliques]), self._pull - 0.3
        worth = np.zeros(len(point))
        worth[region.vertices] = (0.01 + point[region.vertices]) * (0.01 + region.influence())
        self._task.spend(200 + len(cliques.members) / 50)
        merit = cliques.sums(worth)
        if not merit.any():
            return
        members = cliques.members_of(int(merit.argmax()))
        members = members[np.argsort(-worth[members], kind="stable")]
        members = members[worth[members] > 0]
        offered, at_present = worth[members[: self._problem.k]], worth[region.order[: region.pinned]]
        if offered.sum() > _CLEARLY_BETTER * at_present.sum():
            graph = self._problem.graph.subgraph(region.vertices)
            seed = np.searchsorted(region.vertices, members)
            region.reorder(region.vertices[grow(graph, seed, len(region.order), worth[region.vertices])])

    def _support(self, region: Region, core: Ints) -> Ints:
        """The vertices of the conditions, in the region's order."""
        line = np.concatenate([region.order, region.grown[~np.isin(region.grown, region.order)]])
        return line[np.isin(line, self._conditions.supports(core))]

    def _shrunk(self, region: Region, core: Ints, work: float) -> Ints:
        """Leave out each condition that a short search can do without, those with most slack first."""
        conditions, task = self._conditions, self._task
        if 4 * len(support := self._support(region, core)) + 50 < len(region.grown):
            # A yes costs as much as the solver has variables.
            region = Region(self._problem, support, self._cores)
        literals = region.literals(conditions, core)
        by_merit = np.lexsort((-np.arange(len(core)), conditions.worth[core], -conditions.slacks[core]))
        needed, end = list(literals), task.work + 30 * work
        region.confine(support)
        for literal in np.array(needed)[by_merit].tolist():
            if literal in needed and task.work < end and not task.stop():
                if region.ask([other for other in needed if other != literal], work, task.stop) is False:
                    failed = region.failed()
                    needed = [other for other in needed if other in failed]
                    region.confine(conditions.supports(np.array([literals[own] for own in needed], np.int64)))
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
        if len(core) <= LARGEST_SET and np.isin(spelled.dropped, spelled.sets.members).all():
            self._cores[lemma] = spelled
        self._found.append(spelled.cut(lemma))
        return True
