"""Class branching: lists the sets that can be the heaviest fresh class, and sees each of them covered."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mkcs_exact.model.graph import Ints
from mkcs_exact.proof.checker.catalog import Catalog
from mkcs_exact.proof.checker.compiled import Bits, word_count
from mkcs_exact.proof.checker.crew import current, those_with
from mkcs_exact.proof.checker.families import Uncovered, greatest_of_orbits, up_to_key
from mkcs_exact.proof.checker.position import UNDECIDED, Position
from mkcs_exact.proof.checker.stable_search import heavy_sets
from mkcs_exact.proof.checker.steps import (
    Proof,
    Refusal,
    Steps,
    integer,
    integer_array,
    listed,
    require,
    vertex_set,
)
from mkcs_exact.proof.checker.subgraphs import induced

# No sum of prices can overflow while the scale times the total weight is below this.
PRICE_LIMIT = 2**62
MAX_LISTED_BYTES = 2**30
BATCH = 256


class Cap(NamedTuple):
    """The prices of an ancestor, and the key of the class that was chosen there."""

    prices: Ints
    price: int
    number: int


# The caps of all ancestors, or None below a step of another kind, where no exception is allowed.
Caps = tuple[Cap, ...] | None


def class_proof(
    node: Position, step: dict[str, Any], steps: Steps, caps: Caps, child: Callable[[Caps], Proof]
) -> Proof:
    require(node.fresh and node.closed == node.used, "class branching needs a fresh color and no open one")
    line_number, undecided = steps.line_number, node.undecided()
    prices, slack = _prices_and_slack(node, step, undecided)
    symmetries = _automorphisms(node, step, undecided, prices)
    branched, cuts, floors = set(), [], []
    while (item := steps.next("class", "cut", "complete", "end"))["step"] != "end":
        if item["step"] == "cut":
            cuts.append(_cut(node, item, undecided))
            current().helpers.check(_check_heaviest, node, item, steps.line_number)
            continue
        if item["step"] == "complete":
            require(caps is not None, "classes are completed below a step of another kind")
            floors.append(integer(item.get("floor"), "floor", 0))
            continue
        members = vertex_set(item.get("vertices"), "vertices", node.graph.n)
        require((node.colors[members] == UNDECIDED).all(), "a class holds a vertex that is not undecided")
        cap = Cap(prices, int(prices[members].sum()), sum(1 << vertex for vertex in members.tolist()))
        branched.add(cap.number)
        with node.deciding(members, node.used, close=True):
            yield child(None if caps is None else (*caps, cap))
    threshold = -(-slack // node.fresh)
    floor = min([threshold, *floors])
    catalog = Catalog(node, _listed_sets(node, undecided, prices, floor), prices, floor)
    sets = catalog.reaching(threshold)
    if caps is not None and len(sets):
        if symmetries:
            sets = greatest_of_orbits(sets, symmetries)
        for cap in caps:
            sets = up_to_key(sets, *cap)
    uncovered = Uncovered(sets)
    for cut in cuts:
        uncovered.cover(*cut)
    left = set(uncovered.numbers()) - branched
    if floors:
        left = set(those_with(lambda number: catalog.may_complete(number, step["scale"], slack), left))
    if left:
        raise Refusal(
            f"the branching at line {line_number} leaves {len(left):,} of its stable sets uncovered"
        )


def _prices_and_slack(node: Position, step: dict[str, Any], undecided: Ints) -> tuple[Ints, int]:
    weights = node.graph.weights
    scale = integer(step.get("scale"), "scale", 1, (PRICE_LIMIT - 1) // max(node.graph.total_weight, 1))
    prices = integer_array(step.get("prices"), "prices", 0, PRICE_LIMIT, len(weights))
    margins = scale * weights - prices
    # A required vertex is colored in any case, so its margin may be negative.
    require((margins >= 0)[~node.required].all(), "a price is above the scaled weight of its vertex")
    require(sum(prices.tolist()) < PRICE_LIMIT, "the prices are too large")
    return prices, scale * node.missing() - int(margins[undecided].sum())


def _listed_sets(node: Position, undecided: Ints, prices: Ints, floor: int) -> Bits:
    if node.fresh == 1 and node.required[undecided].any():
        # The last class must hold all the required vertices.
        needed = undecided[node.required[undecided]].tolist()
        undecided = np.setdiff1d(undecided, np.concatenate([node.graph.neighbors(v) for v in needed]))
        if not np.isin(needed, undecided).all():
            return np.zeros((0, word_count(node.graph.n)), dtype=np.uint64)
    batches, size = [np.zeros((0, word_count(node.graph.n)), dtype=np.uint64)], 0
    for batch in heavy_sets(node.graph, undecided, prices, floor, BATCH):
        batches.append(batch)
        size += batch.nbytes
        require(size <= MAX_LISTED_BYTES, "the branching has more stable sets than the checker can hold")
    return np.concatenate(batches)


def _cut(node: Position, cut: dict[str, Any], undecided: Ints) -> tuple[Ints, Ints, int]:
    """It covers the sets that hold these vertices and, at these prices, cost less than this."""
    common = vertex_set(cut.get("common"), "common", node.graph.n)
    prices, slack = _prices_and_slack(node, cut, undecided)
    heaviest = integer(cut.get("heaviest"), "heaviest", 0)
    return common, prices, slack - (node.fresh - 1) * heaviest


def _check_heaviest(node: Position, cut: dict[str, Any]) -> None:
    """For a cut whose fields `_cut` has checked."""
    prices = np.array(cut["prices"], dtype=np.int64)
    priced = (node.colors == UNDECIDED) & (prices > 0)
    priced[cut["common"]] = False
    heavier = next(heavy_sets(node.graph, np.flatnonzero(priced), prices, cut["heaviest"] + 1, 1), None)
    require(heavier is None, "a stable set is heavier than the cut claims")


def _automorphisms(node: Position, step: dict[str, Any], undecided: Ints, prices: Ints) -> list[Ints]:
    n, weights = node.graph.n, node.graph.weights
    permutations = [
        integer_array(entry, "an automorphism", 0, n - 1, n)
        for entry in listed(step.get("automorphisms"), "automorphisms")
    ]
    if not permutations:
        return []
    identity, decided = np.arange(n), node.colors != UNDECIDED
    edges = undecided[induced(node.graph, undecided).edges()]
    codes = _edge_codes(edges, n)
    for image in permutations:
        require((np.sort(image) == identity).all(), "an automorphism is not a permutation")
        require((image == identity)[decided].all(), "an automorphism moves a vertex that is not undecided")
        require((weights[image] == weights).all(), "an automorphism does not keep the weights")
        require(
            (node.required[image] == node.required).all(),
            "an automorphism does not keep the required vertices",
        )
        require((prices[image] == prices).all(), "an automorphism does not keep the prices")
        require((_edge_codes(image[edges], n) == codes).all(), "an automorphism does not keep the edges")
    return permutations


def _edge_codes(edges: Ints, n: int) -> Ints:
    tails, heads = edges.T
    return np.sort(np.minimum(tails, heads) * n + np.maximum(tails, heads))
