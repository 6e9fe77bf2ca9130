"""Good prices close small graphs at once. Poor ones make class branching use all of its stages on them."""

import numpy as np

from mkcs_exact.algorithms.stable.prices import Pricing
from mkcs_exact.solver.methods.classes import completion, depth, groups, listing, repricing, sharing


def spoil_prices(monkeypatch):
    """Any prices are valid. Also make every listing pause, and every group try a cut."""
    random = np.random.default_rng(0)

    def settle(self, goal, effort, stop, give_up=False):
        self.prices = self._limits * random.choice(
            [1, 1, 1, 1, 0.75, 0.5, 0][: random.integers(4, 8)], len(self.prices)
        )
        self.probe()

    monkeypatch.setattr(Pricing, "settle", settle)
    monkeypatch.setattr(Pricing, "polish", lambda *_: None)
    monkeypatch.setattr(repricing, "_MOST_RESTARTS", 1)
    monkeypatch.setattr(listing, "SIZED_FROM", 0)
    monkeypatch.setattr(listing, "BATCH", 40)
    monkeypatch.setattr(listing, "_WORK_PER_BATCH", 60)
    monkeypatch.setattr(depth, "_LONG_LISTING", 10)
    monkeypatch.setattr(sharing, "LEAST_SHARE", 4)
    monkeypatch.setattr(completion, "_LEAST_PART", 1)
    monkeypatch.setattr(completion, "_SLICE", 1)
    monkeypatch.setattr(repricing, "_TREE_WORTH_SYMMETRY", 1)
    monkeypatch.setattr(depth, "_WORTHWHILE", 1.1)
    monkeypatch.setattr(groups, "_PRICING_WORK", 0)
