"""How much work class branching has left."""

from __future__ import annotations

from mkcs_exact.solver.methods.classes.ladder import CLASSES, is_out_of_reach
from mkcs_exact.solver.methods.classes.state import Completing, LastColor, Listing, Share, state_of
from mkcs_exact.solver.search.piece_view import PieceView

# The work grows by about these factors for each vertex in the gap, and for each color.
_GROWTH_BY_GAP, _GROWTH_BY_COLOR = 1.5, 2.0
_WORK_PER_SET = 20
# Uneven weights can make those factors far too high, so a tree that has begun always keeps some hope.
_MOST_GROWTH = 60
_LARGEST_EXPONENT = 100


def work_left(view: PieceView) -> float:
    """By the size of the root's listing, then by the closed part of the tree. The gap stands in for both."""
    forecast = view.forecast_of(CLASSES)
    if forecast is None or is_out_of_reach(view):
        return view.work_left_by_trend(CLASSES)
    work = view.work_of(CLASSES)
    gap = max(0, min(view.bound_of(CLASSES), forecast) - view.value) / view.unit
    by_gap: float = _GROWTH_BY_GAP ** min(gap, _LARGEST_EXPONENT)
    by_colors: float = _GROWTH_BY_COLOR ** min(view.problem.k - 2, _LARGEST_EXPONENT)
    nodes = [node for node in view.nodes_of(CLASSES) if not isinstance(node.state, Share)]
    states = [state_of(node) for node in nodes]
    closed = 1 - sum(state.portion for state in states)
    if view.problem.k == 1 and (sized := [s for s in states if isinstance(s, LastColor) and s.size]):
        return sum(max(0, state.size - state.spent) for state in sized) * len(states) / len(sized)
    # The nodes of a checkpoint of version 1 each claim the whole tree.
    if closed < -0.5 or view.problem.k == 1:
        return work * by_gap
    if len(nodes) == 1 and nodes[0].used == 0:
        root = states[0]
        if isinstance(root, Listing) and (root.size or root.target > view.value):
            children = len(root.sets) * _WORK_PER_SET * by_colors
            if not root.size:
                return work * by_gap + children
            return max(0, root.size - root.spent) + root.size * by_gap * min(1, by_colors / 8) + children
        if isinstance(root, Listing | Completing):
            return work * by_gap
    return work * (1 - closed) / (max(0, closed) + 1 / min(_MOST_GROWTH, 4 * by_gap * by_colors))
