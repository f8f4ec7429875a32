"""Opens the store's SQLite file: checks it, upgrades it, and says what is wrong with it."""

import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from lmd_core.errors import InputError
from lmd_core.folders import data_folder
from lmd_core.messages import _
from lmd_core.store.migrations import MIGRATIONS

FILE = "plans.sqlite"
UNUSABLE = _(
    "The saved plans in {path} cannot be used: {error}. "
    "Check the disk and the folder's permissions, or set LMD_DATA_DIR to another folder."
)
TOO_NEW = _(
    "The saved plans in {path} are from a newer release (version {version}; this one knows {known}) and were left "
    "untouched. Upgrade, or set LMD_DATA_DIR to another folder."
)
DAMAGED = _(
    "{path} is damaged or is not a store of plans, and was left untouched. "
    "Restore it from a backup, or move it away to begin an empty store."
)


class StoreError(InputError):
    """The store cannot be used. It is left as it is."""


class StoreTooNew(StoreError):
    """A later release has upgraded it."""


class Database:
    """Each call is one transaction on its own connection, so threads and processes can share a store.

    `person` is named as the one who saves, dispatches or deletes.
    """

    def __init__(self, folder: Path | None = None, person: str = "") -> None:
        self.path, self.person = (folder or data_folder()) / FILE, person

    def _change(self, statement: str, *values: object) -> int:
        with self._open(write=True) as db:
            return db.execute(statement, values).rowcount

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
            raise StoreError(UNUSABLE.format(path=self.path, error=error)) from error
        except (sqlite3.DatabaseError, zlib.error, ValueError, KeyError, TypeError) as error:
            raise StoreError(DAMAGED.format(path=self.path)) from error

    def _version(self, db: sqlite3.Connection) -> int:
        version = int(db.execute("PRAGMA user_version").fetchone()[0])
        if version > len(MIGRATIONS):
            raise StoreTooNew(TOO_NEW.format(path=self.path, version=version, known=len(MIGRATIONS)))
        return version

    def _prepare(self, db: sqlite3.Connection) -> None:
        """Before any write: make sure that the file is ours and sound, and bring it up to date."""
        version = self._version(db)
        foreign = version <= 0 and self.path.stat().st_size > 0
        if foreign or db.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
            raise StoreError(DAMAGED.format(path=self.path))
        for number, statements in enumerate(MIGRATIONS[version:], version + 1):
            for statement in (*statements, f"PRAGMA user_version = {number}"):
                statement(db) if callable(statement) else db.execute(statement)
