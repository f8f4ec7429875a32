"""Rows as a table on the page."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from lmd_core.export.scene import INK


def table(
    rows: Sequence[Mapping[str, object]], colours: Mapping[str, str] | None = None, tallest: int = 560, **options: Any
) -> Any:
    """Numbers get thousands marks and one decimal. With `colours`, each row starts with its L-CDP's."""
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
    height = min(30 * (len(rows) + 1) + 8, tallest)
    return st.dataframe(
        shown, hide_index=True, column_config=config, row_height=30, height=height, placeholder="", **options
    )
