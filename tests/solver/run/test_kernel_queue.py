"""First runs in which the kernels arrive at any moment."""

import gc
import itertools

import networkx as nx
import numpy as np
import pytest

from mkcs_exact import solve
from mkcs_exact.model.instance import Instance
from mkcs_exact.solver.run import compiling, driver
from mkcs_exact.support.jit import Kernel, pool, store
from mkcs_exact.support.jit.supply import WAIT_VARIABLE, supplier
from tests.oracle import brute_force, small_graph
from tests.runs import assert_certified, instance_of


class Arrivals:
    """Stands in for the compilers. A kernel is there once it has been asked after often enough."""

    unwritten, started = None, 0.0

    def __init__(self, monkeypatch):
        monkeypatch.setenv(WAIT_VARIABLE, "")
        monkeypatch.setattr(pool, "Pool", lambda children: self)
        monkeypatch.setattr(compiling, "_read_state", list)
        monkeypatch.setattr(compiling, "_write_state", lambda *words: False)
        monkeypatch.setattr(compiling, "_newcomer_until", 0.0)
        monkeypatch.setattr(driver, "_IDLE_SECONDS", 0)
        read = store.read_code
        monkeypatch.setattr(store, "read_code", lambda key: read(key) if self.has_come(key) else None)
        self.kernels = [item for item in gc.get_objects() if type(item) is Kernel]

    def empty_the_cache(self, seed):
        self.random, self.polls_left = np.random.default_rng(seed), {}
        for kernel in self.kernels:
            kernel._by_key.clear()
            kernel._by_glance.clear()

    def add(self, subject, rank):
        self.polls_left.setdefault(getattr(subject, "key", subject), self.random.choice([1, 4, 20, 100]))

    def has_come(self, name):
        # Outside a run, as in the checker, all kernels are there.
        return not supplier.get().works_aside or self.polls_left.get(name, 1) <= 0

    def is_done(self, subject):
        name = getattr(subject, "key", subject)
        if name in self.polls_left:
            self.polls_left[name] -= 1
        return self.polls_left.get(name, 1) <= 0

    def wait(self, condition, deadline):
        return any(condition() for _ in itertools.count())

    def close(self, spare_retries):
        pass


@pytest.fixture
def arrivals(monkeypatch):
    return Arrivals(monkeypatch)


def test_small_graphs_get_their_optimum_and_a_certificate(arrivals, tmp_path):
    misses = 0
    for seed in range(40):
        graph, k = small_graph(seed, weighted=seed % 3 == 0), 1 + seed % 4
        instance, certificate = Instance(graph, range(graph.n)), tmp_path / "proof.gz" if seed % 2 else None
        arrivals.empty_the_cache(seed)
        result = solve(instance, k, workers=1 + seed % 2, heuristics=seed % 5 > 0, certificate=certificate)
        assert (result.status, result.value) == ("optimal", brute_force(graph, k))
        misses += result.stats.get("turns_without_kernel", 0)
        if certificate:
            assert_certified(instance, certificate, result)
    assert misses > 10


def test_a_later_plan_takes_over_from_an_earlier_one(arrivals, tmp_path):
    instance = instance_of(nx.random_geometric_graph(150, 0.12, seed=2))
    values = set()
    for seed in range(4):
        files = {"checkpoint": tmp_path / f"{seed}.ckpt", "certificate": tmp_path / "proof.gz"}
        for _ in range(2):
            arrivals.empty_the_cache(seed)
            result = solve(instance, 3, workers=2, **files)
            assert_certified(instance, files["certificate"], result)
            values |= {result.value, result.upper_bound}
    assert len(values) == 1
