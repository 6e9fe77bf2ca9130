import networkx as nx
import pytest

from mkcs_exact import InputError, solve, verify
from mkcs_exact.cli.main import run

PATH = [("a", "b"), ("b", "c"), ("c", "d")]


@pytest.mark.parametrize("ending", ["csv", "xlsx", "json"])
@pytest.mark.parametrize("colors", ["-k 2", "--colors 6,1"])
def test_our_own_plans_hold(tmp_path, capsys, ending, colors):
    plan = str(tmp_path / f"plan.{ending}")
    assert run(["solve", "petersen", *colors.split(), "-o", plan]) == 0
    assert run(["verify", "petersen", plan, *colors.split()]) == 0
    assert "proved: alpha_2 >= 7" in capsys.readouterr().out
    assert run(["verify", "petersen", plan, *colors.split(), "--capacity", "3"]) == 1
    assert run(["verify", "petersen", plan, "-k", "1"]) == 1


def test_each_fault_of_an_edited_plan_is_named(tmp_path):
    (tmp_path / "plan.csv").write_text("Vertex;Color\na;1\nb;1\nc;2\nd;\nz;1\n")
    stated = {
        "allowed": {"c": [9]},
        "required": ["d"],
        "capacity": 1,
        "separation": 2,
        "together": [["a", "c"]],
    }
    verification = verify(PATH, tmp_path / "plan.csv", k=[1, 2, 9], **stated)
    starts = [
        "a and b clash",
        "b and c are too close",
        "c has the color 2",
        "d is required",
        "a, c must be",
        "the color 1 has",
        "the graph lacks",
    ]
    assert not verification and len(verification.faults) == len(starts)
    assert all(map(str.startswith, verification.faults, starts))
    assert str(verification).splitlines()[1:] == list(verification.faults)


def test_a_table_does_not_tell_its_k(tmp_path):
    (tmp_path / "plan.csv").write_text("vertex,color\na,0\n")
    with pytest.raises(InputError, match="give k"):
        verify(PATH, tmp_path / "plan.csv")


@pytest.mark.parametrize("first, second", [(0, 1), (1, 2), (7, 0), ("red", "green")])
def test_a_mapping_may_call_its_colors_what_it_likes(first, second):
    plan = {"a": first, "b": second, "c": first}
    assert verify(PATH, plan).value == verify(PATH, plan, k=2).value == 3
    assert not verify(PATH, plan, k=1) and not verify(PATH, plan | {"d": "third"}, k=2)
    assert verify(PATH, plan | {"d": first}, k=2).faults == (f"c and d clash: both have the color {first}",)


@pytest.mark.filterwarnings("ignore:.*vertex weights")
def test_a_result_is_checked_against_the_graph_that_is_given():
    grid = nx.grid_2d_graph(2, 2)
    result = solve(grid, ["red", "green"])
    assert (
        verify(grid, result).value
        == verify(grid, result.to_dict()).value
        == verify(grid, result.coloring).value
        == 4
    )
    assert verify(grid, result, k=5).k == 5
    assert len(verify(nx.complete_graph(grid.nodes), result).faults) == 2
    assert not verify(grid, result.to_dict() | {"value": 5}, k=2)


def test_a_certificate_about_other_colors_is_not_proved(tmp_path):
    solve(PATH, ["red", "green"], certificate=(proof := tmp_path / "proof.gz"))
    assert verify(PATH, proof, k=2).optimal and verify(PATH, proof, k=["red", "green"]).optimal
    assert "about k = 2" in verify(PATH, proof, k=3).reason
    assert "other colors" in verify(PATH, proof, k=["green", "blue"]).reason
    assert not verify(PATH, proof, capacity=1)
