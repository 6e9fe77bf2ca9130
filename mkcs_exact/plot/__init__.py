"""Pictures of an answer. Matplotlib, from the extra `plot`, loads only when one is drawn."""

from __future__ import annotations

import importlib.util
import os
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from mkcs_exact.model.result import Answer
from mkcs_exact.support.atomic import write_atomically
from mkcs_exact.support.errors import InputError

FORMATS = ("png", "svg", "pdf")
DOTS_PER_INCH = 120
# Labels are the user's text: a dollar sign in one starts no formula, and in SVG they stay searchable.
STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "text.usetex": False,
    "svg.fonttype": "none",
    "axes.spines.top": False,
    "axes.spines.right": False,
}


def check_can_plot(path: str | os.PathLike[str]) -> None:
    if _format(path) not in FORMATS:
        raise InputError(f"cannot draw {os.fspath(path)}: its name must end in .png, .svg or .pdf")
    if importlib.util.find_spec("matplotlib") is None:
        raise InputError("a plot needs the extra mkcs-exact[plot]; install it with: pip install matplotlib")


def save_plot(path: str | os.PathLike[str], results: Sequence[Answer]) -> None:
    """Draw the last result's coloring, beside its bounds over time or, for several results, over k."""
    check_can_plot(path)
    from mkcs_exact.plot.figure import build_figure

    save_figure(path, lambda: build_figure(results))


def save_figure(path: str | os.PathLike[str], draw: Callable[[], Any]) -> None:
    import matplotlib

    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing from")
        figure = draw()
        with write_atomically(path) as file:
            figure.savefig(file, format=_format(path), dpi=DOTS_PER_INCH)


def _format(path: str | os.PathLike[str]) -> str:
    return Path(path).suffix.lower().removeprefix(".")
