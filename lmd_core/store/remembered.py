"""The network, the settings and the answers about files that a planner chose to keep."""

import json
import sqlite3
from dataclasses import asdict
from typing import Any

from lmd_core.model.network import Network
from lmd_core.model.settings import Settings
from lmd_core.plan_file.read import to_network
from lmd_core.plan_file.values import from_fields
from lmd_core.plan_file.write import settings_part
from lmd_core.store.database import Database


class Remembered(Database):
    def keep_network(self, network: Network | None) -> None:
        """None forgets it."""
        self._keep("network", network and asdict(network))

    def kept_network(self) -> Network | None:
        with self._open() as db:
            kept = _kept(db, "network")
            return kept and to_network(kept)

    def keep_settings(self, settings: Settings | None, detour: float | None = None) -> None:
        self._keep("settings", settings and settings_part(settings) | {"detour": detour})

    def kept_settings(self) -> tuple[Settings, float | None] | None:
        """The settings and the detour factor."""
        with self._open() as db:
            kept = _kept(db, "settings")
            return kept and (from_fields(Settings, kept), kept.get("detour"))

    def keep_answers(self, signature: str, answers: dict[str, Any]) -> None:
        """How files with these headers are read."""
        self._keep(f"answers {signature}", answers)

    def kept_answers(self, signature: str) -> dict[str, Any]:
        with self._open() as db:
            return _kept(db, f"answers {signature}") or {}

    def _keep(self, key: str, value: object) -> None:
        self._change("REPLACE INTO kept VALUES (?, ?)", key, json.dumps(value))


def _kept(db: sqlite3.Connection, key: str) -> Any:
    row = db.execute("SELECT value FROM kept WHERE key = ?", (key,)).fetchone()
    return row and json.loads(row[0])
