"""θ³ at a node of the search: one matrix for each block of interchangeable colors."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.algorithms.sdp.driver import Standing, rounds
from mkcs_exact.algorithms.sdp.exact import Blocks, certified_bound, round_dual
from mkcs_exact.algorithms.sdp.isolation import run_isolated
from mkcs_exact.algorithms.sdp.program import Iterate, Program
from mkcs_exact.algorithms.sdp.relaxations import shared_vertices, theta3
from mkcs_exact.algorithms.sdp.solvers import needs_own_process, on_one_thread
from mkcs_exact.model.graph import Floats, Ints, Mask


@dataclass(frozen=True, eq=False)
class BlockWarmStart:
    """For each block its vertices, its matrix for one color and its dual; for each vertex its price."""

    vertices: list[Ints]
    primals: list[NDArray[np.float32]]
    duals: list[NDArray[np.float32]]
    prices: Floats

    def of_blocks(self, blocks: Sequence[int]) -> BlockWarmStart:
        primals, duals = [self.primals[b] for b in blocks], [self.duals[b] for b in blocks]
        return BlockWarmStart([self.vertices[b] for b in blocks], primals, duals, self.prices)


@dataclass(frozen=True, eq=False)
class BlockBound:
    """`bound` is `certified_bound` of `factors` and `scale`. `values` holds diag Z of each block.

    `finished` says that more iterations are of no use: the bound is below the target, has converged,
    or clearly will not get below the target.
    """

    bound: Fraction
    factors: list[Ints]
    scale: int
    values: list[Floats]
    warm: BlockWarmStart
    iterations: int
    finished: bool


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
    stop: Callable[[], bool],
) -> BlockBound:
    """Bound the weight that the blocks' colors can cover, and return once that is below `target`.

    A block is its ascending candidate vertices and its number of colors, 1 or more. `warm` comes from
    a solve with the same vertex numbering; block b starts from its block `parents[b]`, by default b.
    """
    if not any(len(vertices) for vertices, _ in blocks):
        return _unsolved(weights, blocks, None, finished=True)
    if warm and parents:
        warm = warm.of_blocks(parents)
    solve = partial(_solve, adjacency, weights, blocks, solver, warm, target, max_iterations)
    if not needs_own_process(solver, (len(vertices) for vertices, _ in blocks)):
        return solve(stop)
    answer: BlockBound | None = run_isolated(partial(_solve_in_child, solve, solver), stop)
    return answer or _unsolved(weights, blocks, warm, finished=False)


def _solve_in_child(
    solve: Callable[..., BlockBound], solver: str, stop: Callable[[], bool], _: Any
) -> BlockBound:
    with on_one_thread(solver):
        return solve(stop)


def _solve(
    adjacency: Mask,
    weights: Ints,
    blocks: Blocks,
    solver: str,
    warm: BlockWarmStart | None,
    target: int | None,
    max_iterations: int,
    stop: Callable[[], bool],
) -> BlockBound:
    program = theta3(adjacency, weights, blocks)
    start = _inherit(program, blocks, warm) if warm else None

    def conclude(standing: Standing, finished: bool) -> BlockBound:
        rounded = round_dual(program, standing.dual)
        bound = certified_bound(adjacency, weights, blocks, rounded.factors, rounded.scale)
        matrices = program.matrices(standing.iterate.x)
        return BlockBound(
            bound,
            rounded.factors,
            rounded.scale,
            [matrices[cone.diagonal[1:]] for cone in program.cones],
            _bequeath(program, blocks, len(weights), standing.iterate),
            standing.iterations,
            finished or (target is not None and bound < target),
        )

    for standing in rounds(program, solver, start, max_iterations, stop):
        if standing.converged(program) or (target is not None and standing.stays_above(target)):
            return conclude(standing, True)
        if target is not None and standing.dual.estimate < target:
            result = conclude(standing, False)
            if result.finished:
                return result
    return conclude(standing, False)


def _unsolved(weights: Ints, blocks: Blocks, warm: BlockWarmStart | None, finished: bool) -> BlockBound:
    """The bound of the dual 0: the weight of all candidates."""
    members = [vertices for vertices, _ in blocks]
    if warm is None:
        corners = [np.zeros((1, 1), dtype=np.float32) for _ in blocks]
        warm = BlockWarmStart(
            [vertices[:0] for vertices in members], corners, corners, np.zeros(len(weights))
        )
    bound = int(weights[np.unique(np.concatenate(members))].sum()) if members else 0
    factors = [np.zeros((len(vertices) + 1, 1), dtype=np.int64) for vertices in members]
    values = [np.full(len(vertices), 0.5) for vertices in members]
    return BlockBound(Fraction(bound), factors, 1, values, warm, 0, finished)


def _bequeath(program: Program, blocks: Blocks, n: int, iterate: Iterate) -> BlockWarmStart:
    matrices = program.matrices(iterate.x)
    prices = np.zeros(n)
    prices[shared_vertices(n, blocks)] = iterate.multipliers
    # The limit Z_vv ≤ 1 of a block carries the part of a vertex's price that its row does not.
    costs = program.objective + program.slopes(iterate.duals, iterate.multipliers)
    surplus = np.zeros(n)
    np.maximum.at(
        surplus, np.concatenate([vertices for vertices, _ in blocks]), costs[~program.upper_implied]
    )
    return BlockWarmStart(
        [vertices for vertices, _ in blocks],
        [
            (cone.unpack(matrices) / m).astype(np.float32)
            for cone, (_, m) in zip(program.cones, blocks, strict=True)
        ],
        [cone.unpack(iterate.duals).astype(np.float32) for cone in program.cones],
        prices + surplus,
    )


def _inherit(program: Program, blocks: Blocks, warm: BlockWarmStart) -> Iterate:
    """Cut each block's matrices out of its parent's. A vertex that the parent lacks starts at zero."""
    n = len(warm.prices)
    primal, duals = np.zeros(len(program.copies)), np.zeros(len(program.copies))
    for parent, (cone, (vertices, multiplicity)) in enumerate(zip(program.cones, blocks, strict=True)):
        row_of = np.full(n, -1)
        row_of[warm.vertices[parent]] = 1 + np.arange(len(warm.vertices[parent]))
        rows = np.concatenate([[0], row_of[vertices]])
        square, known = np.ix_(rows, rows), np.outer(rows >= 0, rows >= 0)
        primal[cone.span] = multiplicity * (warm.primals[parent][square] * known)[cone.triangle]
        duals[cone.span] = (warm.duals[parent][square] * known)[cone.triangle]
    x = (program.cone_matrix.T @ primal) / program.cone_matrix.sum(axis=0)
    return Iterate(x, duals, warm.prices[shared_vertices(n, blocks)])
