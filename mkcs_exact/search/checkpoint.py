"""The checkpoint file: a ZIP archive of data only, described in docs/long-runs.md."""

from __future__ import annotations

import contextlib
import json
import os
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from mkcs_exact.atomic import check_writable, remove_leftovers, write_atomically
from mkcs_exact.errors import InputError
from mkcs_exact.graph import Ints
from mkcs_exact.node import Node
from mkcs_exact.search.spool import Spool

FORMAT = "mkcs-checkpoint"
FORMAT_VERSION = 1
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, IndexError, TypeError, ValueError, RuntimeError)


@dataclass
class SavedTree:
    root_id: int
    work: int
    nodes: list[Node]


@dataclass
class SavedPiece:
    colors: Ints
    improved_at: int
    forecasts: dict[str, float]
    columns: Ints | None
    trees: dict[str, SavedTree]


@dataclass
class Checkpoint:
    """`problem` is the fingerprint of the graph, its weights and k. Pieces are under their own."""

    problem: str
    k: int
    certify: bool
    presolve: bool
    colors: Ints
    upper_bound: int
    serial: int = 0
    stats: dict[str, int] = field(default_factory=dict)
    pieces: dict[str, SavedPiece] = field(default_factory=dict)


_RECORDS = {kind.__name__: kind for kind in (Checkpoint, SavedPiece, SavedTree, Node)}


class _ArrayWriter:
    """Turns records and arrays into JSON. An array that nodes share is written once."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._places: dict[int, dict[str, Any]] = {}
        self._size = 0

    def __call__(self, item: Any) -> Any:
        if isinstance(item, np.generic):
            return item.item()
        if not isinstance(item, np.ndarray):
            return {"record": type(item).__name__} | {each.name: getattr(item, each.name) for each in fields(item)}
        if id(item) not in self._places:
            self._places[id(item)] = {"array": item.dtype.str, "shape": item.shape, "offset": self._size}
            self._size += self._file.write(item.tobytes())
        return self._places[id(item)]


class _ArrayReader:
    def __init__(self, data: bytes) -> None:
        self._data = data

    def __call__(self, item: dict[str, Any]) -> Any:
        if isinstance(item.get("record"), str):
            return _RECORDS[item.pop("record")](**item)
        return self._array(item) if isinstance(item.get("array"), str) else item

    def _array(self, item: dict[str, Any]) -> NDArray[Any]:
        layout = np.dtype(item["array"])
        if layout.kind not in "biuf":
            raise ValueError("not an array of numbers")
        flat = np.frombuffer(self._data, layout, int(np.prod(item["shape"])), item["offset"])
        return flat.astype(layout.newbyteorder("=")).reshape(item["shape"])


def write_checkpoint(path: str | os.PathLike[str], checkpoint: Checkpoint, spool: Spool) -> None:
    with write_atomically(path) as file, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("format.json", json.dumps({"format": FORMAT, "format_version": FORMAT_VERSION}))
        with archive.open("arrays.bin", "w", force_zip64=True) as arrays:
            state = json.dumps(checkpoint, default=_ArrayWriter(arrays))
        archive.writestr("state.json", state)
        # The records are compressed already.
        with archive.open(zipfile.ZipInfo("proof.bin"), "w", force_zip64=True) as proof:
            spool.file.seek(0)
            shutil.copyfileobj(spool.file, proof)


def read_checkpoint(path: str | os.PathLike[str], spool: Spool) -> Checkpoint:
    name = os.fspath(path)
    try:
        with open(path, "rb") as file:
            if b"format.json" not in file.read(64):
                raise InputError(f"{name} is not a checkpoint; name a new file to start afresh")
            return _read_archive(name, file, spool)
    except InputError:
        raise
    except _DAMAGE:
        raise InputError(f"the checkpoint {name} is damaged; name a new file to start afresh") from None
    except OSError as error:
        raise InputError(f"cannot read the checkpoint {name}: {error.strerror or error}") from None


def _read_archive(name: str, file: IO[bytes], spool: Spool) -> Checkpoint:
    with zipfile.ZipFile(file) as archive:
        header = json.loads(archive.read("format.json"))
        if header["format"] != FORMAT:
            raise InputError(f"{name} is not a checkpoint; name a new file to start afresh")
        if header["format_version"] != FORMAT_VERSION:
            raise InputError(f"the checkpoint {name} is from a later release of mkcs-exact; upgrade to resume it")
        checkpoint = json.loads(archive.read("state.json"), object_hook=_ArrayReader(archive.read("arrays.bin")))
        with archive.open("proof.bin") as proof:
            shutil.copyfileobj(proof, spool.file)
    if not isinstance(checkpoint, Checkpoint):
        raise ValueError("not a checkpoint's state")
    return checkpoint


@contextlib.contextmanager
def claim(path: str | os.PathLike[str]) -> Iterator[None]:
    """Keep other runs away from the file. The system drops the lock when the process dies."""
    import filelock

    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise InputError(f"the checkpoint {os.fspath(path)} is not a regular file")
    check_writable(path)
    lock = filelock.FileLock(target.with_name(f".{target.name}.lock"), timeout=0, thread_local=False)
    try:
        lock.acquire()
    except filelock.Timeout:
        raise InputError(f"another run is using the checkpoint {os.fspath(path)}") from None
    except OSError as error:
        raise InputError(f"cannot lock the checkpoint {os.fspath(path)}: {error.strerror or error}") from None
    try:
        remove_leftovers(path)
        yield
    finally:
        lock.release()
