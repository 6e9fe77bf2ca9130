"""Kernels: functions that Numba compiles once, and that later runs load as machine code, without Numba."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from mkcs_exact.support.jit.functions import Intrinsic, Subroutine
from mkcs_exact.support.jit.kernels import Kernel
from mkcs_exact.support.jit.supply import NotCompiled as NotCompiled
from mkcs_exact.support.jit.supply import attempt as attempt

# Beyond these sizes, waiting for the compiler beats running a kernel as Python.
_MOST_PLAIN_ITEMS, _MOST_PLAIN_ARCS = 400_000, 6000


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls. It releases the GIL."""
    return Kernel(function, error_model="numpy")


def plain_kernel(function: Callable[..., Any]) -> Any:
    """A kernel that a first run executes as Python, on small inputs, until it is compiled.

    It must take near-linear time, call no intrinsic, and never overflow its arrays' types.
    """

    def small(*arguments: Any) -> bool:
        return sum(getattr(argument, "size", 1) for argument in arguments) <= _MOST_PLAIN_ITEMS

    return Kernel(function, small, awaited=True, error_model="numpy")


def plain_on_small_graphs(function: Callable[..., Any]) -> Any:
    """As `plain_kernel`, for a slower one. Its first arguments are a graph's `start` and `adjacent`."""
    return Kernel(function, lambda _, adjacent, *rest: len(adjacent) <= _MOST_PLAIN_ARCS, error_model="numpy")


def plain_where(small: Callable[..., bool]) -> Callable[[Callable[..., Any]], Any]:
    """As `plain_kernel`, for the arguments that are `small`."""
    return lambda function: Kernel(function, small, error_model="numpy")


def float_kernel(function: Callable[..., Any]) -> Any:
    """A kernel whose floating-point sums may be reordered. No bound may rest on its result."""
    return Kernel(function, error_model="numpy", fastmath=True)


def subroutine(function: Callable[..., Any]) -> Any:
    """Compile a function that only kernels call. It cannot allocate, so it counts no references."""
    return Subroutine(function, error_model="numpy", _nrt=False)


def inlined(function: Callable[..., Any]) -> Any:
    """A subroutine that is always inlined: a call would copy every array of the tuples that it gets."""
    return Subroutine(function, error_model="numpy", _nrt=False, forceinline=True)


def intrinsic(module: str, name: str, constants: tuple[int, ...] = ()) -> Any:
    """Stands for a Numba intrinsic, whose module is imported only to compile. It imports `constants`."""
    return Intrinsic(module, name, constants)
