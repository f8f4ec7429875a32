"""Dates and weekdays as people and systems write them, in English and Turkish."""

import datetime as dt
import re
from typing import NamedTuple

from lmd_core.model.days import Day
from lmd_core.sheets.values.cells import words

LONGEST_DATE = 80
# Stands in for a year that is not written. It has a 29 February.
NO_YEAR = 4
EXCEL_DAY_ZERO = dt.date(1899, 12, 30)


def _numbered(names: str, first: int) -> dict[str, int]:
    return {name: number for number, group in enumerate(names.split(), first) for name in group.split("|")}


WEEKDAY_NAMES = _numbered(
    "monday|mon|pazartesi|pzt|ptesi|pts tuesday|tue|tues|sali|sal wednesday|wed|carsamba|car|crs|cars "
    "thursday|thu|thur|thurs|persembe|per|prs|pers friday|fri|cuma|cum saturday|sat|cumartesi|cmt|cts|ctesi "
    "sunday|sun|pazar|paz|pzr",
    0,
)
MONTH_NAMES = _numbered(
    "january|jan|ocak|oca february|feb|subat|sub march|mar|mart april|apr|nisan|nis may|mayis june|jun|haziran|haz "
    "july|jul|temmuz|tem august|aug|agustos|agu september|sep|sept|eylul|eyl october|oct|ekim|eki "
    "november|nov|kasim|kas december|dec|aralik|ara",
    1,
)
_FILLERS = {"st", "nd", "rd", "th", "of", "the", "at", "saat", "gunu"}
_CLOCK = r"\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?(?:[ap]\.?m\.?|ö[ös]))?"
_TIME = re.compile(
    rf"(?:(?<=\d)T|(?<![\d:])){_CLOCK}(?: ?[-–] ?{_CLOCK})?(?: ?(?:Z|UTC|GMT|TRT|[A-Z]{{1,2}}[SD]?T)\b)?"
    r"(?: ?[+-]\d\d?(?::?\d\d)?\b(?![./-]))?"
    r"|(?<=\d{4} )\d{1,2}\.\d\d(?:\.\d\d)?$|(?<=\d )\d{1,2} ?[ap]m\b|(?<=\d{8})T\d{4,6}Z?$",
    re.IGNORECASE,
)


class Spelt(NamedTuple):
    """What a cell says of its day.

    `dates` holds the day-first reading, then the month-first one if that is another valid date; it is empty for a
    weekday alone. `hint` is True where the cell shows that the day comes first, and False where the month does.
    """

    text: str
    dates: tuple[dt.date, ...]
    weekday: int | None = None
    hint: bool | None = None
    dotted: bool = False
    other_words: tuple[str, ...] = ()

    def date(self, day_first: bool) -> dt.date | None:
        return self.dates[0 if day_first else -1] if self.dates else None

    def fits(self, day: Day) -> bool:
        return day.date in self.dates[: 1 if self.dotted else 2] if self.dates else day.weekday == self.weekday

    def day(self, day_first: bool) -> Day | None:
        """None for a date with neither a year nor a weekday."""
        date = self.date(day_first)
        if date is not None and date.year != NO_YEAR:
            return Day.on(date)
        return None if self.weekday is None else Day(self.weekday)


def read_day(text: str, bare_numbers: bool = False) -> Spelt | None:
    """The day in a cell that holds nothing else, bar a time. With `bare_numbers`, also 20260302 and Excel's 46083."""
    if bare_numbers and re.fullmatch(r"[3-6]\d{4}([.,]\d+)?", text):
        date = EXCEL_DAY_ZERO + dt.timedelta(int(text[:5]))
        return Spelt(date.isoformat(), (date,))
    spelt = find_day(text)
    return None if spelt is None or spelt.other_words or (text.isdecimal() and not bare_numbers) else spelt


def find_day(text: str) -> Spelt | None:
    """The day in a text that may say more, such as "Koli 02.03.2026"."""
    if len(text) > LONGEST_DATE:
        return None
    bare = " ".join(_TIME.sub(" ", text).split()).strip(" ,-–")
    parts = re.findall(r"\d+|[^\d ]+", words(bare))
    weekdays = {WEEKDAY_NAMES[part] for part in parts if part in WEEKDAY_NAMES}
    months = [MONTH_NAMES[part] for part in parts if part in MONTH_NAMES]
    numbers = [part for part in parts if part.isdecimal()]
    known = WEEKDAY_NAMES.keys() | MONTH_NAMES.keys() | _FILLERS
    others = tuple(part for part in parts if not part.isdecimal() and part not in known)
    if len(weekdays) > 1 or len(months) > 1:
        return None
    weekday = next(iter(weekdays), None)
    if not numbers and not months:
        return None if weekday is None else Spelt(bare, (), weekday, other_words=others)
    readings = _with_month(months[0], numbers) if months else _in_numbers(numbers, bare)
    fitting = [date if date and date.year != NO_YEAR and date.weekday() == weekday else None for date in readings]
    readings = fitting if any(fitting) else readings
    dates = tuple(dict.fromkeys(filter(None, readings)))
    if not dates:
        return None
    hint = readings[0] is not None if len(readings) == 2 and None in readings else None
    return Spelt(bare, dates, weekday, hint, bool(re.search(r"\d\. ?\d", bare)), others)


def _with_month(month: int, numbers: list[str]) -> list[dt.date | None]:
    if not 1 <= len(numbers) <= 2:
        return []
    day, *year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return [_date(year[0] if year else "", str(month), day)]


def _in_numbers(numbers: list[str], bare: str) -> list[dt.date | None]:
    """Two readings, day first and month first, where the year does not lead."""
    if len(numbers) == 1 and len(digits := numbers[0]) == 8:
        return [_date(digits[:4], digits[4:6], digits[6:])]
    if len(numbers) == 3 and len(numbers[0]) == 4:
        return [_date(*numbers)]
    # Two numbers are as often a decimal or a range, unless they look like 02.03 or 2/3.
    if len(numbers) == 3 or (len(numbers) == 2 and re.search(r"\b\d\d[.-]\d\d\b|\d/\d", bare)):
        first, second, year = (*numbers, "")[:3]
        return [_date(year, second, first), _date(year, first, second)]
    return []


def _date(year: str, month: str, day: str) -> dt.date | None:
    if len(year) not in (0, 2, 4) or max(len(month), len(day)) > 2 or (len(year) == 4 and not 1950 < int(year) < 2100):
        return None
    try:
        return dt.date(int(year) + 2000 * (len(year) == 2) if year else NO_YEAR, int(month), int(day))
    except ValueError:
        return None
