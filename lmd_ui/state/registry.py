"""Keeps each browser's desk across reloads, and clears up after browsers that have gone."""

import gc
import os
import threading
import time

from lmd_ui.state import keeping
from lmd_ui.state.desk import Desk
from lmd_ui.state.runs import QUEUE
from lmd_ui.state.shelf import clear_old_shelves

# A page with a run reports twice a second, but a browser may slow a hidden tab to once a minute.
ABANDON_SECONDS = float(os.environ.get("LMD_ABANDON_SECONDS") or 150)
FORGET_SECONDS = 2 * 3600


class Registry:
    def __init__(self) -> None:
        self.desks: dict[str, Desk] = {}
        self._lock = threading.Lock()

    def desk(self, browser: str, known: Desk | None = None) -> Desk:
        """`known` is the desk that a page still open holds, which may have been forgotten here."""
        # Outside the lock, as reading a large sheet again must not hold up other browsers.
        found = self.desks.get(browser) or known or keeping.opened(browser)
        with self._lock:
            desk = self.desks.setdefault(browser, found)
            desk.seen = time.monotonic()
            return desk

    def tidy(self, now: float) -> None:
        with self._lock:
            for browser, desk in list(self.desks.items()):
                if desk.run and desk.busy and now - desk.seen > ABANDON_SECONDS:
                    desk.run.abandoned = True
                    QUEUE.stop(desk.run)
                elif now - desk.seen > FORGET_SECONDS:
                    desk.save_edits()
                    desk.keep()
                    del self.desks[browser]

    def keep_tidy(self) -> "Registry":
        def loop() -> None:
            clear_old_shelves(time.time())
            while True:
                time.sleep(min(10, ABANDON_SECONDS / 3))
                before = len(self.desks)
                self.tidy(time.monotonic())
                if len(self.desks) < before:
                    clear_old_shelves(time.time())
                    gc.collect()

        threading.Thread(target=loop, name="tidy", daemon=True).start()
        return self
