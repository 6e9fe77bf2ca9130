"""The file: what it keeps, and what is refused."""

import dataclasses
import io
import json
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mkcs_exact.api.solving import solve
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Problem
from mkcs_exact.solver.methods.classes.state import ClassState, Group
from mkcs_exact.solver.run.checkpoint.archive import read_checkpoint, write_checkpoint
from mkcs_exact.solver.run.checkpoint.lock import claim
from mkcs_exact.solver.run.checkpoint.snapshot import Snapshot
from mkcs_exact.solver.search.piece_table import SavedPiece, SavedTree
from mkcs_exact.solver.search.spool import Spool
from mkcs_exact.support.errors import InputError
from tests.runs import K, random_instance, solve_for

SMALL = random_instance(50, 0.25)


@pytest.fixture(scope="module")
def good(tmp_path_factory):
    """The bytes of a checkpoint in mid-proof, and the optimum."""
    folder = tmp_path_factory.mktemp("good")
    stopped = solve_for(3, SMALL, checkpoint=folder / "run.ckpt", certificate=folder / "proof.gz")
    assert stopped.value < stopped.upper_bound
    return (folder / "run.ckpt").read_bytes(), solve(SMALL, K).value


def refusal(folder, content, instance=SMALL, k=K, **options):
    """The one line of a refusal that left the folder as it was."""
    path = folder / "run.ckpt"
    path.write_bytes(content)
    with pytest.raises(InputError) as raised:
        solve(instance, k, checkpoint=path, **options)
    assert {each: each.read_bytes() for each in folder.iterdir()} == {path: content}
    assert "\n" not in str(raised.value)
    return str(raised.value)


def repacked(content, name, change):
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(packed, "w") as new:
        for member in old.namelist():
            new.writestr(member, change(old.read(member)) if member == name else old.read(member))
    return packed.getvalue()


def test_every_field_of_a_node_comes_back(tmp_path):
    shared = np.arange(6, dtype=np.float32).reshape(2, 3).T
    state = Group(guess=shared, prices=np.arange(3), sets=np.zeros((0, 2), "i8"), wait=7)
    node = Node.root(Problem(SMALL.graph, K)).assign(3, 0).require(5).with_state(state)
    node = dataclasses.replace(node, id=5 << 32, bound=np.int64(40))
    trees = {"classes": SavedTree(1 << 32, 9, [node, node.with_state(ClassState(guess=shared))])}
    pieces = {"key": SavedPiece(node.colors, 2, {"classes": 1.5}, {}, trees)}
    spool, restored = Spool(), Spool()
    spool.append(b"records and later ones")
    write_checkpoint(
        tmp_path / "file", Snapshot("print", K, True, [], node.colors, 45, 6, {}, None, pieces), spool, 7
    )
    first, second = read_checkpoint(tmp_path / "file", restored).pieces["key"].trees["classes"].nodes
    np.testing.assert_equal(vars(first) | {"state": vars(first.state)}, vars(node) | {"state": vars(state)})
    assert (type(first.state), type(second.state), first.state.guess.dtype) == (Group, ClassState, np.float32)
    assert first.state.guess is second.state.guess
    assert first.colors.flags.writeable
    assert restored.read(0, 100) == b"records"


@pytest.mark.parametrize(
    "changes, cause",
    [
        ({"k": 2}, "is for k = 3, not k = 2"),
        ({"instance": random_instance(50, 0.25, seed=2)}, "another graph"),
        ({"instance": random_instance(50, 0.25, weighted=True), "weight": True}, "other weights"),
        ({"presolve": False}, "started with presolve on"),
        ({"strategy": "cpsat"}, "cannot extend"),
        ({"k": 2, "time_limit": 0}, "is for k = 3"),
    ],
)
def test_a_checkpoint_of_another_problem_is_refused(tmp_path, good, changes, cause):
    assert cause in refusal(tmp_path, good[0], **changes)


def test_a_certificate_needs_a_checkpoint_with_a_proof(tmp_path):
    path = tmp_path / "run.ckpt"
    solve_for(2, SMALL, checkpoint=path)
    assert "holds no proof" in refusal(tmp_path, path.read_bytes(), certificate=tmp_path / "proof.gz")
    assert "different files" in refusal(tmp_path, path.read_bytes(), certificate=path)


@pytest.mark.parametrize(
    "content", [b"", b"p edge 2 1\ne 1 2\n", b"PK\x05\x06" + bytes(18), b"\x80\x04K\x01."]
)
def test_another_kind_of_file_is_refused(tmp_path, content):
    assert "is not a checkpoint" in refusal(tmp_path, content)


def test_a_later_version_is_refused(tmp_path, good):
    later = repacked(good[0], "format.json", lambda text: text.replace(b"3", b"4"))
    assert "later release" in refusal(tmp_path, later)


def test_an_edited_archive_is_refused(tmp_path, good):
    def drop_the_nodes(text):
        state = json.loads(text)
        for piece in state["pieces"].values():
            for tree in piece["trees"].values():
                tree["nodes"] = []
        return json.dumps(state)

    assert "is damaged" in refusal(tmp_path, repacked(good[0], "state.json", drop_the_nodes))
    for name in ("arrays.bin", "proof.bin"):
        assert "is damaged" in refusal(tmp_path, repacked(good[0], name, lambda data: data + b"\0"))


# The archive's own records are at its two ends.
PLACES = st.integers(-400, 250) | st.integers(0, 10**6)


@settings(max_examples=100)
@given(
    st.lists(
        st.tuples(PLACES, st.sampled_from([1, 1, 1, 0, 9, 10**6]), st.binary(max_size=2)),
        min_size=1,
        max_size=2,
    )
)
def test_damage_is_refused_or_harmless(tmp_path_factory, good, splices):
    content, optimum = bytearray(good[0]), good[1]
    for place, length, replacement in splices:
        start = place % max(1, len(content))
        content[start : start + length] = replacement.ljust(1, b"\xff")[:1] if length == 1 else replacement
    folder = tmp_path_factory.mktemp("damaged")
    (folder / "run.ckpt").write_bytes(content)
    try:
        result = solve(SMALL, K, workers=1, checkpoint=folder / "run.ckpt")
    except InputError:
        assert "checkpoint" in refusal(folder, bytes(content))
    else:
        assert (result.status, result.value) == ("optimal", optimum)


def test_two_runs_cannot_share_a_file_under_any_name(tmp_path):
    path, alias = tmp_path / "run.ckpt", tmp_path / "alias"
    alias.symlink_to(path)
    with claim(path):
        for name in (path, alias, path):
            with pytest.raises(InputError, match="another run is using"):
                solve(SMALL, K, checkpoint=name)
    assert list(tmp_path.iterdir()) == [alias]
    assert solve(SMALL, K, checkpoint=alias).status == "optimal"
    assert alias.is_symlink() and path.is_file()


@pytest.mark.parametrize(
    "name, cause",
    [
        (".", "it is a folder"),
        ("no/run.ckpt", "No such file"),
        ("", "not a file's name"),
        ("a\0", "not a file's name"),
    ],
)
def test_a_path_that_cannot_hold_a_checkpoint_is_refused(tmp_path, monkeypatch, name, cause):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=cause):
        solve(SMALL, K, checkpoint=name)
    assert not list(tmp_path.iterdir())
