import networkx as nx
import numpy as np
import pytest

from mkcs_exact import relax
from mkcs_exact.algorithms.symmetry import groups, orbitals, spectra
from mkcs_exact.algorithms.symmetry.jobs import complete
from mkcs_exact.algorithms.symmetry.orbitals import FACTOR_BITS, find_orbitals
from mkcs_exact.algorithms.symmetry.schemes import scheme_in
from mkcs_exact.algorithms.symmetry.theta import ReducedTheta
from mkcs_exact.model.instance import Instance
from mkcs_exact.proof.checker.orbitals import theta_bound
from mkcs_exact.relax import compute
from tests.oracle import from_networkx
from tests.symmetric import circulant, generators_of, paley, shuffled, small_symmetric_graph, torus

RANDOM = np.random.default_rng(0)


def orbitals_of(graph):
    return complete(find_orbitals(graph, generators_of(graph), np.random.default_rng(0)))


def bound_of(graph, k, relaxation="theta3", **options):
    return relax.upper_bound(Instance(graph, range(graph.n)), k, relaxation, **options)


@pytest.mark.parametrize("is_hasty", [False, True])
def test_the_table_holds_the_orbits_on_pairs_even_if_a_stabilizer_is_missed(is_hasty, monkeypatch):
    graphs = [small_symmetric_graph(seed, weighted=seed % 2) for seed in range(24)]
    if is_hasty:
        monkeypatch.setattr(orbitals.groups, "stabilizer", lambda generators, *_: (generators[:0], 0))
    for graph in [*graphs, torus(4, [(0, 1), (1, 0), (1, 1)])]:
        found, n = orbitals_of(graph), graph.n
        pairs = groups.orbits(
            (found.generators[:, :, None] * n + found.generators[:, None]).reshape(-1, n * n)
        )
        assert np.array_equal(found.table.ravel(), np.unique(pairs, return_inverse=True)[1])


def test_sums_of_products_are_exact():
    found = orbitals_of(shuffled("johnson:8,3,1"))
    entries = RANDOM.integers(-(2**FACTOR_BITS), 2**FACTOR_BITS, found.count)
    vector = entries[found.table[0]].astype(object)
    expected = [np.outer(vector, vector)[found.table == orbital].sum() for orbital in range(found.count)]
    assert complete(found.product_sums(0, entries)).tolist() == expected


@pytest.mark.parametrize(
    "graph",
    [
        circulant(30, [1, 4, 9]),
        torus(6, [(0, 1), (1, 2), (3, 1)]),
        from_networkx(nx.generalized_petersen_graph(14, 4)),
    ],
)
def test_both_reductions_agree_with_the_whole_matrix(graph):
    found = orbitals_of(graph)
    first = 1 + len(found.roots)
    vector = RANDOM.normal(size=first + found.count)
    vector[first:] += vector[first + found.transposes]

    def whole(entries):
        border = entries[np.append(0, 1 + found.orbit_of)]
        return np.column_stack([border, np.vstack([border[1:], entries[first:][found.table]])])

    values, vectors = np.linalg.eigh(whole(vector))
    grid = complete(spectra._translation_grid(found.generators, RANDOM))
    modules = [spectra.Module.at(found, root) for root in found.roots]
    for spectrum in (spectra.Translations(found, grid), spectra.Stabilizers(found, modules)):
        assert np.allclose(whole(spectrum.apply(np.abs, vector)), vectors * np.abs(values) @ vectors.T)


@pytest.mark.parametrize("seed", range(8))
def test_it_is_theta3_and_the_checker_finds_the_same_bound(seed):
    graph, k = small_symmetric_graph(seed, weighted=seed % 2), 1 + seed % 3
    found = orbitals_of(graph)
    theta = ReducedTheta(
        spectra.Stabilizers(found, [spectra.Module.at(found, root) for root in found.roots]), k
    )
    while theta.error > 1e-5 * theta.estimate and theta.iterations < 400:
        complete(theta.advance())
    dual = complete(theta.prove())
    assert float(dual.bound) == pytest.approx(bound_of(graph, k, weight=True).bound, rel=1e-3)
    assert theta_bound(graph, k, dual.step()) == int(dual.bound)


@pytest.mark.parametrize("name", ["johnson:10,4,1", "hamming-upto:7,2,3", "hamming:5,3,4"])
def test_a_shuffled_file_gets_the_bounds_of_its_name(name):
    for relaxation in ("theta", "theta3", "theta1"):
        assert bound_of(shuffled(name), 3, relaxation).bound == relax.upper_bound(name, 3, relaxation).bound
    graph = shuffled(name)
    assert relax.chromatic_bound(Instance(graph, range(graph.n))).bound == relax.chromatic_bound(name).bound


def test_irrational_eigenvalues_make_no_scheme():
    assert scheme_in(orbitals_of(paley(101)), RANDOM) is None
    assert bound_of(paley(101), 3).bound == pytest.approx(3 * 101**0.5, rel=1e-7)


def test_a_symmetric_graph_may_exceed_the_limit_of_vertices(monkeypatch):
    monkeypatch.setattr(compute, "check_size", None)
    cosine = np.cos(np.pi / 301)
    result = bound_of(circulant(301, [1]), 1)
    assert result.status == "converged" and 0 <= result.bound / (301 * cosine / (1 + cosine)) - 1 < 5e-4
    assert bound_of(circulant(301, [1]), 1, time_limit=0).bound == 301
