"""The three decorators by which inner loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from lmd_core.solvers.jit.cache import cache_folder, can_cache
from lmd_core.solvers.jit.linking import compile_helper

Function = TypeVar("Function", bound=Callable[..., Any])


# Kernels allocate nothing. That lets them drop reference counts, which would outweigh their work.
OPTIONS: dict[str, object] = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


class _Kernel:
    """Python calls its machine code. To other kernels it is a helper, so that its code is not optimised twice."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._linked = helper(function)
        self._numba_type_ = numba.typeof(self._linked)
        config: Any = numba.config
        usual, config.CACHE_DIR = config.CACHE_DIR, str(cache_folder())
        try:
            self._entry = numba.njit(cache=can_cache(), **OPTIONS)(function)
        finally:
            config.CACHE_DIR = usual

    def __call__(self, *arguments: object) -> object:
        return self._entry(*arguments)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._entry, name)


def kernel(function: Function) -> Function:
    """Compile a function that Python may call. Each one that it does call is built with all its helpers."""
    return cast(Function, _Kernel(function))


def helper(function: Function) -> Function:
    """Compile a function that only kernels call. It is cached as a part of them."""
    return cast(Function, compile_helper(function, OPTIONS | {"no_cpython_wrapper": True, "forceinline": False}))


def inline(function: Function) -> Function:
    """A helper so small and so hot that a call would cost more than its body."""
    return cast(Function, compile_helper(function, OPTIONS | {"no_cpython_wrapper": True, "forceinline": True}))
