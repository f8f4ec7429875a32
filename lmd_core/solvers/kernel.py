"""How inner loops are compiled, and the random generator that they use."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from lmd_core.solvers.cache import cache_folder, can_cache
from lmd_core.solvers.linking import DAY_FORMS, compile_helper

# Numba reads the fields of structured arrays as attributes, which no static type describes.
Record = Any
Table = Any
Array = NDArray[Any]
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


def instead_of(plain: Any) -> Callable[[Function], Function]:
    """Mark a function as the form of a helper for a day with a clock or a fleet. Kernels still call the plain name."""

    def register(function: Function) -> Function:
        DAY_FORMS[plain.py_func] = function
        return function

    return register


def record(dtype: np.dtype[Any], **values: float) -> Record:
    """A mutable bundle of numbers, which kernels receive as one pointer."""
    bundle = np.zeros(1, dtype)[0]
    for name, value in values.items():
        bundle[name] = value
    return bundle


def fields(**types: type) -> np.dtype[Any]:
    return np.dtype(list(types.items()), align=True)


RNG = fields(state=np.uint64)


def new_rng(*seed: int) -> Record:
    return record(RNG, state=np.random.SeedSequence(seed).generate_state(1, np.uint64)[0])


@inline
def uniform(rng: Record) -> float:
    """A draw from [0, 1), by SplitMix64."""
    rng.state += np.uint64(0x9E3779B97F4A7C15)
    bits = (rng.state ^ (rng.state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@inline
def below(rng: Record, bound: int) -> int:
    return int(uniform(rng) * bound)


@helper
def shuffle(rng: Record, items: Array, count: int) -> None:
    for last in range(count - 1, 0, -1):
        other = below(rng, last + 1)
        items[last], items[other] = items[other], items[last]
