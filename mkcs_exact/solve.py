"""`solve`: from a user's graph to a proven α_k."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from mkcs_exact.atomic import check_writable
from mkcs_exact.errors import InputError
from mkcs_exact.options import Options, whole_number
from mkcs_exact.progress import Progress
from mkcs_exact.result import INTERRUPTED, OPTIMAL, TIME_LIMIT, Result

# NumPy and the search load on first use: `mkcs --help` imports this module.
if TYPE_CHECKING:
    from mkcs_exact.instance import Instance


def solve(
    graph: Any,
    k: int,
    weight: Any = None,
    strategy: str = Options.strategy,
    time_limit: float | None = None,
    *,
    workers: int | None = None,
    seed: int = Options.seed,
    heuristics: bool = Options.heuristics,
    leaves: bool = Options.leaves,
    presolve: bool = Options.presolve,
    sdp_solver: str | None = None,
    progress: Callable[[Progress], None] | None = None,
    certificate: str | os.PathLike[str] | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    checkpoint_every: float = Options.checkpoint_every,
    scheduler: Any = None,
) -> Result:
    """Find a heaviest set of vertices that k colors can properly color, and prove that it is heaviest.

    The problem is NP-hard. A run that meets its time limit or Ctrl-C returns its best coloring with a
    valid upper bound. The graph is not changed, and nothing is printed.

    Parameters
    ----------
    graph : a NetworkX graph, a path, a graph's name, an adjacency matrix or a list of edges
    k : the number of colors, 0 or more
    weight : a node attribute, a mapping from vertices to positive integers, or True for a file's weights
    strategy : "auto" (a portfolio), "sdp" (θ³ and vertex-color branching), "classes" or "cpsat"
    time_limit : in seconds; compiling the kernels, on the first run ever, does not count
    workers : the number of threads, by default one for each usable core
    seed : with one worker and one seed, a run that is not stopped always gives the same answer
    heuristics, leaves, presolve : False turns off tabu and greedy, the CP-SAT leaves, or the reductions
    sdp_solver : "scs" or "admm"; by default SCS for the strategy "sdp" and ADMM for "auto"
    progress : called with a `Progress` about ten times a second, in the caller's thread
    certificate : where to write a proof that `verify` checks
    checkpoint : where to save the search every `checkpoint_every` seconds; the run resumes if it exists
    scheduler : a Dask client, or a scheduler's address or file

    Raises
    ------
    InputError
        For bad input, with one line that names the cause.

    References
    ----------
    O. Kuryatnikova, R. Sotirov and J. C. Vera, The maximum k-colorable subgraph problem and related problems.
    """
    from mkcs_exact.inputs import load_aloud

    k = whole_number("k", k, 0)
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function, not {progress!r}")
    options = Options.among(locals())
    return solve_instance(load_aloud(graph, weight=weight), k, options, progress)


def solve_instance(
    instance: Instance,
    k: int,
    options: Options,
    progress: Callable[[Progress], None] | None = None,
    previous: Result | None = None,
) -> Result:
    """Internal. `previous` is an answer for the same instance with fewer colors."""
    from mkcs_exact.problem import Problem
    from mkcs_exact.run.status import Status
    from mkcs_exact.run.supervisor import supervise

    if options.certificate is not None:
        check_writable(options.certificate)
    problem = Problem(instance.graph, k)
    status = Status(problem, options.time_limit)
    if previous is not None and previous.k > 0:
        # The heaviest classes of an optimum hold at least their share of its weight.
        status.improve(previous._colors, previous.upper_bound * k // previous.k)
        status.seeded = True
    interrupted = supervise(instance, problem, options, status, progress)
    upper_bound, colors = status.upper_bound, status.colors
    stats = {"sdp_solves": 0} | status.stats
    if progress is not None:
        progress(status.progress())
    verdict = INTERRUPTED if interrupted else TIME_LIMIT
    return Result.from_colors(
        instance,
        k,
        colors,
        status=OPTIMAL if instance.graph.value(colors) == upper_bound else verdict,
        upper_bound=upper_bound,
        seconds=status.seconds,
        nodes=stats.pop("nodes", 0),
        stats=stats,
        history=status.history,
    )
