"""Numba may move its private parts in any release. Each change here leaves Numba itself working."""

import os
import subprocess
import sys

import pytest

PROGRAM = """
import types
import numba, numba.core.codegen, numba.core.cpu
numba.njit(lambda: 0)()
{change}
from mkcs_exact.support.jit import kernel, subroutine

@subroutine
def inner(value):
    return min(value, 3)

@kernel
def outer(value):
    return inner(value) + 1

print(outer(7), outer(1.5))
"""
CHANGES = {
    "a helper takes other arguments": """
numba.core.cpu._dynfunc = types.SimpleNamespace(**vars(numba._dynfunc))
numba._dynfunc.make_function = lambda module, name: None
""",
    "the table of helpers is gone": "del numba._helperlib.c_helpers",
    "the version lies elsewhere": "numba.__spec__.origin = '/nowhere/__init__.py'",
    "an option is gone": "del numba.core.cpu.CPUTargetOptions.__mro__[1]._nrt",
    "the compiler's class has another name": "del numba.core.codegen.JITCodeLibrary",
}


@pytest.mark.parametrize("change", CHANGES)
def test_kernels_fall_back_to_plain_numba(change, tmp_path):
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM.format(change=CHANGES[change])],
        env=os.environ | {"MKCS_KERNEL_CACHE": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stdout) == (0, "4 2.5\n"), done.stderr
    assert done.stderr.count("cannot be cached") == len(done.stderr.splitlines()) == 1
