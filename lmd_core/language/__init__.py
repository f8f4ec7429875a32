"""Text, numbers and dates in the reader's language, from gettext catalogues. English needs none."""

import datetime as dt
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from gettext import GNUTranslations
from pathlib import Path
from typing import Any

from lmd_core.errors import InputError
from lmd_core.language.sentences import Reteller
from lmd_core.messages import LANGUAGES as LANGUAGES
from lmd_core.messages.catalogue import current_language as _language


@contextmanager
def speaking(language: str) -> Iterator[None]:
    """For this thread alone."""
    if language not in LANGUAGES:
        raise InputError(f"There is no language {language!r}. Choose one of: {', '.join(LANGUAGES)}.")
    token = _language.set(language)
    try:
        yield
    finally:
        _language.reset(token)


@cache
def catalogue(language: str) -> Any:
    from babel.messages.pofile import read_po  # only now, as English needs none of it

    with (Path(__file__).parent / language / "lmd.po").open("rb") as file:
        return read_po(file)


@cache
def _translations(language: str) -> GNUTranslations:
    from babel.messages.mofile import write_mo

    write_mo(compiled := io.BytesIO(), catalogue(language))
    return GNUTranslations(io.BytesIO(compiled.getvalue()))


def _(message: str, **values: object) -> str:
    """The translation, with its {names} filled in."""
    language = _language.get()
    words = message if language == "en" else _translations(language).gettext(message)
    return words.format(**values) if values else words


def figure(value: float, decimals: int = 0) -> str:
    return _marked(f"{value:,.{decimals}f}")


def percent(share: float, decimals: int = 0) -> str:
    return _("{n}%", n=figure(100 * share, decimals))


def _marked(english: str) -> str:
    return english if _language.get() == "en" else english.translate(_marks(_language.get()))


@cache
def _marks(language: str) -> dict[int, str]:
    from babel.numbers import get_decimal_symbol, get_group_symbol

    return {ord(","): get_group_symbol(language), ord("."): get_decimal_symbol(language)}


def _dated(iso: str) -> str:
    from babel.dates import format_date

    try:
        return format_date(dt.date.fromisoformat(iso), "long", _language.get())
    except ValueError:
        return iso


@cache
def _reteller(language: str) -> Reteller:
    told, parts = (
        {entry.id: entry.string for entry in catalogue(language) if entry.context == context}
        for context in ("told", "part")
    )
    return Reteller(told, parts, _marked, _dated)


def retold(english: str) -> str:
    """Text that the core wrote earlier, such as a broken limit, or a note in a plan file."""
    language = _language.get()
    return english if language == "en" or not re.search(r"\w", english) else _reteller(language).text(english)
