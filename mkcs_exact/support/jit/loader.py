"""Turn cached machine code into a Python function. It takes LLVM's linker and Numba's C helpers alone."""

from __future__ import annotations

import builtins
import ctypes
import functools
import importlib.machinery
import importlib.util
import pickle
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from mkcs_exact.support.memory import need_room

# Our names for the helpers, which leaves the symbols of a Numba in the same process alone.
PREFIX = "mkcs_"
UNPICKLE = "unpickle"

_lock = threading.Lock()
_unpickle = functools.cache(pickle.loads)


class MachineCode(NamedTuple):
    """An object file that defines `call_KEY` and `environment_KEY`."""

    object_file: bytes
    # The symbols that it takes from the process, and the Python objects that it builds its results from.
    imports: list[str]
    constants: list[Any]


@functools.cache
def numba_folder() -> Path:
    spec = importlib.util.find_spec("numba")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("No module named 'numba'")
    return Path(spec.origin).parent


def target(portable: bool) -> tuple[object, ...]:
    """What LLVM compiles for."""
    import llvmlite
    from llvmlite import binding as llvm

    system = llvmlite.__version__, llvm.get_process_triple()
    if portable:
        return system
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:
        features = ""
    return *system, llvm.get_host_cpu_name(), features


@functools.cache
def _extension(name: str) -> ModuleType:
    """One of Numba's C modules, without the package around it."""
    if name in sys.modules:
        return sys.modules[name]
    folder = numba_folder().joinpath(*name.split(".")[1:-1])
    spec = importlib.machinery.PathFinder.find_spec(name, [str(folder)])
    if spec is None or spec.loader is None:
        raise ModuleNotFoundError(f"No module named {name!r}")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    if "numba" not in sys.modules:
        # A later `import numba` must bind the module to its package.
        sys.modules.pop(name, None)
    return module


@functools.cache
def helpers() -> dict[str, int]:
    """The addresses that Numba would give to LLVM."""
    runtime = _extension("numba.core.runtime._nrt_python")
    runtime.memsys_use_cpython_allocator()
    table = {name if name[0] == "_" else f"NRT_{name}": at for name, at in runtime.c_helpers.items()}
    for module in ("numba._helperlib", "numba._dynfunc"):
        table |= {f"numba_{name}": at for name, at in _extension(module).c_helpers.items()}
    for name, value in vars(builtins).items():
        if isinstance(value, type) and issubclass(value, BaseException):
            table[f"PyExc_{name}"] = id(value)
    return table | {"_Py_NoneStruct": id(None), UNPICKLE: id(_unpickle)}


@functools.cache
def _linker() -> Any:
    from llvmlite import binding as llvm

    if llvm.llvm_version_info[0] < 20:
        llvm.initialize()
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(jit=True)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
    # A thread may be in a kernel while Python shuts down, so the code is never freed.
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(engine))
    return engine


def load(key: str, name: str, code: MachineCode) -> Callable[..., Any] | None:
    """The function, or None if it needs a symbol that this process lacks: LLVM would abort on that."""
    from llvmlite import binding as llvm

    with _lock:
        need_room()
        linker, table, functions = _linker(), helpers(), _extension("numba._dynfunc")
        for symbol in code.imports:
            if address := table.get(symbol.removeprefix(PREFIX)):
                llvm.add_symbol(symbol, address)
            elif not llvm.address_of_symbol(symbol):
                return None
        if not linker.get_function_address(f"call_{key}"):
            linker.add_object_file(llvm.ObjectFileRef.from_data(code.object_file))
            linker.finalize_object()
        module = sys.modules[__name__]
        environment = functions.Environment({})
        environment.consts.extend(code.constants)
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(environment))
        slot = linker.get_global_value_address(f"environment_{key}")
        ctypes.c_void_p.from_address(slot).value = id(environment)
        address = linker.get_function_address(f"call_{key}")
        return functions.make_function(module, name, "", address, environment, ())
