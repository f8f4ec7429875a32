"""The machine's cores, and child processes that end with their parent."""

import os
import sys
import threading
from pathlib import Path

THREADS_VARIABLE = "LMD_THREADS"


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def python_command(module: str, *arguments: str) -> list[str]:
    """Without the working folder on the path, where a planner's files could shadow a package."""
    return [sys.executable, "-P", "-m", module, *arguments]


def child_environment() -> dict[str, str]:
    """In which Python finds this same copy of the packages, installed or not."""
    root = Path(__file__).parents[1]
    is_installed = root.name in ("site-packages", "dist-packages")
    paths = filter(None, ["" if is_installed else str(root), os.environ.get("PYTHONPATH")])
    return os.environ | {"PYTHONPATH": os.pathsep.join(paths)}


def end_with_parent() -> None:
    """For a child whose input is a pipe from its parent. That closes even when the parent is killed."""
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)  # on Windows, a read in progress on the input can block imports

    def watch() -> None:
        while os.read(pipe, 1024):
            pass
        os._exit(1)

    threading.Thread(target=watch, name="parent", daemon=True).start()
