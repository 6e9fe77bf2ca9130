"""The one way in: whatever the user has, as an Instance."""

from __future__ import annotations

import difflib
import os
import warnings
from collections.abc import Sequence
from dataclasses import replace

from mkcs_exact.catalog import manifest
from mkcs_exact.catalog.generated import PATTERNS, generate
from mkcs_exact.catalog.lookup import read_benchmark
from mkcs_exact.errors import InputError
from mkcs_exact.formats import limits
from mkcs_exact.formats.files import read_file, read_vertex_table
from mkcs_exact.formats.numbers import shown
from mkcs_exact.formats.objects import read_object
from mkcs_exact.formats.reading import Reading
from mkcs_exact.formats.vertex_data import Weight, with_given_weights, with_named_rows
from mkcs_exact.formats.weights import weighted
from mkcs_exact.instance import Instance


def load(
    source: object,
    *,
    weight: Weight = None,
    complement: bool = False,
    format: str | None = None,
    header: bool | None = None,
    columns: Sequence[str | int] | None = None,
    vertices: int | None = None,
    index: int | None = None,
    vertex_table: str | os.PathLike[str] | None = None,
) -> Instance:
    """Read a graph without changing `source`. What deserves a note goes into the result's `warnings`.

    `source` is a NetworkX graph, a path ("-" for standard input), a graph's name, a NumPy or SciPy
    adjacency matrix, a list of edges, or an Instance. An existing file wins over a name.

    `weight` is None or False (every vertex weighs 1), True (the source's own weights), the name of a
    vertex attribute, a mapping or Series from label to weight, a function of the label, or a list in the
    order of the vertices. An Instance keeps its weights under None.

    `vertex_table` is a file with the column `vertex`, and any of `weight`, `colors` and `required`.

    `format`, `header`, `columns`, `vertices` and `index` settle a file that can be read in two ways,
    as the command's options of those names do: see docs/formats.md.

    Raises InputError, with one line that names the cause.
    """
    if isinstance(columns, str):
        columns = columns.split(",")
    named_columns = None if columns is None else tuple(str(column).strip() for column in columns)
    reading = Reading(format, header, named_columns, vertices, index)
    if isinstance(source, Instance):
        instance = _reweighted(source, weight)
    elif isinstance(source, str | os.PathLike):
        instance = _from_path_or_name(os.fsdecode(source), reading, weight)
    else:
        reading.allow_only("format", subject="a graph in memory")
        parsed, kind = read_object(source, format, weight)
        instance = parsed.instance("", kind, weight)
    if vertex_table is not None:
        instance = _with_vertex_table(instance, vertex_table, weighs=weight is not False)
    if not complement:
        return instance
    limits.check_complement(instance.graph.n)
    name = f"{instance.name} (complement)" if instance.name else ""
    return replace(instance, graph=instance.graph.complement(), name=name)


def load_aloud(source: object, *, weight: Weight = None, complement: bool = False) -> Instance:
    """`load` for the Python functions, whose callers never see the instance: its notes become warnings."""
    instance = load(source, weight=weight, complement=complement)
    for note in instance.warnings:
        if not (isinstance(source, Instance) and note in source.warnings):
            warnings.warn(note, stacklevel=3)
    return instance


def _from_path_or_name(source: str, reading: Reading, weight: Weight) -> Instance:
    path = os.path.expanduser(source) if "\0" not in source and not os.path.exists(source) else source
    if source == "-" or (os.path.exists(path) and not os.path.isdir(path)):
        return read_file(path, reading, weight)
    if not source.isprintable() or not source.strip():
        raise InputError(f"{shown(source)} is neither a file nor a graph's name")
    if (parsed := generate(source)) is not None:
        reading.allow_only(subject="a generated graph")
        return parsed.instance(source, "generated", weight)
    if (benchmark := manifest.find(source)) is not None:
        reading.allow_only(subject="a named graph")
        return read_benchmark(benchmark, weight)
    raise InputError(f"{source}: {_why_missing(path)}")


def _why_missing(path: str) -> str:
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
    return weighted(instance, None) if weight is False else with_given_weights(instance, weight)


def _with_vertex_table(instance: Instance, source: object, weighs: bool) -> Instance:
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"the vertex table must be given as a path, not as {type(source).__name__}")
    path = os.path.expanduser(os.fsdecode(source))
    rows = read_vertex_table(path)
    return with_named_rows(instance, rows if weighs else replace(rows, weights={}), os.path.basename(path))
