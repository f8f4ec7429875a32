"""Compiles helpers only as far as a kernel needs in order to link them.

By itself Numba optimises each helper, with all that it calls, and makes machine code of it that never runs. That was
over half of the compile time. This reaches into Numba's private parts, so untried releases compile the usual way.
"""

from collections.abc import Callable
from typing import Any

import numba
from numba.core import codegen, compiler

from lmd_core.solvers.jit.references import Reference, by_reference

TRIED_RELEASES = (0, 62), (0, 68)


class _Unoptimised(codegen.JITCodeLibrary):  # type: ignore[misc]
    stays_a_call = False

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions if self.stays_a_call else ():
            if not function.is_declaration and "alwaysinline" not in function.attributes:
                function.attributes.add("noinline")
        super().add_ir_module(module)

    def _optimize_final_module(self) -> None:
        self._shared_module = self._final_module.clone()
        for module, linkage in ((self._shared_module, "linkonce_odr"), (self._final_module, "available_externally")):
            for function in module.functions:
                if not function.is_declaration and (
                    module is self._final_module or function.linkage.name == "external"
                ):
                    function.linkage = linkage


class _LinkOnly(compiler.Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> Any:
        self.state.library = _Unoptimised(self.state.targetctx.codegen(), "helper")
        # Calls by reference look so cheap that LLVM would inline them all, and take minutes over the result.
        self.state.library.stays_a_call = any(isinstance(each, Reference) for each in self.state.args)
        return super().define_pipelines()


def compile_helper(function: Callable[..., Any], options: dict[str, object]) -> Any:
    if not TRIED_RELEASES[0] <= numba.version_info.short <= TRIED_RELEASES[1]:
        return numba.njit(**options)(function)
    dispatcher = numba.njit(pipeline_class=_LinkOnly, **options)(function)
    usual = dispatcher.get_call_template
    # Else it is compiled again for each mix of constants and integer widths that it is called with.
    dispatcher.get_call_template = lambda arguments, named: usual(tuple(map(_parameter, arguments)), named)
    return dispatcher


def _parameter(argument: Any) -> Any:
    argument = numba.types.unliteral(argument)
    is_narrow = isinstance(argument, numba.types.Integer) and argument.bitwidth < 64
    return numba.int64 if is_narrow else by_reference(argument)
