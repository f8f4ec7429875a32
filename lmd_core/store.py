"""Saved plans, and the network and settings that a planner chose to keep, in one SQLite file."""

import json
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple

from lmd_core.errors import InputError
from lmd_core.folders import data_folder
from lmd_core.model.network import Cdp, Network, Place
from lmd_core.model.settings import Settings
from lmd_core.plan_file.read import from_fields, read_plans
from lmd_core.plan_file.write import render
from lmd_core.result import Result
from lmd_core.sheets import Upload

# Entry n takes a store from version n to n + 1. Add entries; never change one that has been released.
MIGRATIONS: list[tuple[str, ...]] = [
    (
        """CREATE TABLE plans (
            id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL, saved_at TEXT NOT NULL,
            shipment TEXT NOT NULL, method TEXT NOT NULL, van_km REAL NOT NULL, truck_km REAL NOT NULL,
            cost REAL NOT NULL, hubs INTEGER NOT NULL, valid INTEGER NOT NULL, dispatched INTEGER NOT NULL DEFAULT 0,
            plan_file BLOB NOT NULL, km_source TEXT NOT NULL)""",
        "CREATE TABLE kept (key TEXT PRIMARY KEY, value TEXT NOT NULL)",
    ),
]
LONGEST_NAME = 200


class StoreError(InputError):
    """The store cannot be used. It is left as it is."""


class Entry(NamedTuple):
    id: int
    name: str
    saved_at: datetime
    shipment: str
    method: str
    van_km: float
    truck_km: float
    cost: float
    hubs: int
    valid: bool
    dispatched: bool
    km_source: str


class Store:
    """Each call is one transaction on its own connection, so threads and processes can share a store."""

    def __init__(self, folder: Path | None = None) -> None:
        self.path = (folder or data_folder()) / "plans.sqlite"

    def save(self, result: Result, name: str | None = None) -> int:
        figures, shipment = result.evaluation, result.problem.shipment
        row = {
            "name": (name or f"{shipment}, {result.label}")[:LONGEST_NAME],
            "saved_at": datetime.now(UTC).isoformat(),
            "shipment": shipment,
            "method": result.label + (", shops left out" if result.plan.left_out else ""),
            "van_km": figures.van_km,
            "truck_km": figures.truck_km,
            "cost": figures.cost,
            "hubs": len(result.plan.hubs),
            "valid": figures.valid,
            "km_source": result.problem.distances.source,
            "plan_file": zlib.compress(render([result]), 1),
        }
        with self._open(write=True) as db:
            statement = f"INSERT INTO plans ({', '.join(row)}) VALUES (:{', :'.join(row)})"
            return db.execute(statement, row).lastrowid or 0

    def entries(self) -> list[Entry]:
        """The newest first."""
        with self._open() as db:
            rows = db.execute(f"SELECT {', '.join(Entry._fields)} FROM plans ORDER BY id DESC").fetchall()
            return [
                entry._replace(
                    saved_at=datetime.fromisoformat(str(entry.saved_at)),
                    valid=bool(entry.valid),
                    dispatched=bool(entry.dispatched),
                )
                for entry in map(Entry._make, rows)
            ]

    def open(self, plan_id: int) -> Result:
        with self._open() as db:
            row = db.execute("SELECT name, plan_file FROM plans WHERE id = ?", (plan_id,)).fetchone()
            data = row and zlib.decompress(row[1])
        if not row:
            raise InputError(f"Saved plan {plan_id} has been deleted. Choose another.")
        return read_plans(Upload(f"the saved plan {row[0]}", data))[0]

    def rename(self, plan_id: int, name: str) -> None:
        if not 0 < len(name.strip()) <= LONGEST_NAME:
            raise InputError(f"The name is blank or too long. Give one of 1 to {LONGEST_NAME} characters.")
        self._change("UPDATE plans SET name = ? WHERE id = ?", name.strip(), plan_id)

    def mark_dispatched(self, plan_id: int, dispatched: bool) -> None:
        self._change("UPDATE plans SET dispatched = ? WHERE id = ?", dispatched, plan_id)

    def delete(self, plan_id: int) -> None:
        self._change("DELETE FROM plans WHERE id = ?", plan_id)

    def keep_network(self, network: Network | None) -> None:
        """None forgets it."""
        self._keep("network", network and asdict(network))

    def kept_network(self) -> Network | None:
        with self._open() as db:
            if (kept := _kept(db, "network")) is None:
                return None
            depot = kept["depot"] and from_fields(Place, kept["depot"])
            return Network(tuple(from_fields(Cdp, cdp) for cdp in kept["cdps"]), depot, kept["caveat"])

    def keep_settings(self, settings: Settings | None, detour: float | None = None) -> None:
        self._keep("settings", settings and asdict(settings) | {"detour": detour})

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

    def _change(self, statement: str, *values: object) -> None:
        with self._open(write=True) as db:
            db.execute(statement, values)

    @contextmanager
    def _open(self, write: bool = False) -> Iterator[sqlite3.Connection]:
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with closing(sqlite3.connect(self.path, timeout=30, isolation_level=None)) as db:
                if write or self._version(db) < len(MIGRATIONS):
                    db.execute("BEGIN IMMEDIATE")
                    self._prepare(db)
                yield db
                db.commit()
        except StoreError:
            raise
        except (OSError, sqlite3.OperationalError) as error:
            raise StoreError(
                f"The saved plans in {self.path} cannot be used: {error}. "
                "Check the disk and the folder's permissions, or set LMD_DATA_DIR to another folder."
            ) from error
        except (sqlite3.DatabaseError, zlib.error, ValueError, KeyError, TypeError) as error:
            raise self._damaged() from error

    def _version(self, db: sqlite3.Connection) -> int:
        version = int(db.execute("PRAGMA user_version").fetchone()[0])
        if version > len(MIGRATIONS):
            raise StoreError(
                f"The saved plans in {self.path} are from a newer release (version {version}; this one knows "
                f"{len(MIGRATIONS)}) and were left untouched. Upgrade, or set LMD_DATA_DIR to another folder."
            )
        return version

    def _prepare(self, db: sqlite3.Connection) -> None:
        """Before any write: make sure that the file is ours and sound, and bring it up to date."""
        version = self._version(db)
        foreign = version <= 0 and self.path.stat().st_size > 0
        if foreign or db.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
            raise self._damaged()
        for number, statements in enumerate(MIGRATIONS[version:], version + 1):
            for statement in (*statements, f"PRAGMA user_version = {number}"):
                db.execute(statement)

    def _damaged(self) -> StoreError:
        return StoreError(
            f"{self.path} is damaged or is not a store of plans, and was left untouched. "
            "Restore it from a backup, or move it away to begin an empty store."
        )


def _kept(db: sqlite3.Connection, key: str) -> Any:
    row = db.execute("SELECT value FROM kept WHERE key = ?", (key,)).fetchone()
    return row and json.loads(row[0])
