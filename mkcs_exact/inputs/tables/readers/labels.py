"""The vertices that the cells of a table name: numbers where all are numbers, else the user's text."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Hashable, Sequence

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.numbers import MISSING_VALUES, NUMBER, counted, shown, whole_number
from mkcs_exact.inputs.common.parsed import Parsed
from mkcs_exact.inputs.tables.cells.lists import is_torn, punctuated_parts
from mkcs_exact.inputs.tables.cells.sheet import TOTALS, Declared, Sheet
from mkcs_exact.inputs.text.cells import NOT_AN_INTEGER, Indices, Table
from mkcs_exact.model.graph import Ints
from mkcs_exact.support.errors import InputError

_PADDED = re.compile(r"0[0-9]+")


def numbers_if_plain(names: Sequence[str]) -> Sequence[Hashable]:
    plain = all(re.fullmatch(r"0|[1-9][0-9]{0,17}", name) for name in names)
    return [int(name) for name in names] if plain else names


def read_names(sheet: Sheet, cells: Indices, trusted: bool) -> tuple[Ints, Ints | list[str]]:
    """Each cell's vertex, and the vertices: an ascending array if they are numbers, else their names.

    A few odd cells among numbers are damage, unless the user named the format (`trusted`).
    """
    table = sheet.table
    if not sheet.verbatim and (table.plain_integers(cells[:1000]) != NOT_AN_INTEGER).all():
        values = table.plain_integers(cells)
        if (values != NOT_AN_INTEGER).all():
            return _rank(values)
    codes, texts = table.distinct(cells)
    if len(texts) > 2 * limits.MAX_VERTICES:  # 7 and 7.0 are two texts for one vertex.
        limits.check_vertices(len(texts))
    if "" in texts:
        table.refuse(cells, codes == texts.index(""), "a vertex's name is only white space")
    if sheet.verbatim:
        return codes, texts
    if not trusted:
        _refuse_damage(table, cells, codes, texts, "csv" if sheet.delimited else "edgelist")
    return numbers_if_whole(codes, texts)


def numbers_if_whole(codes: Ints, texts: list[str]) -> tuple[Ints, Ints | list[str]]:
    """As `read_names`, for places in `texts`."""
    if all(not _PADDED.fullmatch(text) and whole_number(text) is not None for text in texts):
        places, numbers = _rank(np.array([whole_number(text) for text in texts], dtype=np.int64))
        return places[codes], numbers
    return codes, texts


def labeled(
    edges: Ints, names: Ints | list[str], vertices: int | None, declared: Declared | None = None
) -> Parsed:
    """The graph on these vertices, and on those that the user or the header counts besides."""
    declared = declared or Declared()
    count = declared.vertices if vertices is None else vertices
    if not isinstance(names, list):
        strict = vertices is not None or declared.numbered_in_range
        edges, numbers, warnings = _numbered_vertices(edges, names, count, strict)
        return Parsed(numbers, edges, warnings, declared_edges=declared.edges)
    limits.check_vertices(len(names))
    if vertices not in (None, len(names)):
        raise InputError("--vertices needs vertices that are numbers, not names")
    warnings = odd_names(names)
    if count not in (None, len(names)):
        warnings.append(f"the header declares {count:,} vertices but edges name {len(names):,}")
    return Parsed(names, edges, warnings, declared_edges=declared.edges)


def _numbered_vertices(
    codes: Ints, numbers: Ints, count: int | None, strict: bool
) -> tuple[Ints, Sequence[int], list[str]]:
    """Add the vertices that a count declares but no edge names. `strict` refuses numbers beyond it."""
    if not numbers.size:
        limits.check_vertices(count or 0)
        return codes, range(1, (count or 0) + 1), []
    low, high, seen = int(numbers[0]), int(numbers[-1]), len(numbers)
    base = min(low, 1)
    if count is None:
        gaps = high - base + 1 - seen
        if not gaps:
            return codes, range(base, high + 1), []
        warning = (
            f"the edges skip {counted(gaps, 'number')} of {base}..{high}; only those that occur are vertices,"
            f" and --vertices {high - base + 1} adds the rest"
        )
        # Far more gaps than vertices: the numbers are identifiers, not a count.
        return codes, numbers.tolist(), [warning] * (base >= 0 and gaps <= seen)
    limits.check_vertices(count)
    if base >= 0 and high < base + count:
        return (numbers - base)[codes], range(base, base + count), []
    if strict:
        raise InputError(f"the vertices {low}..{high} do not fit a count of {count:,}")
    if seen > count:
        return codes, numbers.tolist(), [f"the header declares {count:,} vertices but edges name {seen:,}"]
    unused = np.setdiff1d(np.arange(base, base + count), numbers)[: count - seen]
    warning = (
        f"the header declares {len(unused):,} more than the edges name: they get the first unused numbers"
    )
    return codes, numbers.tolist() + unused.tolist(), [warning] * (seen < count)


def _rank(values: Ints) -> tuple[Ints, Ints]:
    if values.size and values.min() >= 0 and values.max() < 16 * limits.MAX_VERTICES:
        present = np.zeros(values.max() + 1, dtype=bool)
        present[values] = True
        return (np.cumsum(present) - 1)[values], np.flatnonzero(present)
    labels, codes = np.unique(values, return_inverse=True)
    return codes.reshape(values.shape), labels


def _refuse_damage(table: Table, cells: Indices, codes: Ints, texts: list[str], format: str) -> None:
    advice = f"; if it is a name, pass --format {format}"
    numeric = np.array([bool(NUMBER.fullmatch(text)) for text in texts])
    natural = numeric.copy()
    for place in np.flatnonzero(numeric):
        natural[place] = (
            texts[place].isdigit() or (whole_number(texts[place]) or 0) > 0 or not float(texts[place])
        )
    odd = ~natural[codes]
    # In a spreadsheet, the gym among the room numbers comes up more than once.
    rare = 4 * odd.sum() <= odd.size and (format != "csv" or odd.sum() == 1)
    fractions = (numeric[codes].all(axis=0) & odd.any(axis=0)).any()
    if rare or fractions:
        table.refuse(cells, odd, "expected a vertex number, found {}" + advice)
    torn = np.array(list(map(is_torn, texts)))
    table.refuse(cells, torn[codes], "{} is only part of a name or of a list" + advice)
    names = set(texts)
    lists = np.array([len(parts := punctuated_parts(text)) > 1 and set(parts) <= names for text in texts])
    table.refuse(cells, lists[codes], "{} names several vertices: give each edge a row of its own" + advice)


def odd_names(texts: list[str]) -> list[str]:
    """Warnings for names that may not be meant as names."""
    warnings = placeholders(texts)
    numeric = sum(text.isdigit() for text in texts)
    if len(texts) / 2 < numeric < len(texts):
        word = next(text for text in texts if not text.isdigit())
        warnings = warnings or [f"most vertices are numbers, but {shown(word)} is taken as a name"]
    names = set(texts)
    for text in texts:
        if not text.isalnum() and len(parts := re.split(r"\W+", text)) > 1 and names.issuperset(parts):
            warnings.append(f"{shown(text)} is taken as one name; --format adjlist reads lists in a cell")
            break
    return warnings + look_alikes(texts, "vertices")


def placeholders(texts: list[str]) -> list[str]:
    """Warnings for a missing value, and for the row of totals."""
    odd = [text for text in texts if text in MISSING_VALUES][:1]
    odd += [text for text in texts[-2:] if re.fullmatch(TOTALS, text)]
    return [f"{shown(text)} is taken as a vertex's name" for text in odd]


def look_alikes(texts: list[str], what: str) -> list[str]:
    first_spelling: dict[str, str] = {}
    for text in texts:
        plain = text if text.isascii() else re.sub("[\u200b-\u200f]", "", unicodedata.normalize("NFKC", text))
        key = plain.lstrip("0") if plain.isdigit() else " ".join(plain.casefold().rstrip(".,;").split())
        if (other := first_spelling.setdefault(key, text)) != text:
            return [f"{shown(other)} and {shown(text)} look alike but are two {what}"]
    return []
