import numpy as np
import pytest

from mkcs_exact.algorithms.sdp.blocks import solve_blocks
from mkcs_exact.algorithms.sdp.chordal import SplitCones, clique_tree
from mkcs_exact.algorithms.sdp.relaxations import theta3


def close_points(n, seed, radius=0.12):
    points = np.random.default_rng(seed).random((n, 2))
    return np.linalg.norm(points[:, None] - points, axis=2) < radius


@pytest.mark.parametrize("radius", [0.03, 0.12])
def test_the_cliques_cover_the_pattern_and_hand_their_shared_rows_to_their_parents(radius):
    pattern = close_points(150, 0, radius)
    tree, covered = clique_tree(pattern), np.zeros_like(pattern)
    assert len(tree) > 2 and sorted(np.concatenate([clique.own for clique in tree])) == list(range(150))
    for number, clique in enumerate(tree):
        covered[np.ix_(clique.rows, clique.rows)] = True
        assert set(clique.shared) <= set(tree[clique.parent].rows)
        assert clique.parent > number or clique is tree[-1]
    assert covered[pattern].all()


def test_a_pattern_without_structure_stays_whole():
    pattern = np.random.default_rng(0).random((150, 150)) < 0.1
    assert len(clique_tree(pattern | pattern.T)) == 1


def test_a_semidefinite_dual_is_completed_to_one():
    program = theta3(~close_points(150, 1), np.ones(150, dtype=np.int64), [(np.arange(150), 2)])
    split, (cone,) = SplitCones(program), program.cones
    factor = np.random.default_rng(0).normal(size=(151, 30))
    dual = (factor @ factor.T)[cone.triangle]
    completed = split.completed(dual[split.source])
    assert len(split.cones) > 2 and completed[split.source] == pytest.approx(dual[split.source], abs=1e-6)
    assert np.linalg.eigvalsh(cone.unpack(completed))[0] > -1e-4


def test_scs_on_split_cones_agrees_with_admm_and_resumes():
    problem = ~close_points(130, 2), np.random.default_rng(2).integers(5, 15, 130), [(np.arange(130), 3)]
    scs, admm = (
        solve_blocks(*problem, solver=name, max_iterations=260, stop=bool) for name in ("scs", "admm")
    )
    assert float(scs.bound) == pytest.approx(float(admm.bound), rel=5e-3)
    resumed = solve_blocks(*problem, solver="scs", warm=scs.warm, max_iterations=26, stop=bool)
    assert float(resumed.bound) < 1.02 * float(scs.bound)
