"""Text cut into lines and cells by NumPy, so that no reader needs a Python loop over millions of edges."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.numbers import MAX_DIGITS, NUMBER, is_number, shown, whole_number
from mkcs_exact.inputs.text.grouping import WORD, group_equal
from mkcs_exact.model.graph import Ints, Mask
from mkcs_exact.support.errors import InputError

Indices = NDArray[np.integer]

NOT_AN_INTEGER = np.iinfo(np.int64).min
# Pieces that fit the processor's cache keep the time linear and the temporary arrays small.
_CHUNK_BYTES = 1 << 19
_CHUNK_CELLS = 1 << 15
_LONGEST_COMPARED = 256
_MOST_COPIES = 1000


@dataclass(frozen=True, eq=False)
class Table:
    """Cell c is `data[starts[c]:ends[c]]`; line i, counted from 0, has `widths[i]` cells from `first[i]`."""

    data: bytes
    starts: NDArray[np.int32]
    ends: NDArray[np.int32]
    first: NDArray[np.int32]
    widths: NDArray[np.int32]

    @classmethod
    def split(cls, text: bytes, delimiter: bytes | None = None) -> Table:
        """Cut UTF-8 text with LF line ends at a one-byte delimiter, or else at runs of white space."""
        limits.check_lines(text)
        # The padding lets any cell be read as whole 8-byte words.
        data = text + (b"" if text.endswith(b"\n") else b"\n") + bytes(WORD)
        starts, ends, line_ends = [], [], []
        cells = 0
        for offset, chunk in _chunks_of_lines(data):
            newline = chunk == ord("\n")
            if delimiter is None:
                blank = (chunk == ord(" ")) | (chunk - ord("\t") <= ord("\r") - ord("\t"))
                changes = _places(np.diff(blank, prepend=True))
                begin, end = changes[::2], changes[1::2]
            else:
                end = _places(newline | (chunk == ord(delimiter)))
                begin = np.concatenate([[0], end[:-1] + 1])
            line_ends.append(
                (np.searchsorted(end, np.flatnonzero(newline), "right") + cells).astype(np.int32)
            )
            starts.append((begin + offset).astype(np.int32))
            ends.append((end + offset).astype(np.int32))
            cells += len(begin)
            if cells > limits.MAX_CELLS:
                raise InputError(f"more than the limit of {limits.MAX_CELLS:,} words and numbers")
        bounds = np.concatenate([np.zeros(1, np.int32), *line_ends])
        return cls(data, np.concatenate(starts), np.concatenate(ends), bounds[:-1], np.diff(bounds))

    @classmethod
    def from_codes(cls, texts: Sequence[str], codes: Indices) -> Table:
        """The table whose cell in line i and column j is `texts[codes[i, j]]`."""
        encoded = [_cell_bytes(text) for text in texts]
        lengths = np.array([len(cell) for cell in encoded], dtype=np.int64)
        limits.check_bytes(int(lengths.sum()) + len(lengths))
        ends = (np.cumsum(lengths + 1) - 1).astype(np.int32)
        starts = (ends - lengths).astype(np.int32)
        lines, width = codes.shape
        first, widths = np.arange(lines, dtype=np.int32) * width, np.full(lines, width, dtype=np.int32)
        data = b",".join([*encoded, bytes(WORD)])
        return cls(data, starts[codes.ravel()], ends[codes.ravel()], first, widths)

    @cached_property
    def _bytes(self) -> NDArray[np.uint8]:
        return np.frombuffer(self.data, dtype=np.uint8)

    def text(self, cell: int) -> str:
        return _cell_text(self.data[self.starts[cell] : self.ends[cell]])

    def words(self, line: int, most: int | None = None) -> list[str]:
        count = self.widths[line] if most is None else min(most, int(self.widths[line]))
        return [self.text(cell) for cell in range(self.first[line], self.first[line] + count)]

    def line_of(self, cell: int) -> int:
        return int(np.searchsorted(self.first, cell, "right")) - 1

    def lengths(self, cells: Indices) -> NDArray[np.int32]:
        return self.ends[cells] - self.starts[cells]

    def initials(self, lines: Indices) -> NDArray[np.uint8]:
        """The first byte of each of these lines, which must have a cell."""
        return self.first_bytes(self.first[lines])

    def first_bytes(self, cells: Indices) -> NDArray[np.uint8]:
        return self._bytes[self.starts[cells]]

    def filled_lines(self, comments: bytes = b"") -> Ints:
        """The lines that have a cell and do not begin with one of the bytes of `comments`."""
        lines = np.flatnonzero(self.widths)
        return lines[~np.isin(self.initials(lines), list(comments))] if comments else lines

    def cells(self, lines: Indices, *columns: int) -> NDArray[np.int32]:
        """A row of cells for each line. A line without all the columns is an error."""
        short = lines[self.widths[lines] <= max(columns)]
        if short.size:
            raise self.cut_short(short[0])
        return self.first[lines][:, None] + np.array(columns, dtype=np.int32)

    def all_cells(self, lines: Indices) -> NDArray[np.int32]:
        widths = self.widths[lines]
        skipped = self.first[lines] - (np.cumsum(widths, dtype=np.int32) - widths)
        return np.repeat(skipped, widths) + np.arange(widths.sum(), dtype=np.int32)

    def find(self, text: str) -> Ints:
        """The cells that hold exactly this text."""
        wanted = text.replace("\n", "\r").encode()
        cells = np.flatnonzero(self.ends - self.starts == len(wanted))
        for place, byte in enumerate(wanted[:_LONGEST_COMPARED]):
            cells = cells[self._bytes[self.starts[cells] + place] == byte]
        return cells

    def without_copies(self, header: int, lines: Ints) -> Ints:
        """Files joined end to end repeat their header."""
        names = self.words(header, most=_MOST_COPIES)
        marker = next((name for name in names if name and not is_number(name)), None)
        if marker is None:
            return lines
        others = {self.line_of(cell) for cell in self.find(marker)[:_MOST_COPIES]} - {header}
        copies = [line for line in others if self.words(line, most=_MOST_COPIES) == names]
        return lines[~np.isin(lines, copies)] if copies else lines

    def without_zero_decimals(self) -> Table:
        cells = np.flatnonzero(self.ends - self.starts > 2)
        cells = cells[
            (self._bytes[self.ends[cells] - 2] == ord(".")) & (self._bytes[self.ends[cells] - 1] == ord("0"))
        ]
        cut = replace(self, ends=self.ends.copy())
        cut.ends[cells] -= 2
        cut.ends[cells[cut.plain_integers(cells) == NOT_AN_INTEGER]] += 2
        return cut

    def quote(self, line: int) -> str:
        separator = self.data[self.ends[self.first[line]]] if self.widths[line] else 0
        return shown((chr(separator) if separator in b",;|" else " ").join(self.words(line, most=24)))

    def cut_short(self, line: int) -> InputError:
        return line_error(line, f"the line {self.quote(line)} is cut short")

    def plain_integers(self, cells: Indices) -> Ints:
        """The value of each cell that holds only digits, with no leading zero; else NOT_AN_INTEGER."""
        flat = cells.ravel()
        values = np.empty(len(flat), dtype=np.int64)
        for offset in range(0, len(flat), _CHUNK_CELLS):
            part = flat[offset : offset + _CHUNK_CELLS]
            starts, ends = self.starts[part].astype(np.intp), self.ends[part].astype(np.intp)
            lengths = ends - starts
            valid = (lengths > 0) & (lengths <= MAX_DIGITS)
            valid &= (lengths == 1) | (self._bytes[starts] != ord("0"))
            total = np.zeros(len(part), dtype=np.int64)
            for place in range(int(lengths.max(initial=0, where=valid)), 0, -1):
                digits = (self._bytes.take(ends - place, mode="clip") - ord("0")) * (lengths >= place)
                valid &= digits <= 9
                total *= 10
                total += digits
            values[offset : offset + _CHUNK_CELLS] = np.where(valid, total, NOT_AN_INTEGER)
        return values.reshape(cells.shape)

    def integers(self, cells: Indices) -> Ints:
        """As `plain_integers`, with signs, leading zeros and whole floats too."""
        values = self.plain_integers(cells)
        unusual = values == NOT_AN_INTEGER
        if unusual.any():
            codes, texts = self.distinct(cells[unusual])
            spelled = [NOT_AN_INTEGER if (value := whole_number(text)) is None else value for text in texts]
            values[unusual] = np.array(spelled, dtype=np.int64)[codes]
        return values

    def counts(self, cells: Indices, what: str) -> Ints:
        """Integers from 0 up; anything else is an error that calls them `what`."""
        values = self.integers(cells)
        self.refuse(cells, values < 0, f"expected {what}, found {{}}")
        return values

    def vertices(self, cells: Indices, n: int, base: int = 1) -> Ints:
        """Vertex numbers that count from `base`, as indices from 0."""
        values = self.integers(cells)
        self.refuse(cells, values == NOT_AN_INTEGER, "expected a vertex number, found {}")
        values -= base
        self.refuse(cells, (values < 0) | (values >= n), f"vertex {{}} is outside {base}..{n - 1 + base}")
        return values

    def refuse(self, cells: Indices, wrong: Mask, complaint: str) -> None:
        """Raise for the first wrong cell, whose text takes the place of {} in the complaint."""
        if wrong.any():
            cell = int(cells[wrong].min())
            text = self.text(cell)
            quoted = text if len(text) < 40 and NUMBER.fullmatch(text) else shown(text)
            raise line_error(self.line_of(cell), complaint.replace("{}", quoted))

    def distinct(self, cells: Indices) -> tuple[Ints, list[str]]:
        """Each cell's place among the trimmed texts, and those texts in order of first appearance."""
        starts, ends = self.starts[cells.ravel()], self.ends[cells.ravel()]
        groups, leaders = group_equal(self.data, starts, ends - starts)
        places: dict[str, int] = {}
        merged = np.empty(len(leaders), dtype=np.int64)
        order = np.argsort(leaders)
        spans = zip(starts[leaders[order]].tolist(), ends[leaders[order]].tolist(), strict=True)
        merged[order] = [places.setdefault(_cell_text(self.data[a:b]), len(places)) for a, b in spans]
        return merged[groups].reshape(cells.shape), list(places)


def line_error(line: int, complaint: str) -> InputError:
    return InputError(f"line {line + 1}: {complaint}")


@contextlib.contextmanager
def at_line(line: int) -> Iterator[None]:
    """Name the line in any InputError of the block."""
    try:
        yield
    except InputError as error:
        raise line_error(line, str(error)) from None


def as_cell(text: str) -> str:
    """The text as a table gives it back."""
    return _cell_text(_cell_bytes(text))


def _places(marks: Mask) -> Ints:
    if len(marks) > limits.MAX_CELLS_IN_A_LINE and np.count_nonzero(marks) > limits.MAX_CELLS_IN_A_LINE:
        raise InputError(f"a line is longer than the limit of {limits.MAX_CELLS_IN_A_LINE // 2:,} cells")
    return np.flatnonzero(marks)


def _cell_bytes(text: str) -> bytes:
    return text.strip().replace("\r\n", "\r").replace("\n", "\r").encode(errors="backslashreplace")


def _cell_text(raw: bytes) -> str:
    # Neither CR nor a no-break space is left in decoded text, so they can stand for a line break
    # and a space inside a cell.
    return raw.decode().strip().replace("\r", "\n").replace("\u00a0", " ")


def _chunks_of_lines(data: bytes) -> Iterator[tuple[int, NDArray[np.uint8]]]:
    size, offset = len(data) - WORD, 0
    while offset < size:
        end = data.index(b"\n", min(offset + _CHUNK_BYTES, size - 1)) + 1
        yield offset, np.frombuffer(data, np.uint8, end - offset, offset)
        offset = end
