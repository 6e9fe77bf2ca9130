"""How kernels are compiled and cached."""

from __future__ import annotations

import contextlib
import functools
import hashlib
import os
import re
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

_PACKAGE = Path(__file__).parent
_IMPORT = re.compile(r"^from mkcs_exact\.([\w.]+) import", re.MULTILINE)
# Numba's cache folder is a global setting, and two workers may import kernels at the same moment.
_cache_setting = threading.RLock()


@functools.cache
def _cache_root() -> Path:
    if numba.config.CACHE_DIR:
        return Path(numba.config.CACHE_DIR) / "mkcs-exact"
    if os.access(_PACKAGE, os.W_OK):
        return _PACKAGE / "__pycache__" / "kernels"
    import platformdirs

    return platformdirs.user_cache_path("mkcs-exact") / "kernels"


@functools.cache
def _digest(source: Path) -> str:
    """Covers the kernels that `source` imports, which Numba's own staleness check misses."""
    text = source.read_text(encoding="utf-8") if source.is_file() else ""
    if "mkcs_exact.jit" not in text and "@intrinsic" not in text:
        return ""
    imported = [_PACKAGE / f"{name.replace('.', '/')}.py" for name in _IMPORT.findall(text) if name != "jit"]
    return hashlib.sha256("".join([text, *map(_digest, imported)]).encode()).hexdigest()[:16]


def _compile(function: Callable[..., Any], **flags: Any) -> Any:
    flags.update(nogil=True, error_model="numpy")
    with _cache_setting:
        folder = _cache_root() / _digest(Path(function.__code__.co_filename))
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            return numba.njit(cache=True, **flags)(function)
        except RuntimeError:  # No folder can be written.
            return numba.njit(**flags)(function)
        finally:
            numba.config.CACHE_DIR = usual


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls. It releases the GIL."""
    return _compile(function)


def float_kernel(function: Callable[..., Any]) -> Any:
    """A kernel whose floating-point sums may be reordered. No bound may rest on its result."""
    return _compile(function, fastmath=True)


def subroutine(function: Callable[..., Any]) -> Any:
    """Compile a function that only kernels call. It cannot allocate, so it counts no references."""
    return numba.njit(error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True, _nrt=False)(
        function
    )


def inlined(function: Callable[..., Any]) -> Any:
    """A subroutine that is always inlined: a call would copy every array of the tuples that it gets."""
    compiled = subroutine(function)
    compiled.targetoptions["forceinline"] = True
    return compiled


def _marker() -> Path:
    sources = sorted(path for path in _PACKAGE.rglob("*.py") if "__pycache__" not in path.parts)
    stamps = [(_digest(path), path.stat().st_mtime) for path in sources if _digest(path)]
    from llvmlite.binding import get_host_cpu_name

    identity = repr((stamps, numba.__version__, get_host_cpu_name(), str(_PACKAGE), sys.version))
    return _cache_root() / f"compiled-{hashlib.sha256(identity.encode()).hexdigest()[:16]}"


def all_cached() -> bool:
    return _marker().exists()


def note_all_cached() -> None:
    with contextlib.suppress(OSError):
        _marker().touch()
