"""Finding a benchmark's file: in MKCS_INSTANCES, then in the user's cache, then by download."""

from __future__ import annotations

import hashlib
import os
from dataclasses import replace
from pathlib import Path

from mkcs_exact.inputs.common.parsed import Weight
from mkcs_exact.inputs.common.reading import Reading
from mkcs_exact.inputs.files import read_file
from mkcs_exact.inputs.named.manifest import Benchmark
from mkcs_exact.model.instance import Instance
from mkcs_exact.support.atomic import write_atomically
from mkcs_exact.support.errors import InputError

FOLDERS_VARIABLE = "MKCS_INSTANCES"
_TIMEOUT_SECONDS = 20
_OTHER_FORMS = ("", ".b", ".gz", ".bz2", ".xz")


def cache_folder() -> Path:
    import platformdirs

    return platformdirs.user_cache_path("mkcs-exact") / "instances"


def local_file(benchmark: Benchmark) -> Path | None:
    """The user's own copy, or else an undamaged one in the cache."""
    for folder in filter(None, os.environ.get(FOLDERS_VARIABLE, "").split(os.pathsep)):
        for ending in _OTHER_FORMS:
            if os.path.isfile(path := os.path.join(os.path.expanduser(folder), benchmark.file + ending)):
                return Path(path)
    cached = cache_folder() / benchmark.file
    return cached if _is_published(cached, benchmark) else None


def read_benchmark(benchmark: Benchmark, weight: Weight) -> Instance:
    if path := local_file(benchmark):
        return _read(path, benchmark, weight)
    import tempfile

    with tempfile.TemporaryDirectory(prefix="mkcs-") as scratch:
        path = _download(benchmark, scratch)
        instance = _read(path, benchmark, weight)
        try:
            cache_folder().mkdir(parents=True, exist_ok=True)
            with write_atomically(cache_folder() / benchmark.file) as file:
                file.write(path.read_bytes())
        except (OSError, InputError):
            warning = f"cannot write to {cache_folder()}, so {benchmark.name} will be downloaded again"
            return replace(instance, warnings=(*instance.warnings, warning))
    return instance


def _is_published(path: Path, benchmark: Benchmark) -> bool:
    try:
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest() == benchmark.sha256
    except OSError:
        return False


def _read(path: Path, benchmark: Benchmark, weight: Weight) -> Instance:
    instance = replace(read_file(str(path), Reading(), weight), name=benchmark.name)
    if _is_published(path, benchmark):
        return instance
    # Mirrors differ in their comments and line ends, so other bytes alone do not make another graph.
    if (instance.graph.n, instance.graph.edge_count) != (benchmark.vertices, benchmark.edges):
        raise InputError(
            f"{path} is not {benchmark.name}: it has {instance.graph.n:,} vertices and"
            f" {instance.graph.edge_count:,} edges, not {benchmark.vertices:,} and {benchmark.edges:,}"
        )
    warning = f"{path} has the counts of {benchmark.name}, but not the SHA-256 of the published file"
    return replace(instance, warnings=(*instance.warnings, warning))


def _download(benchmark: Benchmark, folder: str) -> Path:
    import pooch

    logger = pooch.get_logger()
    was_disabled, logger.disabled = logger.disabled, True
    try:
        downloader = pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)
        checksum = f"sha256:{benchmark.sha256}"
        return Path(pooch.retrieve(benchmark.url, checksum, benchmark.file, folder, downloader=downloader))
    except OSError as error:  # The errors of requests are OSErrors.
        status = getattr(getattr(error, "response", None), "status_code", None)
        reason = f"the server answered {status}" if status else "no connection"
    except ValueError:
        reason = "what arrived has the wrong SHA-256"
    finally:
        logger.disabled = was_disabled
    raise InputError(
        f"cannot download {benchmark.name} ({reason}): save {benchmark.url} as"
        f" {cache_folder() / benchmark.file}, or set {FOLDERS_VARIABLE} to a folder that has {benchmark.file}"
    )
