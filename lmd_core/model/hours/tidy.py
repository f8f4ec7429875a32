"""From hours as they were written to their readings in OpenStreetMap's syntax."""

import datetime as dt
import re
from contextlib import suppress
from functools import lru_cache, reduce

from lmd_core.errors import InputError
from lmd_core.messages import _, sentences
from lmd_core.model.hours import osm
from lmd_core.model.hours.spans import spans_text
from lmd_core.model.hours.windows import ALL_DAY, CLOSED, DAY, Windows, overlap
from lmd_core.model.hours.words import read_words, respelt

LONGEST_HOURS = 1000
# Joins hours that must all hold, such as an order's window and its shop's hours.
WITHIN = " within "
# A week with no holiday, for a shipment of which only the weekday is known.
PLAIN_MONDAY = dt.date(2026, 2, 2)
FORMS = _("Give hours such as 09:00-18:00, or 09:00-12:30, 13:30-18:00, or Mo-Fr 09:00-18:00; Sa 09:00-13:00.")
_DAILY = re.compile(r"[\d:, -]+")
_DECIMAL = re.compile(r"(?<![\d:])(?<!\d\.)(\d\d?)\.(5|75)(?!\d)")
_DAY_NAME = re.compile(r"\b(Mon|Tues?|Wed(nes)?|Thu(rs?)?|Fri|Sat(ur)?|Sun)(day)?\b")
_WHOLE_WEEK = {"24/7": ALL_DAY, "Mo-Su off": CLOSED, "open": ALL_DAY, "off": CLOSED, "closed": CLOSED}


def tidy_hours(text: str) -> str:
    """The same hours in one spelling. Ambiguous ones stay as they were written, for the planner to settle.

    The error gives the cause and a remedy, and the caller the place.
    """
    return within(*map(_tidy, parts_of(text)))


def _tidy(text: str) -> str:
    first, *others = readings(text)
    return text.strip() if others or "unknown" in first else first


def within(*hours: str | None) -> str:
    """Open only when all of these tidy hours are. Those that are the same every day become one."""
    parts = list(dict.fromkeys(part for each in hours if each for part in parts_of(each)))
    if len(parts) > 1 and all(_DAILY.fullmatch(part) and readings(part) == (part,) for part in parts):
        shared = reduce(overlap, (_week(part)[0] for part in parts))
        if shared and (shared[0][0], shared[-1][1]) != (0, DAY):
            return spans_text(shared, ", ")
    return WITHIN.join(parts)


def parts_of(hours: str) -> list[str]:
    return re.split(rf'{WITHIN}(?=[^"]*(?:"[^"]*"[^"]*)*$)', hours)  # but not within a comment


def or_usual(hours: str | None, usual: str | None) -> str | None:
    """Hours that only name days off leave the usual ones in force on the other days."""
    return hours if hours and not only_days_off(hours) else within(usual, hours) or None


@lru_cache(4096)
def only_days_off(hours: str) -> bool:
    return all(osm.only_closes(readings(part)[0]) for part in parts_of(hours))


@lru_cache(16384)
def readings(text: str) -> tuple[str, ...]:
    """What the text may mean, the most literal first."""
    if len(text) > LONGEST_HOURS:
        raise InputError(sentences(_("They are too long."), FORMS))
    try:
        written = osm.as_osm(text)
        return tuple(dict.fromkeys(_osm_readings(written) if written else _word_readings(text)))
    except InputError as error:
        if written := osm.as_osm(_DAY_NAME.sub(lambda name: name[0][:2], text)):  # Mon-Fri 9:00-17:00; Dec 25 off
            return readings(written)
        with suppress(InputError):
            if mixed := list(filter(None, (osm.as_osm(respelt(text, choice)) for choice in range(3)))):
                return tuple(dict.fromkeys(reading for each in mixed for reading in _osm_readings(each)))
        raise InputError(sentences(str(error), FORMS)) from None


def _word_readings(text: str) -> list[str]:
    def with_minutes(minutes: dict[str, int]) -> str:
        return _DECIMAL.sub(lambda time: f"{time[1]}:{minutes[time[2]]}", text)

    # 9.5 is half past nine, or a 9.50 from which a spreadsheet dropped the zero.
    spellings = dict.fromkeys([with_minutes({"5": 30, "75": 45}), with_minutes({"5": 50, "75": 45})])
    return [reading for spelling in spellings for reading in read_words(spelling)]


def _osm_readings(text: str) -> list[str]:
    """A later rule may undo an earlier one whole, as in "Su off; 09:00-18:00". No writer means that."""
    if text in _WHOLE_WEEK:
        return [_WHOLE_WEEK[text]]
    literal = [osm.on_24_hour_clock(osm.with_dates_off_last(text), choice) for choice in range(3)]
    rules = osm.rules_of(literal[0])
    with suppress(InputError):
        meant = _word_readings(text) if len(rules) > 1 and "||" not in text else literal
        if meant[0] != literal[0] and _week(meant[0]) != (week := _week(literal[0])):
            for at, (_before, rule) in enumerate(rules):
                if _week(rest := osm.text_of(rules[:at] + rules[at + 1 :])) == week:
                    return meant if osm.only_closes(rule) else [*readings(rest), *meant]
    return literal


def _week(text: str) -> list[Windows]:
    """Seven ordinary days, and seven holidays."""
    dates = [PLAIN_MONDAY + dt.timedelta(day) for day in range(7)]
    return [osm.windows_of_date(text, date, holidays, None) for holidays in ((), dates) for date in dates]
