"""Runs a program, and ends it when its own input closes, which happens even if the process that began it is killed.

It is run by its path, and imports nothing of the package, so that it starts at once and stays small.
"""

import ctypes
import os
import signal
import subprocess
import sys
import threading

SET_PARENT_DEATH_SIGNAL = 1


def _die_with_this_process() -> None:
    ctypes.CDLL(None).prctl(SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)


def main() -> None:
    on_start = _die_with_this_process if sys.platform == "linux" else None
    child = subprocess.Popen(sys.argv[1:], stdin=subprocess.DEVNULL, preexec_fn=on_start)

    def watch() -> None:
        while os.read(0, 1024):
            pass
        child.kill()

    threading.Thread(target=watch, daemon=True).start()
    code = child.wait()
    os._exit(code if code >= 0 else 128 - code)


if __name__ == "__main__":
    main()
