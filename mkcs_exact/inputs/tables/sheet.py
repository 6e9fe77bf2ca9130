"""Rows of cells from text whose separator nobody has named: CSV in its dialects, or white space."""

from __future__ import annotations

import csv
import io
import re
from dataclasses import dataclass, field, replace

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.numbers import is_number
from mkcs_exact.inputs.common.parsed import EDGE_WEIGHTS
from mkcs_exact.inputs.text.cells import Table, line_error
from mkcs_exact.model.graph import Ints

TOTALS = {"total", "totals", "sum", "grand total", "summe", "gesamt"}
_SAMPLE_BYTES = 1 << 20
_SAMPLE_LINES = 200
_MOST_COMPARED = 1000
# On a tie the comma loses: it may be a decimal comma, or part of a name.
_DELIMITERS = (b"\t", b";", b"|", b",")
_COMMENT = re.compile(rb"\s*(?:[#%]+(?:\s|$)|//)")
_ENCLOSED = re.compile(rb'"[^"]*"|[ \t]\{.*\}|\([^()]*\)|\[,\d+\]|\[\d+,\]|[ \t]#\s.*')
_SPACED_NUMBERS = re.compile(rb"\s*[-+.\deE]+(?:(?:[ \t]+[-+.\deE]+)+|[ \t]+\d+[ \t].*)\s*")
_ONE_CELL = re.compile(rb'(?m)^"((?:[^"\n]++|"")*+)"(?:[,;](?:"")?)*+$')
_ROW_IN_BRACKETS = re.compile(rb"(?m)^[ \t]*[(\[{]([^()\[\]{}\n]*)[)\]}],?[ \t]*$")


@dataclass(frozen=True, eq=False)
class Sheet:
    """`rows` are the lines of `table` that are neither empty nor comments.

    The cells of a `verbatim` sheet stand for Python objects, so their texts are not turned into numbers.
    """

    table: Table
    rows: Ints
    delimited: bool
    warnings: list[str] = field(default_factory=list)
    verbatim: bool = False

    @classmethod
    def of_cells(cls, table: Table, warnings: list[str], verbatim: bool = False) -> Sheet:
        """For a table whose every line has a cell, filled or not."""
        filled = np.add.reduceat(table.ends > table.starts, table.first, dtype=np.int32)
        return cls(table, np.flatnonzero(filled), True, warnings, verbatim)

    def counts_rows(self, rows: Ints) -> bool:
        """Whether the first column is 0, 1, 2, ... or 1, 2, 3, ..."""
        if not rows.size or self.table.text(self.table.first[rows[0]]) not in ("0", "1"):
            return False
        return bool((np.diff(self.table.plain_integers(self.table.first[rows])) == 1).all())

    def recurs(self, row: int, words: list[str]) -> bool:
        """Whether one of the words is in a later line, other than a copy of this one."""
        table = self.table
        whole = table.words(row, most=_MOST_COMPARED)
        for word in filter(None, words[:8]):
            cells = table.find(word)
            later = cells[cells >= table.first[row] + table.widths[row]][:_MOST_COMPARED]
            if any(table.words(table.line_of(cell), most=_MOST_COMPARED) != whole for cell in later):
                return True
        return False

    def note_titles(self, count: int) -> None:
        first = self.rows[0]
        what = f"line {first + 1}" if count == 1 else f"{count} lines from line {first + 1}"
        advice = "; --header no reads it as a vertex" * bool(
            self.table.widths[first] == 1 and not self.delimited
        )
        self.warnings.append(f"skipped {what}, {self.table.quote(first)}, as a title{advice}")

    def note_first_row(self, is_header: bool, as_header: str = "a header", as_data: str = "an edge") -> bool:
        """Warn that the first row has two readings, and return the one that is taken."""
        row = self.rows[0]
        taken, option, other = (as_header, "no", as_data) if is_header else (as_data, "yes", as_header)
        advice = f"--header {option} reads it as {other}"
        self.warnings.append(f"line {row + 1}, {self.table.quote(row)}, is taken as {taken}; {advice}")
        return is_header

    def without_totals(self) -> Sheet:
        """Drop a last row that only sums the others, and a last column under the same word."""
        table = self.table
        if self.verbatim or not self.delimited or len(self.rows) < 3:
            return self
        last = self.rows[-1]
        word, *sums = [word for word in table.words(last, most=_MOST_COMPARED) if word] or [""]
        if word.lower().rstrip(":") not in TOTALS or not sums or not all(map(is_number, sums)):
            return self
        others, width = table.find(word)[:-1], table.widths[last]
        if (
            len(sums) > 2
            and len(others) == 1
            and others[0] == table.first[table.line_of(others[0])] + width - 1
        ):
            table = replace(table, widths=np.minimum(table.widths, width - 1))
        elif others.size:
            return self
        self.warnings.append(
            f"skipped line {last + 1}, {table.quote(last)}, as totals; --format csv keeps it"
        )
        return replace(self, table=table, rows=self.rows[:-1])

    def without_empty_columns(self) -> Sheet:
        """Drop the columns left and right of the data, which a spreadsheet saves as empty cells."""
        if not self.delimited or self.verbatim or not self.rows.size:
            return self
        table = self.table
        widths = table.widths[self.rows]

        def is_empty(column: int) -> bool:
            return not table.lengths(table.first[self.rows[widths > column]] + column).any()

        left, right = 0, int(widths.max())
        if is_empty(left) or is_empty(right - 1):
            cells = table.all_cells(self.rows)
            filled = (cells - np.repeat(table.first[self.rows], widths))[table.lengths(cells) > 0]
            left, right = int(filled.min()), int(filled.max()) + 1
        trimmed = replace(table, first=table.first + left, widths=np.clip(table.widths, left, right) - left)
        return replace(self, table=trimmed)


def read_sheet(text: bytes, expect_csv: bool) -> Sheet:
    if declared := re.match(rb'(?i)"?sep=([\t -~])"?[,;]*\n', text):
        return _delimited(b"\n" + text[declared.end() :], declared[1])
    sample = _sample(text)
    if any(b"," in line for line in sample) and all(_ROW_IN_BRACKETS.fullmatch(line) for line in sample):
        return _delimited(_ROW_IN_BRACKETS.sub(rb"\1", text).replace(b"'", b'"'), b",")
    if delimiter := _sniff(sample, expect_csv):
        return _delimited(text, delimiter)
    has_gaps = _has_empty_first_cells(sample)
    if has_gaps or any(re.search(rb'(?:^|\s)"[^"]*"(?:\s|$)', _without_dictionary(line)) for line in sample):
        text = re.sub(rb"(?m)(?<! ) ++$", b"", text.replace(b"\t", b" "))
        return _delimited(re.sub(rb"(?m)^ +", b'"" ' * has_gaps, text), b" ")
    return _spaced(text)


def _has_empty_first_cells(sample: list[bytes]) -> bool:
    """Whether the lines that are set in have one word, and the others two."""
    shapes = {(line.startswith(b" "), len(_ENCLOSED.sub(b"_", line).split())) for line in sample[1:]}
    return shapes == {(True, 1), (False, 2)} and not sample[0].startswith(b" ")


def without_outer_quotes(text: bytes) -> bytes:
    """Text that was pasted into one column of a spreadsheet is saved with each line as a cell."""
    lines = _sample(text) if text.count(b"\n") <= limits.MAX_VERTICES else []
    # Saved with the fewest quotes, only lines with a comma have them.
    is_typed = bool(lines) and bool(re.match(rb'"[^":]+: ', lines[0]))
    if lines and all(_ONE_CELL.fullmatch(line) for line in lines[: 1 if is_typed else None]):
        return _ONE_CELL.sub(lambda cell: cell[1].replace(b'""', b'"'), text)
    return text


def with_wide_gaps_as_tabs(text: bytes) -> bytes:
    """Where spaces line up three columns or more, a single space is part of a cell."""
    sample = _sample(text)
    gaps = {len(re.findall(rb"  +", line.strip())) for line in sample}
    is_aligned = len(gaps) == 1 and min(gaps) > 1 and _sniff(sample, expect_csv=False) is None
    return re.sub(rb"(?<=\S)  +(?=\S)", b"\t", text) if is_aligned else text


def _spaced(text: bytes) -> Sheet:
    text, warnings = _without_edge_data(text)
    if b"#" in text:
        text = re.sub(rb"#(?<=[ \t]#)(?:[ \t].*|(?=\n))", b"", text)
    if b"//" in text:
        text = re.sub(rb"(?m)^[ \t]*//.*", b"", text)
    if b"(" in text:
        # NetworkX writes the vertices of a grid as "(0, 1)".
        text = re.sub(rb"\([^()\n]*\)", lambda label: label[0].replace(b", ", ",\u00a0".encode()), text)
    table = Table.split(text)
    return Sheet(table, table.filled_lines(comments=b"#%"), False, warnings)


def _without_dictionary(line: bytes) -> bytes:
    return re.sub(rb"[ \t]\{.*\}", b"", line)


def _without_edge_data(text: bytes) -> tuple[bytes, list[str]]:
    """NetworkX ends each line with the edge's attributes, as {} or {'weight': 2}."""
    if b"{" not in text:
        return text, []
    text = text.replace(b" {}\n", b"\n")
    has_data = re.search(rb"\{(?<=[ \t,;|]\{)['\"][^\n]*\}[ \t]*(?:\n|\Z)", text)
    text = re.sub(rb"\{(?<=[ \t,;|]\{)(?:['\"][^\n]*)?\}[ \t]*(?=\n|\Z)", b"", text)
    return text, [EDGE_WEIGHTS] * bool(has_data)


def _sample(text: bytes) -> list[bytes]:
    lines = text[:_SAMPLE_BYTES].split(b"\n", 5 * _SAMPLE_LINES)
    whole = lines[:-1] if len(lines) > 5 * _SAMPLE_LINES or len(text) > _SAMPLE_BYTES else lines
    return [line for line in whole or lines if line.strip() and not _COMMENT.match(line)][:_SAMPLE_LINES]


def _sniff(sample: list[bytes], expect_csv: bool) -> bytes | None:
    bare = [_ENCLOSED.sub(b"_", line) for line in sample]
    if all(_SPACED_NUMBERS.fullmatch(line) for line in sample) and not (
        expect_csv and b"," in b"".join(bare)
    ):
        return None
    if not expect_csv and all(
        re.fullmatch(rb"\s*[^\s,;]+ +[^\s,;]+ +-?\d+(?:,\d+)?\s*", line) for line in bare
    ):
        return None  # Names and a weight with a decimal comma.
    lines_with = {delimiter: sum(delimiter in line for line in bare) for delimiter in _DELIMITERS}
    # A list in a cell has more separators in some lines than in others. A comma and a space are prose.
    is_steady = {
        each: len(counts := {line.replace(b", ", b"").count(each) for line in bare}) == 1 and 0 not in counts
        for each in _DELIMITERS
    }
    delimiter = max(_DELIMITERS, key=lambda each: (lines_with[each], is_steady[each]))
    spaced = sum(delimiter not in line and len(line.split()) > 1 for line in bare)
    if not lines_with[delimiter] or (lines_with[delimiter] <= spaced and not expect_csv):
        return None
    if delimiter == b"\t" and not expect_csv:
        # Tabs that only line up columns, or that alternate with spaces, are white space.
        cells = [cell.strip() for line in bare if b"\t" in line for cell in line.split(b"\t")]
        is_plain = not any(re.search(rb"[ ;|]|\D,", cell) for cell in cells)
        if is_plain and not any(line.startswith(b"\t") for line in bare):
            return None
    return delimiter


def _delimited(text: bytes, delimiter: bytes) -> Sheet:
    text, warnings = _without_edge_data(text)
    if delimiter == b"|":  # Markdown underlines the header.
        text = re.sub(rb"(?m)^[ :|]*+---[ :|-]*+$", b"", text)
    if any(mark in text for mark in (b"#", b"%", b"//")):
        # A name may begin with #, so a comment needs a space after its mark, or no delimiter in it.
        comment = rb"(?m)^(?:(?:[#%]+|//)[ \t].*|(?:[#%]|//)[^\n" + re.escape(delimiter) + rb"]*$)"
        text = re.sub(comment, b"", text)
    if b'"' in text and delimiter != b" " and _quotes_are_idle(text, delimiter):
        text = text.replace(b'"', b"")
    elif b'"' in text:
        text, delimiter = _unquoted(text, delimiter), b"\0"
    for blank in [blank for blank in (b" ", b"\t") if blank != delimiter and blank in text]:
        for edge in (delimiter, b"\n"):
            if edge + blank in text or blank + edge in text:
                text = re.sub(re.escape(edge) + blank + b"+", lambda found: found[0][:1], text)
                text = re.sub(b"(?<!%s)%s++(?=%s)" % (blank, blank, re.escape(edge)), b"", text)
    return Sheet.of_cells(Table.split(text.strip(b" "), delimiter), warnings)


def _quotes_are_idle(text: bytes, delimiter: bytes) -> bool:
    """Whether quotes only wrap whole cells that would do without, as R writes them. That spares a parser."""
    characters = np.frombuffer(b"\n" + text + b"\n", dtype=np.uint8)
    quotes = characters == ord('"')
    separators = (characters == ord(delimiter)) | (characters == ord("\n"))
    inside = np.logical_xor.accumulate(quotes)
    opens_late, closes_early = (
        (quotes & inside)[1:] & ~separators[:-1],
        (quotes & ~inside)[:-1] & ~separators[1:],
    )
    return not ((inside & separators).any() or opens_late.any() or closes_early.any())


def _unquoted(text: bytes, delimiter: bytes) -> bytes:
    """The same lines with zero bytes between the cells, and CR for a line break inside one."""
    if b'" ' in text and delimiter != b" ":
        # The csv module takes spaces before an opening quote, but none after a closing one.
        text = re.sub(rb'("[^"]*") *(?=' + re.escape(delimiter) + rb'|\n|\Z)|("[^"]*")', rb"\1\2", text)
    source = io.TextIOWrapper(io.BytesIO(text), encoding="utf-8", newline="\n")
    reader = csv.reader(source, delimiter=delimiter.decode(), skipinitialspace=True, strict=True)
    output = io.StringIO()
    line = 0
    try:
        for cells in reader:
            output.write("\0".join(cells).replace("\n", "\r") + "\n" * (reader.line_num - line))
            line = reader.line_num
    except csv.Error as error:
        unclosed = "end of data" in str(error) or "field limit" in str(error)
        raise line_error(
            line, "a quote is never closed" if unclosed else "text follows a closing quote"
        ) from None
    return output.getvalue().encode()
