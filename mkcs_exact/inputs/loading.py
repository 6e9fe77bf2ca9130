"""The one way in: whatever the user has, as an Instance.

Each kind of source imports only what reads it, which keeps the command's start short.
"""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.numbers import shown
from mkcs_exact.inputs.common.parsed import Weight
from mkcs_exact.inputs.common.reading import Reading, as_reading
from mkcs_exact.inputs.common.weights import weighted
from mkcs_exact.inputs.common.wording import for_python, python_errors
from mkcs_exact.inputs.named.generated import PATTERNS, generate
from mkcs_exact.model.instance import Instance
from mkcs_exact.support.errors import InputError


def load(
    source: object,
    *,
    weight: Weight = None,
    complement: bool = False,
    format: str | None = None,
    header: bool | None = None,
    columns: Sequence[str | int] | Mapping[str, Any] | None = None,
    vertices: int | None = None,
    index: int | None = None,
    where: str | Sequence[str] | None = None,
    within: str | float | None = None,
    sheet: str | int | None = None,
    vertex_table: object = None,
    size: Weight = None,
) -> Instance:
    """Read a graph, or build it from a table, without changing `source`.

    Every function that takes a graph takes the result. What deserves a note is in its `warnings`.

    Parameters
    ----------
    source : a path ("-" for standard input), an open file, or a graph's name; a graph of NetworkX, igraph
        or rustworkx; a matrix, a list of edges, a dict of neighbors or a DataFrame. A file wins over a name
    weight : None or False (every vertex weighs 1), True (the source's own weights), the name of a vertex
        attribute, a mapping or Series from label to weight, a function of the label, or a list in the order
        of the vertices. Under None, a loaded graph and a table of vertices keep their weights
    format : overrides what the content tells. "groups", "memberships", "intervals" and "points" build the
        conflicts from a table's rows
    columns : a table's columns in order, or with their roles, as in "name=Course+Section,start=Begin,end=End"
        or in a mapping from role to column; see docs/tables.md
    header, vertices, index, sheet : settle a source that can be read in two ways, as the command's
        options of those names do; see docs/formats.md
    where : a comparison that a table's rows must pass, such as "PI_HAT>0.2", or a list of them
    within : the distance below which points conflict, such as 1.5 or "200m"
    vertex_table : a file or a DataFrame with the column `vertex`, and any of `weight`, `colors`, `required`,
        `size` and `together`
    size : the sizes that count against a capacity, given like `weight`

    Raises
    ------
    InputError
        For bad input, with one line that names the cause.

    Examples
    --------
    >>> table = {"name": ["A", "B", "C"], "start": ["9:00", "9:30", "10am"], "end": ["10am", "11am", "noon"]}
    >>> loaded = load(table, format="intervals")
    >>> loaded.labels, loaded.graph.edges().tolist()
    (['A', 'B', 'C'], [[0, 1], [1, 2]])
    """
    with python_errors():
        reading = as_reading(format, header, columns, vertices, index, where, within, sheet)
        instance = read_input(source, reading, weight, complement, vertex_table, size)
    is_new = not isinstance(source, Instance) or instance.warnings != source.warnings
    return replace(instance, warnings=tuple(map(for_python, instance.warnings))) if is_new else instance


def read_input(
    source: object, reading: Reading, weight: Weight, complement: bool, vertex_table: object, size: Weight
) -> Instance:
    """`load`, with messages that name the command's flags."""
    if vertex_table is None:
        instance = _from_source(source, reading, weight)
    else:
        reading, of_vertices = reading.parted()
        instance = _from_source(source, reading, weight)
        instance = _with_vertex_table(instance, vertex_table, of_vertices, weighs=weight is not False)
    instance = for_plan(instance, size)
    if not complement:
        return instance
    limits.check_complement(instance.graph.n)
    name = f"{instance.name} (complement)" if instance.name else ""
    graph = instance.graph.complement()
    return replace(instance, graph=graph, name=name, timeline=None, groups=None, edge_data={})


def load_aloud(
    source: object,
    *,
    weight: Weight = None,
    complement: bool = False,
    size: Weight = None,
    separation: object = None,
) -> Instance:
    """`load` for the Python functions, whose callers never see the instance: its notes become warnings."""
    instance = for_plan(load(source, weight=weight, complement=complement, size=size), separation=separation)
    for note in instance.warnings:
        if not (isinstance(source, Instance) and note in source.warnings):
            warnings.warn(note, stacklevel=3)
    return instance


def for_plan(instance: Instance, size: Weight = None, separation: object = None) -> Instance:
    """The instance with the sizes that are given like weights, and with a note of the edges' column."""
    if size is not None:
        from mkcs_exact.inputs.common.vertex_data import with_given_sizes

        instance = with_given_sizes(instance, size)
    if separation is not None:
        from mkcs_exact.inputs.common.edge_data import with_separation

        instance = with_separation(instance, separation)
    return instance


def _from_source(source: Any, reading: Reading, weight: Weight) -> Instance:
    if isinstance(source, Instance):
        return _reweighted(source, weight)
    if isinstance(source, str | os.PathLike):
        source = os.fsdecode(source)
        path = os.path.expanduser(source) if "\0" not in source and not os.path.exists(source) else source
        if source != "-" and (not os.path.exists(path) or os.path.isdir(path)):
            return _from_name(source, path, reading, weight)
        source = path
    elif not _is_open_file(source):
        from mkcs_exact.inputs.objects.choice import read_object

        parsed, kind = read_object(source, reading)
        return parsed.instance("", kind, weight)
    from mkcs_exact.inputs.files import read_file

    return read_file(source, reading, weight)


def _is_open_file(source: object) -> bool:
    return callable(getattr(source, "read", None))  # A frame may have a column of that name.


def _from_name(name: str, path: str, reading: Reading, weight: Weight) -> Instance:
    if not name.isprintable() or not name.strip():
        raise InputError(f"{shown(name)} is neither a file nor a graph's name")
    if (parsed := generate(name)) is not None:
        reading.allow_only(subject="a generated graph")
        return parsed.instance(name, "generated", weight)
    from mkcs_exact.inputs.named import lookup, manifest

    if (benchmark := manifest.find(name)) is None:
        raise InputError(f"{name}: {_why_missing(path)}")
    reading.allow_only(subject="a named graph")
    return lookup.read_benchmark(benchmark, weight)


def _why_missing(path: str) -> str:
    import difflib

    from mkcs_exact.inputs.named import manifest

    try:
        os.stat(path)
    except FileNotFoundError:
        pass
    except OSError as error:
        return f"cannot be read: {error.strerror}"
    else:
        return "this is a folder, not a graph file"
    if "://" in path:
        return "a URL is not read: download the file first"
    if os.path.dirname(path):
        return "no such file"
    family, colon, _ = path.lower().partition(":")
    if colon:
        patterns = {pattern.partition(":")[0]: pattern for pattern in PATTERNS if ":" in pattern}
        similar = [patterns[close] for close in difflib.get_close_matches(family, patterns, n=1)]
    else:
        similar = manifest.similar_names(path.removesuffix(".col").removesuffix(".clq"))
    advice = f"did you mean {' or '.join(similar)}?" if similar else "mkcs instances lists the names"
    return f"no such file or named graph; {advice}"


def _reweighted(instance: Instance, weight: Weight) -> Instance:
    if weight is None or weight is True:
        return instance
    if isinstance(weight, str):
        raise InputError(f"a loaded graph has no attribute {weight!r}: pass a mapping from label to weight")
    from mkcs_exact.inputs.common.vertex_data import with_given_weights

    return weighted(instance, None) if weight is False else with_given_weights(instance, weight)


def _with_vertex_table(instance: Instance, source: Any, reading: Reading, weighs: bool) -> Instance:
    from mkcs_exact.inputs.common.vertex_data import finder, with_vertex_table

    name, find = "the vertex table", finder(instance)
    if isinstance(source, str | os.PathLike):
        source = os.path.expanduser(os.fsdecode(source))
        name = os.path.basename(source)
    if isinstance(source, str) or _is_open_file(source):
        from mkcs_exact.inputs.files import read_vertex_table
    else:
        from mkcs_exact.inputs.objects.frames import read_vertex_table
    table = read_vertex_table(source, reading, lambda name: find(name) is not None)
    return with_vertex_table(instance, table, name, weighs)
