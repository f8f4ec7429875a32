"""When a place is open on a shipment's day."""

import datetime as dt
from collections import Counter
from functools import lru_cache, reduce

from lmd_core.geography.countries import public_holidays
from lmd_core.model.days import Day
from lmd_core.model.hours import osm
from lmd_core.model.hours.tidy import PLAIN_MONDAY, parts_of, readings
from lmd_core.model.hours.windows import ALWAYS, DAY, Windows, merged, overlap

WEEKS = 52
# Hours with exceptions on more of a year's Mondays than this have no usual Monday.
MOST_EXCEPTIONS = 3


def windows_on(hours: str, day: Day | None, position: osm.Position | None = None, days: int = 1) -> Windows | None:
    """When tidy hours are open, in minutes after the day's midnight, over so many days. `position` is (lat, lon).

    ALWAYS if they never close in that time. None where they differ by weekday, and there is no day. Hours that are not
    settled are taken by their first reading, so that every saved plan opens.
    """
    return _windows_on(hours, day, position if day and day.date and _is_local(hours) else None, days)


def is_definite(hours: str) -> bool:
    """Whether tidy hours have one meaning on every day."""
    return all(len(_definite(part)) == 1 for part in parts_of(hours))


def distinct_readings(
    hours: str, day: Day | None, position: osm.Position | None = None, days: int = 1
) -> dict[str, Windows | None]:
    """The definite hours that tidy ones may stand for, one for each result on that day; "" is for no hours."""
    if len(texts := _definite(hours)) == 1:
        return {texts[0]: None}
    found: dict[object, str] = {}
    for text in texts:
        week = [day] if day else map(Day, range(7))
        found.setdefault(tuple(windows_on(text, each, position, days) for each in week), text)
    return {text: windows_on(text, day, position, days) for text in found.values()}


@lru_cache(16384)
def depends_on_date(hours: str, day: Day | None) -> bool:
    """Whether a weekday is too little to know them by, as with hours for the summer or until sunset."""
    if day and day.date:
        return False
    if not osm.DATED.search(text := " ".join(_first_readings(hours))) or osm.SUN.search(text):
        return bool(osm.SUN.search(text))
    dates = (PLAIN_MONDAY + dt.timedelta(7 * week + (day.weekday if day else 0)) for week in range(WEEKS))
    found = Counter(_open(hours, date, None, 1) for date in dates)
    return max(found.values()) < WEEKS - MOST_EXCEPTIONS


def _is_local(hours: str) -> bool:
    """If not, all shops with these hours share one result."""
    return any("PH" in text or osm.SUN.search(text) for text in _first_readings(hours))


@lru_cache(16384)
def _definite(hours: str) -> tuple[str, ...]:
    texts = (text for reading in readings(hours) for text in osm.settled(reading))
    return tuple(dict.fromkeys(text and readings(text)[0] for text in texts))


@lru_cache(16384)
def _first_readings(hours: str) -> tuple[str, ...]:
    return tuple(filter(None, (_definite(part)[0] for part in parts_of(hours) if part)))


@lru_cache(16384)
def _windows_on(hours: str, day: Day | None, position: osm.Position | None, days: int) -> Windows | None:
    if day is None:
        week = {_windows_on(hours, Day(weekday), position, days) for weekday in range(7)}
        return week.pop() if len(week) == 1 else None
    windows = _open(hours, day.date or PLAIN_MONDAY + dt.timedelta(day.weekday), position, days)
    return ALWAYS if windows == ((0, DAY * days),) else windows


def _open(hours: str, first: dt.date, position: osm.Position | None, days: int) -> Windows:
    def over_days(text: str) -> Windows:
        holidays = public_holidays(*position) if position and "PH" in text else {}
        return merged(
            (opens + DAY * later, closes + DAY * later)
            for later in range(days)
            for opens, closes in osm.windows_of_date(text, first + dt.timedelta(later), holidays, position)
        )

    return reduce(overlap, map(over_days, _first_readings(hours)), ((0, DAY * days),))
