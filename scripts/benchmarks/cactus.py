"""The cactus plot: how many cases each solver proves within a given time."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from mkcs_exact.support.atomic import write_atomically
from scripts.benchmarks.figures import SHORTEST_SECONDS
from scripts.benchmarks.rows import Row


def save_cactus(path: Path, title: str, solvers: Sequence[str], rows: Sequence[Row]) -> None:
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    end = max([2 * SHORTEST_SECONDS, *(max(row.time_limit, row.seconds * row.proved) for row in rows)])
    for solver in solvers:
        seconds = sorted(max(r.seconds, SHORTEST_SECONDS) for r in rows if r.solver == solver and r.proved)
        counts = [*range(len(seconds) + 1), len(seconds)]
        axes.step([SHORTEST_SECONDS, *seconds, end], counts, where="post", label=f"{solver} ({len(seconds)})")
    axes.set(xscale="log", xlim=(SHORTEST_SECONDS, end), xlabel="seconds for one case", ylabel="cases proved")
    axes.set_title(title)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left")
    with write_atomically(path) as file:
        figure.savefig(file, format="png", dpi=120)
