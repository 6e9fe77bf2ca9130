"""The figures that sum up a run: one solver against another, losses, certificates and scaling."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from statistics import geometric_mean

from scripts.benchmarks.rows import Row

# Shorter times are noise, and would swing a mean of ratios.
SHORTEST_SECONDS = 0.01
# A case is lost if ours is above the other's figure times the factor, plus the slack.
SLOWER_FACTOR, SLOWER_SLACK_SECONDS = 2.0, 1.0
WIDER_FACTOR = 1.25

# One solver's rows, by case.
Column = Mapping[str, Row]


def time_ratio(ours: Column, theirs: Column) -> str:
    """Their time over ours, on the cases that both prove."""
    both = [(own, other) for own, other in _pairs(ours, theirs) if own.proved and other.proved]
    return _mean([_seconds(other) / _seconds(own) for own, other in both])


def gap_ratio(ours: Column, theirs: Column) -> str:
    """Their gap over ours, on the cases that both leave open."""
    return _mean([other.gap / own.gap for own, other in _pairs(ours, theirs) if own.gap > 0 < other.gap])


def losses(ours: Column, theirs: Column) -> Iterator[tuple[Row, Row]]:
    """The cases that they prove in under half our time, or on which our gap is a quarter wider."""
    for own, other in _pairs(ours, theirs):
        allowance = SLOWER_FACTOR * other.seconds + SLOWER_SLACK_SECONDS
        if other.proved:
            if not own.proved or own.seconds > allowance:
                yield own, other
        elif 0 < WIDER_FACTOR * other.gap < own.gap:
            yield own, other


def checks(column: Column) -> list[Row]:
    """The rows whose certificate was checked within the limit."""
    return [row for row in column.values() if float(row.stats.get("check_seconds", "inf")) <= row.time_limit]


def _pairs(ours: Column, theirs: Column) -> list[tuple[Row, Row]]:
    return [(row, theirs[case]) for case, row in ours.items() if case in theirs]


def _mean(ratios: list[float]) -> str:
    return f"{geometric_mean(ratios):.2f} on {len(ratios)}" if ratios else ""


def _seconds(row: Row) -> float:
    return max(row.seconds, SHORTEST_SECONDS)
