"""Optimising each kernel once, together with all that it calls.

Numba optimises every function with its callees and turns it into machine code, so a routine that is five
calls deep is compiled six times. Here a routine stays LLVM code until a kernel links it in. There it is
private, which also lets LLVM drop the many arguments of a named tuple that it does not read.

This rests on Numba's internals, so `jit.py` imports it only on a release that it was tested with.
"""

import gc
from typing import Any

from llvmlite import binding as llvm
from numba.core import codegen, compiler
from numba.core.types.misc import unliteral


class _Library(codegen.JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        """Numba also builds a pass manager for each function that is only declared."""
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)


class _RoutineLibrary(_Library):
    def finalize(self) -> None:
        """Its callees are not linked in, since a kernel links each routine that it reaches just once."""
        self._finalize_dynamic_globals()
        self._finalized = True
        for function in self._final_module.functions:
            if not function.is_declaration and function.linkage == llvm.Linkage.external:
                function.linkage = "linkonce_odr"
        self._shared_module = self._final_module
        # Numba writes to the function's environment, so that alone must exist in memory.
        names = [each.name for each in self._final_module.global_variables if "NumbaEnv" in each.name]
        stub = llvm.parse_assembly("\n".join(f'@"{name}" = common global i8* null' for name in names))
        self._codegen._add_module(stub)
        self._codegen._engine.finalize_object()


class _KernelLibrary(_Library):
    def finalize(self) -> None:
        self._linking_libraries: list[Any] = _callers_first(self._linking_libraries)
        super().finalize()

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if not function.is_declaration and function.linkage == llvm.Linkage.linkonce_odr:
                function.linkage = "internal"
        # Numba optimises twice, to prune reference counts in between. Kernels count none.
        # Their loops are too short to gain from vectors.
        passes, builder = self._codegen._module_pass_manager(loop_vectorize=False)
        passes.run(self._final_module, builder)


def _callers_first(libraries: list[Any]) -> list[Any]:
    """These and all that they call. LLVM links a function in only if something already there calls it."""
    callees_first: dict[Any, None] = {}

    def visit(library: Any) -> None:
        if library not in callees_first:
            if isinstance(library, _RoutineLibrary):
                for callee in library._linking_libraries:
                    visit(callee)
            callees_first[library] = None

    for library in libraries:
        visit(library)
    return list(reversed(callees_first))


class _Pipeline(compiler.Compiler):  # type: ignore[misc]
    library_class: type

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library_class(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class RoutinePipeline(_Pipeline):
    library_class = _RoutineLibrary


class KernelPipeline(_Pipeline):
    library_class = _KernelLibrary

    def compile_extra(self, function: Any) -> Any:
        """Compiling makes millions of objects that stay alive, which the collector would keep scanning."""
        was_enabled = gc.isenabled()
        gc.disable()
        try:
            return super().compile_extra(function)
        finally:
            if was_enabled:
                gc.enable()


def for_any_value(dispatcher: Any) -> Any:
    """Have a routine compiled once for its arguments' types, and not again for each constant passed."""
    template_for = dispatcher.get_call_template

    def template_for_types(arguments: Any, keywords: dict[str, Any]) -> Any:
        named_types = {name: unliteral(kind) for name, kind in keywords.items()}
        return template_for(tuple(map(unliteral, arguments)), named_types)

    dispatcher.get_call_template = template_for_types
    return dispatcher
