"""Compiles the methods from the server's start, in another process, so that pages stay quick."""

import math
import subprocess
import threading
import time
from collections.abc import Callable, Collection

from lmd_core.processes import child_environment, python_command
from lmd_core.solvers.jit import warm_up
from lmd_core.solvers.jit.cache import can_cache
from lmd_core.solvers.methods import DEFAULT_METHOD, METHODS

# Numba cannot tell how far it is, so the bar follows the time that compiling usually takes.
USUAL_SECONDS = 25

Part = tuple[str, bool]  # a method, and whether in its form for a day


class Compiler:
    def __init__(self) -> None:
        self._waiting: list[Part] = []
        self._current: Part | None = None
        self._since, self._started, self._lock = 0.0, False, threading.Lock()

    def start(self) -> None:
        with self._lock:
            if not self._started:
                self._started, parts = True, [(name, day) for day in (False, True) for name in METHODS]
                self._waiting = [
                    (n, day) for n, day in parts if can_cache() and not warm_up.is_compiled(METHODS[n], day)
                ]
                threading.Thread(target=self._work, name="compiler", daemon=True).start()

    def wait_for(self, parts: Collection[Part], tell: Callable[[str, float], None]) -> None:
        """They go first among those that wait. `tell` may raise to give up."""
        with self._lock:
            self._waiting.sort(key=lambda part: part not in parts)
        while any(part in parts for part in (*self._waiting, self._current)):
            share = 1 - math.exp(-2 * (time.monotonic() - self._since) / USUAL_SECONDS) if self._since else 0.0
            tell(warm_up.COMPILING, share)
            time.sleep(0.1)

    def _work(self) -> None:
        while True:
            with self._lock:
                self._current = self._waiting[0] if self._waiting else None
                self._waiting, self._since = self._waiting[1:], time.monotonic()
            if self._current is None:
                break
            # If this fails, the run compiles for itself and reports why.
            command = python_command(warm_up.__name__, self._current[0], *["day"] * self._current[1])
            quiet = {"PYTHONWARNINGS": "ignore::RuntimeWarning:runpy"}  # the package imports that module too
            with subprocess.Popen(command, stdin=subprocess.PIPE, env=child_environment() | quiet) as child:
                child.wait()
        if warm_up.is_compiled(METHODS[DEFAULT_METHOD]):
            warm_up.load(METHODS[DEFAULT_METHOD])


COMPILER = Compiler()
