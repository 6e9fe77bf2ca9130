"""Values and bounds against exact fractions, from the finest weights to the largest."""

import itertools
import math
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mkcs_exact import all_optima, solve, verify

pytestmark = pytest.mark.filterwarnings("ignore:the weights are too fine")


def exact_optimum(graph, k, weights):
    def fits(kept):
        part = graph.subgraph(kept)
        return part.number_of_edges() == 0 if k == 1 else nx.is_bipartite(part)

    subsets = (kept for size in range(len(graph) + 1) for kept in itertools.combinations(graph, size))
    return max(sum(Fraction(weights[vertex]) for vertex in kept) for kept in subsets if fits(kept))


def weights_near(power):
    """Up to 10^power, with up to 20 digits."""
    return st.builds(
        lambda digits, share: Decimal(share // 10 ** (20 - digits)).scaleb(power - digits),
        st.integers(1, 20),
        st.integers(0, 10**20),
    )


@st.composite
def cases(draw):
    power = draw(st.sampled_from([-300, -20, -3, 0, 6, 12, 13, 14, 14, 14]))
    weights = draw(st.lists(weights_near(power) | weights_near(min(power, 1)), min_size=2, max_size=6))
    graph = nx.gnp_random_graph(len(weights), 0.6, seed=draw(st.integers(0, 99)))
    return graph, draw(st.integers(1, 2)), dict(enumerate(weights))


@settings(max_examples=120)
@given(cases())
def test_every_number_is_true_to_the_exact_weights(tmp_path, case):
    graph, k, weights = case
    best, path = exact_optimum(graph, k, weights), tmp_path / "proof.gz"
    result = solve(graph, k, weights, workers=1, certificate=path)
    worth = sum(Fraction(weights[vertex]) for vertex in result.coloring)
    for answer in (result, verify(graph, path, weights)):
        assert isinstance(answer.value, int) == all(weight % 1 == 0 for weight in weights.values())
        if result.status == "optimal":
            assert worth == best and answer.value == answer.upper_bound == float(best)
        else:
            assert result.status == "rounded"
            assert Fraction(repr(answer.value)) <= worth <= best <= Fraction(repr(answer.upper_bound))
            assert answer.value < answer.upper_bound and math.isclose(answer.value, worth, rel_tol=1e-15)


def test_a_large_weight_keeps_its_fraction(tmp_path):
    edge, weights, path = [("a", "b")], {"a": 300000000000000.25, "b": 5}, tmp_path / "proof.gz"
    result = solve(edge, 1, weights, certificate=path)
    assert (result.status, result.value, result.upper_bound) == ("optimal", weights["a"], weights["a"])
    assert str(verify(edge, path, weights)).startswith("proved: alpha_1 = 300000000000000.25,")
    assert [optimum.value for optimum in all_optima(edge, 1, weights)] == [weights["a"]]
