"""The answer of a solve, in the user's own labels."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from mkcs_exact.model.answer import Answer as Answer
from mkcs_exact.model.answer import counted as counted
from mkcs_exact.model.answer import plain_number as plain_number
from mkcs_exact.model.answer import user_number as user_number
from mkcs_exact.model.labels import distinct_names, listed

# NumPy and NetworkX load on first use: `mkcs --help` imports this module.
if TYPE_CHECKING:
    from fractions import Fraction

    from mkcs_exact.model.assignment import Assignment
    from mkcs_exact.model.constraints import Constraints
    from mkcs_exact.model.graph import Ints
    from mkcs_exact.model.instance import Instance
    from mkcs_exact.model.progress import Progress

FORMAT_VERSION = 1
Status = Literal[
    "optimal",
    "infeasible",
    "time_limit",
    "interrupted",
    "target_reached",
    "target_ruled_out",
    "gap_reached",
    "rounded",
]
OPTIMAL: Status = "optimal"
INFEASIBLE: Status = "infeasible"
TIME_LIMIT: Status = "time_limit"
INTERRUPTED: Status = "interrupted"
TARGET_REACHED: Status = "target_reached"
TARGET_RULED_OUT: Status = "target_ruled_out"
GAP_REACHED: Status = "gap_reached"
ROUNDED: Status = "rounded"
_MOST_CLASHING_SHOWN = 30


@dataclass(frozen=True, eq=False, repr=False)
class Result(Answer):
    """The best coloring found and the best bound proved: `value` ≤ α_k ≤ `upper_bound`.

    `status` is "optimal" when the two meet, and "infeasible" when the required vertices in `clash` cannot
    all be colored. Otherwise it says why the search ended: "time_limit", "interrupted", "target_reached",
    "target_ruled_out", "gap_reached", or "rounded" when only the weights' rounding keeps the bounds apart.
    `feasible` is None, and the coloring empty, if the run ended before it had colored all required vertices.
    `nodes` counts the nodes of the search, and `stats` tells which parts of the solver did the work.

    >>> from mkcs_exact import solve
    >>> result = solve([("a", "b"), ("b", "c"), ("a", "c")], 2, weight={"a": 0.1, "b": 0.2, "c": 0.05})
    >>> result.status, result.value, result.removed
    ('optimal', 0.3, ['c'])
    """

    status: Status
    k: int
    value: float
    upper_bound: float
    seconds: float
    nodes: int
    stats: dict[str, int | float | str]
    _instance: Instance
    _colors: Ints
    _history: tuple[Progress, ...]
    color_names: list[Hashable] | None = None
    feasible: bool | None = True
    clash: list[Hashable] | None = None
    target: float | None = None
    target_reached: bool | None = None
    run: dict[str, Any] | None = None
    _constraints: Constraints | None = None
    _optima: tuple[Result, ...] = ()
    # Whether no optimum is missing, or None if that is not known.
    _optima_are_all: bool | None = None
    _lists_optima: bool = False
    # For the fewest changes: from what, a lower bound on them, and whether Ctrl-C ended their search.
    _start: Assignment | None = None
    _least_changes: int = 0
    _was_interrupted: bool = False

    @classmethod
    def from_colors(
        cls,
        instance: Instance,
        k: int,
        colors: Ints,
        *,
        status: Status,
        upper_bound: int | Fraction,
        seconds: float,
        nodes: int,
        stats: Mapping[str, int | float | str],
        history: Sequence[Progress] = (),
        constraints: Constraints | None = None,
    ) -> Result:
        """Internal. Wrap the solver's array of colors. If they are interchangeable, close their gaps."""
        import numpy as np

        own_colors = np.array(colors, dtype=np.int64)
        colored, feasible = own_colors >= 0, True
        if (
            constraints is not None
            and constraints.required is not None
            and not colored[constraints.required].all()
        ):
            own_colors[:], feasible = -1, False
        elif constraints is None or constraints.colors_are_interchangeable:
            own_colors[colored] = np.unique(own_colors[colored], return_inverse=True)[1]
        value, is_whole = instance.worth(own_colors), instance.has_whole_weights
        apart = int(value != upper_bound)
        return cls(
            status=status,
            k=int(k),
            value=user_number(value, is_whole, -apart),
            upper_bound=user_number(upper_bound, is_whole, apart),
            seconds=float(seconds),
            nodes=int(nodes),
            stats={name: x.item() if isinstance(x, np.generic) else x for name, x in stats.items()},
            _instance=instance,
            _colors=own_colors,
            _history=tuple(history),
            color_names=None if constraints is None or constraints.names is None else list(constraints.names),
            feasible=feasible or (False if status == INFEASIBLE else None),
            _constraints=constraints,
        )

    @property
    def loads(self) -> list[float] | None:
        """With a capacity, the sum of the sizes in each of `classes`."""
        if self._constraints is None or self._constraints.capacity is None:
            return None
        return [load for load, _ in self._loads().values()]

    @property
    def moves(self) -> list[tuple[Hashable, Hashable, Hashable | None]] | None:
        """With `fewest_changes`: each changed vertex, its color in the start, and its color now or None."""
        return None if self._start is None else self._moves(self._instance.labels)

    @property
    def changes(self) -> int | None:
        return None if self.moves is None else len(self.moves)

    @property
    def changes_proved(self) -> bool | None:
        """Whether no coloring that is as good has fewer `changes`."""
        return None if self.changes is None else self.changes <= self._least_changes

    @property
    def _is_cut_short(self) -> bool:
        return self.status == INTERRUPTED or self._was_interrupted

    def _moves(self, labels: Sequence[Hashable]) -> list[tuple[Hashable, Hashable, Hashable | None]]:
        if self._start is None:
            return []
        before, strays, name = self._start.colors, self._start.strays, self._color_name
        changed = sorted([*((before >= 0) & (before != self._colors)).nonzero()[0].tolist(), *strays])
        return [
            (labels[v], strays[v] if v in strays else name(old), None if new < 0 else name(new))
            for v, old, new in zip(
                changed, before[changed].tolist(), self._colors[changed].tolist(), strict=True
            )
        ]

    def _moves_as_json(self, names: Sequence[str]) -> list[dict[str, Any]]:
        return [
            {"vertex": vertex, "from": self._color_as_json(old), "to": self._color_as_json(new)}
            for vertex, old, new in self._moves(names)
        ]

    def _color_as_json(self, name: Hashable) -> int | str | None:
        return name if name is None or (isinstance(name, int) and self.color_names is None) else str(name)

    def to_dict(self) -> dict[str, Any]:
        """The object that `mkcs solve --json` prints. Its labels are strings."""
        graph, names = self._instance.graph, distinct_names(self._instance.labels)
        extras: dict[str, Any] = {}
        if self.color_names is not None:
            extras["color_names"] = [str(name) for name in self.color_names]
        if self._constraints is not None and self._constraints.required is not None:
            extras["feasible"] = self.feasible
        if self.clash is not None:
            name_of = dict(zip(self._instance.labels, names, strict=True))
            extras["clash"] = [name_of[label] for label in self.clash]
        if self.loads is not None:
            extras["loads"] = self.loads
        if self._start is not None:
            extras |= {"changes": self.changes, "changes_proved": self.changes_proved}
            extras["moves"] = self._moves_as_json(names)
        if self.run is not None:
            extras["run"] = dict(self.run)
        if self.target is not None:
            extras |= {"target": self.target, "target_reached": self.target_reached}
        if self._lists_optima:
            extras["optima"] = [optimum._by_label(names) for optimum in self._optima]
            extras["optima_complete"] = self._optima_are_all is True
        return {
            "format_version": FORMAT_VERSION,
            "status": self.status,
            "k": self.k,
            "value": self.value,
            "upper_bound": self.upper_bound,
            "seconds": round(self.seconds, 3),
            "nodes": self.nodes,
            "graph": {"vertices": graph.n, "edges": graph.edge_count},
            "stats": dict(self.stats),
            **extras,
            "coloring": self._by_label(names),
        }

    def __str__(self) -> str:
        lines = self._verdict()
        if self.target is not None:
            answer = {True: "is reached", False: "cannot be reached", None: "is still open"}[
                self.target_reached
            ]
            lines.append(f"target:  {self.target} {answer}")
        if self.feasible:
            vertices = counted(self._instance.graph.n, "vertex", "vertices")
            colored = int((self._colors >= 0).sum())
            lines.append(f"colored: {colored} of {vertices} with {counted(self._colors_used, 'color')}")
        if self._start is not None:
            rest_of_line = "and fewer are ruled out"
            if not self.changes_proved:
                rest_of_line = f"and at least {self._least_changes} are needed; fewer may do"
            lines.append(f"changes: {self.changes}, {rest_of_line}")
        if self._lists_optima:
            rest = {True: "and that is all", False: "and there are more", None: "and there may be more"}
            lines.append(f"optima:  {len(self._optima)} listed, {rest[self._optima_are_all]}")
        return "\n".join([*lines, f"search:  {counted(self.nodes, 'node')} in {self.seconds:.2f} s"])

    def __repr__(self) -> str:
        return (
            f"Result(status={self.status!r}, k={self.k}, value={self.value}, upper_bound={self.upper_bound})"
        )

    def _verdict(self) -> list[str]:
        alpha, reason = f"alpha_{self.k}", self.status.replace("_", " ")
        if self.status == OPTIMAL:
            return [f"optimal: {alpha} = {self.value}"]
        if self.feasible:
            return [f"{reason}: {alpha} is between {self.value} and {self.upper_bound}"]
        if self.feasible is None:
            return [
                f"{reason}: no coloring of all required vertices was found; {alpha} <= {self.upper_bound}"
            ]
        clash = self.clash or []
        if self._instance.display_names is not None:
            names = dict(zip(self._instance.labels, self._instance.display_names, strict=True))
            clash = [names[label] for label in clash]
        colors = counted(self.k, "color")
        return [
            f"infeasible: the required vertices cannot all be colored with {colors}",
            f"clash:   {listed(clash, _MOST_CLASHING_SHOWN)}",
        ]


@dataclass(frozen=True, eq=False, repr=False)
class ChromaticResult(Answer):
    """A coloring of every vertex with `colors` colors, and a proof that none has fewer than `lower_bound`.

    `status` is "optimal" when the two meet, and otherwise "time_limit" or "interrupted".

    >>> from mkcs_exact import chromatic_number
    >>> result = chromatic_number([("a", "b"), ("b", "c")])
    >>> result.status, result.colors, sorted(result.classes)
    ('optimal', 2, [['a', 'c'], ['b']])
    """

    status: Status
    colors: int
    lower_bound: int
    seconds: float
    stats: dict[str, int]
    _instance: Instance
    _colors: Ints
    _history: tuple[Progress, ...]
    run: dict[str, Any] | None = None

    @property
    def k(self) -> int:  # type: ignore[override]
        return self.colors

    def to_dict(self) -> dict[str, Any]:
        """The object that `mkcs color --json` prints. Its labels are strings."""
        graph = self._instance.graph
        return {
            "format_version": FORMAT_VERSION,
            "status": self.status,
            "colors": self.colors,
            "lower_bound": self.lower_bound,
            "seconds": round(self.seconds, 3),
            "graph": {"vertices": graph.n, "edges": graph.edge_count},
            "stats": dict(self.stats),
            **({} if self.run is None else {"run": dict(self.run)}),
            "coloring": self._by_label(distinct_names(self._instance.labels)),
        }

    def __str__(self) -> str:
        verdict = f"= {self.colors}"
        if self.status != OPTIMAL:
            verdict = f"is between {self.lower_bound} and {self.colors}"
        return f"{self.status.replace('_', ' ')}: chromatic number {verdict}\nsearch:  {self.seconds:.2f} s"

    def __repr__(self) -> str:
        return (
            f"ChromaticResult(status={self.status!r}, colors={self.colors}, lower_bound={self.lower_bound})"
        )
