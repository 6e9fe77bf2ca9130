"""Rows of cells from text whose separator nobody has named: CSV in its dialects, or white space."""

from __future__ import annotations

import csv
import io
import re

import numpy as np

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.parsed import EDGE_WEIGHTS
from mkcs_exact.inputs.tables.cells.sheet import Sheet
from mkcs_exact.inputs.text.cells import Table, line_error

_SAMPLE_BYTES = 1 << 20
_SAMPLE_LINES = 200
# On a tie the comma loses: it may be a decimal comma, or part of a name.
_DELIMITERS = (b"\t", b";", b"|", b",")
_COMMENT = re.compile(rb"\s*(?:[#%]+(?:\s|$)|//)")
_ENCLOSED = re.compile(rb'"[^"]*"|[ \t]\{.*\}|\([^()]*\)|\[,\d+\]|\[\d+,\]|[ \t]#\s.*')
_SPACED_NUMBERS = re.compile(rb"\s*[-+.\deE]+(?:(?:[ \t]+[-+.\deE]+)+|[ \t]+\d+[ \t].*)\s*")
_ONE_CELL = re.compile(rb'(?m)^"((?:[^"\n]++|"")*+)"(?:[,;](?:"")?)*+$')
_ROW_IN_BRACKETS = re.compile(rb"(?m)^[ \t]*[(\[{]([^()\[\]{}\n]*)[)\]}],?[ \t]*$")
_TYPED_ROW = re.compile(
    rb"(?:([^:\n\t]{1,80}(?=:)|[^\s\d][^\s:]{0,80}):?[ \t]++)?([01]{3,}+|(?<=: )[01](?:,? ?[01]){2,}+)[ \t]*+"
)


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


def with_entries_apart(text: bytes) -> bytes:
    """A matrix may be typed as rows such as 0110, `A 0110` or `A: 0 1 1 0`."""
    if not re.match(rb"\s*+(?:\d{1,6}\s+)?(?:%s\n\s*){2}" % _TYPED_ROW.pattern, text[:1_000_000]):
        return text
    lines = text.strip().split(b"\n", limits.MAX_VERTICES)
    lines = [line.strip() for line in lines[lines[0].strip() == b"%d" % (len(lines) - 1) :] if line.strip()]
    rows = [(row[1], row[2].translate(None, b" ,")) for row in map(_TYPED_ROW.fullmatch, lines) if row]
    if len(rows) < len(lines) or any(len(entries) != len(rows) for _, entries in rows):
        return text
    spaced = (entries.replace(b"0", b"\t0").replace(b"1", b"\t1") for _, entries in rows)
    names = [name for name, _ in rows if name]
    if not names:
        return b"\n".join(entries[1:] for entries in spaced)
    # Vertices may be named by bits, as those of a cube are.
    is_hollow = all(entries[place] == ord("0") for place, (_, entries) in enumerate(rows))
    if len(set(names)) < len(rows) or not is_hollow or not any(name.strip(b"01") for name in names):
        return text
    return b"\n".join([b"\t".join([b"", *names]), *map(bytes.__add__, names, spaced)])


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
    return Sheet(table, table.filled_lines(comments=b"#%"), False, tuple(warnings))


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
    return Sheet.of_cells(Table.split(text.strip(b" "), delimiter)).noting(*warnings)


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
