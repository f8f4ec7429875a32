"""The languages: their gettext catalogues, numbers and dates. Babel is imported late, as English needs none of it."""

import datetime as dt
import io
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from gettext import GNUTranslations
from pathlib import Path
from typing import Any

LANGUAGES = {"en": "English", "tr": "Türkçe"}

current_language = ContextVar("language", default="en")


@contextmanager
def speaking(language: str) -> Iterator[None]:
    """Sets the language of `translate`, for this thread alone. It must be one of LANGUAGES."""
    token = current_language.set(language)
    try:
        yield
    finally:
        current_language.reset(token)


@cache
def catalogue(language: str) -> Any:
    from babel.messages.pofile import read_po

    with (Path(__file__).parent / language / "lmd.po").open("rb") as file:
        return read_po(file)


@cache
def translations(language: str) -> GNUTranslations:
    from babel.messages.mofile import write_mo

    write_mo(compiled := io.BytesIO(), catalogue(language))
    return GNUTranslations(io.BytesIO(compiled.getvalue()))


def local_number(value: float, spec: str, language: str) -> str:
    """Python's format, with the language's marks, and its percent sign on the language's side."""
    marks, percent_first = _number_style(language)
    text = format(value, spec).translate(marks).replace("inf", "∞")
    return f"%{text[:-1]}" if percent_first and text.endswith("%") else text


@cache
def _number_style(language: str) -> tuple[dict[int, str], bool]:
    from babel.numbers import format_percent, get_decimal_symbol, get_group_symbol

    marks = {ord(","): get_group_symbol(language), ord("."): get_decimal_symbol(language)}
    return marks, format_percent(1, locale=language).startswith("%")


def local_date(date: dt.date, language: str) -> str:
    from babel.dates import format_date

    return format_date(date, "long", language)
