import gzip
import json
import subprocess
import sys

import networkx as nx
import pytest

from mkcs_exact.api.verifying import Verification, verify
from mkcs_exact.support.errors import InputError
from tests.oracle import brute_force, from_networkx, small_graph
from tests.proof.prover import certificate, header, network, write

pytestmark = pytest.mark.filterwarnings("ignore:.*vertex weights")

PENTAGON = nx.cycle_graph(5)
RESULT = {"format_version": 1, "k": 2, "value": 3, "upper_bound": 3, "coloring": {"0": 0, "1": 1, "2": 0}}


@pytest.fixture
def proof(tmp_path):
    return write(tmp_path / "proof.gz", certificate(from_networkx(PENTAGON), 2, seed=0))


def saved(folder, content, encoding="utf-8", **layout):
    path = folder / "result.json"
    path.write_text(json.dumps(content, **layout) + "\n", encoding=encoding)
    return path


def test_an_optimum(proof):
    verification = verify(PENTAGON, proof)
    assert verification == Verification(True, k=2, value=4, upper_bound=4)
    assert verification and verification.optimal
    assert (
        str(verification) == "proved: alpha_2 = 4\ngraph: 5 vertices, 5 edges, unweighted, not complemented"
    )


def test_an_interval_is_not_called_optimal(tmp_path):
    lines = [header(from_networkx(PENTAGON), 2, [0, 1, 0, 1, -1], 5), {"step": "split", "parts": []}]
    verification = verify(PENTAGON, write(tmp_path / "proof.gz", lines))
    assert verification.proved and not verification.optimal
    assert str(verification).startswith("proved: 4 <= alpha_2 <= 5")


def test_a_refusal_is_false_and_carries_no_numbers(proof):
    verification = verify(nx.path_graph(5), proof)
    assert not verification and not verification.optimal
    assert (verification.k, verification.value, verification.upper_bound) == (None, None, None)
    assert str(verification).startswith("not proved: line ")


def test_the_complement(proof):
    assert verify(nx.complement(PENTAGON), proof, complement=True).optimal
    assert not verify(nx.complement(PENTAGON), proof)


@pytest.mark.parametrize("seed", range(7))
def test_vertices_are_matched_by_label_and_weights_follow_the_header(tmp_path, seed):
    graph = small_graph(seed, weighted=True)
    path = write(tmp_path / "proof.gz", certificate(graph, 2, seed))
    reordered = nx.Graph()
    reordered.add_nodes_from((v, {"weight": int(graph.weights[v])}) for v in [*range(2, graph.n), 1, 0])
    reordered.add_edges_from(network(graph).edges)
    assert str(verify(reordered, path)).splitlines()[0] == (
        f"proved: alpha_2 = {brute_force(graph, 2)}, with the graph's vertex weights"
    )
    assert verify(network(graph), path, dict(enumerate(graph.weights.tolist()))).optimal
    assert "every vertex of this graph weighs 1" in verify(reordered, path, weight=False).reason


def test_an_unweighted_certificate_ignores_weights_unless_they_are_asked_for(proof):
    heavy = nx.cycle_graph(5)
    nx.set_node_attributes(heavy, 7, "weight")
    with pytest.warns(UserWarning, match="weights are ignored"):
        assert verify(heavy, proof) == verify(PENTAGON, proof)
    assert "without vertex weights" in verify(heavy, proof, weight=True).reason


def test_a_certificate_may_be_uncompressed(proof):
    proof.write_bytes(gzip.decompress(proof.read_bytes()).replace(b"\n", b"\r\n") + b"\r\n")
    assert verify(PENTAGON, proof).optimal


def test_a_file_cut_at_any_byte_is_not_proved(proof):
    data = proof.read_bytes()
    for length in range(2, len(data)):
        proof.write_bytes(data[:length])
        assert not verify(PENTAGON, proof)


@pytest.mark.parametrize("encoding, indent", [("utf-8", None), ("utf-8-sig", 2), ("utf-16", 2)])
def test_a_result_proves_only_its_lower_bound(tmp_path, encoding, indent):
    verification = verify(PENTAGON, saved(tmp_path, RESULT, encoding, indent=indent))
    assert verification == Verification(True, k=2, value=3)
    assert not verification.optimal
    assert "only the lower bound" in str(verification)


def test_a_weighted_result(tmp_path):
    heavy = nx.cycle_graph(5)
    nx.set_node_attributes(heavy, 7, "weight")
    assert verify(heavy, saved(tmp_path, RESULT | {"value": 21})) == Verification(True, 2, 21, weighted=True)


@pytest.mark.parametrize(
    "change, reason",
    [
        ({"value": 4}, "value 3, not 4"),
        ({"k": 1}, "color outside"),
        ({"coloring": {"0": 0, "1": 0, "2": 1}}, "same color"),
        ({"coloring": {"0": 0, "1": 1, "9": 0}}, "no vertex '9'"),
        ({"coloring": {"0": 0, "1": 1, "2": "red"}}, "integers only"),
    ],
)
def test_a_wrong_result_alone_or_in_a_range(tmp_path, change, reason):
    assert reason in verify(PENTAGON, saved(tmp_path, RESULT | change)).reason
    several = {"format_version": 1, "results": [RESULT | change, RESULT]}
    assert reason in verify(PENTAGON, saved(tmp_path, several)).reason


@pytest.mark.parametrize(
    "content, cause",
    [
        (b"", "neither"),
        (b"p edge 5 5\n", "neither"),
        (b"\xff\xfe\x00", "neither"),
        (b"[" * 100_000, "neither"),
        (b'{"results": []}', "neither"),
        (b'{"format": "mkcs-certificate", "format_version": 4}', "format_version"),
    ],
    ids=range(6),
)
def test_files_of_another_kind(proof, content, cause):
    proof.write_bytes(content)
    with pytest.raises(InputError, match=cause):
        verify(PENTAGON, proof)


def test_paths_that_cannot_be_read(tmp_path):
    for path in (tmp_path / "absent", tmp_path, "nul\0", 0, [RESULT]):
        with pytest.raises(InputError):
            verify(PENTAGON, path)


def test_importing_is_light():
    code = "import sys, mkcs_exact.cli.verify; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
