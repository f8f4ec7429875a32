"""The view of what changed, on the Plan and Adjust pages."""

from dataclasses import replace

from lmd_core.planning.edit import swap_vehicles
from lmd_ui.state.edits import Editor, Tab
from tests.ui.test_pages import drawn
from tests.ui.test_vehicles import workspace  # noqa: F401


def label(app):
    return [each.label for each in app.expander if each.label.startswith("What changed")]


def test_the_label_counts_against_the_earlier_plan_or_the_plan_before_its_edits(workspace):  # noqa: F811
    first = workspace.plan.value
    assert label(drawn(workspace, "Plan")) == label(drawn(workspace, "Adjust")) == []
    moved = swap_vehicles(first, "B", "Idle")
    workspace.take(replace(moved, earlier=first.as_earlier), workspace.snapshot())
    assert label(drawn(workspace, "Plan")) == ["What changed: 1 shop, 2 sheets to print, 1 withdrawn"]
    Editor(workspace, Tab()).change(lambda result: swap_vehicles(result, "B", "Idle"))
    assert label(drawn(workspace, "Adjust")) == ["What changed: nothing"]
    workspace.form["compared_with"] = "This plan before it was adjusted"
    assert label(drawn(workspace, "Adjust")) == ["What changed: 1 shop, 2 sheets to print, 1 withdrawn"]
