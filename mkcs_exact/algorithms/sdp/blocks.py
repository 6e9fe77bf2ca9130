"""θ³ at a node of the search: one matrix for each block of interchangeable colors. A solve can pause."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any, Protocol

import numpy as np

from mkcs_exact.algorithms.sdp.effort import SMALL_ORDER, Outlook
from mkcs_exact.algorithms.sdp.exact import Blocks, bound_terms, whole_bound
from mkcs_exact.algorithms.sdp.solvers import needs_own_process, on_one_thread
from mkcs_exact.algorithms.sdp.theta3 import WholeGraph
from mkcs_exact.algorithms.sdp.theta3_admm import SCIPY_ABOVE
from mkcs_exact.algorithms.sdp.warm import BlockWarmStart
from mkcs_exact.model.graph import Floats, Ints, Mask

Stop = Callable[[], bool]

# A child process starts anew for each call, so it works for at least this long.
_CHILD_WORK, _CHILD_START_WORK = 4_000_000, 400_000
# Up to this order, an iteration on a whole graph ends within about a second of being told to stop.
_LARGEST_PROMPT_GRAPH = 1600


class Engine(Protocol):
    """An iteration on some blocks. `work` is about the microseconds that it has taken."""

    iterations: int
    work: float

    def advance(self, most: int, pause_at: float, stop: Stop) -> Outlook | None:
        """End a round within `most` iterations. None if it paused before that, at the work `pause_at`."""

    def factors(self) -> tuple[list[Ints], int]:
        """The best dual so far as integer factors, and their scale."""

    def solution(self) -> BlockWarmStart: ...


@dataclass(frozen=True, eq=False)
class BlockBound:
    """`bound` is `certified_bound` of `factors` and `scale`, and `whole` is their `whole_bound`.

    `finished` says that more iterations are of no use: the bound is below the target, has converged,
    or clearly will not get below the target. `iterations` and `work` are those of the last call.
    """

    bound: Fraction
    whole: int
    factors: list[Ints]
    scale: int
    warm: BlockWarmStart
    iterations: int = 0
    work: float = 0
    finished: bool = False

    @property
    def values(self) -> list[Floats]:
        """For each block, how much one of its colors uses each vertex."""
        return [primal.diagonal()[1:].astype(np.float64) for primal in self.warm.primals]


class BlockSolve:
    """Bounds the weight that the blocks' colors can cover. Each call goes on where the last one ended.

    A block is its ascending candidate vertices and its number of colors, 1 or more. `warm` has as many
    blocks, from a solve with the same vertex numbering.
    """

    def __init__(
        self, adjacency: Mask, weights: Ints, blocks: Blocks, solver: str, warm: BlockWarmStart | None = None
    ) -> None:
        self._adjacency, self._weights, self._blocks, self._solver = adjacency, weights, blocks, solver
        self._warm, self._best = warm, _unsolved(weights, blocks)
        self._multiplicities = [multiplicity for _, multiplicity in blocks]
        # The whole bound that the engine's best dual would probably prove.
        self._promised = self._best.whole
        self._engine: Engine | None = None
        n = len(weights)
        is_whole = len(blocks) == 1 and len(blocks[0][0]) == n >= SMALL_ORDER
        self._is_whole = is_whole and solver == "admm" and bool(adjacency.any())

    @property
    def libraries(self) -> list[str]:
        """Each brings its own BLAS, which must be loaded before its threads can be limited."""
        if self._is_whole and len(self._weights) <= SCIPY_ABOVE:
            return []
        return ["scipy.linalg", "scs"] if self._solver == "scs" else ["scipy.linalg"]

    def advance(
        self, work: float, iterations: int, target: int | None, lowest: bool, stop: Stop
    ) -> BlockBound:
        """Return once the whole bound is below `target`, or `work` or `iterations` are used up.

        For the `lowest` bound, it goes on while that can fall, even if the target is out of reach.
        """
        finished = self._best.whole < max(1, target or 0)
        if finished or iterations < 1 or stop():
            return replace(self._best, iterations=0, work=0, finished=finished)
        if self._engine is not None or not self._needs_own_process():
            return self._advance_here(work, iterations, target, lowest, stop)
        from mkcs_exact.algorithms.sdp.isolation import run_isolated

        job = partial(self._advance_in_child, max(work, _CHILD_WORK), iterations, target, lowest)
        answer: BlockBound | None = run_isolated(job, stop)
        if answer is None:
            return replace(self._best, iterations=0, work=0)
        self._warm, self._best, self._promised = answer.warm, answer, answer.whole
        return replace(answer, work=answer.work + _CHILD_START_WORK)

    def _needs_own_process(self) -> bool:
        if self._is_whole:
            return len(self._weights) > _LARGEST_PROMPT_GRAPH
        from mkcs_exact.algorithms.sdp.block_program import cone_orders

        orders = [len(vertices) for vertices, _ in self._blocks]
        return needs_own_process(self._solver, orders) and needs_own_process(
            self._solver, cone_orders(self._adjacency, self._blocks, self._solver)
        )

    def _advance_in_child(
        self, work: float, iterations: int, target: int | None, lowest: bool, stop: Stop, _: Any
    ) -> BlockBound:
        with on_one_thread(self._solver):
            return self._advance_here(work, iterations, target, lowest, stop)

    def _advance_here(
        self, work: float, iterations: int, target: int | None, lowest: bool, stop: Stop
    ) -> BlockBound:
        done, spent = (self._engine.iterations, self._engine.work) if self._engine else (0, 0.0)
        engine = self._engine = self._engine or self._new_engine()
        goal = -math.inf if target is None else target
        finished = is_over = False
        while not (finished or is_over):
            if outlook := engine.advance(done + iterations - engine.iterations, spent + work, stop):
                self._promised, least = (self._rounded(outlook, part) for part in (1.0, outlook.least_part))
                useful_below = min(self._promised, self._best.whole) if lowest else goal
                finished = outlook.converged or least >= useful_below > -math.inf
            is_over = engine.iterations >= done + iterations or engine.work >= spent + work or stop()
            # A proof costs a few iterations, so it waits until someone can use it.
            if self._promised < (self._best.whole if finished or is_over else goal) or (
                finished and not target
            ):
                self._prove(engine)
            finished = finished or self._best.whole < goal
        warm, iterations, work = engine.solution(), engine.iterations - done, engine.work - spent
        return replace(self._best, warm=warm, iterations=iterations, work=work, finished=finished)

    def _rounded(self, outlook: Outlook, part: float) -> int:
        corners = [part * corner for corner in outlook.corners]
        return whole_bound(corners, self._multiplicities, part * outlook.surplus)

    def _new_engine(self) -> Engine:
        if self._is_whole:
            return WholeGraph(self._adjacency, self._weights, self._blocks[0][1], self._warm)
        # SciPy loads only now: the root of a small graph does without it.
        from mkcs_exact.algorithms.sdp.block_program import BlockProgram

        return BlockProgram(self._adjacency, self._weights, self._blocks, self._solver, self._warm)

    def _prove(self, engine: Engine) -> None:
        (factors, scale), multiplicities = engine.factors(), self._multiplicities
        corners, surplus = bound_terms(self._adjacency, self._weights, self._blocks, factors, scale)
        bound = surplus + sum(m * corner for m, corner in zip(multiplicities, corners, strict=True))
        whole = self._promised = whole_bound(corners, multiplicities, surplus)
        if (whole, bound) < (self._best.whole, self._best.bound):
            self._best = BlockBound(bound, whole, factors, scale, self._best.warm)
        engine.work += sum(300 + len(factor) ** 2 / 12 + len(factor) ** 3 / 12_000 for factor in factors)


def solve_blocks(
    adjacency: Mask,
    weights: Ints,
    blocks: Blocks,
    *,
    solver: str,
    warm: BlockWarmStart | None = None,
    parents: Sequence[int] | None = None,
    target: int | None = None,
    max_iterations: int,
    stop: Stop,
) -> BlockBound:
    """A `BlockSolve` in one call. Block b starts from the block `parents[b]` of `warm`, by default b."""
    solve = BlockSolve(
        adjacency, weights, blocks, solver, warm.of_blocks(parents) if warm and parents else warm
    )
    return solve.advance(math.inf, max_iterations, target, False, stop)


def _unsolved(weights: Ints, blocks: Blocks) -> BlockBound:
    """The bound of the dual 0: the weight of all candidates."""
    members = [vertices for vertices, _ in blocks]
    corners = [np.zeros((1, 1), dtype=np.float32) for _ in blocks]
    nowhere = BlockWarmStart([vertices[:0] for vertices in members], corners, corners, np.zeros(len(weights)))
    bound = int(weights[np.unique(np.concatenate(members))].sum()) if members else 0
    factors = [np.zeros((len(vertices) + 1, 1), dtype=np.int64) for vertices in members]
    return BlockBound(Fraction(bound), bound, factors, 1, nowhere)
