"""The sentences that sum up a run: one solver against another, certificates, the portfolio, and scaling."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from statistics import geometric_mean

from scripts.benchmarks.rows import Row
from scripts.benchmarks.solvers import SINGLE_STRATEGIES

# Shorter times are noise, and would swing a mean of ratios.
SHORTEST_SECONDS = 0.01
# What "clearly" means: more than the other's figure times the factor, plus the slack.
SLOWER_FACTOR, SLOWER_SLACK_SECONDS = 1.5, 1.0
WIDER_FACTOR, WIDER_SLACK = 1.2, 1
PORTFOLIO_FACTOR, PORTFOLIO_SLACK_SECONDS = 2.0, 1.0

# One solver's rows, by case.
Column = Mapping[str, Row]


def comparison(ours: Column, theirs: Column) -> Iterator[str]:
    pairs = [(row, theirs[case]) for case, row in ours.items() if case in theirs]
    if both := [(own, other) for own, other in pairs if own.proved and other.proved]:
        ratios = [_seconds(other) / _seconds(own) for own, other in both]
        spread = f" in geometric mean, from {min(ratios):.2f} to {max(ratios):.2f}" if len(both) > 1 else ""
        yield f"Both prove {len(both)}. Its time over ours: {geometric_mean(ratios):.2f}{spread}."
        slower = [a for a, b in both if a.seconds > SLOWER_FACTOR * b.seconds + SLOWER_SLACK_SECONDS]
        yield f"We are clearly slower on {_cases(slower)}."
    if left := [own for own, other in pairs if not other.proved]:
        yield f"Of the {len(left)} that it leaves open, we prove {sum(own.proved for own in left)}."
    yield f"It alone proves {_cases([own for own, other in pairs if other.proved and not own.proved])}."
    if unproved := [(own, other) for own, other in pairs if own.gap > 0 and other.gap > 0]:
        ratio = geometric_mean(own.gap / other.gap for own, other in unproved)
        yield f"Both leave {len(unproved)} open. Our gap over its gap: {ratio:.2f} in geometric mean."
        wider = [own for own, other in unproved if own.gap > WIDER_FACTOR * other.gap + WIDER_SLACK]
        yield f"Our gap is clearly wider on {_cases(wider)}."
        inside = sum(_is_inside(own, other) for own, other in unproved)
        yield f"Both of our bounds are better on {inside} of them."


def certificates(column: Column) -> Iterator[str]:
    checks = {case: float(row.stats["check_seconds"]) for case, row in column.items() if _is_checked(row)}
    if checks:
        missed = [row for case, row in column.items() if case not in checks or checks[case] > row.time_limit]
        largest = max(int(column[case].stats["certificate_bytes"]) for case in checks)
        yield (
            f"{len(column) - len(missed)} of {len(column)} are certified and checked, each within the limit."
            f" The longest check: {max(checks.values()):.1f} s. The largest file: {largest:,} bytes."
        )
        if missed:
            yield f"It misses {_cases(missed)}."


def portfolio(columns: Mapping[str, Column]) -> Iterator[str]:
    """`auto` against the fastest single strategy that proves each case, all on one worker."""
    singles = [column for solver, column in columns.items() if solver in SINGLE_STRATEGIES]
    verdicts = []
    for case, row in columns.get("mkcs-1", {}).items():
        if seconds := [column[case].seconds for column in singles if case in column and column[case].proved]:
            verdicts.append(
                row.proved and row.seconds <= PORTFOLIO_FACTOR * min(seconds) + PORTFOLIO_SLACK_SECONDS
            )
    if verdicts:
        yield (
            f"On {sum(verdicts)} of {len(verdicts)}, `auto` takes at most {PORTFOLIO_FACTOR:g} times the time"
            f" of the best single strategy, plus {PORTFOLIO_SLACK_SECONDS:g} s."
        )


def scaling(column: Column) -> Iterator[str]:
    for row in column.values():
        if row.upper_bound:
            thousands, grown = row.vertices / 1000, row.peak_megabytes - row.warm_megabytes
            yield (
                f"{row.solver} on {row.case}: a gap of {row.gap / row.upper_bound:.2%} after"
                f" {row.seconds:.1f} s, in {row.peak_megabytes:.0f} MB. For 1,000 vertices that is"
                f" {row.seconds / thousands:.2f} s, and {grown / thousands:.1f} MB beyond the libraries'"
                f" {row.warm_megabytes:.0f} MB."
            )


def _seconds(row: Row) -> float:
    return max(row.seconds, SHORTEST_SECONDS)


def _is_checked(row: Row) -> bool:
    return "check_seconds" in row.stats


def _is_inside(own: Row, other: Row) -> bool:
    return (own.value or 0) > (other.value or 0) and (own.upper_bound or 0) < (other.upper_bound or 0)


def _cases(rows: Sequence[Row]) -> str:
    return f"{len(rows)} ({', '.join(row.case for row in rows)})" if rows else "none"
