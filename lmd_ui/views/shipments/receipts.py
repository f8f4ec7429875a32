"""Shows how each loaded file was read, with the way to change that."""

import streamlit as st

from lmd_core.errors import counted
from lmd_core.sheets.network.region import describe_region
from lmd_ui.state.data import Data, Reading
from lmd_ui.widgets.tables import table
from lmd_ui.widgets.text import plain


def show(data: Data) -> None:
    own = data.receipts()
    if not own:
        st.caption(plain(describe_region(data.network)))
        return
    with st.container(border=True, gap="xsmall"):
        for reading, lines in own:
            one(data, reading, lines)
            if reading.kind == "sheet":
                totals(data)
        st.markdown(plain(f"{describe_region(data.network)} It has {counted(len(data.network.cdps), 'CDP')}."))


def one(data: Data, reading: Reading, lines: list[str]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        again = ", with the answers given for earlier files" if reading.kind in data.recalled else ""
        st.markdown(f"**Read {plain(reading.file.name)}**{again}", width="stretch")
        about = "Say which column is which, and which rows count." if reading.kind != "matrix" else "Ask afresh."
        st.button("Change", f"change.{reading.kind}", about, data.reopen, (reading,))
    st.caption(plain("\n".join(lines)))


def totals(data: Data) -> None:
    if data.sheet:
        table(data.sheet.totals(), tallest=250)
