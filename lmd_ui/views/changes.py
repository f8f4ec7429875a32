"""What differs from the earlier plan, and the button that prints only those sheets."""

from collections import Counter
from functools import partial

import streamlit as st

from lmd_core.earlier import Earlier
from lmd_core.export import FORMATS, render
from lmd_core.export.phone import file_stem
from lmd_core.export.reprint import CHANGED, reprint_marks
from lmd_core.messages import _, counted, ngettext, shipment_label, speaking
from lmd_core.model.like import shop_changes
from lmd_core.result import Result
from lmd_core.what_changed import differing_sheets, sheet_changes, summary
from lmd_ui.state.workspace import Workspace
from lmd_ui.widgets.controls import choice, folded
from lmd_ui.widgets.downloads import download_button
from lmd_ui.widgets.fragments import fragment
from lmd_ui.widgets.text import plain, t

MOST_SHOWN = 60
EARLIER, UNEDITED = _("The earlier plan"), _("This plan before it was adjusted")


@fragment
def show(workspace: Workspace, result: Result, unedited: Result | None = None) -> None:
    """Nothing unless there is a plan to compare with: the earlier one, or this one before it was adjusted."""
    first = unedited.as_earlier if unedited and unedited.plan is not result.plan else None
    olds = {name: old for name, old in ((EARLIER, result.earlier), (UNEDITED, first)) if old}
    if not olds:
        return
    old = olds.get(workspace.form.get("compared_with", ""), next(iter(olds.values())))
    states = Counter(differing_sheets(old, result.as_earlier).values())
    to_print, withdrawn = states["new"] + states["changed"], states["withdrawn"]
    label = _(
        "What changed: {shops}, {sheets}",
        shops=counted(len(shop_changes(old.plan, result.plan)), "shop"),
        sheets=ngettext("{n:,} sheet to print", "{n:,} sheets to print", to_print),
    )
    if withdrawn:
        label = _("{changes}, {n:,} withdrawn", changes=label, n=withdrawn)

    def draw() -> None:
        if len(olds) > 1 and first is not result.earlier:
            choice(st.radio, "compared_with", _("Compared with"), olds, horizontal=True)
        _account(workspace, old, result)

    folded(label if states else _("What changed: nothing"), draw, name="changes")


def _account(workspace: Workspace, old: Earlier, result: Result) -> None:
    new, compared, language = result.as_earlier, result.noted(earlier=old), workspace.form["language"]
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(plain(summary(old, new)), width="stretch")
        again = reprint_marks(compared, CHANGED)
        with speaking(language):
            stem = file_stem(shipment_label(result.problem.shipment), _("Changed"))
        for label, extension, has_any in (
            (_("Changed sheets"), ".pdf", bool(again)),
            (_("Changed phone pages"), ".zip", any(each.name in again for each in result.evaluation.vehicles)),
        ):
            if has_any:
                make = partial(render, [compared], extension, language, CHANGED)
                download_button(label, make, stem + extension, FORMATS[extension].mime, icon=":material/download:")
    found = sheet_changes(old, new)
    if found:
        with st.container(height=360 if len(found) > 8 else "content", border=False):
            st.markdown(
                "\n".join(f"- **{plain(each.title).strip()}**: {plain(each.text)}" for each in found[:MOST_SHOWN])
            )
    if len(found) > MOST_SHOWN:
        st.caption(t("And {n:,} more.", n=len(found) - MOST_SHOWN))
