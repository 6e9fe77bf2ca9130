"""The checkpoint file: a ZIP archive of data only, described in docs/long-runs.md."""

from __future__ import annotations

import hashlib
import json
import os
import zipfile
from collections.abc import Iterable, Iterator
from typing import IO, Any

from numpy.typing import NDArray

from mkcs_exact.solver.run.checkpoint.snapshot import Snapshot, flatten, rebuild
from mkcs_exact.solver.search.spool import Spool
from mkcs_exact.support.atomic import write_atomically
from mkcs_exact.support.errors import InputError

FORMAT = "mkcs-checkpoint"
FORMAT_VERSION = 3
_CHUNK_BYTES = 1 << 20
_ADVICE = "name a new file to start afresh"


def write_checkpoint(
    path: str | os.PathLike[str], snapshot: Snapshot, spool: Spool, proof_bytes: int
) -> None:
    """`proof_bytes` is the size that the spool had when the snapshot was taken."""
    flat, arrays = flatten(snapshot)
    text = json.dumps(flat, separators=(",", ":"), default=lambda number: number.item())
    starts = range(0, proof_bytes, _CHUNK_BYTES)
    members: dict[str, Iterable[bytes]] = {
        "state.json": [text.encode()],
        "arrays.bin": _chunks(arrays),
        "proof.bin": (spool.read(start, min(_CHUNK_BYTES, proof_bytes - start)) for start in starts),
    }
    digest = hashlib.sha256()
    # Nothing is compressed: a job that got SIGTERM has little time left.
    with write_atomically(path) as file, zipfile.ZipFile(file, "w") as archive:
        archive.writestr("format.json", json.dumps({"format": FORMAT, "format_version": FORMAT_VERSION}))
        for name, chunks in members.items():
            with archive.open(name, "w", force_zip64=True) as member:
                for chunk in chunks:
                    digest.update(chunk)
                    member.write(chunk)
        archive.writestr("sha256.txt", digest.hexdigest())


def _chunks(arrays: list[NDArray[Any]]) -> Iterator[bytes]:
    """Few large writes: after each one, this thread has to win the GIL back."""
    chunk = bytearray()
    for array in arrays:
        chunk += array.tobytes()
        if len(chunk) >= _CHUNK_BYTES:
            yield bytes(chunk)
            chunk.clear()
    yield bytes(chunk)


def read_checkpoint(path: str | os.PathLike[str], spool: Spool) -> Snapshot:
    """The snapshot, with its proof records appended to `spool`."""
    name = os.fspath(path)
    try:
        file = open(path, "rb")  # noqa: SIM115 (later errors mean damage)
    except OSError as error:
        raise InputError(f"cannot read the checkpoint {name}: {error.strerror or error}") from None
    try:
        with file:
            return _read_archive(name, file, spool)
    except (InputError, MemoryError):
        raise
    except Exception:  # What zipfile raises depends on which byte is wrong.
        raise InputError(f"the checkpoint {name} is damaged; {_ADVICE}") from None


def _read_archive(name: str, file: IO[bytes], spool: Spool) -> Snapshot:
    foreign = InputError(f"{name} is not a checkpoint; {_ADVICE}")
    if b"format.json" not in file.read(64):
        raise foreign
    with zipfile.ZipFile(file) as archive:
        header = json.loads(archive.read("format.json"))
        if header["format"] != FORMAT:
            raise foreign
        version = header["format_version"]
        if version not in range(1, FORMAT_VERSION + 1):
            raise InputError(
                f"the checkpoint {name} is from a later release of mkcs-exact; upgrade to resume it"
            )
        text, data = archive.read("state.json"), archive.read("arrays.bin")
        digest = hashlib.sha256(text)
        digest.update(data)
        with archive.open("proof.bin") as proof:
            while chunk := proof.read(_CHUNK_BYTES):
                digest.update(chunk)
                spool.append(chunk)
        # A missing node would end in a wrong "optimal", and an edited archive passes ZIP's own check.
        if archive.read("sha256.txt").decode() != digest.hexdigest():
            raise ValueError("the digest differs")
    return rebuild(json.loads(text), data, version)
