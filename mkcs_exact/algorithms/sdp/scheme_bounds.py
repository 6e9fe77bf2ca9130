"""The relaxations on an association scheme, where a matrix is one number for each class.

All matrices share their eigenspaces, so a semidefinite constraint is one linear row for each.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import ceil

from mkcs_exact.algorithms.sdp.schemes import Scheme
from mkcs_exact.algorithms.sdp.simplex import maximize

SCHEME_RELAXATIONS = ("theta", "theta-prime", "theta3", "theta2", "theta1")
Row = tuple[int, Sequence[int]]
# Newton's method has converged when a step changes the value by less than this share.
SETTLED = Fraction(1, 2**30)


def scheme_bound(relaxation: str, scheme: Scheme, k: int, stop: Callable[[], bool]) -> tuple[Fraction, bool]:
    """An exact upper bound on the relaxation for 1 ≤ k ≤ n, and whether it was finished before `stop`."""
    trivial = Fraction(scheme.n)
    single = _one_color(scheme, nonnegative=relaxation != "theta", stop=stop)
    if single is None:
        return trivial, False
    # A one-color solution times k solves θ³ until its diagonal reaches 1. Its largest eigenvalue belongs
    # to the all-ones vector if it is nonnegative, so it solves ϑ'_k until that eigenvalue reaches 1.
    bound = min(trivial, k * single)
    if relaxation == "theta" and k > 1:
        value = _theta(scheme, k, stop)
        return (bound, False) if value is None else (value, True)
    if relaxation in ("theta2", "theta1"):
        return _vector_lifting(scheme, k, relaxation == "theta1", bound, stop)
    return bound, True


def _free_columns(scheme: Scheme, nonnegative: bool) -> list[list[int]]:
    """For each eigenspace, the eigenvalues of the classes without edges; a signed variable has two."""
    signs = (1,) if nonnegative else (1, -1)
    free = [i for i in scheme.classes if i not in scheme.edge_classes]
    return [[sign * space[i] for i in free for sign in signs] for space in scheme.eigenvalues]


def _one_color(scheme: Scheme, nonnegative: bool, stop: Callable[[], bool]) -> Fraction | None:
    """Lovász's ϑ or Schrijver's ϑ', which is Delsarte's linear program: the row sum of I + Σ z_i B_i ⪰ 0."""
    spaces = _free_columns(scheme, nonnegative)
    value = maximize(spaces[0], [(1, space) for space in spaces], stop)
    return None if value is None else 1 + value


def _theta(scheme: Scheme, k: int, stop: Callable[[], bool]) -> Fraction | None:
    """ϑ_k, with n Z = k I + Σ z_i B_i between 0 and n I."""
    spaces = _free_columns(scheme, nonnegative=False)
    rows: list[Row] = [(k, space) for space in spaces]
    rows += [(scheme.n - k, [-entry for entry in space]) for space in spaces]
    value = maximize(spaces[0], rows, stop)
    return None if value is None else k + value


def _vector_lifting(
    scheme: Scheme, k: int, products: bool, bound: Fraction, stop: Callable[[], bool]
) -> tuple[Fraction, bool]:
    """θ² or θ¹, lowered from `bound`. The variables are z_0, the z_i without edges, and the x_i.

    The one constraint that is not linear, (row sum of Z + (k−1) X) ≥ n z_0², gives way to its tangent
    at the current value. Every tangent yields a relaxation, and moving it is Newton's method.
    """
    z_classes = [i for i in (0, *scheme.classes) if i not in scheme.edge_classes]
    x_classes = scheme.classes if k > 1 else range(0)

    def combination(by_class: Sequence[int], x_factor: int) -> list[int]:
        return [by_class[i] for i in z_classes] + [x_factor * by_class[i] for i in x_classes]

    def unit(chosen: int, z_0: int = 0) -> list[int]:
        return [z_0, *(int(i == chosen) for i in scheme.classes)]

    diagonal = combination(unit(0, z_0=1), 0)
    rows: list[Row] = [(1, [-entry for entry in diagonal])]
    rows += [(0, combination(space, -1)) for space in scheme.eigenvalues]
    rows += [(0, combination(space, k - 1)) for space in scheme.eigenvalues[1:]]
    if products:
        rows += [(1, combination(unit(i, z_0=-2), k - 1)) for i in scheme.classes]
    n, row_sum = scheme.n, combination(scheme.eigenvalues[0], k - 1)
    while True:
        # With t = p/q for n z_0:  n · row sum ≥ 2 t n z_0 − t².
        p, q = _short(bound).as_integer_ratio()
        tangent = [n * q * (q * total - 2 * p * z_0) for total, z_0 in zip(row_sum, diagonal, strict=True)]
        z_0_limit = maximize(diagonal, [*rows, (p * p, tangent)], stop)
        if z_0_limit is None:
            return bound, False
        last, bound = bound, min(bound, n * z_0_limit)
        if bound == last or (last - bound <= SETTLED * bound and _short(bound) == _short(last)):
            return bound, True


def _short(value: Fraction) -> Fraction:
    """A close fraction with few digits. At a simple optimum such as 15/2 the tangent is then exact."""
    if value.denominator < 2**20 or value < 2**40:
        return value.limit_denominator(2**20)
    step = 2 ** (int(value).bit_length() - 40)
    return Fraction(ceil(value / step) * step)
