"""A case is one `mkcs solve` with one k. Its identity covers all that could change its row."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from mkcs_exact.cli.study.sources import Source
from mkcs_exact.support.version import __version__

# A longer limit leaves a finished case as it is, and the others change no answer.
_BESIDE_IDENTITY = ("time_limit", "checkpoint_every", "log", "log_level", "widest_k")
# The arguments of `solve` that name a file of each case's own, and the endings of those files.
ENDINGS = {"output": ".json", "certificate": ".gz", "checkpoint": ".ckpt"}


@dataclass(frozen=True, eq=False)
class Case:
    """`arguments` are those of `mkcs solve`, and `files` the paths that some of them stand for.

    `reads` has the path of each input file, and its state when it was hashed.
    """

    title: str
    arguments: dict[str, Any]
    identity: str
    files: dict[str, str]
    reads: Mapping[str, tuple[int, int] | None]

    @property
    def name(self) -> str:
        return self.title if self.arguments["k"] is None else f"{self.title} k={self.arguments['k']}"

    @property
    def has_changed(self) -> bool:
        return any(_state(path) != state for path, state in self.reads.items())

    def written(self) -> dict[str, str | None]:
        """The digest of the coloring and of the certificate, if they are asked for."""
        paths = {name: self.arguments.get(name) for name in ("output", "certificate")}
        return {name: _digest(path) for name, path in paths.items() if path is not None}


def cases_of(
    sources: Sequence[Source],
    ks: Sequence[int | None],
    options: Mapping[str, Any],
    inputs: Mapping[str, str],
    folders: Mapping[str, str],
) -> Iterator[Case]:
    """`inputs` are the options that name files to read. `folders` go by the keys of ENDINGS."""
    shared_reads = {path: _state(path) for path in inputs.values()}
    question = {name: value for name, value in options.items() if name not in _BESIDE_IDENTITY}
    question |= {name: _digest(path) for name, path in inputs.items()}
    # A run that writes a proof searches in another way, and its checkpoint holds more.
    question |= {"version": __version__, "certified": "certificate" in folders}
    if options["optima"] is not None or options["fewest_changes"]:
        # These go on after the optimum is proved, so the status does not tell whether more time would help.
        question["time_limit"] = options["time_limit"]
    for source in sources:
        files, published = _files_of(source.graph)
        reads = shared_reads | {path: _state(path) for path in files}
        content = [_digest(path) for path in files] if published is None else [published]
        for k in ks:
            text = json.dumps([source.title, content, k, question], sort_keys=True, default=repr)
            identity = hashlib.sha256(text.encode()).hexdigest()
            count = len(options["colors"]) if k is None and options["colors"] else k
            stem = (
                source.stem + "-complement" * options["complement"] + ("" if count is None else f"-k{count}")
            )
            own = {}
            for name, folder in folders.items():
                # A checkpoint of another problem would be refused.
                mark = f"-{identity[:12]}" if name == "checkpoint" else ""
                own[name] = os.path.join(folder, stem + mark + ENDINGS[name])
            arguments = {**options, **own, "graph": source.graph, "k": k}
            paths = {**inputs, **own} | ({"graph": files[0]} if files else {})
            yield Case(source.title, arguments, identity, paths, reads)


def _files_of(graph: str) -> tuple[list[str], str | None]:
    """The files that make up a graph. For a benchmark that has yet to be downloaded, its digest."""
    from mkcs_exact.inputs.graph_files.dimacs import weight_file_of

    if not os.path.isfile(graph):
        from mkcs_exact.inputs.named import lookup, manifest

        if (benchmark := manifest.find(graph)) is None:
            return [], None
        if (local := lookup.local_file(benchmark)) is None:
            return [], benchmark.sha256
        graph = os.fspath(local)
    weights = weight_file_of(graph)
    return [graph] if weights is None else [graph, weights], None


def _state(path: str) -> tuple[int, int] | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


def _digest(path: str) -> str | None:
    try:
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None
