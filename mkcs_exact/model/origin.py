"""What an input had beside its graph: groups, times, places, and the columns and rows of its table."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mkcs_exact.model.graph import Floats, Ints

EARTH_RADIUS = 6_371_008.8  # The mean radius, in meters.
_COLUMNS_SHOWN = 8


@dataclass(frozen=True, eq=False)
class Groups:
    """Vertex `members[i]` is in the group called `names[groups[i]]`. No pair is listed twice."""

    names: Sequence[str]
    groups: Ints
    members: Ints

    def shared(self, first: int, second: int) -> list[str]:
        """The groups that have both vertices."""
        both = np.intersect1d(self.groups[self.members == first], self.groups[self.members == second])
        return [self.names[group] for group in both.tolist()]


@dataclass(frozen=True, eq=False)
class Timeline:
    """Interval i, from `starts[i]` to `ends[i]`, belongs to `vertices[i]`.

    `scale` is "number", or says what the seconds count from: "clock" from midnight, "week" from Monday,
    "date" from the start of 1970, and "year" likewise for dates that came without their year.
    """

    vertices: Ints
    starts: Floats
    ends: Floats
    scale: str


@dataclass(frozen=True, eq=False)
class Places:
    """Point i belongs to `vertices[i]`, and lies at x and y, or at a longitude and a latitude.

    Of a GeoJSON file, place i is `features[i]` as the file has it, and a region's point lies inside it.
    """

    vertices: Ints
    points: Floats
    is_geographic: bool
    features: Sequence[Mapping[str, Any]] | None = None
    are_regions: bool = False
    # The file's own member of that name, without which a projected map would land elsewhere.
    crs: Any = None

    def distance(self, first: int, second: int) -> float:
        """Between the closest points of two vertices: in meters on the earth, else in the unit of x and y."""
        ours, theirs = self.points[self.vertices == first, None], self.points[self.vertices == second]
        if not self.is_geographic:
            return float(np.linalg.norm(ours - theirs, axis=-1).min())
        chord = np.linalg.norm(on_unit_sphere(ours) - on_unit_sphere(theirs), axis=-1).min()
        return float(2 * EARTH_RADIUS * np.arcsin(min(chord / 2, 1)))


def on_unit_sphere(points: Floats) -> Floats:
    longitude, latitude = np.moveaxis(np.radians(points), -1, 0)
    across = np.cos(latitude)
    return np.stack([across * np.cos(longitude), across * np.sin(longitude), np.sin(latitude)], axis=-1)


@dataclass(frozen=True, eq=False)
class OwnTable:
    """A user's table, cell by cell. Row i is about `vertices[i]`: one, a group's members, or none."""

    headings: list[str]
    rows: list[list[str]]
    vertices: list[tuple[int, ...]]


@dataclass(frozen=True)
class Layout:
    """How a table was understood. `used` gives the role of each column that was read, and `roles`
    spells them as the user would."""

    used: Mapping[int, str]
    headings: Sequence[str]
    left_out: Sequence[int]
    sheet: str | None = None
    roles: str = ""

    def title(self, column: int) -> str:
        return (self.headings[column] if column < len(self.headings) else "") or str(column + 1)

    def with_role(self, role: str, name: str) -> Layout:
        """The layout once an option has named a column that was left out. No name means the only one."""
        named = [column for column in self.left_out if name in (self.title(column), "")][:1]
        return replace(
            self,
            used={**self.used, **dict.fromkeys(named, role)},
            left_out=[column for column in self.left_out if column not in named],
            roles=self.roles + "".join(f"; {role} from {self.title(column)}" for column in named),
        )

    def __str__(self) -> str:
        """Such as "name=Course+Section, start=Begin, end=End; left out: Room"."""
        titles, more = map(self.title, self.left_out[:_COLUMNS_SHOWN]), len(self.left_out) - _COLUMNS_SHOWN
        return f"{self.roles}; left out: {', '.join(titles) or 'none'}" + f" and {more:,} more" * (more > 0)
