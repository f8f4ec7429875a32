"""Finds the columns that tell one shipment's rows from another's."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from lmd_core.sheets.columns.headers import ranked_columns
from lmd_core.sheets.formats.grid import Row
from lmd_core.sheets.values.cells import header_words
from lmd_core.sheets.values.dates import read_day

_DATED = re.compile(r"\b(date|day|tarihi?|gunu?|datum|termin)\b")
_RECORDS = re.compile(
    r"\b(updat\w*|modif\w*|guncel\w*|birth\w*|dogum|dob|open\w*|acilis|since|regist\w*|join\w*|sign ?up|uyelik|last|"
    r"son|expir\w*|founded|kurulus|contract|sozlesme|cancel\w*|iptal|print\w*|export\w*|report|rapor)\b"
)
_WEEK = re.compile(r"(week|hafta|wk)( (no|number|numarasi))?")


class DayColumns(NamedTuple):
    """`sure` are named for the day of delivery; more than one may disagree. `doubtful` hold other days."""

    sure: list[int]
    doubtful: list[int]
    week: int | None


def find_day_columns(titles: list[str], body: Sequence[Row]) -> DayColumns:
    """`titles` is blank for the columns that have another role."""

    def days(column: int) -> tuple[bool, bool]:
        """Whether it holds days, and whether dates."""
        named = bool(_DATED.search(header_words(titles[column])))
        cells = [row.at(column) for row in body if row.at(column)]
        # Without a name to say so, 12.05 is a price and not a day.
        spelt = [read_day(cell, named) for cell in cells if named or not re.fullmatch(r"\d+[.,/-]\d+", cell)]
        found = [day for day in spelt if day]
        return 2 * len(found) > len(cells), any(day.dates for day in found)

    holding = {column: dated for column, title in enumerate(titles) if title for has, dated in [days(column)] if has}
    named = ranked_columns(titles, "date")
    groups = [[column for column in group if column in holding] for group in named]
    sure = next(filter(None, groups), [])
    sure = [column for column in sure if holding[column]] or sure
    # "Day" may hold 1, 2 and 3.
    sure = sure or [column for group in named[-1:] for column in group if any(row.at(column) for row in body)][:1]
    doubtful = [] if sure else [column for column in holding if not _RECORDS.search(header_words(titles[column]))]
    week = next((column for column, title in enumerate(titles) if _WEEK.fullmatch(header_words(title))), None)
    return DayColumns(sure, doubtful, None if any(holding.get(column) for column in sure) else week)
