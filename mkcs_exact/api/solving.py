"""The public functions that search: for α_k, for all its optima, and for the chromatic number."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from mkcs_exact.model.options import Options, Strategy, check_callback
from mkcs_exact.model.progress import Progress
from mkcs_exact.model.result import ChromaticResult, Result
from mkcs_exact.support.errors import InputError

# NumPy and the search load on first use: `mkcs --help` imports this module.
if TYPE_CHECKING:
    from mkcs_exact.model.assignment import Assignment
    from mkcs_exact.model.constraints import Constraints
    from mkcs_exact.model.instance import Instance


def solve(
    graph: Any,
    k: int | Iterable[Hashable] | None,
    weight: Any = None,
    strategy: Strategy = Options.strategy,
    time_limit: float | None = None,
    *,
    allowed: Mapping[Any, Any] | None = None,
    required: Iterable[Any] | None = None,
    capacity: Any = None,
    size: Any = None,
    separation: float | str | bool | None = None,
    together: Iterable[Iterable[Any]] | None = None,
    target: float | str | None = None,
    gap: float | None = None,
    start: Any = None,
    fewest_changes: bool = Options.fewest_changes,
    workers: int | None = None,
    seed: int = Options.seed,
    heuristics: bool = Options.heuristics,
    leaves: bool = Options.leaves,
    presolve: bool = Options.presolve,
    methods: Sequence[str] | None = None,
    without_methods: Sequence[str] | None = None,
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
    k : the number of colors, or a list of their names; None takes those in a loaded vertex table
    weight : numbers, 0 or more, as a node attribute, mapping, Series, list or function; or True for a file's
    strategy : "auto" (a portfolio), "sdp" (θ³ and vertex-color branching), "classes" or "cpsat"
    time_limit : in seconds; it holds on a first run too, which compiles its kernels beside the search
    allowed : for some vertices, the colors that they may take: from 0 to k − 1, or their names
    required : the vertices that must be colored; if they cannot all be, the status is "infeasible"
    capacity : the most that the sizes in a color may add up to: a number, or one for each color
    size : given like `weight`; by default 1, or for a table of groups the number that a vertex is in
    separation : the least distance between the colors of adjacent vertices: a number, or an edge attribute
    together : lists of vertices that all get one color, or are all left out
    target : stop once a coloring reaches this value or the bound rules it out; "all" is the total weight
    gap : stop once (bound − value) / bound is at most this, with the status "gap_reached"
    start : a coloring that the answer is never worse than: a Result, a mapping, or a JSON, CSV or xlsx file.
        One that breaks anything is repaired, with a warning
    fewest_changes : of the best colorings, give one that changes the fewest vertices that `start` colors
    workers : the number of threads, by default one for each usable core
    seed : with one worker, one seed and one time limit, a run that is not stopped always repeats
    heuristics, leaves, presolve : False turns off tabu and greedy, the CP-SAT leaves, or the reductions
    methods, without_methods : search with these alone, or without these; the log has names such as "theta3"
    sdp_solver : "scs" or "admm"; by default SCS for the strategy "sdp" and ADMM for "auto"
    progress : called with a `Progress` about ten times a second, in the caller's thread
    certificate : where to write a proof that `verify` checks
    checkpoint : where to save the search every `checkpoint_every` seconds; the run resumes if it exists
    scheduler : a Dask client, or a scheduler's address or file

    Raises
    ------
    InputError
        For bad input, with one line that names the cause.

    Examples
    --------
    >>> solve("petersen", 2).value
    7
    >>> triangle = [("a", "b"), ("b", "c"), ("a", "c")]
    >>> solve(triangle, ["red", "green"], allowed={"a": ["green"], "b": []}, required=["a"]).coloring
    {'a': 1, 'c': 0}

    References
    ----------
    O. Kuryatnikova, R. Sotirov and J. C. Vera, The maximum k-colorable subgraph problem and related problems.
    """
    options = Options.among(locals())
    check_callback(progress)
    if fewest_changes and start is None:
        raise InputError("fewest_changes needs a start")
    from mkcs_exact.inputs.loading import load_aloud
    from mkcs_exact.model.constraints import resolve_constraints

    instance = load_aloud(graph, weight=weight, size=size, separation=separation)
    constraints = resolve_constraints(instance, k, allowed, required, capacity, separation, together)
    if start is not None:
        from mkcs_exact.api.starting import start_from
        from mkcs_exact.inputs.plan_files import read_plan

        start, warning = start_from(read_plan(start), instance, constraints)
        if warning is not None:
            warnings.warn(warning, stacklevel=2)
    result = solve_instance(instance, constraints, options, progress, start=start)
    return replace(result, run=options.record(_source(graph, instance)))


def all_optima(
    graph: Any,
    k: int | Iterable[Hashable] | None,
    weight: Any = None,
    strategy: Strategy = Options.strategy,
    time_limit: float | None = None,
    *,
    allowed: Mapping[Any, Any] | None = None,
    required: Iterable[Any] | None = None,
    capacity: Any = None,
    size: Any = None,
    separation: float | str | bool | None = None,
    together: Iterable[Iterable[Any]] | None = None,
    workers: int | None = None,
    seed: int = Options.seed,
    heuristics: bool = Options.heuristics,
    leaves: bool = Options.leaves,
    presolve: bool = Options.presolve,
    methods: Sequence[str] | None = None,
    without_methods: Sequence[str] | None = None,
    sdp_solver: str | None = None,
    progress: Callable[[Progress], None] | None = None,
    scheduler: Any = None,
) -> Iterator[Result]:
    """Yield a Result for each optimal vertex set, once, with one coloring. If infeasible, there is none.

    The arguments are those of `solve`. Each optimum is sought only when it is asked for. If the iterator
    ends, none is missing: it raises TimeoutError once it has searched for `time_limit` seconds in all, and
    lets KeyboardInterrupt through.

    >>> triangle = [("a", "b"), ("b", "c"), ("a", "c")]
    >>> sorted(optimum.removed for optimum in all_optima(triangle, 2, required=["a"]))
    [['b'], ['c']]
    """
    options = Options.among(locals())
    check_callback(progress)
    from mkcs_exact.inputs.loading import load_aloud
    from mkcs_exact.model.constraints import resolve_constraints
    from mkcs_exact.solver.questions.optima import each_optimum

    instance = load_aloud(graph, weight=weight, size=size, separation=separation)
    constraints = resolve_constraints(instance, k, allowed, required, capacity, separation, together)
    run = options.record(_source(graph, instance))
    return (replace(each, run=run) for each in each_optimum(instance, constraints, options, progress))


def chromatic_number(
    graph: Any,
    time_limit: float | None = None,
    *,
    workers: int | None = None,
    seed: int = Options.seed,
    progress: Callable[[Progress], None] | None = None,
    certificate: str | os.PathLike[str] | None = None,
) -> ChromaticResult:
    """Color every vertex with the fewest colors, and prove that fewer cannot do it.

    The arguments are those of `solve`. Weights play no part. A run that meets its time limit or Ctrl-C
    returns its best coloring with a valid lower bound. In a `Progress`, `value` is the lower bound and
    `upper_bound` the colors of the best coloring.

    >>> chromatic_number("petersen")
    ChromaticResult(status='optimal', colors=3, lower_bound=3)
    """
    options = Options.among(locals())
    check_callback(progress)
    from mkcs_exact.inputs.loading import load_aloud
    from mkcs_exact.solver.questions.chromatic import find_chromatic_number

    instance = load_aloud(graph)
    result = find_chromatic_number(instance, options, progress)
    return replace(result, run=options.record(_source(graph, instance)))


def solve_instance(
    instance: Instance,
    constraints: Constraints | int,
    options: Options,
    progress: Callable[[Progress], None] | None = None,
    previous: Result | None = None,
    start: Assignment | None = None,
) -> Result:
    """Internal. `constraints` may be just k. `previous` is an answer for this instance with fewer colors."""
    from mkcs_exact.model.constraints import Constraints, resolve_constraints
    from mkcs_exact.solver.questions.optimum import find_optimum

    constraints = (
        constraints if isinstance(constraints, Constraints) else resolve_constraints(instance, constraints)
    )
    if options.fewest_changes and start is not None:
        from mkcs_exact.solver.questions.changes.question import find_fewest_changes

        return find_fewest_changes(instance, constraints, options, progress, previous, start)
    return find_optimum(instance, constraints, options, progress, previous, start and start.colors)


def _source(graph: Any, instance: Instance) -> str | None:
    return os.fsdecode(graph) if isinstance(graph, str | os.PathLike) else instance.name or None
