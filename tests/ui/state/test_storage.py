"""A workspace on disk, and the board's events, without a browser."""

import os
import time
from dataclasses import replace

import pytest

from lmd_core import InputError
from lmd_core.export import render
from lmd_core.model.bound import Bound
from lmd_core.planning.edit import move_stop
from lmd_core.sheets.examples import EXAMPLES
from lmd_core.store import Store
from lmd_ui.state import actions, board, storage
from lmd_ui.state.edits import Editor, Tab
from lmd_ui.state.storage.folder import KEEP_DAYS, delete_old_folders
from lmd_ui.state.workspace import ESTIMATE, MATRIX, ROADS
from tests.helpers import ROOT, upload, wait_until


def restarted(workspace):
    workspace.persist()
    return storage.restore("browser")


@pytest.fixture
def workspace(planned):
    workspace = storage.restore("browser")
    workspace.take(planned, workspace.snapshot())
    return workspace


def move(result):
    return move_stop(result, result.plan.van_routes[0].cdps[0], result.plan.van_routes[-1])


def finish(action, workspace):
    action(workspace)
    wait_until(lambda: workspace.run.ended)
    assert not workspace.run.error


def test_edits_locks_and_their_history_come_back(workspace, planned):
    workspace.take(planned.with_bound(Bound(2000.0, (), 1.0)), workspace.snapshot())
    editor = Editor(workspace, Tab())
    editor.lock(planned.plan.van_routes[3:4])
    editor.change(move)
    editor.change(move)
    editor.undo()
    workspace.form["van_capacity"] = 99
    back = restarted(workspace)
    assert (back.locked, back.unsaved, back.messages) == (workspace.locked, True, [])
    assert render([back.plan.value], ".json") == render([workspace.plan.value], ".json") and back.plan.value.bound
    assert back.plan.inputs.changes(back.snapshot()) == ["the settings (Van capacity)"]
    Editor(back, Tab()).redo()
    assert back.plan.value.plan == move(move(planned)).plan
    for _ in range(3):
        Editor(back, Tab()).undo()
    assert (back.plan.value.plan, back.locked, back.history) == (planned.plan, (), [])


def test_files_come_back_with_their_answers_and_a_question_still_waits():
    workspace, inputs = storage.restore("browser"), ROOT / "tests/fixtures/inputs"
    workspace.data.upload("network", upload((inputs / "network.csv").read_text(encoding="utf-8"), "n.csv"))
    workspace.data.upload("sheet", upload("cdp,Mon\nS1,4\nS2,5\n"))
    workspace.data.set_depot(40.9, 29.2)
    workspace.data.upload("matrix", upload((inputs / "matrix-in-metres.csv").read_text(encoding="utf-8"), "m.csv"))
    workspace = restarted(workspace)
    reading, question = workspace.data.pending
    metres = next(answer for answer in question.answers if answer.text.startswith("Metres"))
    workspace.data.load(reading._replace(options=replace(reading.options, **metres.options)))
    workspace.form["source"] = MATRIX
    back = restarted(workspace)
    assert (back.data.pending, back.data.network.depot.lat, back.data.receipts()) == (
        None,
        40.9,
        workspace.data.receipts(),
    )
    before, after = (each.inputs().problems()[0] for each in (workspace, back))
    assert (after.boxes, after.distances.km.tolist()) == (before.boxes, before.distances.km.tolist())


def test_a_fleet_a_week_and_a_comparison_come_back():
    workspace = storage.restore("browser")
    actions.try_example(workspace, EXAMPLES["fleet"])
    assert restarted(workspace).inputs().problems()[0].settings == workspace.settings()
    assert restarted(workspace).data.network == workspace.data.network
    actions.use_sample(workspace)
    workspace.data.upload("sheet", upload("cdp,Mon,Tue\nCDP1,4,9\nCDP2,5,0\nCDP3,1,1\n"))
    workspace.form |= {"method": "aco", "methods": ["aco"], "iterations": 1, "seeds": 2}
    finish(actions.week, workspace)
    finish(actions.compare, workspace)
    back = storage.restore("browser")  # a run keeps its result without any page
    assert back.week.value.table() == workspace.week.value.table() != []
    assert [each.result.plan for each in back.compared.value] == [each.result.plan for each in workspace.compared.value]
    assert sorted(Store().runs().values()) == ["Methods, Mon", "Week", "Week with one set of L-CDPs"]


def test_a_plan_that_was_out_of_date_stays_so(workspace):
    workspace.data.upload("sheet", upload("cdp,Shipment 1\nCDP1,4\n"))
    back = restarted(restarted(workspace))
    assert back.plan.inputs.changes(back.snapshot()) == ["the boxes"]


def test_a_workspace_follows_the_roads_that_the_server_has(workspace, monkeypatch):
    workspace.persist()
    monkeypatch.setenv("LMD_OSRM_URL", "http://127.0.0.1:9")
    monkeypatch.setenv("LMD_OSRM_MAP", "one")
    workspace = storage.restore("browser")
    assert workspace.form["source"] == ROADS and workspace.plan.inputs.changes(workspace.snapshot()) == [
        "the distances"
    ]
    workspace.take(workspace.plan.value, workspace.snapshot())
    assert not workspace.inputs().distances.ferries
    workspace.form["ferries"] = True
    assert workspace.inputs().distances.ferries and workspace.plan.inputs.changes(workspace.snapshot()) == [
        "the distances"
    ]
    workspace.form["ferries"] = False
    workspace.persist()
    for name, value, changes in (("URL", "http://127.0.0.1:19", []), ("MAP", "two", ["the distances"])):
        monkeypatch.setenv(f"LMD_OSRM_{name}", value)
        back = storage.restore("browser")
        assert back.plan.inputs.changes(back.snapshot()) == changes
    monkeypatch.delenv("LMD_OSRM_URL")
    assert storage.restore("browser").form["source"] == ESTIMATE


def test_a_workspace_that_cannot_be_read_is_set_aside_and_an_old_one_cleared(workspace, data_dir):
    workspace.persist()
    folder = data_dir / "desks/browser"
    parts = sorted(path.name for path in folder.iterdir())
    (folder / "desk.json").write_text("{")
    fresh = storage.restore("browser")
    fresh.persist()
    (aside,) = folder.parent.glob("*.unread-*")
    assert fresh.plan is None and str(aside) in fresh.messages[0][1]
    assert sorted(path.name for path in aside.iterdir()) == parts
    os.utime(aside / "desk.json", (0, time.time() - (KEEP_DAYS + 1) * 86400))
    delete_old_folders(time.time())
    assert list(folder.parent.iterdir()) == [folder]


def test_a_disk_that_cannot_be_written_is_reported_once(workspace, data_dir):
    (data_dir / "desks").write_text("a file where the folder should be")
    workspace.persist()
    workspace.persist()
    assert ["not being kept" in text for _, text in workspace.messages] == [True]


def test_an_event_sent_again_is_not_acted_on_again_even_after_a_restart(workspace, planned):
    cdp, van = planned.plan.van_routes[0].cdps[0], planned.plan.van_routes[-1]
    moving = {"kind": "move", "cdps": [cdp, van.hub], "to": {"hub": van.hub, "stops": van.cdps}}
    events = [{"number": 1} | moving, {"number": 2, "kind": "hub", "new": van.cdps[0]}, {"number": 3, "kind": "undo"}]
    for sent in (events[:1], events, events[2:], events[2:]):
        board.receive(Editor(workspace, Tab()), {"board": "a", "events": sent})
        assert (workspace.plan.value.plan, len(workspace.history)) == (move(planned).plan, 1)
        workspace = restarted(workspace)
    assert van.cdps[0] in workspace.future[0].plan.value.plan.hubs


def test_a_stale_tab_changes_nothing_and_a_new_plan_saves_the_edits(workspace, planned):
    stale = Editor(workspace, Tab(workspace.step))
    Editor(workspace, Tab(workspace.step)).change(move)
    for act in (lambda: stale.change(move), stale.undo, lambda: stale.lock([])):
        with pytest.raises(InputError, match="Another tab"):
            act()
    workspace.take(planned, workspace.snapshot())
    assert [Store().open(entry.id).plan for entry in Store().entries()] == [move(planned).plan]
