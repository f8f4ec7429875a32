"""The controls that answer a question about a file."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st

from lmd_core.sheets import Question
from lmd_core.sheets.questions.findings import Answer, MeaningsQuestion
from lmd_core.sheets.questions.selection import Tally, ValuesQuestion
from lmd_ui.widgets.text import plain

MOST_TICK_BOXES = 12


def ask(question: Question, key: str, take: Callable[[Mapping[str, Any]], None]) -> None:
    """Nothing is chosen at first, bar the values that seem to ship."""
    answer = None
    if isinstance(question, ValuesQuestion):
        picked = pick_values(question.tallies, key)
        answer = question.answer(picked) if picked else None
        verb = "are in use" if question.tallies[0].boxes is None else "ship"
        st.caption(plain(f"These {verb}. {answer.text}" if answer else f"Tick the values that {verb}."))
    elif question.answers:
        answer = st.radio(
            "Answer", question.answers, None, lambda each: plain(each.text), key, label_visibility="collapsed"
        )
    if isinstance(question, MeaningsQuestion) and (meant := _meanings(question, key)):
        shared = answer.options.get(question.option, {}) if answer else {}
        answer = Answer("", {question.option: {**shared, **meant}})
    if st.button("Use this answer", type="primary", disabled=answer is None) and answer:
        take(answer.options)


def _meanings(question: MeaningsQuestion, key: str) -> dict[str, str]:
    """Those that are left blank are asked about again."""
    meant = {}
    with st.container(horizontal=True):
        for place, text in enumerate(question.texts[:MOST_TICK_BOXES]):
            label, name = plain(text), f"{key}.meaning.{place}"
            if question.meanings:
                meant[text] = st.selectbox(label, question.meanings, None, key=name, width=185) or ""
            else:
                meant[text] = st.text_input(label, key=name, placeholder=f"as in {question.example}", width=185)
    return {text: meaning.strip() for text, meaning in meant.items() if meaning.strip()}


def pick_values(tallies: Sequence[Tally], key: str) -> list[str]:
    if len(tallies) > MOST_TICK_BOXES:
        shipping = [tally for tally in tallies if tally.ships]
        return [tally.value for tally in st.multiselect("Values that ship", tallies, shipping, str, key)]
    with st.container(gap=None):
        ticks = [st.checkbox(plain(str(tally)), tally.ships, f"{key}.{place}") for place, tally in enumerate(tallies)]
    return [tally.value for tally, tick in zip(tallies, ticks, strict=True) if tick]
