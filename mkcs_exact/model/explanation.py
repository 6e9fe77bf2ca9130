"""Why a plan leaves a vertex out, and the cheapest way in."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from mkcs_exact.model.labels import distinct_names, listed, printable
from mkcs_exact.model.result import FORMAT_VERSION, counted

if TYPE_CHECKING:
    from mkcs_exact.model.instance import Instance

Reason = dict[str, Any]
Move = tuple[Hashable, Hashable | None, Hashable | None]
_MOST_COLORS_SHOWN, _MOST_REASONS_SHOWN, _MOST_MOVES_SHOWN, _MOST_GROUPS_SHOWN = 200, 12, 100, 3


@dataclass(frozen=True, eq=False, repr=False)
class Explanation:
    """`reasons` has, for each color, what keeps `vertex` from it. `color` is the one it has in the plan.

    If it has none, `moves` are the cheapest way in: each a vertex, its color in the plan and its new color,
    with None for no color. The first is that of `vertex`. `cost` is the value that the plan loses, and
    `coloring` the new plan. If no way is known, these three are None. `proved` says that no way is cheaper,
    or as cheap with fewer changes; or that there is none, because the vertices in `clash` cannot all be
    colored. Colors go by their names, if they have any.

    >>> from mkcs_exact import explain
    >>> plan = {"a": "am", "c": "pm"}
    >>> why = explain([("a", "b"), ("b", "c")], plan, "b", ["am", "pm"], allowed={"a": "am"})
    >>> why.moves, why.cost
    ([('b', None, 'pm'), ('c', 'pm', 'am')], -1)
    """

    vertex: Hashable
    color: Hashable | None
    reasons: dict[Hashable, list[Reason]]
    _instance: Instance
    moves: list[Move] | None = None
    cost: float | None = None
    coloring: dict[Hashable, Hashable] | None = None
    proved: bool = False
    clash: list[Hashable] | None = None
    _was_interrupted: bool = False

    def to_dict(self) -> dict[str, Any]:
        """The object that `mkcs explain --json` prints. Its labels are strings."""
        name = dict(zip(self._instance.labels, distinct_names(self._instance.labels), strict=True))

        def color(own: Hashable | None) -> int | str | None:
            return own if own is None or isinstance(own, int) else str(own)

        def spelled(reason: Reason) -> Reason:
            names = {key: name[reason[key]] for key in ("vertex", "member") if key in reason}
            return reason | names | ({"color": color(reason["color"])} if "color" in reason else {})

        moves = [
            {"vertex": name[v], "from": color(old), "to": color(new)} for v, old, new in self.moves or ()
        ]
        return {
            "format_version": FORMAT_VERSION,
            "vertex": name[self.vertex],
            "color": color(self.color),
            "reasons": {str(own): list(map(spelled, reasons)) for own, reasons in self.reasons.items()},
            "moves": None if self.moves is None else moves,
            "cost": self.cost,
            "proved": self.proved,
            "clash": self.clash and [name[label] for label in self.clash],
            "coloring": self.coloring and {name[label]: color(own) for label, own in self.coloring.items()},
        }

    def __repr__(self) -> str:
        return f"Explanation(vertex={self.vertex!r}, color={self.color!r}, cost={self.cost})"

    def __str__(self) -> str:
        shown = dict(zip(self._instance.labels, self._instance.shown_labels, strict=True))
        state = "is left out" if self.color is None else f"has the color {self.color}"
        lines = [f"{shown[self.vertex]} {state}"]
        for color, reasons in list(self.reasons.items())[:_MOST_COLORS_SHOWN]:
            texts = [_in_words(reason, color, shown) for reason in reasons[:_MOST_REASONS_SHOWN]]
            texts += [f"and {len(reasons) - len(texts)} more"] * (len(reasons) > len(texts))
            lines.append(
                f"color {color}: {'; '.join(texts) or ('its own' if color == self.color else 'free')}"
            )
        if (more := len(self.reasons) - _MOST_COLORS_SHOWN) > 0:
            lines.append(f"({counted(more, 'more color')}, which --json lists)")
        return "\n".join(map(printable, lines + (self._way_in(shown) if self.color is None else [])))

    def _way_in(self, shown: dict[Hashable, Hashable]) -> list[str]:
        if self.clash is not None and self.clash != [self.vertex]:
            return [f"no way in: {listed([shown[v] for v in self.clash], 30)} cannot all be colored"]
        if self.clash is not None:
            return ["no way in: no color can take it"]
        if self.moves is None or self.cost is None:
            return ["no way in was found before the search was stopped"]
        price = f"gains {-self.cost}" if self.cost < 0 else f"costs {self.cost or 'nothing'}"
        changes = counted(sum(old is not None for _, old, _ in self.moves), "change")
        title = "the cheapest way in" if self.proved else "the cheapest way in that was found in time"
        lines = [f"{title} {price}, with {changes}:"]
        for vertex, old, new in self.moves[:_MOST_MOVES_SHOWN]:
            verb = "add: " if old is None else "drop:" if new is None else "move:"
            places = f" from {old}" * (old is not None) + f" to {new}" * (new is not None)
            lines.append(f"{verb}    {shown[vertex]}{places}")
        more = len(self.moves) - _MOST_MOVES_SHOWN
        return lines + [f"... and {more} more moves, which --json lists"] * (more > 0)


def _in_words(reason: Reason, color: Hashable, shown: dict[Hashable, Hashable]) -> str:
    member = f"{shown[reason['member']]}, which is together with it" if "member" in reason else None
    if reason["kind"] == "not_allowed":
        return f"not on the list of {member}" if member else "not on its list"
    if reason["kind"] == "capacity":
        return f"no room for {reason['size']} more, with {reason['load']} of {reason['capacity']} taken"
    facts = [f"a neighbor of {member}"] if member else []
    if reason["kind"] == "together":
        facts.append("adjacent, but in the same group")
    if reason.get("color", color) != color:
        facts.append(f"on {reason['color']}")
    if "separation" in reason:
        facts.append(f"must be {reason['separation']} apart")
    if "shared" in reason:
        facts.append(f"shares {listed(reason['shared'], _MOST_GROUPS_SHOWN)}")
    if "distance" in reason:
        facts.append(f"{reason['distance']:.4g} away")
    if "meters" in reason:
        meters = reason["meters"]
        facts.append(f"{meters:.0f} m away" if meters < 10_000 else f"{meters / 1000:.1f} km away")
    return f"{shown[reason['vertex']]}" + f" ({', '.join(facts)})" * bool(facts)
