"""The steps of a certificate, one function each. docs/certificate-format.md says what they mean."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from mkcs_exact.model.graph import Ints

Step = dict[str, Any]


class Hole(NamedTuple):
    """The place of a child's proof, after `intro`. Both are left out if `bound` is below the target.

    A negative `node` names the derivation of an inequality, which is written only where it is first needed.
    """

    node: int
    bound: int | None = None
    intro: Step | None = None


class Record(NamedTuple):
    """With a `bound`, the lines prove that bound for the node. Without one, they branch."""

    node: int
    bound: int | None
    lines: list[Step | Hole]


def split(parts: Iterable[Ints]) -> Step:
    return {"step": "split", "parts": [part.tolist() for part in parts]}


def twins(into: Ints) -> Step:
    return {"step": "twins", "into": into.tolist()}


def join(parts: Iterable[Ints], counts: list[int]) -> Step:
    return {"step": "join", "parts": [part.tolist() for part in parts], "counts": counts}


def fold(folds: Iterable[tuple[int, Ints]]) -> Step:
    return {"step": "fold", "folds": [[cut, inner.tolist()] for cut, inner in folds]}


def exchange(moves: Iterable[list[Any]]) -> Step:
    """Each move is `peeled` or `dropped`."""
    return {"step": "exchange", "moves": list(moves)}


def peeled(vertex: int, transfers: bool) -> list[Any]:
    return ["transfer" if transfers else "peel", vertex]


def dropped(vertex: int, substitutes: list[int]) -> list[Any]:
    return ["drop", vertex, *substitutes]


def rewrite(moves: Iterable[list[Any]]) -> Step:
    return {"step": "rewrite", "moves": list(moves)}


def reduce(moves: Iterable[list[Any]], parts: Iterable[tuple[int, Ints]]) -> Step:
    """Each of `parts` is a bound, and vertices of the rewritten graph."""
    return rewrite(moves) | {"step": "reduce", "parts": [[bound, part.tolist()] for bound, part in parts]}


def double() -> Step:
    return {"step": "double"}


def anchor() -> Step:
    return {"step": "anchor"}


def tree(bound: int) -> Step:
    return {"step": "tree", "bound": bound}


def color(vertex: int) -> Step:
    return {"step": "color", "vertex": vertex}


def keep(vertex: int, before: Ints, after: Ints) -> Step:
    return {"step": "keep", "vertex": vertex, "before": before.tolist(), "after": after.tolist()}


def fix(bound: Step, required: Ints, dropped: Ints) -> Step:
    """`bound` is a step `ranks`."""
    return bound | {"step": "fix", "required": required.tolist(), "dropped": dropped.tolist()}


def core(
    lemma: int,
    sets: list[int | tuple[int, tuple[int, ...]]],
    tight: list[int],
    kept: Ints,
    dropped: Ints,
    order: Ints,
    learned: tuple[Ints, list[int]],
) -> Step:
    """Each of `sets` is an earlier core's lemma, or a rank and vertices. `tight` are places among them."""
    entries = [-entry if isinstance(entry, int) else [entry[0], list(entry[1])] for entry in sets]
    conditions = {"sets": entries, "tight": tight, "kept": kept.tolist(), "dropped": dropped.tolist()}
    refutation = {"order": order.tolist(), "lemmas": learned[0].tolist(), "expiries": learned[1]}
    return {"step": "core", "name": -lemma, **conditions, **refutation}


def search() -> Step:
    return {"step": "search"}


def ranks(scale: int, sets: Iterable[tuple[int, int, list[int]]]) -> Step:
    """Each of `sets` is a multiplier, a rank and the vertices."""
    return {"step": "ranks", "scale": scale, "sets": [list(entry) for entry in sets]}


def with_patches(bound: Step, patches: Iterable[tuple[Ints, Ints]]) -> Step:
    """`bound` is a step `ranks`. A patch is its vertices in the order of elimination, and their weights."""
    return bound | {"patches": [[order.tolist(), weights.tolist()] for order, weights in patches]}


def theta(scale: int, factors: Sequence[Ints]) -> Step:
    return {"step": "theta", "scale": scale, "factors": [factor.tolist() for factor in factors]}


def classes(scale: int, prices: Ints, automorphisms: Ints | None = None) -> Step:
    symmetries = [] if automorphisms is None else automorphisms.tolist()
    return {"step": "classes", "scale": scale, "prices": prices.tolist(), "automorphisms": symmetries}


def color_class(vertices: Ints) -> Step:
    return {"step": "class", "vertices": vertices.tolist()}


def group_cut(common: Ints, scale: int, prices: Ints, heaviest: int) -> Step:
    fields = {"common": common.tolist(), "scale": scale, "prices": prices.tolist(), "heaviest": heaviest}
    return {"step": "cut", **fields}


def complete(floor: int) -> Step:
    return {"step": "complete", "floor": floor}


def end() -> Step:
    return {"step": "end"}


def subgraph(vertices: Ints) -> Step:
    return {"step": "subgraph", "vertices": vertices.tolist()}


def mycielski(vertices: Ints, apex: int, shadows: Ints) -> Step:
    return {"step": "mycielski", "vertices": vertices.tolist(), "apex": apex, "shadows": shadows.tolist()}


def clique_needs(clique: Ints) -> list[Step]:
    """The steps that refute one color less than the ascending `clique` has members."""
    k = len(clique) - 1
    return [subgraph(clique), tree(k), ranks(1, [(1, k, list(range(k + 1)))])] if k > 0 else []


def color_cliques(scale: int, cliques: Iterable[tuple[list[int], list[int]]]) -> Step:
    """Each of `cliques` is the vertices, and a price for each color."""
    return {"step": "color_cliques", "scale": scale, "cliques": [list(entry) for entry in cliques]}


def symmetry(bound: int) -> Step:
    return {"step": "symmetry", "bound": bound}


def orbit_theta(automorphisms: Ints, scale: int, factor: Ints) -> Step:
    fields = {"automorphisms": automorphisms.tolist(), "scale": scale, "factor": factor.tolist()}
    return {"step": "orbit_theta", **fields}


def heaviest_class() -> Step:
    return {"step": "heaviest_class"}


def orbits(automorphisms: Ints, vertices: list[int]) -> Step:
    return {"step": "orbits", "automorphisms": automorphisms.tolist(), "vertices": vertices}


def average(automorphisms: Ints, vertices: Ints, bound: int) -> Step:
    fields = {"automorphisms": automorphisms.tolist(), "vertices": vertices.tolist(), "bound": bound}
    return {"step": "average", **fields}


def orbit_cliques(automorphisms: Ints, scale: int, cliques: Iterable[tuple[int, list[int]]]) -> Step:
    """Each of `cliques` is a multiplier and the vertices."""
    fields = {"automorphisms": automorphisms.tolist(), "scale": scale, "cliques": list(map(list, cliques))}
    return {"step": "orbit_cliques", **fields}


def stable_search() -> Step:
    return {"step": "stable_search"}


def not_maximal(vertex: int) -> Step:
    return {"step": "not_maximal", "vertex": vertex}


def other_colors() -> Step:
    return {"step": "other_colors"}


def total_weight() -> Step:
    return {"step": "total_weight"}


def relax(constraint: str) -> Step:
    return {"step": "relax", "constraint": constraint}


def place(vertex: int) -> Step:
    return {"step": "place", "vertex": vertex}


def seats(least: int, price: tuple[int, int]) -> Step:
    return {"step": "seats", "least": least, "price": list(price)}


def separations(moves: list[list[int] | int], lemmas: Ints, expiries: Ints) -> Step:
    return {
        "step": "separations",
        "moves": list(moves),
        "lemmas": lemmas.tolist(),
        "expiries": expiries.tolist(),
    }
