"""The colorings in instances/symmetric.json.gz, checked by the graphs' definitions."""

import itertools
from pathlib import Path

import numpy as np
import pytest

from mkcs_exact import load
from mkcs_exact.inputs.named.generated import parse_scheme
from scripts.benchmarks.suites import SUITES
from scripts.record_symmetric import stored, table

ROWS = stored()


def adjacency(name, vertices):
    """Subsets and binary words are bit masks here."""
    family, first, second, third = parse_scheme(name)
    if family == "johnson":
        subsets = itertools.combinations([1 << element for element in range(first)], second)
        masks = np.array(list(map(sum, subsets)), dtype=np.uint32)[vertices]
        return np.bitwise_count(masks[:, None] & masks) == third
    distances = np.bitwise_count(vertices[:, None] ^ vertices)
    return distances == third if family == "hamming" else (distances > 0) & (distances <= third)


@pytest.mark.parametrize("name", ["johnson:9,5,2", "hamming:6,2,4", "hamming-upto:6,2,3"])
def test_the_definitions_number_the_vertices_as_the_names_do(name):
    graph = load(name).graph
    assert np.array_equal(adjacency(name, np.arange(graph.n)), graph.matrix())


@pytest.mark.parametrize("case", SUITES["symmetric"].cases(), ids=lambda case: case.name)
def test_the_coloring_is_proper_and_the_row_is_not_behind_the_paper(case):
    row = ROWS[case.name]
    colors = np.array(row["colors"])
    assert colors.min() >= -1 and colors.max() < case.k
    assert (
        case.known[0] <= row["value"] == np.count_nonzero(colors >= 0) <= row["upper_bound"] <= case.known[1]
    )
    classes = (np.flatnonzero(colors == color) for color in range(case.k))
    assert not any(adjacency(case.graph, members).any() for members in classes)


def test_the_docs_have_the_stored_table():
    page = (Path(__file__).parents[1] / "docs" / "symmetry.md").read_text(encoding="utf-8")
    assert len(ROWS) == 69 and "\n".join(table(ROWS)) in page
