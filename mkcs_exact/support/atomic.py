"""File writes that either finish or leave the old file as it was."""

from __future__ import annotations

import contextlib
import glob
import os
import secrets
import stat
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from mkcs_exact.support.errors import InputError

_LONGEST_NAME = 50


def hidden_beside(target: Path, ending: str) -> Path:
    """A name that fits the file system's limit, and that no other target has."""
    name = target.name
    if len(name) > _LONGEST_NAME:
        name = f"{name[:_LONGEST_NAME]}-{zlib.crc32(os.fsencode(name)):08x}"
    return target.parent / f".{name}.{ending}"


def _scratch_beside(target: Path) -> Path:
    return hidden_beside(target, f"{secrets.token_hex(4)}.tmp")


def _is_stream(path: Path) -> bool:
    """Devices and pipes must be written to, never replaced."""
    return path.exists() and not path.is_file() and not path.is_dir()


def _refusal(path: str | os.PathLike[str], error: OSError) -> InputError:
    return InputError(f"cannot write {os.fspath(path)}: {error.strerror or error}")


def check_writable(path: str | os.PathLike[str]) -> None:
    """Refuse a path that `write_atomically` could not write, and leave no trace."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path) or path == "":
        raise InputError(f"cannot write {path!r}: it is not a file's name")
    try:
        if _is_stream(Path(path)):
            return
        target = Path(os.path.realpath(path))
        if target.is_dir():
            raise InputError(f"cannot write {os.fspath(path)}: it is a folder")
        scratch = _scratch_beside(target)
        scratch.touch(exist_ok=False)
        scratch.unlink(missing_ok=True)
    except OSError as error:
        raise _refusal(path, error) from None


@contextlib.contextmanager
def write_atomically(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Yield a binary file that replaces `path`, synced to disk, when the block ends without an error."""
    target = Path(os.path.realpath(path))
    scratch = _scratch_beside(target)
    try:
        if _is_stream(Path(path)):
            with open(path, "wb") as stream:
                yield stream
            return
        with open(scratch, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            scratch.chmod(stat.S_IMODE(target.stat().st_mode))
        os.replace(scratch, target)
        _sync_folder(target.parent)
    except OSError as error:
        raise _refusal(path, error) from None
    finally:
        with contextlib.suppress(OSError):
            scratch.unlink()


def _sync_folder(folder: Path) -> None:
    # Windows and some network file systems cannot sync a folder.
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def remove_leftovers(path: str | os.PathLike[str]) -> None:
    """Remove what killed writes of `path` left behind. The caller must be its only writer."""
    target = Path(os.path.realpath(path))
    start = glob.escape(hidden_beside(target, "").name)
    for scratch in target.parent.glob(f"{start}{'[0-9a-f]' * 8}.tmp"):
        with contextlib.suppress(OSError):
            scratch.unlink()
