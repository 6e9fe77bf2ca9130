"""The picture of a study: how many of its cases are proved within each time."""

from __future__ import annotations

from collections.abc import Sequence

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter, StrMethodFormatter

from mkcs_exact.plot import save_figure

# A logarithmic axis has no place for 0.
_SHORTEST = 0.001


def save_study_plot(path: str, proved: Sequence[float], total: int, longest: float) -> None:
    """`proved` has the seconds of each case that is proved, and `longest` is the most that any case ran."""
    save_figure(path, lambda: _figure(sorted(max(time, _SHORTEST) for time in proved), total, longest))


def _figure(times: Sequence[float], total: int, longest: float) -> Figure:
    figure = Figure(figsize=(6, 4), layout="constrained")
    axes = figure.subplots()
    end = 1.2 * max(longest, _SHORTEST)
    start = min([end / 20, *(time / 1.5 for time in times)])
    axes.step([start, *times, end], [*range(len(times) + 1), len(times)], where="post", color="#0072b2")
    axes.axhline(total, color="gray", linestyle=":", linewidth=1)
    axes.set(xscale="log", xlim=(start, end), ylim=(0, 1.05 * total))
    axes.set(title=f"{len(times)} of {total} proved", xlabel="seconds for a case", ylabel="cases proved")
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    return figure
