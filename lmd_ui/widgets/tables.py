"""Rows as a table on the page."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from lmd_core.export.scene import INK


def table(
    rows: Sequence[Mapping[str, object]], colours: Mapping[str, str] | None = None, tallest: int = 560,
    wrapped: str = "", **options: Any,
) -> Any:  # fmt: skip
    """Numbers get thousands marks and one decimal. With `colours`, each row starts with its L-CDP's.

    The `wrapped` column holds sentences, and gets three lines.
    """
    frame = pd.DataFrame(rows)
    config: dict[str, Any] = {  # not by the column's kind, as a blank cell makes floats of whole numbers
        name: st.column_config.NumberColumn(
            format="%,.1f" if any(isinstance(row.get(str(name)), float) for row in rows) else "%,d"
        )
        for name, kind in frame.dtypes.items()
        if kind.kind in "fi"
    }
    mixed = [name for name, kind in frame.dtypes.items() if kind == "object"]  # such as km beside "unreachable"
    frame[mixed] = frame[mixed].fillna("").astype(str)
    shown = frame
    if colours is not None and rows:
        frame.insert(0, " ", "■")
        looks = [f"color: {colours.get(hub, INK)}" for hub in frame["L-CDP"]]
        shown, config[" "] = frame.style.apply(lambda _: looks, subset=[" "]), st.column_config.TextColumn(width=30)
    config |= {wrapped: st.column_config.TextColumn(width=720)} if wrapped else {}
    row_height = 68 if wrapped else 30  # Streamlit wraps text only in rows of over 4 rem
    height = min(row_height * len(rows) + 38, tallest)
    return st.dataframe(
        shown, hide_index=True, column_config=config, row_height=row_height, height=height, placeholder="", **options
    )
