"""Refuses, before the first case, the paths that would fail after a study of hours."""

from __future__ import annotations

import argparse
import os
from collections.abc import Mapping, Sequence

from mkcs_exact.cli.study.journal import journal_beside
from mkcs_exact.cli.study.sources import Source, find_sources
from mkcs_exact.cli.study.tables import check_ending
from mkcs_exact.support.atomic import check_writable
from mkcs_exact.support.errors import InputError


def checked_sources(args: argparse.Namespace, inputs: Sequence[str], folders: Sequence[str]) -> list[Source]:
    """The graphs, none of which any output would overwrite. Makes the `folders`."""
    for path in inputs:
        if not os.path.isfile(path):
            raise InputError(
                f"{path}: {'a batch needs a regular file' if os.path.exists(path) else 'no such file'}"
            )
    for path in args.output:
        check_ending(path)
    if args.plot is not None:
        from mkcs_exact.plot import check_can_plot

        check_can_plot(args.plot)
    log = None if args.log == "-" else args.log
    outputs = [*args.output, *(path for path in (args.plot, log) if path is not None)]
    # Beside the graphs, only a table with a journal is known to be ours.
    is_resumed = bool(args.output) and os.path.isfile(journal_beside(args.output[0]))
    ours = outputs if is_resumed else outputs[len(args.output) :]
    sources = find_sources(args.graph, [*inputs, *ours])
    read = {os.path.realpath(path) for path in (*inputs, *(source.graph for source in sources))}
    written = [*map(os.path.realpath, outputs)]
    for path, place in zip(outputs, written, strict=True):
        if place in read and os.path.exists(place):
            raise InputError(f"{path} is one of the inputs: choose another output file")
        if written.count(place) > 1:
            raise InputError(f"{path} is named for two outputs")
    _make_folders(folders, {os.path.realpath(path): path for path in args.graph if os.path.isdir(path)})
    for path in outputs:
        check_writable(path)
    return sources


def _make_folders(folders: Sequence[str], graph_folders: Mapping[str, str]) -> None:
    for folder in folders:
        if os.path.realpath(folder) in graph_folders:
            raise InputError(f"{folder} holds the graphs: the cases' own files need another folder")
        try:
            os.makedirs(folder, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot make the folder {folder}: {error.strerror}") from None
        check_writable(os.path.join(folder, "case"))
