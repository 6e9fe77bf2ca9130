"""From a path or an open file to its bytes, through gzip, bzip2, xz and zip."""

from __future__ import annotations

import contextlib
import importlib
import io
import os
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO, Any

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.common.numbers import shown
from mkcs_exact.support.errors import InputError

_PIECE = 1 << 22
_MOST_LAYERS = 3
_COMPRESSIONS = {"gzip": b"\x1f\x8b", "bz2": b"BZh", "lzma": b"\xfd7zXZ"}
_ZIP, _OLD_EXCEL = (b"PK\x03\x04", b"PK\x05\x06"), b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_BESIDE_A_GRAPH = (
    r"(?i)(?:^|/)(?:\.|__MACOSX|read_?me|licen[cs]e|copying|citation|thumbs\.db|desktop\.ini)"
    r"|(?:/|\.(?:html?|pdf|md|rst|png|jpe?g|svg|bib|docx?))$"
)
_GRAPH_SUFFIX = (
    r"(?i)(?:^|/)out\.|\.(?:col|clq|b|dimacs|gr|mtx|graph|metis|edges|edgelist|adjlist|gml|graphml|gexf"
    r"|dot|gv|net|g6|s6|stu)(?:\.gz|\.bz2|\.xz)?$"
)


@dataclass
class Content:
    data: bytes
    suffix: str
    packed: int
    is_workbook: bool = False
    warnings: list[str] = field(default_factory=list)


def without_compression_suffix(path: str) -> str:
    return re.sub(r"(?i)\.(gz|bz2|xz)$", "", path)


def read_path(path: str) -> Content:
    """The content of a file, or of standard input for "-"."""
    if path == "-":
        if sys.stdin is None:
            raise InputError("it is closed")
        return read_stream(getattr(sys.stdin, "buffer", sys.stdin), path)
    try:
        with open(path, "rb") as file:
            limits.check_bytes(os.fstat(file.fileno()).st_size)
            return read_stream(file, path)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}") from None


def read_stream(stream: IO[Any], name: str) -> Content:
    try:
        data = _whole(stream)
    except InputError:
        raise
    except (OSError, ValueError, EOFError) as error:  # Closed, or opened with the wrong encoding.
        raise InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}") from None
    content = Content(data, _suffix(name), len(data))
    for _ in range(_MOST_LAYERS):
        if module := _compression(content.data):
            content.data = _decompressed(content.data, module, content.packed)
        elif content.data.startswith(_ZIP) and not content.is_workbook:
            _unzip(content)
    content.is_workbook |= content.data.startswith(_OLD_EXCEL)
    return content


def _suffix(name: str) -> str:
    return os.path.splitext(without_compression_suffix(name))[1].lower()


def _compression(data: bytes) -> str | None:
    module = next((name for name, magic in _COMPRESSIONS.items() if data.startswith(magic)), None)
    return None if module == "bz2" and not re.match(rb"BZh[1-9](?:1AY|\x17rE|$)", data) else module


def _whole(stream: IO[Any], packed: int | None = None) -> bytes:
    """All that is left of a stream, which may inflate from `packed` bytes."""
    buffer, lines = io.BytesIO(), 0
    while piece := stream.read(_PIECE):
        buffer.write(piece.encode(errors="replace") if isinstance(piece, str) else piece)
        limits.check_bytes(buffer.tell(), packed)
        if packed is not None:
            limits.check_line_count(lines := lines + piece.count(b"\n"))
    return buffer.getvalue()


@contextlib.contextmanager
def _archive_errors(name: str, size: int) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except ImportError:
        raise InputError(f"this Python was built without {name}: decompress the file first") from None
    except EOFError:
        raise InputError(f"the {name} archive is cut short at byte {size:,}") from None
    except Exception as error:  # Each module has its own kinds.
        raise InputError(f"the {name} archive is damaged: {ascii(str(error))[1:-1]}") from None


def _decompressed(data: bytes, module: str, packed: int) -> bytes:
    with _archive_errors({"bz2": "bzip2", "lzma": "xz"}.get(module, module), len(data)):
        return _whole(importlib.import_module(module).open(io.BytesIO(data)), packed)


def _unzip(content: Content) -> None:
    """Put the archive's one graph in its place. A workbook is a zip too, and stays whole."""
    import zipfile

    if not zipfile.is_zipfile(io.BytesIO(content.data)):
        advice = ": save the sheet as CSV" * (b"xl/" in content.data[:4096])
        raise InputError(f"the zip archive or workbook is cut short or damaged{advice}")
    with _archive_errors("zip", len(content.data)), zipfile.ZipFile(io.BytesIO(content.data)) as archive:
        if _WORKBOOK_PARTS.intersection(archive.namelist()):
            limits.check_bytes(sum(member.file_size for member in archive.infolist()), content.packed)
            content.is_workbook = True
            return
        if "[Content_Types].xml" in archive.namelist():
            raise InputError("this is an office document, but not a workbook: save the table as CSV")
        names = [name for name in archive.namelist() if not re.search(_BESIDE_A_GRAPH, name)]
        graphs = [name for name in names if re.search(_GRAPH_SUFFIX, name)] or names
        if len(graphs) != 1:
            held = f"{len(graphs):,} files, such as {shown(graphs[0])}" if graphs else "no graph"
            raise InputError(f"the zip archive holds {held}: unpack it and name the graph file")
        member = archive.getinfo(graphs[0])
        # With its other methods, zipfile inflates a whole member at once, whatever the limit.
        if member.flag_bits & 1 or member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError("the zip archive has a password or an unusual compression: unpack it first")
        limits.check_bytes(member.file_size, content.packed)
        data = _whole(archive.open(member), content.packed)
        if len(names) > 1:
            content.warnings.append(f"read {shown(graphs[0])}, one of {len(names):,} files in the archive")
        content.data, content.suffix = data, _suffix(graphs[0])
