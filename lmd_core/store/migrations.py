"""The store's tables, as each version has changed them."""

import hashlib
import json
import sqlite3
import zlib
from collections.abc import Callable
from contextlib import suppress

from lmd_core.plan_file.write import to_bytes


def keep_matrix(db: sqlite3.Connection, distances: bytes) -> str:
    """Once, however many plans have it."""
    key = hashlib.sha256(distances).hexdigest()
    db.execute("INSERT OR IGNORE INTO matrices VALUES (?, ?)", (key, distances))
    return key


def _move_matrices_out(db: sqlite3.Connection) -> None:
    """A plan that cannot be read is left as it is, and says so when it is opened."""
    for (plan_id,) in db.execute("SELECT id FROM plans").fetchall():
        (packed,) = db.execute("SELECT plan_file FROM plans WHERE id = ?", (plan_id,)).fetchone()
        with suppress(zlib.error, ValueError, KeyError, TypeError):
            document = json.loads(zlib.decompress(packed))
            if document["input"]["distances"]["km"]:
                key = keep_matrix(db, to_bytes(document["input"].pop("distances")))
                values = (key, zlib.compress(to_bytes(document), 1), plan_id)
                db.execute("UPDATE plans SET matrix = ?, plan_file = ? WHERE id = ?", values)


# Entry n takes a store from version n to n + 1. Add entries; never change one that has been released.
MIGRATIONS: list[tuple[str | Callable[[sqlite3.Connection], None], ...]] = [
    (
        """CREATE TABLE plans (
            id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL, saved_at TEXT NOT NULL,
            shipment TEXT NOT NULL, method TEXT NOT NULL, van_km REAL NOT NULL, truck_km REAL NOT NULL,
            cost REAL NOT NULL, hubs INTEGER NOT NULL, valid INTEGER NOT NULL, dispatched INTEGER NOT NULL DEFAULT 0,
            plan_file BLOB NOT NULL, km_source TEXT NOT NULL)""",
        "CREATE TABLE kept (key TEXT PRIMARY KEY, value TEXT NOT NULL)",
    ),
    (
        "CREATE TABLE matrices (key TEXT PRIMARY KEY, distances BLOB NOT NULL)",
        "CREATE TABLE runs (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL)",
        "ALTER TABLE plans ADD COLUMN matrix TEXT",
        "ALTER TABLE plans ADD COLUMN run INTEGER",
        _move_matrices_out,
    ),
    (
        # `turn` is the order of marking. `summary` and `routes` are filled in when they are first needed.
        """CREATE TABLE dispatches (
            plan INTEGER PRIMARY KEY, turn INTEGER NOT NULL, summary TEXT, routes TEXT,
            answers TEXT NOT NULL DEFAULT '{}')""",
        "INSERT INTO dispatches (plan, turn) SELECT id, id FROM plans WHERE dispatched",
        # What older plans left was dealt with before there was an offer.
        """UPDATE dispatches SET answers = '{"settled": true}' WHERE plan < (SELECT max(plan) FROM dispatches)""",
        "ALTER TABLE plans ADD COLUMN km_message TEXT",
    ),
    (
        "ALTER TABLE plans ADD COLUMN saved_by TEXT NOT NULL DEFAULT ''",
        "ALTER TABLE plans ADD COLUMN dispatched_by TEXT NOT NULL DEFAULT ''",
        "ALTER TABLE plans ADD COLUMN deleted_by TEXT NOT NULL DEFAULT ''",
        "ALTER TABLE plans ADD COLUMN deleted_at TEXT",
    ),
]
