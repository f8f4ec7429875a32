import shutil
import sqlite3
import subprocess
import sys
import zlib
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, datetime, timedelta
from functools import partial

import pytest

from lmd_core import InputError, Result, Settings, sample_sheet
from lmd_core.export import render
from lmd_core.model.bound import Bound
from lmd_core.plan_file.read import read_plans
from lmd_core.sheets import Upload
from lmd_core.store import MIGRATIONS, Store, StoreError, database
from tests.helpers import ROOT, on_line
from tests.test_evaluate import PLAN, four


@pytest.fixture
def version_1(data_dir):
    data_dir.mkdir()
    shutil.copy(ROOT / "tests/fixtures/store_version_1.sqlite", data_dir / "plans.sqlite")
    return Store()


def test_a_plan_reopens_identically(planned, data_dir):
    plan_id = Store().save(planned)
    assert render([Store().open(plan_id)], ".json") == render([planned], ".json")
    assert (data_dir / "plans.sqlite").exists()
    assert Store().entries()[0].km_source == planned.problem.distances.source


def test_rename_dispatch_and_delete(planned):
    store, name = Store(), "x'); DROP TABLE plans; -- Iğdır"
    first, second = store.save(planned), store.save(planned)
    store.rename(first, name)
    store.mark_dispatched(first, True)
    store.delete(second)
    assert [(entry.id, entry.name, entry.dispatched) for entry in store.entries()] == [(first, name, True)]
    assert store.save(planned) > second
    with pytest.raises(InputError, match="deleted"):
        store.open(second)


def test_the_network_and_the_settings_are_kept_and_forgotten():
    assert (Store().kept_network(), Store().kept_settings()) == (None, None)
    Store().keep_network(sample_sheet().network)
    Store().keep_settings(Settings(max_hubs=None, van_cost=2.5), 1.4)
    assert (Store().kept_network(), Store().kept_settings()) == (
        sample_sheet().network,
        (Settings(max_hubs=None, van_cost=2.5), 1.4),
    )
    Store().keep_network(None)
    assert Store().kept_network() is None


@pytest.mark.parametrize("later", [[], [("ALTER TABLE plans ADD COLUMN driver TEXT",)]])
def test_a_version_1_store_opens_whole_also_through_a_migration(version_1, monkeypatch, later):
    monkeypatch.setattr(database, "MIGRATIONS", MIGRATIONS + later)
    (entry,) = version_1.entries()
    assert (entry.name, entry.dispatched, version_1.open(entry.id).evaluation.cost) == ("Pazartesi ğ", True, 190)
    assert version_1.kept_settings()[0].van_capacity == 50 and list(version_1.kept_network().by_id) == list("ABCD")
    with closing(sqlite3.connect(version_1.path)) as db:
        assert db.execute("PRAGMA user_version").fetchone() == (len(MIGRATIONS + later),)


def test_a_migration_that_fails_changes_nothing(version_1, monkeypatch):
    before = version_1.path.read_bytes()
    monkeypatch.setattr(database, "MIGRATIONS", [*MIGRATIONS, ("DELETE FROM plans", "NOT SQL")])
    with pytest.raises(StoreError):
        version_1.entries()
    assert version_1.path.read_bytes() == before


@pytest.mark.parametrize(
    ("harm", "words"),
    [
        (lambda data: data[:60] + (99).to_bytes(4, "big") + data[64:], "newer release"),
        (lambda data: data[:60] + bytes(4) + data[64:], "not a store"),
        (lambda data: b"junk" * 500, "damaged"),
        (lambda data: data[:4096] + b"\xff" * (len(data) - 4096), "damaged"),
        (lambda data: data[:5000], "damaged"),
    ],
)
def test_a_newer_or_damaged_store_is_named_and_never_overwritten(version_1, planned, harm, words):
    harmed = harm(version_1.path.read_bytes())
    version_1.path.write_bytes(harmed)
    for use in (version_1.entries, lambda: version_1.save(planned)):
        with pytest.raises(StoreError, match=words):
            use()
    assert version_1.path.read_bytes() == harmed


def test_a_process_killed_in_the_middle_of_a_save_loses_no_earlier_plan(version_1):
    # With so small a cache, half of the change is already in the file when the process is killed.
    script = (
        "from lmd_core.store import Store\n"
        "with Store()._open(write=True) as db:\n"
        "    db.execute('PRAGMA cache_size = 1')\n"
        "    db.execute('UPDATE plans SET plan_file = randomblob(3000000)')\n"
        "    print('writing', flush=True); input()"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script], cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as saver:
        assert saver.stdout.readline().strip() == b"writing" and version_1.path.stat().st_size > 1_000_000
        saver.kill()
    assert [version_1.open(entry.id).evaluation.cost for entry in version_1.entries()] == [190]


def test_many_savers_can_begin_one_store_at_once(planned):
    with ThreadPoolExecutor(5) as pool:
        ids = list(pool.map(lambda n: Store().save(planned, f"Plan {n}"), range(10)))
    assert {entry.id: entry.name for entry in Store().entries()} == {
        plan_id: f"Plan {n}" for n, plan_id in enumerate(ids)
    }


def test_names_of_any_allowed_length_and_answers_are_kept(planned):
    store = Store()
    plan_id = store.save(planned)
    for name in ("x", "y" * 200):
        store.rename(plan_id, name)
        assert store.entries()[0].name == name
    with pytest.raises(InputError, match="blank or too long"):
        store.rename(plan_id, " ")
    store.keep_answers("sheet 1", {"count_rows": True})
    assert (store.kept_answers("sheet 1"), store.kept_answers("sheet 2")) == ({"count_rows": True}, {})


def test_reading_does_not_wait_for_a_writer_and_a_write_checks_the_file_first(planned):
    store = Store()
    plan_id = store.save(planned)
    with closing(sqlite3.connect(store.path, isolation_level=None)) as db:
        db.execute("BEGIN IMMEDIATE")
        assert len(store.entries()) == 1
        db.execute("ROLLBACK")
        db.executescript("PRAGMA writable_schema = ON; DELETE FROM sqlite_master WHERE name = 'kept'")
    for write in (lambda: store.save(planned), lambda: store.delete(plan_id)):
        with pytest.raises(InputError, match="damaged"):
            write()


def rows(table):
    with closing(sqlite3.connect(Store().path)) as db:
        return db.execute(f"SELECT count(*) FROM {table}").fetchone()[0]


def test_a_matrix_is_stored_once_and_goes_with_its_last_plan():
    result, twin = (Result(four(), PLAN, "aco").with_bound(Bound(100.0, (), 1.0)) for _ in range(2))
    other = Result(on_line([1, 2, 3, 4], [10, 20, 30, 40]), PLAN, "aco")
    store = Store()
    run = store.save_run([(result, "a"), (twin, "b")], "Seeds")
    alone, last = store.save(result), store.save_run([(other, "c")], "One plan is no group")[0]
    assert (rows("matrices"), [entry.run for entry in store.entries()]) == (2, [None, None, 1, 1])
    assert store.runs() == {1: "Seeds"} and store.open(last).evaluation.van_km == 4
    store.mark_dispatched(alone, True)
    assert store.clear([*run, alone, last, 99]) == 3
    purge_after(store, 31)
    assert (rows("matrices"), rows("runs")) == (1, 0)
    assert render([store.open(alone)], ".json") == render([result], ".json") and store.open(alone).bound
    store.delete(alone)
    purge_after(store, 31)
    assert rows("matrices") == rows("dispatches") == 0


def age(store, days):
    with closing(sqlite3.connect(store.path)) as db, db:
        then = (datetime.now(UTC) - timedelta(days)).isoformat()
        db.execute("UPDATE plans SET deleted_at = ? WHERE deleted_at NOT NULL", (then,))


def purge_after(store, days):
    age(store, days)
    store.purge()


def test_a_deleted_plan_counts_nowhere_and_comes_back_whole_for_30_days():
    result, store = Result(four(), PLAN, "aco"), Store(person="a@example.com")
    run = store.save_run([(result, "a"), (result, "b")], "Seeds")
    Store(person="b@example.com").mark_dispatched(run[0], True)
    store.answer_for(run[0], settled=True)
    before = store.entries(), store.runs(), store.dispatches().plans
    assert [(each.saved_by, each.dispatched_by) for each in before[0]] == [
        ("a@example.com", ""),
        ("a@example.com", "b@example.com"),
    ]
    for number in run:
        Store(person="c@example.com").delete(number)
    assert (store.entries(), store.runs(), store.dispatches().plans, store.clear(run)) == ([], {}, [], 0)
    for act in (store.open, partial(store.rename, name="x"), partial(store.mark_dispatched, dispatched=False)):
        with pytest.raises(InputError, match="deleted"):
            act(run[0])
    purge_after(store, 29.99)
    assert [(each.id, each.deleted_by) for each in store.deleted()] == [(2, "c@example.com"), (1, "c@example.com")]
    assert store.restore(run) == 2 and (store.entries(), store.runs(), store.dispatches().plans) == before
    assert render([store.open(run[0])], ".json") == render([result], ".json")
    store.delete(run[0])
    age(store, 30.01)
    assert (store.deleted(), store.restore(run), len(store.entries())) == ([], 0, 1)


def test_a_store_of_version_3_keeps_its_history_and_names_nobody(data_dir):
    data_dir.mkdir()
    shutil.copy(ROOT / "tests/fixtures/store_version_3.sqlite", data_dir / "plans.sqlite")
    listed = [(each.name, each.dispatched, each.saved_by, each.dispatched_by) for each in Store().entries()]
    assert listed == [("Draft", False, "", ""), ("Sent", True, "", "")] and Store().runs() == {1: "Seeds"}
    (sent,) = Store().dispatches().plans
    assert (sent.id, sent.settled, sent.boxes, Store().open(2).plan) == (1, True, 130, Store().open(1).plan)


def test_the_migration_keeps_every_plan_as_it_was_and_one_copy_of_their_matrix(version_1):
    columns = "name, saved_at, shipment, method, van_km, truck_km, cost, hubs, valid, dispatched, km_source"
    with closing(sqlite3.connect(version_1.path)) as db, db:
        for blob in ("plan_file", "x'00'"):  # a copy, and one that is damaged
            db.execute(f"INSERT INTO plans ({columns}, plan_file) SELECT {columns}, {blob} FROM plans LIMIT 1")
        before = db.execute(f"SELECT id, {columns} FROM plans").fetchall()
        (old,) = read_plans(Upload("old", zlib.decompress(db.execute("SELECT plan_file FROM plans").fetchone()[0])))
    for plan_id, *_ in before[:2]:
        assert render([version_1.open(plan_id)], ".json") == render([old], ".json")
    with closing(sqlite3.connect(version_1.path)) as db:
        assert db.execute(f"SELECT id, {columns} FROM plans").fetchall() == before
    assert rows("matrices") == 1
