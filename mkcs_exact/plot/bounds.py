"""The best value and the upper bound, closing in on each other."""

from __future__ import annotations

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from mkcs_exact.model.result import ChromaticResult, Result

VALUE_COLOR = "#009e73"
BOUND_COLOR = "#0072b2"
# For the upper line, the lower line and the axis.
_WORDS = ("upper bound", "best coloring", "value")


def draw_bounds_over_time(axes: Axes, result: Result | ChromaticResult) -> None:
    # The empty coloring that a search starts from would flatten the rest of the chart.
    steps = [(p.seconds, p.value, p.upper_bound) for p in result._history if p.value > 0]
    if isinstance(result, ChromaticResult):
        steps.append((result.seconds, result.lower_bound, result.colors))
        words = ("best coloring", "lower bound", "colors")
    else:
        steps.append((result.seconds, result.value, result.upper_bound))
        words = _WORDS
    seconds, values, bounds = zip(*steps, strict=True)
    axes.fill_between(seconds, values, bounds, step="post", color=BOUND_COLOR, alpha=0.1, lw=0)
    _draw_lines(axes, seconds, values, bounds, "steps-post", words)
    axes.xaxis.set_major_locator(MaxNLocator(5))
    axes.set_xlabel("seconds")


def draw_bounds_over_k(axes: Axes, results: Sequence[Result]) -> None:
    _draw_lines(
        axes, [r.k for r in results], [r.value for r in results], [r.upper_bound for r in results], "default"
    )
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set_xlabel("k")


def _draw_lines(
    axes: Axes,
    places: Sequence[float],
    values: Sequence[float],
    bounds: Sequence[float],
    drawstyle: str,
    words: tuple[str, str, str] = _WORDS,
) -> None:
    axes.plot(places, bounds, "v-", color=BOUND_COLOR, drawstyle=drawstyle, ms=5, label=words[0])
    axes.plot(places, values, "^-", color=VALUE_COLOR, drawstyle=drawstyle, ms=5, label=words[1])
    is_whole = isinstance(values[-1], int)
    margin = max(0.6 if is_whole else 0.01 * max(bounds) or 0.6, 0.05 * (max(bounds) - min(values)))
    axes.set_ylim(min(values) - margin, max(bounds) + margin)
    axes.yaxis.set_major_locator(MaxNLocator(integer=is_whole, min_n_ticks=1))
    axes.grid(axis="y", alpha=0.3)
    axes.set_ylabel(words[2])
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)
