"""Saved plans, and which of them were dispatched."""

import json
import zlib
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

from lmd_core.errors import InputError
from lmd_core.messages import _, from_json, to_json
from lmd_core.model.dispatches import Dispatches
from lmd_core.plan_file.read import read_plans
from lmd_core.plan_file.summary import answers_part, count_changes, mark_of, summarise, to_dispatches
from lmd_core.plan_file.write import distances_part, input_part, problem_mark, to_bytes, to_document
from lmd_core.result import Result
from lmd_core.sheets import Upload
from lmd_core.store.database import Database
from lmd_core.store.migrations import keep_matrix

RESTORE_DAYS = 30
LIVE = "deleted_at IS NULL"
DISPATCHED = f"""SELECT id, name, saved_at, summary, answers FROM dispatches JOIN plans ON id = plan
    WHERE dispatched AND {LIVE} ORDER BY turn"""
LONGEST_NAME = 200
DELETED = _("Saved plan {number} has been deleted. Choose another.")


class Entry(NamedTuple):
    """`run` is the number of the run that made it along with others. Without sign-in, nobody is named."""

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
    run: int | None = None
    saved_by: str = ""
    dispatched_by: str = ""
    deleted_by: str = ""
    deleted_at: datetime | None = None


class SavedPlans(Database):
    def check(self) -> None:
        """Raise unless the store is sound, and bring it up to date."""
        with self._open(write=True) as db:
            db.execute(f"SELECT {', '.join(Entry._fields)} FROM plans LIMIT 1")

    def save(self, result: Result, name: str | None = None) -> int:
        return self.save_run([(result, name or f"{result.problem.shipment}, {result.label}")])[0]

    def save_run(self, plans: Sequence[tuple[Result, str]], run: str = "") -> list[int]:
        """All of the named plans, or none. Several are grouped under the name of their `run`."""
        tables = dict.fromkeys(result.problem.distances for result, _name in plans)
        matrices = {table: to_bytes(distances_part(table)) for table in tables if table.detour is None}
        rows = [_row(result, name) for result, name in plans]
        with self._open(write=True) as db:
            keys = {table: keep_matrix(db, data) for table, data in matrices.items()}
            is_group = run and len(rows) > 1
            number = (
                db.execute("INSERT INTO runs (name) VALUES (?)", (run[:LONGEST_NAME],)).lastrowid if is_group else None
            )
            ids = []
            for row, (result, _name) in zip(rows, plans, strict=True):
                row |= {"run": number, "matrix": keys.get(result.problem.distances), "saved_by": self.person}
                ids.append(
                    db.execute(f"INSERT INTO plans ({', '.join(row)}) VALUES (:{', :'.join(row)})", row).lastrowid or 0
                )
            return ids

    def runs(self) -> dict[int, str]:
        with self._open() as db:
            query = f"SELECT id, name FROM runs WHERE id IN (SELECT run FROM plans WHERE {LIVE}) ORDER BY id DESC"
            return dict(db.execute(query))

    def entries(self) -> list[Entry]:
        """The newest first."""
        return self._entries(f"{LIVE} ORDER BY id DESC")

    def deleted(self) -> list[Entry]:
        """Those that can still be restored, the last deleted first."""
        return self._entries("deleted_at >= ? ORDER BY deleted_at DESC, id DESC", _oldest_restorable())

    def _entries(self, where: str, *values: object) -> list[Entry]:
        with self._open() as db:
            rows = db.execute(f"SELECT km_message, {', '.join(Entry._fields)} FROM plans WHERE {where}", values)
            return [
                entry._replace(
                    saved_at=datetime.fromisoformat(str(entry.saved_at)),
                    deleted_at=entry.deleted_at and datetime.fromisoformat(str(entry.deleted_at)),
                    valid=bool(entry.valid),
                    dispatched=bool(entry.dispatched),
                    km_source=from_json(json.loads(message or "null"), entry.km_source),
                )
                for message, entry in ((row[0], Entry._make(row[1:])) for row in rows)
            ]

    def open(self, plan_id: int) -> Result:
        with self._open() as db:
            query = "SELECT name, plan_file, matrix, distances FROM plans LEFT JOIN matrices ON key = matrix"
            row = db.execute(f"{query} WHERE id = ? AND {LIVE}", (plan_id,)).fetchone()
            data = row and zlib.decompress(row[1])
            if row and row[2]:
                document = json.loads(data)
                document["input"]["distances"] = json.loads(row[3])
                if bound := document.get("bound"):  # it was marked without the matrix
                    bound["problem"] = problem_mark(document)
                data = to_bytes(document)
        if not row:
            raise InputError(DELETED.format(number=plan_id))
        return read_plans(Upload(_("the saved plan {name}", name=row[0]), data))[0]

    def rename(self, plan_id: int, name: str) -> None:
        if not 0 < len(name.strip()) <= LONGEST_NAME:
            raise InputError(_("The name is blank or too long. Give one of 1 to {most} characters.", most=LONGEST_NAME))
        self._update(f"UPDATE plans SET name = ? WHERE id = ? AND {LIVE}", name.strip(), plan_id)

    def mark_dispatched(self, plan_id: int, dispatched: bool) -> None:
        with self._open(write=True) as db:
            statement = f"UPDATE plans SET dispatched = ?, dispatched_by = ? WHERE id = ? AND {LIVE}"
            if db.execute(statement, (dispatched, self.person if dispatched else "", plan_id)).rowcount:
                db.execute("INSERT OR IGNORE INTO dispatches (plan, turn) VALUES (?, 0)", (plan_id,))
                db.execute(
                    "UPDATE dispatches SET turn = (SELECT max(turn) + 1 FROM dispatches) WHERE plan = ?", (plan_id,)
                )
                return
        raise InputError(DELETED.format(number=plan_id))

    def dispatch(self, results: Sequence[Result]) -> None:
        """Mark the newest saved copy of each, and first save one that has none."""
        entries = self.entries()
        for result in results:
            figures = result.problem.shipment, result.evaluation.cost
            alike = (each.id for each in entries if (each.shipment, each.cost) == figures)
            saved = next((plan_id for plan_id in alike if mark_of(self.open(plan_id)) == mark_of(result)), None)
            self.mark_dispatched(saved or self.save(result), True)

    def dispatches(self) -> Dispatches:
        """Each plan is opened once in its life, to be summed up."""
        with self._open() as db:
            found = to_dispatches(tuple(db.execute(DISPATCHED)))
        summaries = []
        for plan_id in found.unread:
            with suppress(InputError):  # a damaged plan stays unread
                summaries.append((*summarise(self.open(plan_id)), plan_id))
        if not summaries:
            return found
        with self._open(write=True) as db:
            db.executemany("UPDATE dispatches SET summary = ?, routes = ? WHERE plan = ?", summaries)
            return to_dispatches(tuple(db.execute(DISPATCHED)))

    def shops_changed(self, pairs: Mapping[int, int]) -> dict[int, int]:
        """For each of these dispatched plans, against the earlier one that it is paired with."""
        with self._open() as db:
            kept = dict(db.execute("SELECT plan, routes FROM dispatches WHERE routes NOT NULL"))
            return {new: count_changes(kept[old], kept[new]) for new, old in pairs.items() if {old, new} <= kept.keys()}

    def answer_for(self, plan_id: int, **answers: Any) -> None:
        """Set a dispatched plan's `passed_to`, `settled` or `corrected`."""
        statement = f"""UPDATE dispatches SET answers = json_patch(answers, ?)
            WHERE plan = (SELECT id FROM plans WHERE id = ? AND {LIVE})"""
        self._update(statement, json.dumps(answers_part(answers)), plan_id)

    def delete(self, plan_id: int) -> None:
        """It can be restored for RESTORE_DAYS, and counts nowhere until then."""
        self._delete(LIVE, [plan_id])

    def clear(self, plan_ids: Iterable[int]) -> int:
        """Delete those that are not dispatched, and say how many those were."""
        return self._delete(f"{LIVE} AND NOT dispatched", plan_ids)

    def _delete(self, where: str, plan_ids: Iterable[int]) -> int:
        now = datetime.now(UTC).isoformat()
        with self._open(write=True) as db:
            statement = f"UPDATE plans SET deleted_at = ?, deleted_by = ? WHERE id = ? AND {where}"
            return db.executemany(statement, [(now, self.person, plan_id) for plan_id in plan_ids]).rowcount

    def restore(self, plan_ids: Iterable[int]) -> int:
        """Bring deleted plans back as they were, and say how many still could be."""
        with self._open(write=True) as db:
            statement = "UPDATE plans SET deleted_at = NULL, deleted_by = '' WHERE id = ? AND deleted_at >= ?"
            return db.executemany(statement, [(plan_id, _oldest_restorable()) for plan_id in plan_ids]).rowcount

    def purge(self) -> None:
        """Remove for good the plans that were deleted too long ago, and what only they used."""
        if not self.path.exists() or not self._entries("deleted_at < ?", _oldest_restorable()):
            return
        with self._open(write=True) as db:
            db.execute("DELETE FROM plans WHERE deleted_at < ?", (_oldest_restorable(),))
            db.execute("DELETE FROM matrices WHERE key NOT IN (SELECT matrix FROM plans WHERE matrix NOT NULL)")
            db.execute("DELETE FROM dispatches WHERE plan NOT IN (SELECT id FROM plans)")
            db.execute("DELETE FROM runs WHERE id NOT IN (SELECT run FROM plans WHERE run NOT NULL)")

    def _update(self, statement: str, value: object, plan_id: int) -> None:
        if not self._change(statement, value, plan_id):
            raise InputError(DELETED.format(number=plan_id))


def _row(result: Result, name: str) -> dict[str, object]:
    problem, figures = result.problem, result.evaluation
    given = input_part(problem, distances_part(problem.distances) if problem.distances.detour else {})
    return {
        "name": name[:LONGEST_NAME],
        "saved_at": datetime.now(UTC).isoformat(),
        "shipment": problem.shipment,
        "method": result.label + (", shops left out" if result.plan.left_out else ""),
        "van_km": figures.van_km,
        "truck_km": figures.truck_km,
        "cost": figures.cost,
        "hubs": len(result.plan.hubs),
        "valid": figures.valid,
        "km_source": problem.distances.source,
        "km_message": json.dumps(to_json(problem.distances.source)),
        "plan_file": zlib.compress(to_bytes(to_document(result, given)), 1),
    }


def _oldest_restorable() -> str:
    return (datetime.now(UTC) - timedelta(RESTORE_DAYS)).isoformat()
