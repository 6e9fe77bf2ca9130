"""What a running solve reports to its callback."""

from dataclasses import dataclass

COMPILING = "compiling"


@dataclass(frozen=True)
class Progress:
    """A snapshot of a run: α_k lies between `value` and `upper_bound`, and `method` is at work."""

    seconds: float
    nodes: int
    value: float
    upper_bound: float
    method: str
