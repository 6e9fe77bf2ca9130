"""The public function that says why a plan leaves a vertex out."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

from mkcs_exact.model.explanation import Explanation
from mkcs_exact.model.options import Options, check_callback
from mkcs_exact.model.progress import Progress
from mkcs_exact.support.errors import InputError

# NumPy and the search load on first use: `mkcs explain --help` imports this module.
if TYPE_CHECKING:
    from mkcs_exact.model.instance import Instance

# A question is asked for an answer now, so its search has a limit unless the user lifts it.
DEFAULT_SECONDS = 10.0


def explain(
    graph: Any,
    plan: Any,
    vertex: Hashable,
    k: int | Iterable[Hashable] | None = None,
    weight: Any = None,
    time_limit: float | None = DEFAULT_SECONDS,
    *,
    allowed: Mapping[Any, Any] | None = None,
    required: Iterable[Any] | None = None,
    capacity: Any = None,
    size: Any = None,
    separation: float | str | bool | None = None,
    together: Iterable[Iterable[Any]] | None = None,
    workers: int | None = None,
    seed: int = Options.seed,
    progress: Callable[[Progress], None] | None = None,
) -> Explanation:
    """Say for each color what keeps `vertex` out of it in `plan`, and find the cheapest way in.

    `plan` is as the `start` of `solve`, and the other arguments are those of `solve`: give the constraints
    that the plan was made under. Without `k`, the colors are those that a Result or its JSON states.

    >>> triangle = [("a", "b"), ("b", "c"), ("a", "c")]
    >>> print(explain(triangle, {"a": 0, "b": 1}, "c", 2, weight={"a": 5, "b": 3, "c": 2}))
    c is left out
    color 0: a
    color 1: b
    the cheapest way in costs 1, with 1 change:
    add:     c to 1
    drop:    b from 1
    """
    options = Options.among(locals())
    check_callback(progress)
    from mkcs_exact.api.starting import start_from
    from mkcs_exact.inputs.loading import load_aloud
    from mkcs_exact.inputs.plan_files import read_plan
    from mkcs_exact.model.constraints import resolve_constraints
    from mkcs_exact.solver.questions.reasons import explain_vertex

    instance, stated = load_aloud(graph, weight=weight, size=size, separation=separation), read_plan(plan)
    colors = (stated.color_names or stated.k) if k is None else k
    constraints = resolve_constraints(instance, colors, allowed, required, capacity, separation, together)
    number = find_vertex(instance, vertex)
    assignment, warning = start_from(stated, instance, constraints, "the plan has faults")
    if warning is not None:
        warnings.warn(warning, stacklevel=2)
    return explain_vertex(instance, constraints, assignment, number, options, progress)


def find_vertex(instance: Instance, label: object) -> int:
    import difflib
    import reprlib

    from mkcs_exact.inputs.plan_files import VertexNames

    if (vertex := VertexNames(instance).find_label(label)) is not None:
        return vertex
    names = {str(name).casefold(): name for name in instance.shown_labels[:100_000]}
    similar = difflib.get_close_matches(str(label)[:100].casefold(), names, n=1)
    advice = f"; did you mean {reprlib.repr(names[similar[0]])}?" if similar else ""
    raise InputError(f"{reprlib.repr(label)} is not a vertex of the graph{advice}")
