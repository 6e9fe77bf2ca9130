"""θ³ on any blocks, as a program for SCS or the general ADMM."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from mkcs_exact.algorithms.sdp.chordal import clique_tree, projection_work
from mkcs_exact.algorithms.sdp.driver import Rounds
from mkcs_exact.algorithms.sdp.effort import Outlook
from mkcs_exact.algorithms.sdp.exact import Blocks, round_dual
from mkcs_exact.algorithms.sdp.program import Iterate
from mkcs_exact.algorithms.sdp.relaxations import shared_vertices, theta3
from mkcs_exact.algorithms.sdp.warm import BlockWarmStart, first_guess
from mkcs_exact.model.graph import Ints, Mask

_SHORTEST_ROUND = 5


def cone_orders(adjacency: Mask, blocks: Blocks, solver: str) -> list[int]:
    """The orders of the matrices that the solver decomposes at each iteration."""
    if solver != "scs":
        return [len(vertices) + 1 for vertices, _ in blocks]
    patterns = (
        np.pad(~adjacency[np.ix_(members, members)], (1, 0), constant_values=1) for members, _ in blocks
    )
    return [len(clique.rows) for pattern in patterns for clique in clique_tree(pattern)]


class BlockProgram:
    def __init__(
        self, adjacency: Mask, weights: Ints, blocks: Blocks, solver: str, warm: BlockWarmStart | None
    ) -> None:
        self._blocks, self._shared = blocks, shared_vertices(len(weights), blocks)
        self._program = theta3(adjacency, weights, blocks)
        if warm is None and solver == "scs":
            warm = first_guess(adjacency, weights, sum(m for _, m in blocks)).of_blocks([0] * len(blocks))
        self._rounds = Rounds(self._program, solver, self._start_at(warm) if warm else None)
        orders = np.array([cone.size for cone in self._program.cones], dtype=np.float64)
        self._round_work = 1000 + float((200 + orders**2 / 6 + orders**3 / 10_000).sum())
        if solver == "scs":
            self._iteration_work = 0.75 * projection_work(cone_orders(adjacency, blocks, solver))
        else:
            self._iteration_work = 100 + float((30 + orders**2 / 24 + orders**3 / 10_000).sum())
        # SCS would lose its acceleration, and a Ctrl-C.
        self._cuts_rounds_short = solver != "scs"
        self.iterations, self.work = 0, 3 * self._round_work

    def advance(self, most: int, pause_at: float, stop: Callable[[], bool]) -> Outlook:
        if self._cuts_rounds_short:
            most = int(min(most, max(_SHORTEST_ROUND, (pause_at - self.work) / self._iteration_work)))
        program, standing = self._program, self._rounds.advance(most, stop)
        self.work += self._round_work + (standing.iterations - self.iterations) * self._iteration_work
        self.iterations = standing.iterations
        corners = standing.dual.matrices[[cone.start for cone in program.cones]]
        surplus = standing.dual.estimate - float(corners @ [multiplicity for _, multiplicity in self._blocks])
        return Outlook.of(corners, surplus, standing.dual.estimate, standing.gap, standing.converged(program))

    def factors(self) -> tuple[list[Ints], int]:
        rounded = round_dual(self._program, self._rounds.standing.dual)
        return rounded.factors, rounded.scale

    def solution(self) -> BlockWarmStart:
        program, blocks, iterate = self._program, self._blocks, self._rounds.standing.iterate
        members, matrices = [vertices for vertices, _ in blocks], program.matrices(iterate.x)
        # The limit Z_vv ≤ 1 of a block carries the part of a vertex's price that its row does not.
        costs = program.objective + program.slopes(iterate.duals, iterate.multipliers)
        prices = np.zeros(len(self._shared))
        np.maximum.at(prices, np.concatenate(members), costs[~program.upper_implied])
        prices[self._shared] += iterate.multipliers
        primals = [cone.unpack(matrices) / m for cone, (_, m) in zip(program.cones, blocks, strict=True)]
        duals = [cone.unpack(iterate.duals).astype(np.float32) for cone in program.cones]
        return BlockWarmStart(members, [primal.astype(np.float32) for primal in primals], duals, prices)

    def _start_at(self, warm: BlockWarmStart) -> Iterate:
        """Cut each block's matrices out of those of `warm`. A vertex that it lacks starts at zero."""
        program = self._program
        primal, duals = np.zeros(len(program.copies)), np.zeros(len(program.copies))
        for b, (cone, (vertices, multiplicity)) in enumerate(zip(program.cones, self._blocks, strict=True)):
            row_of = np.full(len(self._shared), -1)
            row_of[warm.vertices[b]] = 1 + np.arange(len(warm.vertices[b]))
            rows = np.concatenate([[0], row_of[vertices]])
            square, known = np.ix_(rows, rows), np.outer(rows >= 0, rows >= 0)
            primal[cone.span] = multiplicity * (warm.primals[b][square] * known)[cone.triangle]
            duals[cone.span] = (warm.duals[b][square] * known)[cone.triangle]
        x = (program.cone_matrix.T @ primal) / program.cone_matrix.sum(axis=0)
        return Iterate(x, duals, warm.prices[self._shared])
