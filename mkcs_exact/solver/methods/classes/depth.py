"""How far below its threshold a listing goes. A deeper catalog costs more, and settles more classes."""

from __future__ import annotations

import math

import numpy as np

from mkcs_exact.algorithms.stable.catalog import SHALLOW
from mkcs_exact.algorithms.stable.prices import Pricing
from mkcs_exact.model.node import Node
from mkcs_exact.solver.methods.classes.completion import search_leaves, try_sets, work_if_open
from mkcs_exact.solver.methods.classes.context import Context
from mkcs_exact.solver.methods.classes.state import Completing
from mkcs_exact.solver.search.task import SECOND, Task

# In average vertex weights: the first depth, and a step for each doubling of what a deeper catalog saves.
_FIRST_DEPTH, _STEP, _LONGEST_STEP = 0.4, 0.2, 0.8
# It must save this many times what the last listing cost.
_WORTHWHILE = 3
_SAMPLE, _SAMPLE_WORK = 16, 100
_OVERHEAD = 500
# A listing of this size is too dear to repeat, so it starts a step deeper for each doubling, up to a limit.
_LONG_LISTING, _DEEPEST_START = 10 * SECOND, 1.0
# With this part of the weight unpriced, fixing by slack makes the last color cheap without a catalog.
_AMPLE_MARGINS = 0.08


def first_depth(context: Context, node: Node, pricing: Pricing, excess: int, size: float) -> int:
    """A class that exceeds its threshold by `excess` lowers those of the later classes."""
    if not context.settings.uses("catalog"):
        return 0
    fresh = context.fresh(node)
    if fresh == 2:
        margins = 1 - pricing.prices.sum() / (context.weights @ node.undecided)
        return int(excess * max(0.3, 1 - margins / _AMPLE_MARGINS))
    depth = min(_DEEPEST_START, _FIRST_DEPTH + _STEP * math.log2(max(1, size / _LONG_LISTING)))
    return int(min((fresh - 1) * excess / 2, depth * pricing.unit * context.scale))


def further_depth(context: Context, node: Node, state: Completing, task: Task, most: int) -> int:
    """By how much to list deeper, judged by a sample of the sets. Beyond `most`, it gains nothing."""
    saving = len(state.sets) * work_if_open(context, node, state) / (state.listing_work + _OVERHEAD)
    if context.fresh(node) == 2 or most <= 0 or saving < _WORTHWHILE:
        return 0
    stride = -(-len(state.sets) // _SAMPLE)
    sample = state.sets[stride // 2 :: stride].copy()
    work_each = _SAMPLE_WORK + state.listing_work / (200 * _SAMPLE)
    verdicts, _, leaves = try_sets(context, node, state, task, sample, work_each, 256 * _SAMPLE)
    if len(leaves):
        search_leaves(context, node, task, leaves[:: -(-len(leaves) // _SAMPLE)], state.listing_work / 20)
    leaves_as_sets = len(leaves) * context.search_work(0) / work_if_open(context, node, state)
    saving *= (np.count_nonzero(verdicts == SHALLOW) + leaves_as_sets) / len(verdicts)
    if saving < _WORTHWHILE:
        return 0
    unit = context.scale * context.graph.weights[node.undecided].mean()
    return min(most, int(unit * min(_LONGEST_STEP, _STEP * math.log2(saving))))
