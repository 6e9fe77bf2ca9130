"""The arguments that name the colors and state the constraints, the same for every command."""

from __future__ import annotations

import argparse
import csv
import re
from typing import TYPE_CHECKING, Any

from mkcs_exact.cli.terminal import warn
from mkcs_exact.model.result import counted
from mkcs_exact.support.errors import InputError

if TYPE_CHECKING:
    from mkcs_exact.model.constraints import Constraints
    from mkcs_exact.model.instance import Instance

_MOST_IN_RANGE = 100_000


def add_colors_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--colors",
        type=parse_colors,
        metavar="A,B,...",
        help="the names of the colors, or a range such as 1..11 (default, without -k: the vertex table's)",
    )


def add_constraint_arguments(parser: argparse.ArgumentParser) -> None:
    """`load_graph` reads --size, and `stated_constraints` the others."""
    group = parser.add_argument_group("constraints")
    group.add_argument(
        "--capacity",
        type=_parse_capacity,
        metavar="C",
        help="the most that the sizes in a color may add up to: 600, or 600,450 or Mon=600,Tue=450",
    )
    group.add_argument(
        "--size",
        nargs="?",
        const=True,
        metavar="NAME",
        help="take the sizes from this vertex attribute, or, without a name, from the file's vertex weights",
    )
    group.add_argument(
        "--separation",
        nargs="?",
        const=True,
        metavar="D",
        help="the least distance between the colors of adjacent vertices: a number, or an edge column's name;"
        " without either, the file's own",
    )
    group.add_argument(
        "--together",
        type=_parse_group,
        action="append",
        metavar="A,B,...",
        help="vertices that all get one color, or are all left out; repeat it for each group",
    )


def stated_constraints(args: argparse.Namespace) -> dict[str, Any]:
    """As keywords for `resolve_constraints`, `solve` or `verify`."""
    return {"capacity": args.capacity, "separation": args.separation, "together": args.together}


def constraints_from(instance: Instance, args: argparse.Namespace, k: int | None) -> Constraints:
    """`k` is that of -k, or the largest of its range."""
    from mkcs_exact.model.constraints import resolve_constraints

    colors = args.colors
    if colors is not None and k not in (None, len(colors)):
        raise InputError(f"--colors names {counted(len(colors), 'color')}, but -k asks for {k}")
    if k is None and len(colors or ()) == 1 and colors[0].isdecimal() and not instance.allowed:
        warn(f"--colors {colors[0]} names one color; for that many colors, give -k {colors[0]}")
    for name in colors or ():
        if ".." in name or (len(colors) == 1 and re.fullmatch(r"\w[-–:]\w|[0-9]+[-–:][0-9]+", name)):
            warn(f"--colors takes {name!r} as one color; a range is two whole numbers, such as 1..11")
    constraints = resolve_constraints(instance, k if colors is None else colors, **stated_constraints(args))
    if (leaders := constraints.together) is not None:
        edges = instance.graph.edges()
        for edge in edges[leaders[edges[:, 0]] == leaders[edges[:, 1]]][:1].tolist():
            first, second = (instance.shown_labels[vertex] for vertex in edge)
            warn(
                f"{first!r} and {second!r} are adjacent but must stay together, so their group gets no color"
            )
    return constraints


def parse_colors(text: str) -> list[str]:
    colors: list[str] = []
    for name in _names(text):
        if not (ends := re.fullmatch(r"(-?[0-9]{1,18})\.\.(-?[0-9]{1,18})", name)):
            colors.append(name)
        elif 0 <= int(ends[2]) - int(ends[1]) < _MOST_IN_RANGE:
            width = len(ends[1]) if ends[1].startswith("0") else 0
            colors += (str(number).zfill(width) for number in range(int(ends[1]), int(ends[2]) + 1))
        else:
            raise argparse.ArgumentTypeError(
                f"a range of colors must go upward and hold at most {_MOST_IN_RANGE:,}, not {name}"
            )
    return colors


def _names(text: str) -> list[str]:
    """Names may hold spaces only if commas or semicolons part them."""
    names = [name.strip() for name in re.split("[,;]", text)] if re.search("[,;]", text) else text.split()
    if not names or not all(names):
        raise argparse.ArgumentTypeError(f"expected names such as red,green or 1,6,11, not {text!r}")
    return names


def _parse_group(text: str) -> list[str]:
    """A name with a comma takes quotes, as in a table, or semicolons between the names."""
    delimiter = next((mark for mark in ";," if mark in text), " ")
    row = next(csv.reader([" ".join(text.splitlines())], delimiter=delimiter, skipinitialspace=True), [])
    if len(names := [name.strip() for name in row if name.strip()]) < 2:
        raise argparse.ArgumentTypeError(f"a group has two vertices or more, such as a,b, not {text!r}")
    return names


def _parse_capacity(text: str) -> str | list[str] | dict[str, str]:
    parts = [part.strip() for part in re.split("[,;]", text)]
    if "=" not in text:
        return parts if len(parts) > 1 else parts[0]
    named = {name.strip(): limit for name, _, limit in (part.rpartition("=") for part in parts)}
    if "" in named or len(named) < len(parts):
        raise argparse.ArgumentTypeError(f"name each color once, as in Mon=600,Tue=450, not {text!r}")
    return named
