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

    def _optimize_functions(self, module: Any) -> None:
        """As Numba does, but without setting up the passes for each function that is merely declared."""
        module.data_layout = self._codegen._data_layout
        for function in (each for each in module.functions if not each.is_declaration):
            passes, builder = self._codegen._function_pass_manager()
            passes.run(function, builder)

    def _verify_declare_only_symbols(self) -> None:
        """Those of the helpers that it calls are linked in later."""

    def finalize(self) -> None:
        self.own_code = self._final_module.clone()
        _set_linkage(self._final_module, "available_externally")  # so that no machine code is made of it
        self._finalize_final_module()

    def _get_module_for_linking(self) -> Any:
        """With all that it calls. Only kernels ask for this, so helpers are never linked into one another."""
        module, libraries = self.own_code.clone(), [self]
        for library in libraries:
            if isinstance(library, _Unoptimised):
                libraries += [each for each in dict.fromkeys(library._linking_libraries) if each not in libraries]
        # Numba's own come last, as the linker takes from those only what is called for already.
        for library in sorted(libraries[1:], key=lambda each: not isinstance(each, _Unoptimised)):
            is_helper = isinstance(library, _Unoptimised)
            module.link_in(library.own_code if is_helper else library._get_module_for_linking(), preserve=True)
        _set_linkage(module, "linkonce_odr")
        return module


def _set_linkage(module: Any, linkage: str) -> None:
    for function in module.functions:
        if not function.is_declaration and (linkage != "linkonce_odr" or function.linkage.name == "external"):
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
