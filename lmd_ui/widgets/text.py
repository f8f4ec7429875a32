"""Keeps users' text literal in Markdown and in charts."""

import html
import re

from lmd_core.rules.schedule import Vehicle

# Streamlit turns these into links, emoji and arrows after escapes are resolved. A word joiner breaks them up unseen.
_REWRITTEN = re.compile(r":(?=//|[\w+/-]+:)|www(?=\.)|@|[-<>~](?=[->=])")


def plain(text: str) -> str:
    """Markdown that shows `text` as it is, line by line."""
    escaped = re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", _REWRITTEN.sub("\\g<0>\u2060", text))
    return "  \n".join(line.replace("  ", "\u2003") for line in escaped.splitlines())


def with_driver(name: str, vehicle: Vehicle | None) -> str:
    """`name` is that of the vehicle, or of one of its trips."""
    return f"{name} · {vehicle.driver}" if vehicle and vehicle.driver else name


def chart_text(text: str) -> str:
    """Plotly reads a few HTML tags, and these three entities."""
    return html.escape(text, quote=False)
