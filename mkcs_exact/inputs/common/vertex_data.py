"""Weights and constraints that are given apart from the edges: by `weight=`, or in a table of vertices."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.numbers import counted, shown, whole_number
from mkcs_exact.inputs.common.parsed import NO_WEIGHTS, WEIGHT, WEIGHTS_IGNORED, Parsed
from mkcs_exact.inputs.common.weights import Weights, vertex_weights, weighted
from mkcs_exact.model.graph import Graph
from mkcs_exact.model.instance import ColorList, Instance
from mkcs_exact.model.origin import OwnTable
from mkcs_exact.support.errors import InputError

# These list edges only, so they cannot name a vertex that has none.
_EDGES_ONLY = ("edgelist", "csv", "adjlist", "groups", "memberships")


@dataclass(eq=False)
class VertexRows:
    """What a table says of the vertices that it names, by their number in it.

    `allowed` has the names of a vertex's colors, the line that lists them, and its cell.
    """

    weights: dict[int, int | Fraction] = field(default_factory=dict)
    allowed: dict[int, tuple[tuple[str, ...], int, str]] = field(default_factory=dict)
    sizes: dict[int, int | Fraction] = field(default_factory=dict)
    together: dict[str, list[int]] = field(default_factory=dict)
    required: set[int] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)


def with_rows(
    instance: Instance, rows: VertexRows, vertices: Sequence[int], source: str, weighs: bool
) -> Instance:
    """Give `vertices[i]` the constraints, and perhaps the weight, of vertex i of the table `source`."""
    lists = {
        vertices[row]: ColorList(colors, f"{source or 'the table'}, row {line + 1}", text)
        for row, (colors, line, text) in rows.allowed.items()
    }
    instance = replace(
        instance,
        allowed={**instance.allowed, **lists},
        required=instance.required | {vertices[row] for row in rows.required},
        together=(*instance.together, *(tuple(vertices[r] for r in each) for each in rows.together.values())),
        warnings=(*instance.warnings, *rows.warnings),
    )
    if rows.sizes:
        sizes = list(instance.sizes or [1] * instance.graph.n)
        for row, size in rows.sizes.items():
            sizes[vertices[row]] = size
        instance = replace(instance, sizes=sizes)
    if not (rows.weights and weighs):
        return instance
    warnings = [warning for warning in instance.warnings if warning not in (WEIGHTS_IGNORED, NO_WEIGHTS)]
    given = {vertices[row]: weight for row, weight in rows.weights.items()}
    if len(given) < instance.graph.n and not instance.is_weighted:
        first = next(label for vertex, label in enumerate(instance.labels) if vertex not in given)
        missing = counted(instance.graph.n - len(given), "vertex", "vertices")
        warnings.append(f"no weight for {missing} (the first is {shown(first)}): the default is 1")
    weights = [given.get(vertex, weight) for vertex, weight in enumerate(instance.weights)]
    return weighted(replace(instance, warnings=tuple(warnings)), weights)


def _renumbered(read: Callable[[], OwnTable], vertices: Sequence[int]) -> OwnTable:
    table = read()
    return replace(table, vertices=[tuple(vertices[place] for place in row) for row in table.vertices])


def _spread(read: Callable[[], Weights], vertices: Sequence[int], n: int) -> Weights:
    given = dict(zip(vertices, read(), strict=True))
    return [given.get(vertex, 1) for vertex in range(n)]


def with_vertex_table(instance: Instance, table: Parsed, source: str, weighs: bool) -> Instance:
    """Match the table's vertices to the graph's by name. A vertex that the graph lacks is added."""
    find, names = finder(instance), list(map(str, table.labels))
    numbered = all(isinstance(label, int) for label in instance.labels)
    added: dict[Hashable, int] = {}
    vertices = []
    for name in names:
        if (vertex := find(name)) is None:
            number = whole_number(name) if numbered else None
            vertex = added.setdefault(name if number is None else number, instance.graph.n + len(added))
        vertices.append(vertex)
    first_name: dict[int, str] = {}
    for name, vertex in zip(names, vertices, strict=True):
        if first_name.setdefault(vertex, name) != name:
            raise InputError(f"{source}: {shown(first_name[vertex])} and {shown(name)} are the same vertex")
    instance, rows = _with_isolated(instance, list(added), source), table.constraints or VertexRows()
    data = {
        name: partial(_spread, read, vertices, instance.graph.n) for name, read in table.attributes.items()
    }
    instance = replace(
        instance,
        warnings=(*instance.warnings, *(f"{source}: {note}" for note in table.warnings)),
        vertex_layout=table.layout,
        vertex_data={**instance.vertex_data, **data},
        own_table=table.own_table and partial(_renumbered, table.own_table, vertices),
    )
    return with_rows(instance, rows, vertices, source, weighs)


def with_given_weights(instance: Instance, weight: Any) -> Instance:
    """Weigh by a mapping or a Series from label to weight, by a function, or by a list in vertex order."""
    if hasattr(weight, "keys") and not hasattr(weight, "columns"):
        return _with_mapped_weights(instance, weight)
    if callable(weight):
        return weighted(instance, vertex_weights(instance.labels, map(weight, instance.labels)))
    if isinstance(weight, bytes) or not (isinstance(weight, Sequence) or getattr(weight, "ndim", 0) == 1):
        raise InputError(
            "weight must be True, the name of a vertex attribute, a mapping from label to weight, a list"
            f" or a function, not {type(weight).__name__}"
        )
    labels: Sequence[Any] = instance.labels
    values = list(weight)
    if len(values) != len(labels):
        raise InputError(f"{counted(len(values), 'weight')} for {counted(len(labels), 'vertex', 'vertices')}")
    if all(isinstance(label, int | np.integer) for label in labels) and list(labels) != sorted(labels):
        if instance.format in _EDGES_ONLY:  # The order in which edges happen to name them means nothing.
            by_label = dict(zip(sorted(labels), values, strict=True))
            values = [by_label[label] for label in labels]
        else:
            note = (
                f"the weights go by the graph's order of vertices ({', '.join(map(str, labels[:4]))}, ...),"
                " not by their numbers; a mapping from label to weight leaves no doubt"
            )
            instance = replace(instance, warnings=(*instance.warnings, note))
    return weighted(instance, vertex_weights(labels, values))


def with_given_sizes(instance: Instance, size: Any) -> Instance:
    """Sizes are given as weights are. True takes the source's own weights, and False makes all 1."""
    if size is False:
        return replace(instance, sizes=None)
    size = WEIGHT if size is True else size
    if isinstance(size, str) and size == WEIGHT:
        instance = replace(instance, warnings=tuple(x for x in instance.warnings if x != WEIGHTS_IGNORED))
    try:
        if not isinstance(size, str):
            sized = with_given_weights(replace(instance, warnings=(), format=""), size)
            notes = (note.replace("weight", "size") for note in sized.warnings if "rounded" not in note)
            sizes = sized.weights
            instance = replace(instance, warnings=(*instance.warnings, *notes))
        elif size in instance.vertex_data:
            sizes, own = instance.vertex_data[size](), (instance.layout, instance.vertex_layout)
            layout, of_table = (each and each.with_role("size", size) for each in own)
            others = (note for note in instance.warnings if f"ignored {shown(size)};" not in note)
            instance = replace(instance, layout=layout, vertex_layout=of_table, warnings=tuple(others))
        elif (size == WEIGHT and instance.is_weighted) or (size == "size" and instance.sizes):
            sizes = instance.weights if size == WEIGHT else instance.sizes or []
        else:
            raise InputError(f"the vertices have no attribute {shown(size)} to take the sizes from")
    except InputError as error:
        raise InputError(re.sub(r"(?<!['\w])weight", "size", str(error))) from None
    return replace(instance, sizes=[*sizes, *[1] * (instance.graph.n - len(sizes))])


def _with_mapped_weights(instance: Instance, weight: Any) -> Instance:
    keys = list(weight.keys())
    # A Series' own iterator would widen a float32, and so change its digits.
    if hasattr(weight, "to_numpy"):
        if len(set(keys)) < len(keys):
            raise InputError("the index of the weights names a vertex twice")
        weight = dict(zip(keys, weight.to_numpy(), strict=True))
    known = set(instance.labels)
    strangers = [key for key in keys if key not in known]
    find = finder(instance) if strangers else lambda name: None
    respelled: dict[Hashable, Hashable] = {}
    unknown = []
    for key in strangers:
        # JSON turns the key 0 into "0".
        if (vertex := find(str(key))) is not None and instance.labels[vertex] not in weight:
            respelled[instance.labels[vertex]] = key
        else:
            unknown.append(key)
    if unknown and instance.format in _EDGES_ONLY:
        instance = _with_isolated(instance, unknown, "weight")
    elif unknown:
        note = (
            f"ignored {counted(len(unknown), 'weight')} of no vertex (the first is for {shown(unknown[0])})"
        )
        instance = replace(instance, warnings=(*instance.warnings, note))

    def look_up(label: Hashable) -> object:
        try:
            return weight[respelled.get(label, label)]  # Indexing admits a defaultdict.
        except KeyError:
            return None

    return weighted(instance, vertex_weights(instance.labels, map(look_up, instance.labels)))


def finder(instance: Instance) -> Callable[[str], int | None]:
    """From a vertex's name, as a table spells it, to its number."""
    texts = [str(label) for label in instance.labels]
    places = {name: vertex for vertex, name in enumerate(instance.display_names or ())}
    places |= {unicodedata.normalize("NFC", text).strip(): vertex for vertex, text in enumerate(texts)}
    places |= {text: vertex for vertex, text in enumerate(texts)}

    def find(name: str) -> int | None:
        if name in places:
            return places[name]
        number = whole_number(name)
        vertex = None if number is None else places.get(str(number))
        # Among names, 007 is not 7.
        is_padded = name.isdigit() and vertex is not None and isinstance(instance.labels[vertex], str)
        return None if is_padded else vertex

    return find


def _with_isolated(instance: Instance, labels: list[Hashable], source: str) -> Instance:
    if not labels:
        return instance
    graph = instance.graph
    limits.check_vertices(graph.n + len(labels))
    start = np.pad(graph.start, (0, len(labels)), mode="edge")
    note = (
        f"{source} names {counted(len(labels), 'vertex', 'vertices')} that the graph lacks, added as isolated"
        f" (the first is {shown(labels[0])})"
    )
    larger = replace(
        instance,
        graph=Graph(start, graph.adjacent, np.ones(len(start) - 1, dtype=np.int64)),
        labels=[*instance.labels, *labels],
        warnings=(*instance.warnings, note),
        positions=None,
        sizes=instance.sizes and [*instance.sizes, *[int(instance.groups is None)] * len(labels)],
        display_names=instance.display_names and [*instance.display_names, *map(str, labels)],
    )
    return weighted(larger, [*instance.weights, *[1] * len(labels)])
