"""What each method has cost and gained in a run, for the closing table of the log."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from mkcs_exact.solver.search.task import SECOND


@dataclass
class Account:
    """`colorings` and `bounds` count the turns that improved a piece's, and `proofs` the pieces proved."""

    turns: int = 0
    work: int = 0
    seconds: float = 0
    colorings: int = 0
    bounds: int = 0
    proofs: int = 0


class Ledger:
    def __init__(self) -> None:
        self.accounts: defaultdict[str, Account] = defaultdict(Account)
        # Who last improved a coloring, and a bound.
        self.colored_by, self.bounded_by = "greedy", "cliques"
        self.gains = 0

    def note_turn(self, name: str, work: int, seconds: float, has_colored: bool, has_bounded: bool) -> None:
        account = self.accounts[name]
        account.turns += 1
        account.work += work
        account.seconds += seconds
        account.colorings += has_colored
        account.bounds += has_bounded
        self.colored_by = name if has_colored else self.colored_by
        self.bounded_by = name if has_bounded else self.bounded_by
        self.gains += has_colored or has_bounded

    def table(self) -> list[str]:
        """The busiest first. Work is in nominal seconds, and CPU in those that the turns took."""
        row = "{:<14} {:>7} {:>9} {:>6} {:>9} {:>9} {:>7} {:>7}".format
        total = sum(account.work for account in self.accounts.values()) or 1
        lines = [row("method", "turns", "work", "share", "CPU", "colorings", "bounds", "proofs")]
        for name, own in sorted(self.accounts.items(), key=lambda item: -item[1].work):
            costs = f"{own.work / SECOND:.3f}", f"{own.work / total:.0%}", f"{own.seconds:.3f}"
            lines.append(row(name, own.turns, *costs, own.colorings, own.bounds, own.proofs))
        return lines if self.accounts else []
