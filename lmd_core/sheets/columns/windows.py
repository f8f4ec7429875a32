"""Finds the columns that hold a time window, by their cells and by headers in any language."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from lmd_core.sheets.columns.quantities import LIMIT, TIME, UNNAMED, name_evidence
from lmd_core.sheets.formats.grid import Row
from lmd_core.sheets.values.cells import NO_BOXES, any_of, header_words, most, words
from lmd_core.sheets.values.dates import Spelt, find_day, read_day
from lmd_core.sheets.values.numbers import number

DAY = 1440
JUDGED_CELLS = 300
MINUTES_PER_UNIT = {"minutes": 1, "seconds": 1 / 60}
CLOCK = "clock"
WINDOW_ROLES = ("opens", "closes")
_NOTHING = (*NO_BOXES, "na", "n/a", "nan", "null", "none", "yok", "any")

_START = any_of(r"start\w*|from|earliest|early|ready|open\w*|begin\w*|after|min|baslangic\w*|baslama|erken|acilis|ilk")
_END = any_of(r"end|ends|to|until|till|latest|late|due|clos\w*|deadline|before|by|max|bitis\w*|gec|kapanis|son")
_ABROAD = {
    "opens": any_of(r"von|ab|fruhest\w*|debut|desde|inicio|apertura|inizio|dalle|van|vanaf|od|first"),
    "closes": any_of(r"bis|ende|spatest\w*|fin|fim|fine|hasta|cierre|alle|tot|do|last"),
}
_WINDOW = any_of(
    r"(time)?windows?|tw|(time)?slot|earliest|latest|ready|due|deadline|open\w*|clos\w*|deliver|delivery|teslim\w*|kabul|"
    r"erken|gec|acilis|kapanis|pencere\w*|arali\w*|working|calisma|\w*zeitfenster|lieferzeit|creneau|ventana|horario|janela"
)
_DEADLINE = any_of(r"deadline|due|latest|by|before|until|gec|son teslim\w*|bis|hasta")
_PLANNED = any_of(r"(time)?windows?|tw|slot|earliest|latest|deadline|due|requested|istenen|erken|gec|teslim|teslimat")
# When something happened, or is expected to.
_RECORD = any_of(
    r"creat\w*|order\w*|placed|updat\w*|modif\w*|print\w*|paid|pay\w*|invoic\w*|scan\w*|pack\w*|picked|shipped|delivered|"
    r"actual|eta|arriv\w*|depart\w*|\w*stamp|log\w*|cancel\w*|siparis\w*|kayit|olus\w*|guncel\w*|fatura\w*|islem|odeme|"
    r"varis|gerceklesen|bestell\w*|erstellt|commande|pedido"
)
# Times that are not those at which a van may come.
_OTHER_TIMES = any_of(
    r"break|lunch|mola\w*|ogle\w*|pause|peak|busy|no|not|kapali|pick ?up|collect\w*|shift|vardiya|2|second|"
    r"(mon|tues|wednes|thurs|fri|satur|sun)day|sat|sun|weekend|cumartesi|pazar|sonu"
)
_DURATION = any_of(r"duration|length|sure\w*|wait\w*")
_TIME = r"(\d\d?)(?:[:h](\d\d)(?::(\d\d)(?:\.\d+)?)?|(?= ?[ap]\.?m|h))h? ?(?:([ap])\.?m\.?|uhr)?"
_ZONE = r" ?(z|utc|gmt|[+-]\d\d:?\d\d)"
_SPAN = re.compile(
    r"(?i)(?<![\d.,:])\d\d?([:.h]\d\d(:00)? ?([ap]m)?|h| ?[ap]m) ?([-–—~]|to|bis|à|a|ile) ?\d\d?(?!\d*[-/]\d)"
)
_ALL_OR_NONE = re.compile(r"24 ?(saat|h|7)|7 24|closed|kapali")
_DATED_SPAN = re.compile(r".*\d{4}.*?[ T](\d\d?:\d\d ?[-–] ?\d\d?:\d\d)")


class Moment(NamedTuple):
    """`day` is None for a time alone. It `is_plain` if it could be nothing but a time: 11:00, and not 11.00."""

    minutes: float
    day: Spelt | None = None
    is_plain: bool = True


class Window(NamedTuple):
    """`readings` gives the columns their roles, in each way that makes sense. A sure one needs no question."""

    readings: list[dict[str, int]]
    is_sure: bool = False


@lru_cache(4096)
def moment(text: str) -> Moment | None:
    """A time of day, with or without a date, as typed or as Excel keeps it."""
    if clock := re.fullmatch(rf"(?:(.*\d.*?)[ t]+)??{_TIME}(?:{_ZONE})?", text.lower()):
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


def find_windows(titles: Mapping[int, str], rows: Sequence[Row], date: int | None = None) -> list[Window]:
    """Among the columns that have `titles`. `date` is the column of the delivery day, which may be among them."""
    names = {column: header_words(title) for column, title in titles.items()}
    cells = {column: filled_cells(rows, column) for column in titles}
    names = {c: name for c, name in names.items() if cells[c] and (_PLANNED.search(name) or not _RECORD.search(name))}
    spans = [column for column, name in names.items() if _holds_spans(name, cells[column])]
    found = [Window([{"hours": column}], _is_telling(names[column])) for column in spans]
    times = [c for c, name in names.items() if c not in spans and _holds_times(titles[c], name, cells[c])]
    while times:
        first = times.pop(0)
        pairs = (pair for other in times if (pair := _pair(first, other, names, rows)))
        if pair := next(pairs, None):
            times.remove(pair[pair[0] == first])
            found += _paired(*pair, names, rows, date)
        elif _is_lone_limit(names[first], cells[first], first == date):
            roles = ("opens", "closes") if _side(names[first]) == "opens" else ("closes", "opens")
            found.append(Window([{role: first} for role in roles]))
    return found


def filled_cells(rows: Sequence[Row], column: int) -> list[str]:
    """The first few hundred that say anything."""
    cells = (cell for row in rows if (cell := row.at(column)).lower() not in _NOTHING)
    return list(islice(cells, JUDGED_CELLS))


def _side(name: str) -> str:
    """Which end of a window a header names. The last such word decides, as in "ready by"."""
    for patterns in ({"opens": _START, "closes": _END}, _ABROAD):
        if found := [(match.end(), role) for role, pattern in patterns.items() for match in pattern.finditer(name)]:
            return max(found)[1]
    return ""


def _is_telling(name: str) -> bool:
    return bool(_WINDOW.search(name)) and not _OTHER_TIMES.search(name)


def _holds_spans(name: str, cells: Sequence[str]) -> bool:
    """9-18 may as well be a size or a day, so it needs the header's word, or hours of the day in every cell."""
    bare = [re.fullmatch(r"(\d\d?)(?:[03]0)? ?[-–] ?(\d\d?)(?:[03]0)?", cell) for cell in cells]
    spans = [_SPAN.search(cell) and (":" in cell or not read_day(cell)) for cell in cells]
    if any(spans) or (any(bare) and _is_telling(name)):
        return most(
            span or hours or _ALL_OR_NONE.match(words(c)) for span, hours, c in zip(spans, bare, cells, strict=True)
        )
    return all(match and 5 <= int(match[1]) < int(match[2]) <= 24 for match in bare) and _may_be_time(name)


def _may_be_time(title: str) -> bool:
    return name_evidence(title)[1] in ("", TIME, UNNAMED)


def _holds_times(title: str, name: str, cells: Sequence[str]) -> bool:
    moments = [moment(cell) for cell in cells]
    if _DURATION.search(name) or (re.search(r"\bservi[cs]", name) and not _side(name)):
        return False
    if most(each and each.is_plain for each in moments):
        return True
    seems = name_evidence(title)[1]
    if _side(name) and (_WINDOW.search(name) or seems == TIME) and seems in ("", TIME, LIMIT):
        values = [number(cell) for cell in cells]
        is_date = most([read_day(cell, bare_numbers=True) and not moment(cell) for cell in cells if len(cell) > 4])
        return most([value is not None for value in values]) and not (is_date and re.search("date|tarih", name))
    return all(moments) and _may_be_time(title)


def _minutes(text: str) -> float | None:
    return found.minutes if (found := moment(text)) else number(text)


def _pair(first: int, second: int, names: Mapping[int, str], rows: Sequence[Row]) -> tuple[int, int] | None:
    """As start and end: by their headers, or else by which is the earlier."""
    sides = _side(names[first]), _side(names[second])
    if set(sides) == {"opens", "closes"}:
        return (first, second) if sides[0] == "opens" else (second, first)
    both = [(_minutes(row.at(first)), _minutes(row.at(second))) for row in rows[:JUDGED_CELLS]]
    gaps = [late - early for early, late in both if early is not None and late is not None]
    if any(sides) and (sides[0] == sides[1] or second != first + 1):
        return None
    return (second, first) if most([gap < 0 for gap in gaps]) else (first, second)


def _is_round(cells: Sequence[str]) -> bool:
    """People choose windows in steps of five minutes, or end them at :59. A clock that stamps an order does not."""
    return most([not (found := moment(cell)) or found.minutes % 5 == 0 or found.minutes % 60 >= 59 for cell in cells])


def _paired(opens: int, closes: int, names: Mapping[int, str], rows: Sequence[Row], date: int | None) -> list[Window]:
    cells = filled_cells(rows, opens) + filled_cells(rows, closes)
    is_named = (_side(names[opens]), _side(names[closes])) == ("opens", "closes")
    is_telling = is_named and _is_telling(f"{names[opens]} {names[closes]}")
    offsets = [
        _days_after(found.day, read_day(row.at(date), bare_numbers=True))
        for row in rows[:JUDGED_CELLS]
        if (found := moment(row.at(opens))) and found.day
    ]
    is_planned = bool(_PLANNED.search(f"{names[opens]} {names[closes]}"))
    if not is_planned and (most(offsets) or (offsets and not _is_round(cells))):
        return []
    if set(cells) <= {"0", "1"}:
        return []
    is_plain = all((found := moment(cell)) and found.is_plain for cell in cells)
    has_zone = any(re.search(rf":\d\d{_ZONE}$", cell.lower()) for cell in cells)
    return [Window([{"opens": opens, "closes": closes}], is_telling and is_plain and not (has_zone or any(offsets)))]


def _is_lone_limit(name: str, cells: Sequence[str], is_date: bool) -> bool:
    moments = [found for cell in cells if (found := moment(cell))]
    if _DEADLINE.search(name):
        values = [number(cell) or 0 for cell in cells]
        return any(0 < each.minutes < DAY - 1 for each in moments) or (
            not moments and max(values) > 1 and not re.search("days?|gun", name)
        )
    if is_date or not most([found and found.is_plain for found in map(moment, cells)]):
        return False
    if any(each.day for each in moments):
        return bool(_side(name) and _PLANNED.search(name)) and _is_round(cells)
    return bool(_side(name) or _WINDOW.search(name)) or (_is_round(cells) and name not in ("time", "saat"))


def _days_after(day: Spelt | None, delivery: Spelt | None) -> int:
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
    start, stop = (end and end.minutes + DAY * _days_after(end.day, day) for end in ends)
    if (start or 0) >= DAY or (stop or 0) < 0:
        return opens, closes  # on another day, which the reader of hours reports
    if start == stop == 0:
        return "", ""
    is_endless = stop is not None and stop > DAY and (start is None or start <= 0 or stop - start >= DAY)
    return (
        opens if start is None else "" if start < 0 else _clock(start),
        closes if stop is None else "" if is_endless else _clock(stop),
    )


def _end(text: str, unit: str, is_closing: int) -> Moment | None:
    """None for what the reader of hours takes as it is."""
    found, value = moment(text), number(text, ".,")
    if found and (found.day or re.search("[zZ+]|1899|1900", text)):
        return found
    if value is not None and unit != CLOCK:
        return Moment(value * MINUTES_PER_UNIT[unit])
    if re.fullmatch(r"\d{3,4}", text) and int(text) % 100 < 60:
        return Moment(60 * int(text[:-2]) + int(text[-2:]))
    day = read_day(text) if len(text) >= 8 else None
    return Moment(DAY * is_closing, day) if day and day.dates else None


def _clock(minutes: float) -> str:
    return "{:02}:{:02}".format(*divmod(round(minutes if minutes <= DAY else minutes % DAY), 60))


def without_date(hours: str) -> str:
    """The span in "02.03.2026 11:00-14:00"."""
    dated = _DATED_SPAN.fullmatch(hours)
    day = read_day(hours) if dated else None
    return dated[1] if dated and day and day.dates else hours


def weekday_columns(titles: Mapping[int, str], rows: Sequence[Row]) -> dict[int, int]:
    """By weekday, the columns of a table that gives each day's hours."""
    days = {
        day.weekday: (column, cells)
        for column, title in titles.items()
        if (day := find_day(title)) and day.weekday is not None and not day.dates
        if set(day.other_words) <= {"hours", "opening", "saatleri", "saat"} and (cells := filled_cells(rows, column))
    }
    spans = {day: column for day, (column, cells) in days.items() if _holds_spans("opening", cells)}
    rest = {day: column for day, (column, cells) in days.items() if all(map(_ALL_OR_NONE.match, map(words, cells)))}
    return spans | rest if len(spans) > 1 else {}


def weekly_hours(columns: Mapping[int, int], row: Row) -> str:
    days = {"MoTuWeThFrSaSu"[2 * day :][:2]: row.at(column) for day, column in sorted(columns.items())}
    return "; ".join(f"{day} {hours}" for day, hours in days.items() if hours.lower() not in _NOTHING)


def holds_dates(cells: Sequence[str]) -> bool:
    return most([((found := moment(cell)) and found.day) or without_date(cell) != cell for cell in cells])
