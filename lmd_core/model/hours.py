"""Opening hours and times of day, as people type them. Times are minutes after midnight."""

import datetime as dt
import math
import re
import unicodedata
from functools import lru_cache

from lmd_core.errors import InputError
from lmd_core.model.days import Day

Windows = tuple[tuple[float, float], ...]

ALWAYS: Windows = ((0.0, math.inf),)
ALL_DAY, CLOSED = "00:00-24:00", "closed"
LONGEST_HOURS = 300
# A week with no holiday, for a shipment of which only the weekday is known.
PLAIN_MONDAY = dt.date(2026, 2, 2)
FORMS = "Give hours such as 09:00-18:00, or 09:00-12:30, 13:30-18:00, or Mo-Fr 09:00-18:00; Sa 09:00-13:00."

_TIME = r"(\d{1,2})(?:[:.h]?(\d\d)(?::\d\d)?|h)?\s*(?:([ap])\.?m?\b\.?)?"
_RANGE = re.compile(rf"(?<![\d:.]){_TIME}\s*(?:-|to|ile|~)\s*{_TIME}(?![\d:])")
_ALL_DAY = re.compile(
    r"(open )?24 ?(saat|hours?|hrs?|h)( (acik|open))?|24 ?[/x] ?7|7 ?[/x] ?24( acik)?|always( open)?|all day|tum gun|"
    r"surekli|non ?stop"
)
_CLOSED = re.compile(r"closed|kapali(dir)?|off|tatil")
_DAYS = {
    "Mo-Fr": "hafta ?ici|weekdays", "Sa-Su": "hafta ?sonu|weekends?", "Mo-Su": "her ?gun|daily|every ?day",
    "Mo": "monday|mon|mo|pazartesi|pzt", "Tu": "tuesday|tues?|tu|sali|sal", "We": "wednesday|wed|we|carsamba|car|crs",
    "Th": "thursday|thu(rs?)?|th|persembe|per|prs", "Fr": "friday|fri|fr|cuma|cum",
    "Sa": "saturday|sat|sa|cumartesi|cmt|cts", "Su": "sunday|sun|su|pazar|paz", "PH": "ph", "SH": "sh",
}  # fmt: skip


def time_text(minutes: float) -> str:
    """As 09:30, 24:00 or, on the next day, 01:00 +1d."""
    days = 0 if minutes == math.inf else max(0, round(minutes) - 1) // 1440
    return _clock(minutes) + (f" +{days}d" if days else "")


def windows_text(windows: Windows) -> str:
    """As 07:00-01:00. A window that opens on the next day is followed by +1d."""
    spans = (
        f"{_clock(opens % 1440)}-{_clock(closes)}" + (f" +{opens // 1440:.0f}d" if opens >= 1440 else "")
        for opens, closes in windows
    )
    return ", ".join(spans) or CLOSED


def _clock(minutes: float) -> str:
    minute = 1440 if minutes == math.inf else round(minutes)
    return "{:02}:{:02}".format(*divmod(minute and (minute % 1440 or 1440), 60))


def read_time(text: str) -> int | None:
    """From 9, 9.30, 0930, 09:30:00 or 9:30 pm; None for anything else."""
    match = re.fullmatch(_TIME, _plain(text))
    return match and _minutes(*match.groups())


def _plain(text: str) -> str:
    folded = unicodedata.normalize("NFKD", text.translate(str.maketrans("İIı–—−", "iii---")).casefold())
    return " ".join("".join(letter for letter in folded if not unicodedata.combining(letter)).split())


def _minutes(hour: str, minute: str | None, half: str | None) -> int | None:
    hours, minutes = int(hour), int(minute or 0)
    if minutes > 59 or 60 * hours + minutes > 1440 or (half and not 1 <= hours <= 12):
        return None
    return 60 * (hours % 12 + 12 * (half == "p") if half else hours) + minutes


def _range(match: re.Match[str]) -> tuple[int, int]:
    opens, closes = _minutes(*match.groups()[:3]), _minutes(*match.groups()[3:])
    if opens is None or closes is None:
        raise InputError(f"{match[0].strip()} is no time of day. {FORMS}")
    if match[6] == "p" and not match[3] and opens + 720 < closes and opens < 360:
        opens += 720  # 1-5pm
    return opens, closes or 1440


@lru_cache(4096)
def tidy_hours(text: str) -> str:
    """The same hours in one spelling. The error gives the cause and a remedy, and the caller the place."""
    plain = _plain(text[: LONGEST_HOURS + 1])
    if _ALL_DAY.fullmatch(plain):
        return ALL_DAY
    if _CLOSED.fullmatch(plain):
        return CLOSED
    if len(text) > LONGEST_HOURS or not plain:
        raise InputError(f"They cannot be read. {FORMS}")
    if re.fullmatch(r"([\s,;/&+|]|\b(and|ve|arasi|saat)\b)*", _RANGE.sub(" ", plain)) and _RANGE.search(plain):
        return windows_text(_joined([_range(match) for match in _RANGE.finditer(plain)]))
    return _weekly(text, plain)


def _joined(ranges: list[tuple[int, int]]) -> Windows:
    windows: list[tuple[float, float]] = []
    for opens, closes in sorted(ranges):
        if closes < opens:
            raise InputError(
                f"They end at {time_text(closes)}, before they begin at {time_text(opens)}. Use the 24-hour clock, "
                "and end a shop's day by 24:00."
            )
        if windows and opens <= windows[-1][1]:
            windows[-1] = windows[-1][0], max(closes, windows[-1][1])
        else:
            windows.append((opens, closes))
    return tuple(windows)


def _weekly(text: str, plain: str) -> str:
    """OpenStreetMap's syntax, or what becomes it once days and times are spelt its way."""
    from opening_hours import validate

    if re.search(r"\d:\d\d", text) and re.match(r"\s*[A-Z][a-z]|PH|24/7", text) and validate(text.strip()):
        return text.strip()
    spelt = _RANGE.sub(lambda match: f" {windows_text(_joined([_range(match)]))} ", plain)
    spelt = _CLOSED.sub(" off ", _ALL_DAY.sub(f" {ALL_DAY} ", spelt))
    for short, names in _DAYS.items():
        spelt = re.sub(rf"\b({names})\b\.?:?", short, spelt)
    spelt = re.sub(r"\s*([-,])\s*", r"\1", re.sub(r"(\d|off)[\s,;/|]+(?=[A-Z])", r"\1; ", spelt))
    spelt = " ".join(spelt.split()).strip(" ;,").replace(" ;", ";")
    if not (re.search(r"\d:\d\d|off", spelt) and re.match("[A-Z]", spelt) and validate(spelt)):
        raise InputError(f"They cannot be read. {FORMS}")
    return spelt


@lru_cache(4096)
def windows_on(
    hours: str, day: Day | None, position: tuple[float, float] | None = None, days: int = 1
) -> Windows | None:
    """When tidy hours are open, in minutes after the day's midnight, over so many days. `position` is (lat, lon).

    ALWAYS if they never close in that time. None where they differ by weekday, and there is no day.
    """
    if hours == CLOSED:
        return ()
    if not re.search("[A-Za-z/]", hours):
        spans = [_range(match) for match in _RANGE.finditer(hours)]
        windows = _joined([(opens + 1440 * n, closes + 1440 * n) for opens, closes in spans for n in range(days)])
    elif day is None:
        week = {windows_on(hours, Day(weekday), position, days) for weekday in range(7)}
        return week.pop() if len(week) == 1 else None
    else:
        windows = _open_on(hours, day.date or PLAIN_MONDAY + dt.timedelta(day.weekday), days)
    return ALWAYS if windows == ((0, 1440 * days),) else windows


def _open_on(hours: str, date: dt.date, days: int) -> Windows:
    from opening_hours import OpeningHours, State

    midnight = dt.datetime.combine(date, dt.time())
    spans = OpeningHours(hours).intervals(midnight, midnight + dt.timedelta(days))

    def minutes(moment: dt.datetime | None) -> int:
        return 1440 * days if moment is None else round((moment.replace(tzinfo=None) - midnight).total_seconds() / 60)

    return _joined([(minutes(start), minutes(end)) for start, end, state, _ in spans if state != State.CLOSED])
