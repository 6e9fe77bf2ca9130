"""From bytes to UTF-8 text with LF line ends: encodings, and files that are not text."""

from __future__ import annotations

import codecs
import contextlib
import re
import unicodedata

from mkcs_exact.inputs.common import limits
from mkcs_exact.support.errors import InputError

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Windows fills the five gaps of cp1252 as Latin-1 does, so different labels stay different.
_STRAY_BYTES = {0xDC00 + b: bytes([b]).decode("cp1252", errors="ignore") or chr(b) for b in range(128, 256)}
_NOT_TEXT = {
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP|BM....\0\0": "an image, not a graph",
    rb"%PDF-": "a PDF document, not a graph",
    rb"PK\x03\x04|7z\xbc\xaf|Rar!\x1a|.{257}ustar[ \0]": "an archive: unpack it and name the graph file",
    rb"\x28\xb5\x2f\xfd": "compressed with zstd: decompress it first",
    rb"\x93NUMPY": "a NumPy array: save it with numpy.savetxt, or pass the array in Python",
    rb"MATLAB \d": "a MATLAB file: save the matrix in Matrix Market format",
}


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
        for signature, what in () if _is_plain_ascii(data[:4096]) else _NOT_TEXT.items():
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
    if data.startswith(b"```"):  # Copied with its code fence.
        data = re.sub(rb"(?m)^```.*", b"", data)
    limits.check_bytes(len(data))
    if not data or data.isspace():
        raise InputError("the file is empty")
    return data, guessed


def as_it_looks(text: bytes) -> bytes:
    """One spelling for what nobody can tell apart: the two encodings of é, and spaces that do not break."""
    return unicodedata.normalize("NFC", text.decode()).replace("\u00a0", " ").replace("\u202f", " ").encode()


def _is_plain_ascii(head: bytes) -> bool:
    """Then no signature need be tried. A PDF's first lines may be plain, too."""
    return head.isascii() and 0 not in head and not head.startswith(b"%PDF")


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
