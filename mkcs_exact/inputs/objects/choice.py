"""What kind of object a graph in memory is, and which reader takes it."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Number
from typing import Any

import numpy as np

from mkcs_exact.inputs.common.parsed import Parsed
from mkcs_exact.inputs.common.reading import BUILT_FORMATS, TABLE_FORMATS, Reading
from mkcs_exact.inputs.objects import networks
from mkcs_exact.support.errors import InputError


def read_object(source: Any, reading: Reading) -> tuple[Parsed, str]:
    """The graph in `source`, and the name of its kind."""
    features = getattr(source, "__geo_interface__", source)
    if reading.format == "geojson" or _is_geojson(features):
        from mkcs_exact.inputs.objects import geojson

        return geojson.read(features, reading), "geojson"
    if reading.format not in (None, *TABLE_FORMATS):
        choices = ", ".join(TABLE_FORMATS)
        raise InputError(f"format {reading.format!r} is for files; for data in memory, choose from {choices}")
    reading.allow_only("format", "header", "columns", "where", "within", subject="a graph in memory")
    if found := _from_network(source):
        reading.allow_only("format", subject="a graph in memory")
        return found
    from mkcs_exact.inputs.objects import arrays, frames, sequences

    if _is_instance(source, "scipy.sparse", "sparray", "spmatrix"):
        reading.allow_only("format", subject="a matrix")
        return arrays.from_sparse(source), "matrix"
    if _is_instance(source, "pandas", "DataFrame"):
        return frames.from_frame(source, reading)
    if _is_instance(source, "polars", "DataFrame"):
        return frames.from_columns(frames.dict_columns(source.to_dict(as_series=False)), reading)
    if _is_instance(source, "pandas", "Series") and _holds_neighbors(source):
        source = source.to_dict()
    if _is_instance(source, "torch", "Tensor"):
        source = source.numpy(force=True)
    if _is_from_nonzero(source) and reading.format is None:
        source = np.array(source)
    if isinstance(source, np.ndarray) and source.dtype.names and source.ndim == 1:
        return frames.from_records(list(source.dtype.names), source.tolist(), reading)
    if isinstance(source, np.ndarray) and not (frames.asks_for_table(reading) and source.ndim):
        return arrays.from_array(source, reading.format)
    # NetworkX's view of the edges is a mapping too.
    if isinstance(source, Mapping) and not hasattr(source, "data"):
        return _from_mapping(source, reading)
    if isinstance(source, bytes | bytearray) or not isinstance(source, Iterable):
        raise InputError(
            "expected a NetworkX graph, a path, a graph's name, an adjacency matrix, a table or a list of"
            f" edges, not {type(source).__name__}"
        )
    rows = list(source)
    are_items = reading.format in (None, "adjlist") and all(map(_is_item_of_neighbors, rows))
    if rows and are_items and len(lists := dict(rows)) == len(rows):
        return _from_mapping(lists, reading)
    return sequences.from_rows(rows, reading)


def _is_geojson(source: object) -> bool:
    first = source[0] if isinstance(source, list) and source else source
    kind = first.get("type") if isinstance(first, dict) and (first is source or "geometry" in first) else None
    return isinstance(kind, str) and kind in ("FeatureCollection", "Feature", "Topology")


def _is_item_of_neighbors(row: Any) -> bool:
    """As a dict's items() gives them."""
    is_pair = type(row) in (tuple, list) and len(row) == 2
    return is_pair and isinstance(row[0], str | int) and isinstance(row[1], list | set | dict)


def _is_instance(source: object, module: str, *names: str) -> bool:
    # An object of a library that nobody has imported cannot exist, so none is imported here.
    return any(isinstance(source, getattr(sys.modules.get(module), name, ())) for name in names)


def _from_network(source: Any) -> tuple[Parsed, str] | None:
    if _is_instance(source, "networkx", "Graph"):
        return networks.from_networkx(source), "networkx"
    if _is_instance(source, "igraph", "Graph"):
        return networks.from_igraph(source), "networkx"
    if _is_instance(source, "rustworkx", "PyGraph", "PyDiGraph"):
        return networks.from_rustworkx(source, _is_instance(source, "rustworkx", "PyDiGraph")), "rustworkx"
    if isinstance(source, dict) and (fields := networks.as_node_link(source)):
        return networks.from_node_link(fields), "json"
    return None


def _is_from_nonzero(source: object) -> bool:
    """numpy.nonzero gives the two rows of an edge index as a tuple."""
    if not (
        isinstance(source, tuple) and len(source) == 2 and all(isinstance(x, np.ndarray) for x in source)
    ):
        return False
    return source[0].shape == source[1].shape == (3,) and source[0].dtype.kind in "iu"


def _holds_neighbors(series: Any) -> bool:
    """As groupby(...).agg(list) gives them. A Series of pairs under a plain index lists edges."""
    is_plain = series.index.name is None and series.index.dtype.kind in "iu"
    return not is_plain and all(isinstance(value, list | set | np.ndarray) for value in series)


def _from_mapping(source: Mapping[Any, Any], reading: Reading) -> tuple[Parsed, str]:
    from mkcs_exact.inputs.objects import dicts, frames, sequences

    format, values = reading.kind if reading.kind in BUILT_FORMATS else reading.format, list(source.values())
    is_plain = reading.columns is None and reading.where is None
    if format == "groups" and is_plain and not dicts.has_headings(source):
        return frames.from_records(None, values, reading)
    if dicts.is_split_frame(source):
        records = [dict(zip(source["columns"], row, strict=False)) for row in source["data"]]
        return sequences.from_rows(records, reading)
    if values and all(
        isinstance(x, Number) and type(key) is tuple and len(key) == 2 for key, x in source.items()
    ):
        rows = [[*pair, value] for pair, value in source.items()]
        return frames.from_records(["source", "target", "value"], rows, reading)
    if format is None and all(isinstance(value, str) for value in values) and dicts.has_typed_lists(source):
        return frames.from_columns([("vertex", list(source)), ("neighbors", values)], reading)
    if dicts.holds_records(source):
        records = [
            {"vertex": key, **row} if format in ("intervals", "points") else row
            for key, row in source.items()
        ]
        return sequences.from_rows(records, reading)
    are_pairs = all(isinstance(value, tuple | list | np.ndarray) and len(value) == 2 for value in values)
    if format in ("intervals", "points") and is_plain and are_pairs and not dicts.has_headings(source):
        rows = [[name, *value] for name, value in source.items()]
        return frames.from_records(None, rows, replace(reading, columns=("1", "2", "3")))
    if frames.asks_for_table(reading, but="adjlist") or (format != "adjlist" and dicts.is_table(source)):
        return frames.from_columns(frames.dict_columns(source), reading)
    if format == "matrix" and not all(isinstance(value, Mapping) for value in values):
        return dicts.from_rows(source), "matrix"
    return dicts.from_dict(source, is_told=format == "adjlist")
