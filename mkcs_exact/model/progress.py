"""What a running solve reports to its callback."""

from dataclasses import dataclass

COMPILING = "compiling"


@dataclass(frozen=True)
class Progress:
    """A snapshot of a run: α_k lies between `value` and `upper_bound`, and `method` is at work.

    >>> from mkcs_exact import solve
    >>> seen = []
    >>> result = solve("petersen", 2, progress=seen.append)
    >>> seen[-1].value, seen[-1].upper_bound
    (7, 7)
    """

    seconds: float
    nodes: int
    value: float
    upper_bound: float
    method: str
