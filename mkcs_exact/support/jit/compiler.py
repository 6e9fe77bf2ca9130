"""Compile a kernel with Numba, to an object file that runs without it."""

from __future__ import annotations

from typing import Any

from llvmlite import binding as llvm
from llvmlite import ir
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_lock import global_compiler_lock
from numba.core.cpu import CPUContext

from mkcs_exact.support.jit.functions import Subroutine
from mkcs_exact.support.jit.loader import PREFIX, UNPICKLE, MachineCode, helpers
from mkcs_exact.support.jit.signatures import Signature, numba_types


def compile_kernel(kernel: Subroutine, signature: Signature, key: str) -> MachineCode | None:
    """None if the code holds addresses, which are of no use to another process."""
    dispatcher, types = kernel.new_dispatcher(nogil=True), numba_types(signature)
    with global_compiler_lock:
        dispatcher.compile(types)
        compiled = dispatcher.overloads[types]
        if compiled.library.has_dynamic_globals:
            return None
        module = compiled.library._final_module.clone()
        module.link_in(_unpickler(module))
        exports = {
            compiled.fndesc.llvm_cpython_wrapper_name: f"call_{key}",
            compiled.fndesc.env_name: f"environment_{key}",
        }
        imports = _rename_symbols(module, exports)
        machine = compiled.library.codegen._tm
        _drop_unused(module, machine)
        return MachineCode(machine.emit_object(module), imports, list(compiled.environment.consts))


def skip_machine_code_for_this_process() -> None:
    """Numba makes machine code of each function that it compiles, and a child never runs any of it."""
    JITCodeLibrary._finalize_specific = lambda library: None
    # Numba wants a distinct built-in function for each.
    CPUContext.get_executable = lambda context, library, function, environment: [].clear


def _unpickler(like: Any) -> Any:
    """Kernels unpickle the classes of their results and errors. Numba's function for it imports Numba."""
    module = ir.Module()
    module.triple, module.data_layout = like.triple, like.data_layout
    pointer, size = ir.IntType(8).as_pointer(), ir.IntType(64)

    def declare(name: str, result: Any, *parameters: Any, var_arg: bool = False) -> Any:
        return ir.Function(module, ir.FunctionType(result, parameters, var_arg=var_arg), name)

    function = declare("numba_unpickle", pointer, pointer, ir.IntType(32), pointer)
    builder = ir.IRBuilder(function.append_basic_block())
    data, length, _ = function.args
    to_bytes = declare("PyBytes_FromStringAndSize", pointer, pointer, size)
    pickled = builder.call(to_bytes, [data, builder.sext(length, size)])
    call = declare("PyObject_CallFunctionObjArgs", pointer, pointer, var_arg=True)
    result = builder.call(call, [ir.GlobalVariable(module, ir.IntType(8), UNPICKLE), pickled, pointer(None)])
    builder.call(declare("Py_DecRef", ir.VoidType(), pointer), [pickled])
    builder.ret(result)
    return llvm.parse_assembly(str(module), context=like._context)


def _rename_symbols(module: Any, exports: dict[str, str]) -> list[str]:
    """Hide all but `exports`, since one linker holds every kernel. Return what the module imports."""
    imports = []
    for symbol in [*module.functions, *module.global_variables]:
        if symbol.name.startswith("llvm."):
            continue
        if symbol.name in exports:
            symbol.name, symbol.linkage = exports[symbol.name], "external"
        elif not symbol.is_declaration:
            symbol.linkage = "internal"
        else:
            if symbol.name in helpers():
                symbol.name = PREFIX + symbol.name
            imports.append(symbol.name)
    return imports


def _drop_unused(module: Any, machine: Any) -> None:
    passes = llvm.create_new_module_pass_manager()
    passes.add_global_dead_code_eliminate_pass()
    passes.run(module, llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options()))
