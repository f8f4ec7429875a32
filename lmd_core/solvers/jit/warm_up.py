"""Gets a method's kernels ready before its clock starts. As a program, compiles the method that it is given."""

import contextlib
import gc
import importlib
import os
import sys
import threading
from collections.abc import Callable
from pathlib import Path

from filelock import FileLock

from lmd_core.feasibility.limits import settle
from lmd_core.messages import _
from lmd_core.model.network import Cdp, Network, Place
from lmd_core.model.parameters import Parameters
from lmd_core.model.problem import Problem
from lmd_core.model.progress import Monitor, Progress, StopRule
from lmd_core.model.settings import Settings
from lmd_core.processes import end_with_parent
from lmd_core.solvers.jit import cache
from lmd_core.solvers.methods import DEFAULT_METHOD, Method, method_named
from lmd_core.solvers.task import Outcome, Task

COMPILING = _("Compiling the method. This happens once after installing, and takes about half a minute")

_loading = threading.Lock()
_loaded: dict[str, Callable[[Task], Outcome]] = {}


def _key(method: Method, day: bool) -> str:
    return method.module + ".day" * day


def _marker(method: Method, day: bool) -> Path:
    return cache.cache_folder() / f"{_key(method, day)}.compiled"


def is_compiled(method: Method, day: bool = False) -> bool:
    return _key(method, day) in _loaded or _marker(method, day).exists()


def parts_of(method: str, day: bool) -> list[tuple[str, bool]]:
    """What a run may need. For a day, the paper's methods may plan a plainer problem, and have their plan repaired."""
    return (
        [(method, day)]
        if method == DEFAULT_METHOD or not day
        else [(method, False), (method, True), (DEFAULT_METHOD, True)]
    )


def load(
    method: Method, progress: Callable[[Progress], None] | None = None, day: bool = False
) -> Callable[[Task], Outcome]:
    """By running it on a tiny problem, so that compiling never eats into a time limit.

    With `day`, for a problem with rules.
    """
    key = _key(method, day)
    if key in _loaded:
        return _loaded[key]
    compiled = is_compiled(method, day)
    if progress:
        progress(Progress(_("Loading the method") if compiled else COMPILING, 0.0, ()))
    with contextlib.ExitStack() as turn:
        if not compiled and cache.can_cache():  # Numba's index of its files is not safe for two writers
            turn.enter_context(FileLock(cache.cache_folder() / "compiling.lock"))
        turn.enter_context(_loading)
        turn.callback(gc.set_threshold, *gc.get_threshold())
        gc.set_threshold(50_000)  # the compiler makes millions of objects, which are slow to look through
        if key not in _loaded:
            run = importlib.import_module(method.module).run
            shops = tuple(Cdp(f"{row}", row % 2, row / 9) for row in range(10))  # too many to be solved exactly
            network, settings = Network(shops, Place("depot", 0.5, 0.5)), Settings(day_end="23:00" if day else None)
            tiny = Problem.build(network, {shop.id: 90 for shop in shops}, settings)
            run(Task(tiny, settle(tiny), Parameters(), 0, Monitor(StopRule(2))))
            with contextlib.suppress(OSError):  # without the marker, compiling is merely announced again
                _marker(method, day).touch()
            _loaded[key] = run
    return _loaded[key]


def load_method(name: str, day: bool, progress: Callable[[Progress], None] | None) -> Callable[[Task], Outcome]:
    """With all that its run may need."""
    runs = [load(method_named(part), progress, form) for part, form in parts_of(name, day)]
    return runs[0]


if __name__ == "__main__":
    end_with_parent()
    if hasattr(os, "nice"):
        os.nice(5)  # a search that has a time limit needs the cores more
    load(method_named(sys.argv[1]), day="day" in sys.argv[2:])
