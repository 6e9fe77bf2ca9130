"""From a path to UTF-8 text with LF line ends: decompression, encodings, and files that are not text."""

from __future__ import annotations

import codecs
import contextlib
import importlib
import io
import os
import re
import sys
import unicodedata
from collections.abc import Iterator
from typing import BinaryIO

from mkcs_exact.errors import InputError
from mkcs_exact.formats import limits

_PIECE = 1 << 22
# Beyond this size an archive is measured before it is kept, so that a bomb costs little memory.
_KEPT_UNMEASURED = 1 << 27
_COMPRESSIONS = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh[1-9](?:1AY|\x17rE|$)", "lzma": rb"\xfd7zXZ"}
_MOST_LAYERS = 3
# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Windows fills the five gaps of cp1252 as Latin-1 does, so different labels stay different.
_STRAY_BYTES = {0xDC00 + b: bytes([b]).decode("cp1252", errors="ignore") or chr(b) for b in range(128, 256)}
_SAVE_AS_CSV = "save the sheet as CSV"
_NOT_TEXT = {
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP|BM....\0\0": "an image, not a graph",
    rb"%PDF-": "a PDF document, not a graph",
    rb"PK\x03\x04.*(?:xl/|\[Content_Types\]|opendocument)": f"an office document: {_SAVE_AS_CSV}",
    rb"\xd0\xcf\x11\xe0": f"an office document: {_SAVE_AS_CSV}",
    rb"PK\x03\x04|7z\xbc\xaf|Rar!\x1a|.{257}ustar[ \0]": "an archive: unpack it and name the graph file",
    rb"\x28\xb5\x2f\xfd": "compressed with zstd: decompress it first",
    rb"\x93NUMPY": "a NumPy array: save it with numpy.savetxt, or pass the array in Python",
    rb"MATLAB \d": "a MATLAB file: save the matrix in Matrix Market format",
}


def without_compression_suffix(path: str) -> str:
    return re.sub(r"(?i)\.(gz|bz2|xz)$", "", path)


def read_bytes(path: str) -> bytes:
    """The decompressed content of a file, or of standard input for "-"."""
    try:
        data = _read_stdin() if path == "-" else _read_path(path)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}") from None
    for _ in range(_MOST_LAYERS):
        module = next((name for name, magic in _COMPRESSIONS.items() if re.match(magic, data)), None)
        if module is None:
            break
        data = _decompress(data, module)
    return data


def decode(data: bytes) -> tuple[bytes, bool]:
    """UTF-8 with LF line ends, and whether the encoding was a guess."""
    guessed = False
    if wide := _wide_encoding(data):
        try:
            data = data.decode(wide).encode()
        except UnicodeDecodeError as error:
            raise InputError(
                f"the {wide.upper()} text is cut short or damaged at byte {error.start:,}"
            ) from None
    else:
        for signature, what in _NOT_TEXT.items():
            if re.match(signature, data[:4096], re.DOTALL):
                raise InputError(f"this is {what}")
    _refuse_binary(data)
    if not data.isascii():
        text, guessed = _narrow_text(data.removeprefix(codecs.BOM_UTF8))
        # Files joined end to end have marks in the middle.
        data = text.replace("\ufeff", "").encode()
    if b"\r" in data:
        # Python's csv module writes CR CR LF on Windows when it is not told otherwise.
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.removesuffix(b"\x1a")
    _check_size(len(data))
    if not data or data.isspace():
        raise InputError("the file is empty")
    return data, guessed


def as_it_looks(text: bytes) -> bytes:
    """One spelling for what nobody can tell apart: the two encodings of é, and spaces that do not break."""
    return unicodedata.normalize("NFC", text.decode()).replace("\u00a0", " ").replace("\u202f", " ").encode()


def _read_stdin() -> bytes:
    if sys.stdin is None:
        raise InputError("it is closed")
    if not hasattr(sys.stdin, "buffer"):
        return sys.stdin.read().encode(errors="replace")
    return b"".join(_pieces(sys.stdin.buffer))


def _read_path(path: str) -> bytes:
    with open(path, "rb") as file:
        _check_size(os.fstat(file.fileno()).st_size)
        return b"".join(_pieces(file))


def _check_size(size: int) -> None:
    if size > limits.MAX_BYTES:
        raise InputError(f"the content is larger than the limit of {limits.MAX_BYTES:,} bytes")


def _pieces(stream: BinaryIO) -> Iterator[bytes]:
    size = 0
    while piece := stream.read(_PIECE):
        size += len(piece)
        _check_size(size)
        yield piece


def _decompress(data: bytes, module: str) -> bytes:
    name = {"bz2": "bzip2", "lzma": "xz"}.get(module, module)
    try:
        open_archive = importlib.import_module(module).open
    except ImportError:
        raise InputError(f"this Python was built without {name}: decompress the file first") from None
    try:
        kept = []
        pieces = _pieces(open_archive(io.BytesIO(data)))
        for piece in pieces:
            kept.append(piece)
            if len(kept) * _PIECE > _KEPT_UNMEASURED:
                kept.clear()
                for _ in pieces:
                    pass
                return b"".join(_pieces(open_archive(io.BytesIO(data))))
        return b"".join(kept)
    except (InputError, MemoryError):
        raise
    except EOFError:
        raise InputError(f"the {name} archive is cut short at byte {len(data):,}") from None
    except Exception as error:  # Each of the three modules has its own kinds.
        raise InputError(f"the {name} archive is damaged: {error}") from None


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero half of each digit, separator and line end.
    even, odd = data[0:4096:2], data[1:4096:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) // 10 + 20 * others.count(0):
            start = data[:4096].decode(encoding, errors="ignore")
            if "".join(start.split()).isprintable():
                return encoding
    return None


def _refuse_binary(data: bytes) -> None:
    if (place := data.find(0)) >= 0:
        line = data.count(b"\n", 0, place) + 1
        raise InputError(f"line {line}: binary data (a zero byte), not a graph in a known format")


def _narrow_text(data: bytes) -> tuple[str, bool]:
    try:
        return data.decode(), False
    except UnicodeDecodeError as error:
        if error.reason == "unexpected end of data" and not data[: error.start].isascii():
            raise InputError(f"the file is cut short at byte {len(data):,}, inside a character") from None
    if declared := re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)", data):
        with contextlib.suppress(LookupError, ValueError):
            return data.decode(declared[1].decode()), False
    if control := re.search(rb"[\x01-\x08\x0e-\x19]", data):
        line = data.count(b"\n", 0, control.start()) + 1
        raise InputError(f"line {line}: binary data, not a graph in a known format")
    # Only the bytes that are not UTF-8 are guessed at, so a name keeps one spelling in a mixed file.
    return data.decode(errors="surrogateescape").translate(_STRAY_BYTES), True
