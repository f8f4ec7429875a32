"""Gets a method's kernels ready before its clock starts. As a program, compiles the method that it is given."""

import contextlib
import importlib
import sys
import threading
from collections.abc import Callable
from pathlib import Path

from filelock import FileLock

from lmd_core.feasibility.limits import settle
from lmd_core.model.network import Cdp, Network, Place
from lmd_core.model.parameters import Parameters
from lmd_core.model.problem import Problem
from lmd_core.model.progress import Monitor, Progress, StopRule
from lmd_core.processes import end_with_parent
from lmd_core.solvers import cache
from lmd_core.solvers.methods import Method, method_named
from lmd_core.solvers.task import Outcome, Task

COMPILING = "Compiling the method. This happens once after installing, and takes about half a minute"

_loading = threading.Lock()
_loaded: dict[str, Callable[[Task], Outcome]] = {}


def _marker(method: Method) -> Path:
    return cache.cache_folder() / f"{method.module}.compiled"


def is_compiled(method: Method) -> bool:
    return method.module in _loaded or _marker(method).exists()


def load(method: Method, progress: Callable[[Progress], None] | None = None) -> Callable[[Task], Outcome]:
    """By running it on a tiny problem, so that compiling never eats into a time limit."""
    if method.module in _loaded:
        return _loaded[method.module]
    compiled = is_compiled(method)
    if progress:
        progress(Progress("Loading the method" if compiled else COMPILING, 0.0, ()))
    with contextlib.ExitStack() as turn:
        if not compiled and cache.can_cache():  # Numba's index of its files is not safe for two writers
            turn.enter_context(FileLock(cache.cache_folder() / "compiling.lock"))
        turn.enter_context(_loading)
        if method.module not in _loaded:
            run = importlib.import_module(method.module).run
            shops = tuple(Cdp(f"{row}", row % 2, row / 5) for row in range(6))
            tiny = Problem.build(Network(shops, Place("depot", 0.5, 0.5)), {shop.id: 90 for shop in shops})
            run(Task(tiny, settle(tiny), Parameters(), 0, Monitor(StopRule(2))))
            with contextlib.suppress(OSError):  # without the marker, compiling is merely announced again
                _marker(method).touch()
            _loaded[method.module] = run
    return _loaded[method.module]


if __name__ == "__main__":
    end_with_parent()
    load(method_named(sys.argv[1]))
