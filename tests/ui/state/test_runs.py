"""The dashboard's background runs, without a browser."""

import gc
import importlib
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

from lmd_core import ReadOptions
from lmd_core.store import Store
from lmd_ui.state import actions
from lmd_ui.state.data import Data, Reading
from lmd_ui.state.registry import ABANDON_SECONDS, FORGET_SECONDS, Registry
from lmd_ui.state.runs import QUEUE, STOPPED, Run, RunQueue
from lmd_ui.state.workspace import Workspace
from tests.helpers import METHODS, upload, wait_until


def reading(kind, text):
    return Reading(kind, upload(text), ReadOptions())


def test_runs_take_turns_and_a_waiting_one_can_be_stopped():
    queue, gate, order = RunQueue(1), threading.Event(), []
    runs = [Run("Plan", lambda _run, n=n: (gate.wait(), order.append(n), 1 / n)) for n in range(4)]
    for run in runs:
        queue.add(run)
    wait_until(lambda: runs[0].started)
    assert [run.started for run in runs[1:]] == [None] * 3 and queue.ahead_of(runs[3]) == 2
    queue.stop(runs[2])
    gate.set()
    wait_until(lambda: runs[3].ended)
    assert order == [0, 1, 3] and "ZeroDivisionError" in runs[0].error and "before its turn" in runs[2].error


def test_stop_does_not_wait_for_work_that_cannot_be_interrupted(monkeypatch):
    solving, began, gate = importlib.import_module("lmd_core.solve"), threading.Event(), threading.Event()
    load, workspace = solving.load_method, Workspace()
    monkeypatch.setattr(solving, "load_method", lambda *arguments: (began.set(), gate.wait(), load(*arguments))[-1])
    actions.plan(workspace)
    wait_until(began.is_set)
    QUEUE.stop(workspace.run)
    wait_until(lambda: workspace.run.ended)
    gate.set()
    wait_until(lambda: all(thread.name != "job" for thread in threading.enumerate()))
    assert (workspace.run.error, workspace.run.curves, workspace.plan, Store().entries()) == (STOPPED, {}, None, [])


def test_five_planners_at_once_each_get_their_own_result():
    def plan(number):
        workspace = Workspace()
        workspace.data.load(
            reading("sheet", f"cdp,Day {number}\n" + "".join(f"CDP{n},{number}\n" for n in range(1, 21)))
        )
        workspace.form |= {"method": METHODS[number % 3], "seconds": 0.1, "iterations": 5}
        actions.plan(workspace)
        wait_until(lambda: workspace.run.ended)
        return workspace.plan.value

    with ThreadPoolExecutor(5) as pool:
        results = list(pool.map(plan, range(1, 6)))
    for number, result in enumerate(results, 1):
        assert (result.problem.shipment, result.method) == (f"Day {number}", METHODS[number % 3])
        assert result.evaluation.valid and sum(truck.boxes for truck in result.plan.truck_routes) == 20 * number
    assert sorted(entry.shipment for entry in Store().entries()) == [f"Day {n}" for n in range(1, 6)]


def test_an_abandoned_run_ends_and_its_workspace_is_freed():
    registry = Registry()
    workspace = registry.workspace("gone")
    workspace.form["seconds"] = 3600
    actions.plan(workspace)
    wait_until(lambda: any(workspace.run.curves.values()))
    registry.clean_up(workspace.seen + ABANDON_SECONDS - 1)
    assert not workspace.run.cancel.is_set()
    registry.clean_up(workspace.seen + ABANDON_SECONDS + 1)
    wait_until(lambda: workspace.run.ended)
    assert workspace.plan is None and Store().entries() == [] and "closed" in workspace.run.error
    registry.clean_up(workspace.seen + FORGET_SECONDS + 1)
    held, workspace = weakref.ref(workspace), None
    wait_until(lambda: gc.collect() >= 0 and held() is None)


def test_a_plan_outlives_a_store_that_cannot_be_written(data_dir):
    workspace = Workspace()
    data_dir.write_text("a file where the folder should be")
    workspace.form |= {"method": "aco", "iterations": 1}
    actions.plan(workspace)
    wait_until(lambda: workspace.run.ended)
    assert workspace.plan.value.evaluation.valid and "not saved" in workspace.messages[0][1]


def test_what_makes_a_result_out_of_date():
    workspace = Workspace()
    before = workspace.snapshot()
    workspace.form |= {"seed": 4, "method": "aco"}
    assert before.changes(workspace.snapshot()) == []
    workspace.form |= {"van_capacity": 100, "detour": 1.5}
    workspace.data.load(reading("sheet", "cdp,Shipment 1\nCDP1,4\n"))
    assert before.changes(workspace.snapshot()) == ["the settings (Van capacity)", "the distances", "the boxes"]


def test_a_sheet_may_arrive_before_its_network():
    data = Data.sample()
    assert not data.load(reading("sheet", "cdp,boxes\nA,4\n")) and len(data.sheet.cdps) == 81
    assert data.load(reading("network", "cdp,lat,lon\nA,40,29\n"))
    assert (data.sheet.boxes(), data.pending, data.network.depot, data.network.caveat) == ({"A": 4}, None, None, "")
