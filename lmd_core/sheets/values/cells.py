"""The text in a cell, and when two texts mean the same."""

import datetime as dt
import re
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache

_INVISIBLE = re.compile("[\u200b-\u200f\u202a-\u202e\u2060\ufeff\x00-\x08\x0e-\x1b\x7f]")
_TEXT_GUARD = re.compile(
    r'="(.*)"|\'([=+\-@].*)'
)  # how Excel users, and our own exports, keep text from being a formula
_DOTTED = str.maketrans("İIı", "iii")
LONGEST_HEADER = 200
# Stands for an error value, and for a formula that was never calculated.
ERROR_CELL = "#ERROR (a formula with no value)"
DEPOT_WORDS = ("depot", "depo", "main depot", "ana depo")
NO_BOXES = ("", "-", "–", "—")


def cell_text(value: object) -> str:
    """A cell as Excel would show it, without needless decimals or spaces."""
    if isinstance(value, str):
        if value.isascii() and value.isalnum():
            return value
        text = " ".join(_INVISIBLE.sub("", unicodedata.normalize("NFC", value)).split())
        guarded = _TEXT_GUARD.fullmatch(text)
        return text if guarded is None else guarded[1] or guarded[2] or ""
    if isinstance(value, float):
        if value.is_integer():
            return str(int(value))
        text = repr(value)
        return text + "0" if text[-4:-3] == "." else text  # a number cell's 1.234 is never a thousand
    if isinstance(value, dt.datetime):
        return value.date().isoformat() if value.time() == dt.time() else value.isoformat(" ", "minutes")
    return str(value)


@lru_cache(4096)
def id_key(text: str) -> str:
    """Equal for ids that differ only in case or spacing. I, İ, ı and i are one letter, as keyboards differ."""
    return "".join(text.translate(_DOTTED).casefold().replace("\u0307", "").split())


def words(text: str) -> str:
    """Lower-case words without accents or punctuation, for comparing headers."""
    plain = unicodedata.normalize("NFKD", text.translate(_DOTTED).casefold())
    return " ".join(re.findall(r"[^\W_]+", "".join(letter for letter in plain if not unicodedata.combining(letter))))


@cache
def any_of(pattern: str) -> re.Pattern[str]:
    """Finds any of these words in `header_words`."""
    return re.compile(rf"\b({pattern})\b")


def most(verdicts: Iterable[object]) -> bool:
    """Whether over half are true. A few bad cells do not change what a column is."""
    flags = list(map(bool, verdicts))
    return 2 * sum(flags) > len(flags)


def header_words(text: str) -> str:
    """As `words`, with BoxCount and demand2 cut into theirs."""
    parted = re.sub(r"(?<=[a-zçğıöşü])(?=[A-ZÇĞİÖŞÜ][a-zçğıöşüD])", " ", text[:LONGEST_HEADER])
    return re.sub(r"(?<=[^\W\d])(?=\d)", " ", words(parted))
