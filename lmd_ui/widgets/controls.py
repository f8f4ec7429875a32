"""Widgets whose values live on the workspace, and the pickers that several pages share."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import streamlit as st

from lmd_core.errors import InputError, NoPlanError
from lmd_core.solvers.methods import METHODS, method_label
from lmd_ui.state.workspace import Workspace


def field(
    workspace: Workspace,
    widget: Callable[..., Any],
    name: str,
    label: str,
    *args: Any,
    then: Callable[[], None] | None = None,
    **options: Any,
) -> Any:
    """A widget that shows and sets `workspace.form[name]`, and `then` acts on a change."""
    # The browser knows an option by its label, and would fall back to the first if that changed under the same key.
    labels = tuple(map(options["format_func"], args[0])) if "format_func" in options else ()
    key, value = f"form.{name}.{hash(labels)}", workspace.form[name]
    st.session_state[f"key.{name}"] = key
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value

    def keep() -> None:
        workspace.form[name] = st.session_state[key]
        if then:
            then()

    widget(label, *args, key=key, on_change=keep, **options)
    return value


def own(name: str) -> Any:
    """For a callback: the field's value in this tab. On the workspace, another tab may have changed it."""
    return st.session_state[st.session_state[f"key.{name}"]]


def choice(
    workspace: Workspace, widget: Callable[..., Any], name: str, label: str, among: Iterable[Any], **options: Any
) -> Any:
    """A field whose value falls back to the first of `among` when it is no longer one of them.

    That suits what is only shown. An action must be bound to what was drawn, or use `picked`.
    """
    among = list(among)
    if name not in workspace.form or workspace.form[name] not in among:
        workspace.form[name] = among[0] if among else None
    return field(workspace, widget, name, label, among, **options)


def picked(workspace: Workspace, name: str, label: str, labels: Mapping[Any, str], gone: str, **options: Any) -> Any:
    """A list that starts at its first option, and is left empty, with the words `gone`, when the chosen one goes."""
    workspace.form.setdefault(name, next(iter(labels), None))
    workspace.form[name] = workspace.form[name] if workspace.form[name] in labels else None
    return field(
        workspace,
        st.selectbox,
        name,
        label,
        list(labels),
        format_func=labels.get,
        index=None,
        placeholder=gone,
        **options,
    )


def tabs(workspace: Workspace, name: str, views: Mapping[str, Callable[[], object]]) -> None:
    """Only the open tab is drawn, and it stays the open one."""
    key = f"tabs.{name}"
    st.session_state[key] = workspace.form[name] if workspace.form.get(name) in views else next(iter(views))
    shown = st.tabs(list(views), key=key, on_change=lambda: workspace.form.update({name: st.session_state[key]}))
    for tab, draw in zip(shown, views.values(), strict=True):
        if tab.open:
            with tab:
                draw()


def folded(label: str, draw: Callable[[], object], expanded: bool = False) -> None:
    """An expander that is drawn only while it is open: the browser works on every element at every click."""
    if (expander := st.expander(label, expanded, key=f"folded.{label}.{expanded}", on_change="rerun")).open:
        with expander:
            draw()


def guarded(workspace: Workspace, action: Callable[..., object], *args: Any) -> Callable[[], None]:
    """A callback in which bad input becomes a message."""

    def call() -> None:
        try:
            action(*args)
        except (InputError, NoPlanError) as error:
            workspace.say("error", str(error))

    return call


def shipment_picker(workspace: Workspace, then: Callable[[], None] | None = None) -> str | None:
    names = workspace.data.sheet.shipments if workspace.data.sheet else ()
    return choice(
        workspace,
        st.selectbox,
        "shipment",
        "Shipment",
        names,
        width=200,
        then=then,
        help="A day or a column of the sheet.",
    )


def method_picker(workspace: Workspace) -> None:
    about = "\n\n".join(f"**{method.label}.** {method.summary}" for method in METHODS.values())
    choice(
        workspace,
        st.segmented_control,
        "method",
        "Method",
        METHODS,
        format_func=method_label,
        required=True,
        help=about,
    )
    if workspace.form["method"] == "hierarchical":
        cluster_count(workspace)


def cluster_count(workspace: Workspace) -> None:
    about = "The number of clusters, and so of L-CDPs. Leave it empty to let the elbow and the silhouette choose."
    field(
        workspace,
        st.number_input,
        "k",
        "Clusters (k)",
        1,
        5000,
        value=None,
        placeholder="automatic",
        width=190,
        help=about,
    )
