"""Remembers what a road server said, so that only new shops are asked for."""

import json
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lmd_core.messages import _

Table = NDArray[np.float32]

UNUSABLE = _("Road distances are not being remembered ({why}). Delete {file}, or make it writable.")
# `legs` holds metres and seconds to every other point, by its number: a row per pair would be 25 million rows.
SCHEMA = """
CREATE TABLE IF NOT EXISTS points (number INTEGER PRIMARY KEY, position TEXT UNIQUE, snap_metres REAL, legs BLOB);
CREATE TABLE IF NOT EXISTS lines (leg TEXT PRIMARY KEY, points TEXT);
"""


class RoadCache:
    """One file for each map. Tables are [origin, target, metres or seconds], NaN where not yet known.

    `lines` holds all but the table, as JSON.
    A cache that cannot be used costs only time, so its faults are kept in `fault` and not raised.
    """

    def __init__(self, path: Path) -> None:
        self.path, self.fault = path, ""

    @contextmanager
    def _open(self) -> Iterator[sqlite3.Connection]:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(self.path, timeout=30)) as db, db:
            db.executescript(SCHEMA)
            yield db

    @contextmanager
    def _tolerant(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError, ValueError) as error:
            self.fault = UNUSABLE.format(why=error, file=self.path)

    def clear(self) -> None:
        with self._tolerant():
            self.path.unlink(missing_ok=True)

    def read(self, positions: Sequence[str]) -> tuple[Table, Table]:
        """The table and each position's metres to the nearest road."""
        size = len(positions)
        table, snaps = np.full((size, size, 2), np.nan, np.float32), np.full(size, np.nan, np.float32)
        with self._tolerant(), self._open() as db:
            numbers = _numbers(db, positions)
            for row, number in enumerate(numbers.tolist()):
                snaps[row], legs = _point(db, number, int(numbers.max()))
                table[row] = legs[numbers]
        return table, snaps

    def write(self, positions: Sequence[str], table: Table, snaps: Table) -> None:
        with self._tolerant(), self._open() as db:
            numbers = _numbers(db, positions)
            for row in np.flatnonzero(~np.isnan(snaps)):
                number, known = int(numbers[row]), ~np.isnan(table[row, :, 0] + snaps)
                legs = _point(db, number, int(numbers.max()))[1]
                legs[numbers[known]] = table[row, known]
                values = (float(snaps[row]), legs.tobytes(), number)
                db.execute("UPDATE points SET snap_metres = ?, legs = ? WHERE number = ?", values)

    def read_lines(self, legs: Sequence[str]) -> dict[str, Any]:
        lines = {}
        with self._tolerant(), self._open() as db:
            for leg in legs:
                for (points,) in db.execute("SELECT points FROM lines WHERE leg = ?", (leg,)):
                    lines[leg] = json.loads(points)
        return lines

    def write_lines(self, lines: dict[str, Any]) -> None:
        with self._tolerant(), self._open() as db:
            db.executemany("REPLACE INTO lines VALUES (?, ?)", [(leg, json.dumps(line)) for leg, line in lines.items()])


def _numbers(db: sqlite3.Connection, positions: Sequence[str]) -> NDArray[np.int64]:
    db.executemany("INSERT OR IGNORE INTO points (position) VALUES (?)", [(position,) for position in positions])
    number_of = dict(db.execute("SELECT position, number FROM points"))
    return np.array([number_of[position] for position in positions])


def _point(db: sqlite3.Connection, number: int, highest: int) -> tuple[float, Table]:
    snap, blob = db.execute("SELECT snap_metres, legs FROM points WHERE number = ?", (number,)).fetchone()
    stored = np.frombuffer(blob or b"", np.float32).reshape(-1, 2)
    legs = np.full((max(len(stored), highest + 1), 2), np.nan, np.float32)
    legs[: len(stored)] = stored
    return np.nan if snap is None else snap, legs
