"""The graphs of a study: files, the files in folders, and names."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from mkcs_exact.cli.terminal import note
from mkcs_exact.support.errors import InputError

# What lies beside graphs without being one. NAME.w holds the weights of the DIMACS file NAME.
_NO_GRAPH = re.compile(r"(readme|licen[cs]e)(\..*)?|.*\.(md|w|journal)", re.IGNORECASE)
_MOST_NAMES_SHOWN = 5
_LONGEST_STEM = 60


class Source(NamedTuple):
    """`graph` is the argument of `mkcs solve`, `title` its name in a row, and `stem` that of its files."""

    graph: str
    title: str
    stem: str


def find_sources(given: Sequence[str], others: Collection[str]) -> list[Source]:
    """Each graph once. In folders, the files `others` have another use."""
    if "-" in given:
        raise InputError("a batch cannot read standard input: save the graph as a file")
    taken = set(map(_place, others))
    unique: dict[str, str] = {}
    for entry in map(os.path.expanduser, given):
        for graph in _files_in(entry, taken) if os.path.isdir(entry) else [entry]:
            unique.setdefault(_place(graph), graph)
    if not unique:
        raise InputError(f"there is no graph file in {', '.join(given)}")
    graphs = list(unique.values())
    uses = Counter(map(os.path.basename, graphs))
    titles = [name if uses[name := os.path.basename(graph)] == 1 and name else graph for graph in graphs]
    return list(map(Source, graphs, titles, _stems(titles)))


def _place(path: str) -> str:
    """Links keep their own names: a study may be a folder of them."""
    folder, name = os.path.split(path)
    return os.path.normcase(os.path.join(os.path.realpath(folder), name))


def _files_in(folder: str, taken: Collection[str]) -> list[str]:
    files, skipped = [], []
    for name in sorted(os.listdir(folder), key=_natural_order):
        path = os.path.join(folder, name)
        if name.startswith((".", "~$")) or _place(path) in taken:
            continue
        # A broken link is a graph that cannot be read.
        if _NO_GRAPH.fullmatch(name) or (os.path.exists(path) and not os.path.isfile(path)):
            skipped.append(name + os.sep * os.path.isdir(path))
        else:
            files.append(path)
    if skipped:
        more = ", ..." * (len(skipped) > _MOST_NAMES_SHOWN)
        note(f"mkcs: in {folder}, not read as graphs: {', '.join(skipped[:_MOST_NAMES_SHOWN])}{more}")
    return files


def _natural_order(name: str) -> tuple[list[str | int], str]:
    parts = re.split("([0-9]+)", name.casefold())
    return [int(part) if place % 2 else part for place, part in enumerate(parts)], name


def _stems(titles: Sequence[str]) -> list[str]:
    """Without their endings, safe as file names, and distinct also where case is ignored."""
    stems, taken = [], set()
    for title in titles:
        bare = re.sub(r"(?<=.)(\.[A-Za-z]\w*)+$", "", title)
        stem = start = re.sub(r"[^\w.+-]+", "_", bare).lstrip("._-")[-_LONGEST_STEM:] or "graph"
        copy = 1
        while stem.casefold() in taken:
            copy += 1
            stem = f"{start}~{copy}"
        taken.add(stem.casefold())
        stems.append(stem)
    return stems
