"""A desk on disk, and the board's events, without a browser."""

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
from lmd_ui.state import actions, board, keeping
from lmd_ui.state.desk import ESTIMATE, MATRIX, ROADS
from lmd_ui.state.edits import Editor, Tab
from lmd_ui.state.shelf import KEEP_DAYS, clear_old_shelves
from tests.helpers import ROOT, upload, wait_until


def restarted(desk):
    desk.keep()
    return keeping.opened("browser")


@pytest.fixture
def desk(planned):
    desk = keeping.opened("browser")
    desk.take(planned, desk.snapshot())
    return desk


def move(result):
    return move_stop(result, result.plan.van_routes[0].cdps[0], result.plan.van_routes[-1])


def finish(action, desk):
    action(desk)
    wait_until(lambda: desk.run.ended)
    assert not desk.run.error


def test_edits_locks_and_their_history_come_back(desk, planned):
    desk.take(planned.with_bound(Bound(2000.0, (), 1.0)), desk.snapshot())
    editor = Editor(desk, Tab())
    editor.lock(planned.plan.van_routes[3:4])
    editor.change(move)
    editor.change(move)
    editor.undo()
    desk.form["van_capacity"] = 99
    back = restarted(desk)
    assert (back.locked, back.unsaved, back.messages) == (desk.locked, True, [])
    assert render([back.plan.value], ".json") == render([desk.plan.value], ".json") and back.plan.value.bound
    assert back.plan.inputs.changes(back.snapshot()) == ["the settings (Van capacity)"]
    Editor(back, Tab()).redo()
    assert back.plan.value.plan == move(move(planned)).plan
    for _ in range(3):
        Editor(back, Tab()).undo()
    assert (back.plan.value.plan, back.locked, back.history) == (planned.plan, (), [])


def test_files_come_back_with_their_answers_and_a_question_still_waits():
    desk, inputs = keeping.opened("browser"), ROOT / "tests/fixtures/inputs"
    desk.data.upload("network", upload((inputs / "network.csv").read_text(encoding="utf-8"), "n.csv"))
    desk.data.upload("sheet", upload("cdp,Mon\nS1,4\nS2,5\n"))
    desk.data.set_depot(40.9, 29.2)
    desk.data.upload("matrix", upload((inputs / "matrix-in-metres.csv").read_text(encoding="utf-8"), "m.csv"))
    desk = restarted(desk)
    reading, question = desk.data.pending
    metres = next(answer for answer in question.answers if answer.text.startswith("Metres"))
    desk.data.load(reading._replace(options=replace(reading.options, **metres.options)))
    desk.form["source"] = MATRIX
    back = restarted(desk)
    assert (back.data.pending, back.data.network.depot.lat, back.data.receipts()) == (None, 40.9, desk.data.receipts())
    before, after = (each.inputs().problems()[0] for each in (desk, back))
    assert (after.boxes, after.distances.km.tolist()) == (before.boxes, before.distances.km.tolist())


def test_a_fleet_a_week_and_a_comparison_come_back():
    desk = keeping.opened("browser")
    actions.try_example(desk, EXAMPLES["fleet"])
    assert restarted(desk).inputs().problems()[0].settings == desk.settings()
    assert restarted(desk).data.network == desk.data.network
    actions.use_sample(desk)
    desk.data.upload("sheet", upload("cdp,Mon,Tue\nCDP1,4,9\nCDP2,5,0\nCDP3,1,1\n"))
    desk.form |= {"method": "aco", "methods": ["aco"], "iterations": 1, "seeds": 2}
    finish(actions.week, desk)
    finish(actions.compare, desk)
    back = keeping.opened("browser")  # a run keeps its result without any page
    assert back.week.value.table() == desk.week.value.table() != []
    assert [each.result.plan for each in back.compared.value] == [each.result.plan for each in desk.compared.value]
    assert sorted(Store().runs().values()) == ["Methods, Mon", "Week", "Week with one set of L-CDPs"]


def test_a_plan_that_was_out_of_date_stays_so(desk):
    desk.data.upload("sheet", upload("cdp,Shipment 1\nCDP1,4\n"))
    back = restarted(restarted(desk))
    assert back.plan.inputs.changes(back.snapshot()) == ["the boxes"]


def test_a_desk_follows_the_roads_that_the_server_has(desk, monkeypatch):
    desk.keep()
    monkeypatch.setenv("LMD_OSRM_URL", "http://127.0.0.1:9")
    monkeypatch.setenv("LMD_OSRM_MAP", "one")
    desk = keeping.opened("browser")
    assert desk.form["source"] == ROADS and desk.plan.inputs.changes(desk.snapshot()) == ["the distances"]
    desk.take(desk.plan.value, desk.snapshot())
    assert not desk.inputs().distances.ferries
    desk.form["ferries"] = True
    assert desk.inputs().distances.ferries and desk.plan.inputs.changes(desk.snapshot()) == ["the distances"]
    desk.form["ferries"] = False
    desk.keep()
    for name, value, changes in (("URL", "http://127.0.0.1:19", []), ("MAP", "two", ["the distances"])):
        monkeypatch.setenv(f"LMD_OSRM_{name}", value)
        back = keeping.opened("browser")
        assert back.plan.inputs.changes(back.snapshot()) == changes
    monkeypatch.delenv("LMD_OSRM_URL")
    assert keeping.opened("browser").form["source"] == ESTIMATE


def test_a_desk_that_cannot_be_read_is_set_aside_and_an_old_one_cleared(desk, data_dir):
    desk.keep()
    folder = data_dir / "desks/browser"
    parts = sorted(path.name for path in folder.iterdir())
    (folder / "desk.json").write_text("{")
    fresh = keeping.opened("browser")
    fresh.keep()
    (aside,) = folder.parent.glob("*.unread-*")
    assert fresh.plan is None and str(aside) in fresh.messages[0][1]
    assert sorted(path.name for path in aside.iterdir()) == parts
    os.utime(aside / "desk.json", (0, time.time() - (KEEP_DAYS + 1) * 86400))
    clear_old_shelves(time.time())
    assert list(folder.parent.iterdir()) == [folder]


def test_a_disk_that_cannot_be_written_is_reported_once(desk, data_dir):
    (data_dir / "desks").write_text("a file where the folder should be")
    desk.keep()
    desk.keep()
    assert ["not being kept" in text for _, text in desk.messages] == [True]


def test_an_event_sent_again_is_not_acted_on_again_even_after_a_restart(desk, planned):
    cdp, van = planned.plan.van_routes[0].cdps[0], planned.plan.van_routes[-1]
    moving = {"kind": "move", "cdps": [cdp, van.hub], "to": {"hub": van.hub, "stops": van.cdps}}
    events = [{"number": 1} | moving, {"number": 2, "kind": "hub", "new": van.cdps[0]}, {"number": 3, "kind": "undo"}]
    for sent in (events[:1], events, events[2:], events[2:]):
        board.receive(Editor(desk, Tab()), {"board": "a", "events": sent})
        assert (desk.plan.value.plan, len(desk.history)) == (move(planned).plan, 1)
        desk = restarted(desk)
    assert van.cdps[0] in desk.future[0].plan.value.plan.hubs


def test_a_stale_tab_changes_nothing_and_a_new_plan_saves_the_edits(desk, planned):
    stale = Editor(desk, Tab(desk.step))
    Editor(desk, Tab(desk.step)).change(move)
    for act in (lambda: stale.change(move), stale.undo, lambda: stale.lock([])):
        with pytest.raises(InputError, match="Another tab"):
            act()
    desk.take(planned, desk.snapshot())
    assert [Store().open(entry.id).plan for entry in Store().entries()] == [move(planned).plan]
