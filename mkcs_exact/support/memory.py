"""Under a limit on memory (`ulimit -v` or `-d`), raise MemoryError before a library can fail in a worse way.

LLVM and OpenBLAS end the process when an allocation fails. Without a limit, nothing here does anything.
"""

from __future__ import annotations

import contextlib
import errno
import os
import sys
from collections.abc import Iterator

from mkcs_exact.support.errors import InputError

THREAD_MEGABYTES = 8
# For the small allocations of libraries, and for writing the answer.
_SPARE_MEGABYTES = 24
# The address space that these take as they load, on Linux on x86-64, with BLAS's first buffer.
_IMPORT_MEGABYTES = {"numpy": 120, "llvmlite.binding": 165, "highspy": 15, "scipy.sparse": 35}
# A search can do without these, so they must also leave it room to work.
_IMPORT_MEGABYTES |= {
    name: size + 60
    for name, size in {
        "scipy.linalg": 105,
        "scipy.special": 105,
        "scs": 85,
        "ortools": 105,
        "cvxpy": 300,
    }.items()
}
_SIGNS_OF_LACK = ("failed to map segment", "cannot allocate memory", "can't start new thread", "bad_alloc")
_M_ARENA_MAX = -8


class OutOfMemory(InputError, MemoryError):
    """A search takes it as a lack of memory, and elsewhere it is an error with a message for the user."""


def is_limited() -> bool:
    if sys.platform == "win32":
        return False
    import resource

    limits = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return any(limit != resource.RLIM_INFINITY for limit in limits)


def need_room(megabytes: int = 0) -> None:
    """Raise MemoryError unless so much can be allocated, with some to spare."""
    if is_limited():
        import mmap

        try:
            mmap.mmap(-1, (megabytes + _SPARE_MEGABYTES) << 20, mmap.MAP_PRIVATE).close()
        except OSError:
            raise MemoryError from None


class _ImportGuard:
    """It finds no module, but refuses a large one that would not fit."""

    @staticmethod
    def find_spec(name: str, *_: object) -> None:
        if name in _IMPORT_MEGABYTES:
            need_room(_IMPORT_MEGABYTES[name])


def economize() -> None:
    """Prepare the process for its limit, if it has one."""
    if is_limited() and _ImportGuard not in sys.meta_path:
        sys.meta_path.insert(0, _ImportGuard)
        # BLAS would reserve a buffer for each core, and glibc 64 MB for each thread.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        with contextlib.suppress(AttributeError, ImportError, OSError):
            import ctypes

            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


@contextlib.contextmanager
def plain_memory_errors() -> Iterator[None]:
    """Raise MemoryError for the errors that mean it, such as a library that fails to map."""
    try:
        yield
    except (ImportError, OSError, RuntimeError) as error:
        cause: BaseException | None = error
        while cause is not None:
            is_told = any(sign in str(cause).lower() for sign in _SIGNS_OF_LACK)
            if is_told or getattr(cause, "errno", None) == errno.ENOMEM:
                raise MemoryError from error
            cause = cause.__context__
        raise
