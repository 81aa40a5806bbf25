"""Optimising each kernel once, together with all that it calls.

Numba optimises every function with its callees and turns it into machine code, so a routine that is five
calls deep is compiled six times. Here a routine stays LLVM code until a kernel links it in. There it is
private, which also lets LLVM drop the many arguments of a named tuple that it does not read.

This rests on Numba's internals. On a release that it was not tested with, Numba's own way is used.
"""

from typing import Any

import numba
from llvmlite import binding as llvm
from numba.core import codegen, compiler
from numba.core.types.misc import unliteral

_TESTED_RELEASES = ((0, 68),)


class _RoutineLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True
        self._get_module_for_linking()
        # Numba writes to the function's environment, so that alone must exist in memory.
        names = [each.name for each in self._final_module.global_variables if "NumbaEnv" in each.name]
        stub = llvm.parse_assembly("\n".join(f'@"{name}" = common global i8* null' for name in names))
        self._codegen._add_module(stub)
        self._codegen._engine.finalize_object()


class _KernelLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if not function.is_declaration and function.linkage == llvm.Linkage.linkonce_odr:
                function.linkage = "internal"
        super()._optimize_final_module()


def _pipeline(library_class: type) -> type:
    class Pipeline(compiler.Compiler):  # type: ignore[misc]
        def compile_extra(self, function: Any) -> Any:
            self.state.library = library_class(self.state.targetctx.codegen(), function.__qualname__)
            self.state.library.enable_object_caching()
            return super().compile_extra(function)

    return Pipeline if numba.version_info.short in _TESTED_RELEASES else compiler.Compiler


def for_any_value(dispatcher: Any) -> Any:
    """Have a routine compiled once for its arguments' types, and not again for each constant passed."""
    if numba.version_info.short in _TESTED_RELEASES and not numba.config.DISABLE_JIT:
        template_for = dispatcher.get_call_template
        dispatcher.get_call_template = lambda args, keywords: template_for(
            tuple(map(unliteral, args)), keywords
        )
    return dispatcher


ROUTINE_PIPELINE, KERNEL_PIPELINE = _pipeline(_RoutineLibrary), _pipeline(_KernelLibrary)
