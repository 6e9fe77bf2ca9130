"""The cache of machine code: a file for each entry, with a checksum. A damaged file counts as absent."""

from __future__ import annotations

import contextlib
import functools
import hashlib
import logging
import os
import pickle
from collections.abc import Iterator
from pathlib import Path

from mkcs_exact.support.atomic import write_atomically
from mkcs_exact.support.errors import InputError
from mkcs_exact.support.jit.loader import MachineCode

FOLDER_VARIABLE = "MKCS_KERNEL_CACHE"
_IN_PACKAGE = Path(__file__).parents[2] / "__pycache__" / "kernels"
_CHECKSUM_BYTES = hashlib.sha256().digest_size

_in_memory: dict[str, MachineCode] = {}


def folders() -> Iterator[Path]:
    """All are read, and the first that can be written is written."""
    if chosen := os.environ.get(FOLDER_VARIABLE):
        yield Path(chosen)
    elif chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen) / "mkcs-exact"
    else:
        yield _IN_PACKAGE
        import platformdirs

        yield platformdirs.user_cache_path("mkcs-exact") / "kernels"


def _checksum(name: str, content: bytes) -> bytes:
    return hashlib.sha256(name.encode() + content).digest()


def read(name: str) -> bytes | None:
    for folder in folders():
        with contextlib.suppress(OSError):
            stored = (folder / name).read_bytes()
            if stored[:_CHECKSUM_BYTES] == _checksum(name, stored[_CHECKSUM_BYTES:]):
                return stored[_CHECKSUM_BYTES:]
    return None


def writable_folder() -> Path | None:
    for folder in folders():
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return folder
    return None


def write(name: str, content: bytes) -> str | None:
    """Return why no folder took the file, if none did."""
    cause = None
    for folder in folders():
        try:
            folder.mkdir(parents=True, exist_ok=True)
            with write_atomically(folder / name) as file:
                file.write(_checksum(name, content) + content)
            return None
        except OSError as error:
            cause = f"cannot write {folder}: {error.strerror}"
        except InputError as error:
            cause = str(error).replace(str(folder / name), str(folder))
    return cause


def remove(name: str) -> None:
    for folder in folders():
        with contextlib.suppress(OSError):
            (folder / name).unlink()


def code_name(key: str) -> str:
    return f"{key}.kernel"


def read_code(key: str) -> MachineCode | None:
    content = read(code_name(key))
    return _in_memory.get(key) if content is None else MachineCode(*pickle.loads(content))


def write_code(key: str, code: MachineCode) -> str | None:
    """As `write`. Code that no folder takes is kept for this process."""
    cause = write(code_name(key), pickle.dumps(tuple(code)))
    if cause is not None:
        keep_in_memory(key, code)
    return cause


def keep_in_memory(key: str, code: MachineCode) -> None:
    _in_memory[key] = code


@functools.cache
def warn_unwritten(cause: str) -> None:
    logging.getLogger("mkcs_exact").warning(
        f"{cause}; every run will compile kernels again, unless {FOLDER_VARIABLE} names another folder"
    )
