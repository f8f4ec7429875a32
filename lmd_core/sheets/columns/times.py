"""Times that only their column can explain: with a date, as 1730, or as minutes after midnight."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from lmd_core.sheets.values.cells import most
from lmd_core.sheets.values.dates import Spelt, read_day
from lmd_core.sheets.values.numbers import number

DAY = 1440
MINUTES_PER_UNIT = {"minutes": 1, "seconds": 1 / 60}
CLOCK = "clock"
_TIME = r"(\d\d?)(?:[:h](\d\d)(?::(\d\d)(?:\.\d+)?)?|(?= ?(?:[ap]\.?m|uhr)|h))h? ?(?:([ap])\.?m\.?|uhr)?"
ZONE = r" ?(z|utc|gmt|[+-]\d\d:?\d\d)"
_DATED_SPAN = re.compile(r".*\d{4}.*?[ T](\d\d?:\d\d ?[-–] ?\d\d?:\d\d)")


class Moment(NamedTuple):
    """`day` is None for a time alone. It `is_plain` if it could be nothing but a time: 11:00, and not 11.00."""

    minutes: float
    day: Spelt | None = None
    is_plain: bool = True


@lru_cache(4096)
def moment(text: str) -> Moment | None:
    """A time of day, with or without a date, as typed or as Excel keeps it."""
    if clock := re.fullmatch(rf"(?:(.*\d.*?)[ t]+)??{_TIME}(?:{ZONE})?", text.lower()):
        date, hour, minute, second, half = clock.groups()[:5]
        hours = int(hour) % 12 + 12 * (half == "p") if half else int(hour)
        minutes, day = 60 * hours + int(minute or 0) + int(second or 0) / 60, date and read_day(date)
        is_alone = not date or date.startswith(("1899", "1900"))
        return Moment(minutes, day or None) if minutes <= DAY and (is_alone or (day and day.dates)) else None
    if dotted := re.fullmatch(r"([1-9]|[01]\d|2[0-4])[.,](00?|30?|15|45)", text):
        return Moment(60 * int(dotted[1]) + int(dotted[2].ljust(2, "0")), is_plain=False)
    if serial := re.fullmatch(r"(0|[45]\d{4})([.,]\d+)", text):
        minutes = DAY * float(serial[2].replace(",", "."))
        if abs(minutes - 5 * round(minutes / 5)) < 0.1:
            return Moment(round(minutes), read_day(text, bare_numbers=True) if serial[1] != "0" else None, False)
    return None


def days_after(day: Spelt | None, delivery: Spelt | None) -> int:
    gaps = [(one - other).days for one in day.dates for other in delivery.dates] if day and delivery else []
    return min(gaps, key=abs, default=0)


def clock_units(cells: Sequence[str]) -> list[str]:
    """What the plain numbers in a window's columns could be, the likeliest first: 900 is 09:00, or 15:00 in minutes."""
    values = [value for cell in cells if not moment(cell) and (value := number(cell)) is not None]
    could_be_clock = all(value % 100 < 60 and value <= 2400 for value in values)
    if (
        not any(values)
        or most(value <= 24 for value in values if value)
        or (could_be_clock and any(re.fullmatch(r"0\d{3}", cell) for cell in cells))
    ):
        return [CLOCK]
    if could_be_clock and max(values) > DAY and min(values) >= 100:
        return [CLOCK]
    units = ["seconds", "minutes"] if sorted(values)[len(values) // 2] > 2 * DAY else ["minutes"]
    return units + [CLOCK] * could_be_clock


@lru_cache(4096)
def clock_cells(opens: str, closes: str, unit: str, delivery: str = "") -> tuple[str, str]:
    """A window's cells as times of the delivery day. An end that lies beyond that day is blank."""
    ends = [_end(text, unit, is_closing) for is_closing, text in enumerate((opens, closes))]
    day = read_day(delivery, bare_numbers=True) if any(end and end.day for end in ends) else None
    day = day or next((end.day for end in ends if end and end.day), None)
    start, stop = (end and end.minutes + DAY * days_after(end.day, day) for end in ends)
    if (start or 0) >= DAY or (stop or 0) < 0:
        return opens, closes  # on another day, which the reader of hours reports
    if start == stop == 0:
        return "", ""
    is_endless = stop is not None and stop > DAY and (start is None or start <= 0 or stop - start >= DAY)
    return (
        opens if start is None else "" if start < 0 else clock_text(start),
        closes if stop is None else "" if is_endless else clock_text(stop),
    )


def _end(text: str, unit: str, is_closing: int) -> Moment | None:
    """None for what the reader of hours takes as it is."""
    found, value = moment(text), number(text, ".,")
    if found and (found.day or re.search("(?i)[zh+]|1899|1900", text)):
        return found
    if value is not None and unit != CLOCK:
        return Moment(value * MINUTES_PER_UNIT[unit])
    if re.fullmatch(r"\d{3,4}", text) and int(text) % 100 < 60:
        return Moment(60 * int(text[:-2]) + int(text[-2:]))
    day = read_day(text) if len(text) >= 8 else None
    return Moment(DAY * is_closing, day) if day and day.dates else None


def clock_text(minutes: float) -> str:
    return "{:02}:{:02}".format(*divmod(round(minutes if minutes <= DAY else minutes % DAY), 60))


def plain_span(hours: str) -> str:
    """Without a date, and with a dash for "bis" or "à"."""
    span = re.sub(r"(?i)^(de|von) (?=\d)", "", _without_date(hours).removesuffix(" Uhr"))
    return re.sub(r"(?<=[\dh]) (bis|à|a) (?=\d)", "-", span)


def _without_date(hours: str) -> str:
    """The span in "02.03.2026 11:00-14:00"."""
    dated = _DATED_SPAN.fullmatch(hours)
    day = read_day(hours) if dated else None
    return dated[1] if dated and day and day.dates else hours


def holds_dates(cells: Sequence[str]) -> bool:
    return most([((found := moment(cell)) and found.day) or _without_date(cell) != cell for cell in cells])
