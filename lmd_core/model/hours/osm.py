"""OpenStreetMap's opening_hours: https://wiki.openstreetmap.org/wiki/Key:opening_hours/specification.

The library `opening_hours` evaluates it. This module rewrites what that library leaves open, or reads otherwise than
the specification does.
"""

import datetime as dt
import re
from collections.abc import Container
from itertools import product

from opening_hours import OpeningHours, State, validate

from lmd_core.model.hours.spans import SPAN, clock_of, read_span, spans_text, windows_of
from lmd_core.model.hours.windows import ALL_DAY, CLOSED, DAY, Windows, merged
from lmd_core.model.hours.words import OSM_DAYS

Position = tuple[float, float]

SUN = re.compile("dawn|sunrise|sunset|dusk")
DATED = re.compile(r"(?i)jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|easter|week|\d{4}|\[")
_DAY = "(?:Mo|Tu|We|Th|Fr|Sa|Su)"
_HOLIDAY = re.compile(rf"\bPH\b(?: ([+-]\d+) days?)?(?: ({_DAY}(?:[-,]{_DAY})*)\b)?")
_SPAN = r"(?<![\d:(+-])\d\d?:\d\d ?- ?\d\d?:\d\d"
_RUN = re.compile(rf'"[^"]*"|({_SPAN}(?:, ?{_SPAN})*)')
_RULE_END = re.compile(r"\s*(;|\|\||(?<=:\d\d),\s(?![\d(])|(?:(?<=off)|(?<=closed)|(?<=open)|(?<=unknown)),)\s*")


def as_osm(text: str) -> str | None:
    """The text, with its dashes and spaces mended, if it is in this syntax. Bare numbers would pass for years."""
    text = re.sub("[‐‑–—−]", "-", " ".join(text.split())).strip("; ")
    text = re.sub(rf'"[^"]*"|\b(?i:({_DAY})|([ps]h))\b', _capitalised, text)
    # The library reads "Mo, Tu" as two rules.
    text = re.sub(rf"\b({_DAY}|PH|SH)(?:, (?={_DAY})|,? (?=PH|SH))", r"\1,", text)
    is_valid = text.isprintable() and validate(text) and validate(_HOLIDAY.sub("Mo", text))
    return text if is_valid and re.search('[A-Za-z"/+]', text) else None


def _capitalised(day: re.Match[str]) -> str:
    return day[1].title() if day[1] else day[2].upper() if day[2] else day[0]


def with_dates_off_last(text: str) -> str:
    """In "Dec 25 off; Mo-Fr 09:00-18:00" the second rule would undo the first."""
    if (match := re.fullmatch(r"((?:[^;:|]+ (?:off|closed); ?)+)(.+)", text)) and DATED.search(match[1]):
        return text if DATED.search(match[2]) or only_closes(match[2]) else f"{match[2]}; {match[1].strip('; ')}"
    return text


def on_24_hour_clock(text: str, choice: int) -> str:
    """Mo-Fr 9:00-5:00 is valid, and yet its writer closes at 17:00."""
    runs = {run: [read_span(span) for span in SPAN.finditer(run)] for run in _RUN.findall(text) if run}
    clock = clock_of(list(runs.values()))
    return _RUN.sub(lambda m: spans_text(sorted(windows_of(runs[m[1]], clock, choice))) if m[1] else m[0], text)


def rules_of(text: str) -> list[tuple[str, str]]:
    """Each with the separator before it, and without comments. A comment with no state makes its rule unknown."""
    text = re.sub(r'\b(open|closed|off|unknown) ?"[^"]*"', r"\1", text)
    text = re.sub(r'"[^"]*": ?([^;|"]*?)( open| unknown)?(?= ?(?:;|\||$))', r"\1 unknown", text)
    parts = _RULE_END.split(re.sub(r' ?"[^"]*":?', " unknown", text).strip())
    return list(zip([";", *parts[1::2]], parts[::2], strict=True))


def text_of(rules: list[tuple[str, str]]) -> str:
    spelt = {";": "; ", "||": " || "}
    return "".join(spelt.get(before, ", ") + rule for before, rule in rules).lstrip(";,| ")


def only_closes(text: str) -> bool:
    """As "Su off", which says nothing of the other days."""
    closing = r".+ (off|closed)|(?!24/7)[^:]+ unknown"
    return all(re.fullmatch(closing, rule) for _before, rule in rules_of(text))


def settled(text: str) -> list[str]:
    """The definite hours that it may stand for; "" is for none. Unknown times come first as open."""
    if not re.search(r'unknown|"|SH|\d\+', text):
        return [text]
    found = []
    for unknown, school, late in product(("open", "usual", "off"), (False, True), (True, False)):
        rules = [(before, _settled(rule, unknown, school, late)) for before, rule in rules_of(text)]
        reading = text_of([(before, rule) for before, rule in rules if rule])
        if only_closes(text):
            found.append(reading if only_closes(reading) else "")
        elif reading:
            found.append(CLOSED if only_closes(reading) else reading)
    return list(dict.fromkeys(found))


def _settled(rule: str, unknown: str, school: bool, late: bool) -> str:
    def open_end(match: re.Match[str]) -> str:
        opens = 60 * int(match[1]) + int(match[2])
        return spans_text([(opens, max(DAY * late, opens + 60))])

    if rule.endswith("unknown"):
        if unknown == "usual":
            return ""
        rule = f"{rule.removesuffix('unknown').strip() or '24/7'} {unknown}"
        rule = re.sub(r"(?<=\d) open$", "", rule)
    if school:
        rule = re.sub(r"\bSH\b", "Mo-Su", re.sub(rf"\bSH (?={_DAY})", "", rule))
    elif re.search(r"(?<!,)\bSH\b(?!,)", rule):
        return ""
    return re.sub(r"(?<![-\d])(?<!- )(\d\d?):(\d\d)\+", open_end, re.sub(r"\bSH,|,SH\b", "", rule))


def windows_of_date(text: str, date: dt.date, holidays: Container[dt.date], position: Position | None) -> Windows:
    """For definite hours, from midnight to midnight."""
    rules = [(before, _with_holidays(rule, date, holidays)) for before, rule in rules_of(text)]
    if only_closes(text):
        rules.insert(0, (";", ALL_DAY))
    # The library applies a fallback to whole days only, and the specification to every time that is left.
    starts = [0, *(at for at, (before, _rule) in enumerate(rules) if before == "||")]
    layers = ([rules[at], *(rule for rule in rules[at + 1 :] if rule[0] != "||")] for at in starts)
    return merged(window for layer in layers for window in open_times(text_of(layer), date, position))


def _with_holidays(rule: str, date: dt.date, holidays: Container[dt.date]) -> str:
    """PH as the weekdays on which it falls, of this date and the one before.

    The library's own calendar lacks Turkey's religious holidays. Given no country, it never matches a PH that is left.
    """

    def weekdays(match: re.Match[str]) -> str:
        shift, among = dt.timedelta(min(max(int(match[1] or 0), -366), 366)), match[2] or "Mo-Su"
        days = [day for day in (date - dt.timedelta(1), date) if day - shift in holidays]
        return ",".join(OSM_DAYS[day.weekday()] for day in days if open_times(among, day, None)) or "PH"

    return _HOLIDAY.sub(weekdays, rule)


def open_times(text: str, date: dt.date, position: Position | None) -> Windows:
    # The position brings the time zone, and a large table with it, so it is only given for the sun.
    hours = OpeningHours(text, coords=position if SUN.search(text) else None, auto_country=False)
    midnight = dt.datetime.combine(date, dt.time())

    def minutes(moment: dt.datetime | None) -> int:
        return DAY if moment is None else round((moment.replace(tzinfo=None) - midnight).total_seconds() / 60)

    spans = hours.intervals(midnight, midnight + dt.timedelta(1))
    return merged((minutes(start), minutes(end)) for start, end, state, _comment in spans if state != State.CLOSED)
