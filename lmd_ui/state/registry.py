"""Keeps each browser's workspace across reloads, and clears up after browsers that have gone."""

import gc
import os
import threading
import time

from lmd_ui.state import storage
from lmd_ui.state.runs import QUEUE
from lmd_ui.state.storage.folder import delete_old_folders
from lmd_ui.state.workspace import Workspace

# A page with a run reports twice a second, but a browser may slow a hidden tab to once a minute.
ABANDON_SECONDS = float(os.environ.get("LMD_ABANDON_SECONDS") or 150)
FORGET_SECONDS = 2 * 3600


class Registry:
    def __init__(self) -> None:
        self.workspaces: dict[str, Workspace] = {}
        self._lock = threading.Lock()

    def workspace(self, browser: str, known: Workspace | None = None) -> Workspace:
        """`known` is the workspace that a page still open holds, which may have been forgotten here."""
        # Outside the lock, as reading a large sheet again must not hold up other browsers.
        found = self.workspaces.get(browser) or known or storage.restore(browser)
        with self._lock:
            workspace = self.workspaces.setdefault(browser, found)
            workspace.seen = time.monotonic()
            return workspace

    def clean_up(self, now: float) -> None:
        with self._lock:
            for browser, workspace in list(self.workspaces.items()):
                if workspace.run and workspace.busy and now - workspace.seen > ABANDON_SECONDS:
                    workspace.run.abandoned = True
                    QUEUE.stop(workspace.run)
                elif now - workspace.seen > FORGET_SECONDS:
                    workspace.save_edits()
                    workspace.persist()
                    del self.workspaces[browser]

    def start_cleaning(self) -> "Registry":
        def loop() -> None:
            delete_old_folders(time.time())
            while True:
                time.sleep(min(10, ABANDON_SECONDS / 3))
                before = len(self.workspaces)
                self.clean_up(time.monotonic())
                if len(self.workspaces) < before:
                    delete_old_folders(time.time())
                    gc.collect()

        threading.Thread(target=loop, name="clean-up", daemon=True).start()
        return self
