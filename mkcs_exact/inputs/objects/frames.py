"""Tables in memory, which are read by the same code as files: frames, dicts of columns, lists of records.

Each cell is spelled as text. Afterward, each label becomes the object that its text stood for.
"""

from __future__ import annotations

import contextlib
import datetime
import itertools
import re
from collections import ChainMap
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from numbers import Number
from typing import Any

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.numbers import shown
from mkcs_exact.inputs.common.parsed import Parsed
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.objects.arrays import from_array
from mkcs_exact.inputs.tables import headings, vertex_table
from mkcs_exact.inputs.tables.cells.lists import ITEM_MARK
from mkcs_exact.inputs.tables.cells.sheet import Sheet
from mkcs_exact.inputs.tables.decision import read_table
from mkcs_exact.inputs.tables.where import named_columns
from mkcs_exact.inputs.text.cells import Table, as_cell
from mkcs_exact.support.errors import InputError

Objects = dict[str, Hashable]
Column = tuple[Any, Sequence[Any]]

_VERTEX_ROLES = ("end", "vertex", "neighbors", "members")


def asks_for_table(reading: Reading, but: str | None = None) -> bool:
    """Whether the user has given a choice that only a table has."""
    is_plain = reading.format in (None, "matrix", "edgelist", but)
    return not is_plain or replace(reading, format=None) != Reading()


def from_frame(frame: Any, reading: Reading) -> tuple[Parsed, str]:
    index, names = frame.index.tolist(), frame.columns.tolist()
    spelled = {str(name): name for name in names}
    is_square = len(spelled) == len(names) == len(index) and spelled.keys() == set(map(str, index))
    is_numeric = all(dtype.kind in "biuf" for dtype in frame.dtypes)
    is_array = reading.format == "matrix" and len(index) == len(names)
    if (
        is_numeric
        and (is_square or is_array)
        and not asks_for_table(reading)
        and reading.format != "edgelist"
    ):
        ordered = frame[[spelled[str(label)] for label in index]] if is_square else frame
        parsed, kind = from_array(ordered.to_numpy(dtype=float, na_value=0), reading.format)
        parsed.labels = index if is_square else parsed.labels
        return parsed, kind
    if frame.index.nlevels > 1 and not is_square and not headings.named_ends(list(spelled)):
        return from_frame(frame.reset_index(allow_duplicates=True), reading)
    columns = _frame_columns(frame)
    is_matrix = is_square and not (len(names) == 2 and index == [0, 1])
    are_ends = len(names) == 2 or headings.named_ends(list(spelled)) or reading.columns
    is_named = frame.index.name is not None or not all(isinstance(label, int) for label in index)
    is_wanted = str(frame.index.name) in named_columns(reading) or reading.kind in ("intervals", "points")
    if len(names) == 2 and is_named and not (headings.named_ends(list(spelled)) or reading.columns):
        # One end may have been made the index. Then it has names in common with a column.
        shared = [set(map(str, cells)) for cells in (index, columns[0][1], columns[1][1])]
        is_wanted = is_wanted or (shared[1].isdisjoint(shared[2]) and not shared[0].isdisjoint(shared[1]))
    has_lists = any(map(headings.lists_neighbors, spelled)) and len(names) == 1
    if is_matrix or has_lists or (is_named and (not are_ends or is_wanted)):
        columns.insert(0, ("" if is_matrix else frame.index.name or "vertex", index))
    parsed, kind = from_columns(columns, reading)
    is_unnamed = parsed.layout and "vertex" not in parsed.layout.used.values()
    if kind in ("intervals", "points") and is_unnamed and len(set(index)) == len(index):
        parsed.labels = [index[int(str(row))] for row in parsed.labels]
    if names[:1] == [0] and reading.columns and all(map(str.isdecimal, reading.columns)):
        parsed.warnings.append("--columns counts from 1, whatever numbers the frame gives its columns")
    return parsed, kind


def from_records(names: list[Any] | None, rows: list[Any], reading: Reading) -> tuple[Parsed, str]:
    for place, row in enumerate(rows):
        if isinstance(row, str | bytes) or not isinstance(row, Collection):
            raise InputError(f"item {place} is not a row of a table: {shown(row)}")
    if names is None and reading.kind == "groups" and reading.columns is None:
        return from_columns([("members", [list(row) for row in rows])], reading)
    if len(rows) * max(map(len, rows), default=0) > limits.MAX_CELLS:
        raise InputError(f"more than the limit of {limits.MAX_CELLS:,} cells")
    columns = list(itertools.zip_longest(*rows))
    if names is None and reading.header:
        return from_columns([(cells[0], cells[1:]) for cells in columns], reading)
    return from_columns(list(zip(names or [None] * len(columns), columns, strict=True)), reading)


def dict_columns(source: Mapping[Any, Any]) -> list[Column]:
    columns: list[Column] = []
    for name, cells in source.items():
        if isinstance(cells, str | bytes) or not isinstance(cells, Collection):
            raise InputError(f"expected the column {shown(name)}, found {shown(cells)}")
        columns.append((name, list(cells.values() if isinstance(cells, Mapping) else cells)))
    if len({len(cells) for _, cells in columns}) > 1:
        raise InputError("the columns differ in length")
    return columns


def from_columns(columns: list[Column], reading: Reading, kind: str | None = None) -> tuple[Parsed, str]:
    # pandas numbers the columns that have no names.
    has_header = not all(
        name is None or (type(name) is int and name == c) for c, (name, _) in enumerate(columns)
    )
    sheet, objects = _sheet(columns, has_header)
    with _counting_rows(has_header):
        if len(sheet.rows) <= has_header and len(columns) > 1:
            return Parsed([], np.zeros((0, 2), dtype=np.int64)), "edgelist"
        parsed, kind = read_table(sheet, replace(reading, header=has_header), kind)
    roles = parsed.layout.used if parsed.layout else {0: "vertex"}
    named = sorted(
        (c for c, role in roles.items() if role in _VERTEX_ROLES and c < len(columns)),
        key=lambda c: roles[c] != "vertex",
    )
    meant = ChainMap(
        *(objects[column] for column in named), {as_cell(str(name)): name for name, _ in columns}
    )
    is_numbered = bool(named) and any(isinstance(value, int) for value in objects[named[0]].values())
    parsed.labels = [
        meant.get(
            str(text), int(str(text)) if is_numbered and re.fullmatch("[0-9]{1,18}", str(text)) else text
        )
        for text in parsed.labels
    ]
    if len(set(parsed.labels)) < len(parsed.labels):
        raise InputError("some vertices are equal but spelled apart, as 1 and True are: give all one type")
    parsed.warnings = [_as_rows(warning, has_header) for warning in parsed.warnings]
    return parsed, "edgelist" if kind == "csv" else kind


def read_vertex_table(source: Any, reading: Reading, is_vertex: Callable[[str], bool]) -> Parsed:
    if hasattr(source, "columns") and hasattr(source, "index"):
        columns = _frame_columns(source)
        if not any(re.fullmatch(headings.NAME, headings.simple(str(heading))) for heading, _ in columns):
            columns.insert(0, ("vertex", source.index.tolist()))
    elif isinstance(source, Mapping):
        columns = dict_columns(source)
    else:
        raise InputError(f"the vertex table must be a file or a DataFrame, not {type(source).__name__}")
    with _counting_rows(has_header=True):
        return vertex_table.read(
            _sheet(columns, has_header=True)[0], replace(reading, header=True), is_vertex
        )


def _frame_columns(frame: Any) -> list[Column]:
    columns = []
    for name, series in frame.items():
        is_missing = series.isna().to_numpy()
        # tolist would widen a float32, and so change its digits.
        cells = [float(str(x)) for x in series.to_numpy()] if series.dtype == np.float32 else series.tolist()
        if is_missing.any():
            # pandas turns a column of whole numbers into floats to make room for NaN.
            cells = [
                None if missing else int(x) if isinstance(x, float) and x.is_integer() else x
                for x, missing in zip(cells, is_missing.tolist(), strict=True)
            ]
        columns.append((name, cells))
    return columns


def _sheet(columns: list[Column], has_header: bool) -> tuple[Sheet, list[Objects]]:
    """The table as text, and for each column the object that each of its texts stands for."""
    if not columns:
        raise InputError("the table has no columns")
    places: dict[str, int] = {}
    speller = _Speller()
    objects: list[Objects] = [{} for _ in columns]
    codes = []
    for (name, cells), own in zip(columns, objects, strict=True):
        texts = [str(name)] * has_header + speller.column(cells, own)
        codes.append(np.array([places.setdefault(text, len(places)) for text in texts], dtype=np.int32))
    if not codes[0].size:
        raise InputError("the table has no rows")
    return Sheet.of_cells(Table.from_codes(list(places), np.column_stack(codes)), verbatim=True), objects


class _Speller:
    def __init__(self) -> None:
        self._texts: dict[Hashable, str] = {}
        self._taken: set[str] = set()

    def column(self, cells: Sequence[Any], objects: Objects) -> list[str]:
        if {type(cell) for cell in cells} <= {int, str}:  # Each distinct value is spelled once.
            texts = {cell: self._cell(cell, objects) for cell in dict.fromkeys(cells)}
            return [texts[cell] for cell in cells]
        return [self._cell(cell, objects) for cell in cells]

    def _cell(self, value: Any, objects: Objects) -> str:
        if isinstance(value, list | set | np.ndarray | Mapping):
            # Brackets and a first mark keep a list of one name from being split at its spaces.
            items = [self._item(item, objects) for item in value]
            return f"[{ITEM_MARK}{ITEM_MARK.join(items)}]" if items else ""
        return self._item(value, objects)

    def _item(self, value: Any, objects: Objects) -> str:
        value = value.item() if isinstance(value, np.integer | np.str_ | np.bool_) else value
        if value is None or (isinstance(value, Number) and value != value):
            return ""
        if isinstance(value, float) and value.is_integer() and abs(value) < 1e18:
            text = str(int(value))
        elif isinstance(value, datetime.timedelta):
            minutes, seconds = divmod(value.total_seconds(), 60)
            text = f"{int(minutes) // 60}:{int(minutes) % 60:02}:{seconds:09.6f}"
        elif isinstance(value, str | Number | datetime.date | datetime.time | np.datetime64):
            text = as_cell(str(value))
        else:
            text = self._unique(value)
        objects.setdefault(text, value)
        return text

    def _unique(self, value: Any) -> str:
        """Two objects that print alike stay two vertices."""
        try:
            if value not in self._texts:
                text = re.sub(r"[,;|]", " ", as_cell(str(value))).strip("()[]{}") or "?"
                self._texts[value] = (
                    f"<{text}>" if f"<{text}>" not in self._taken else f"<{text} {len(self._texts)}>"
                )
                self._taken.add(self._texts[value])
        except TypeError:
            raise InputError(f"{shown(value)} cannot be a vertex, as it cannot be hashed") from None
        return self._texts[value]


@contextlib.contextmanager
def _counting_rows(has_header: bool) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(_as_rows(str(error), has_header)) from None


def _as_rows(message: str, has_header: bool) -> str:
    """A table in memory has no lines, and counts its rows from 0."""
    return re.sub(
        r"\bline (\d+)", lambda line: f"row {int(line[1]) - 1 - has_header} of the table", message, count=1
    )
