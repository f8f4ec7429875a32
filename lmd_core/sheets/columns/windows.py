"""Finds the columns that hold a time window, by their cells and by headers in any language."""

import re
from collections.abc import Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from lmd_core.sheets.columns.quantities import LIMIT, TIME, UNNAMED, Evidence, name_evidence
from lmd_core.sheets.columns.times import DAY, ZONE, days_after, moment
from lmd_core.sheets.formats.grid import Row
from lmd_core.sheets.values.cells import NO_BOXES, any_of, header_words, most, words
from lmd_core.sheets.values.dates import find_day, read_day
from lmd_core.sheets.values.numbers import number

JUDGED_CELLS = 300
WINDOW_ROLES = ("opens", "closes")
_NOTHING = (*NO_BOXES, "na", "n/a", "nan", "null", "none", "yok", "any")

# The words for each end of a window. A later set counts only where no earlier one is found.
_SIDES = [
    {"opens": any_of("not before"), "closes": any_of("not after")},
    {
        "opens": any_of(r"start\w*|from|earliest|early|ready|open\w*|begin\w*|after|basla[nm]\w*|erken|acilis|ilk"),
        "closes": any_of(r"ends?|to|until|till|latest|late|due|clos\w*|deadline|before|by|bitis\w*|gec|kapanis|son"),
    },
    {
        "opens": any_of(r"von|ab|fruhest\w*|debut|desde|inicio|apertura|inizio|dalle|van|vanaf|od|first|min(?= time)"),
        "closes": any_of(r"bis|ende|spatest\w*|fin|fim|fine|hasta|cierre|alle|tot|do|last|max(?= time)"),
    },
]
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
_SPAN = re.compile(
    r"(?i)(?<![\d.,:])\d\d?([:.h]\d\d(:00)? ?([ap]m)?|h| ?[ap]m|(?= bis)) ?([-–—~/]|to|bis|à|a|ile) ?\d\d?(?!\d*[-/]\d)"
)
# Whole hours or one end alone, where the words show that it is no size or count: Mo-Fr 9-18, 9-12 Uhr, before 11:00.
_WORDED_SPAN = re.compile(
    r"(?i)\d ?[-–] ?\d\d? uhr|^(before|after|until|by|from|bis) \d\d?(:\d\d| ?[ap]m| uhr)|"
    r"^\d\d?[:.]\d\d\S* (kadar|sonra|önce|itibaren)$|"
    r"^([^\W\d]{2,3} ?[-–] ?[^\W\d]{2,3}|\w+day ?[-–] ?\w+day|pazartesi\D+|daily|weekdays|hafta ?içi|her ?gün|de|von)"
    r":? (0?[5-9]|1\d) ?([-–]|to|bis|à|a) ?[012]?\d($|[,;]| [y/&] )"
)
_ALL_OR_NONE = re.compile(r"24 ?(saat|h|7)|7 24|closed|kapali")


class Window(NamedTuple):
    """`readings` gives the columns their roles, in each way that makes sense. A sure one needs no question."""

    readings: list[dict[str, int]]
    is_sure: bool = False


def find_windows(titles: Mapping[int, str], rows: Sequence[Row], date: int | None = None) -> list[Window]:
    """Among the columns that have `titles`. `date` is the column of the delivery day, which may be among them."""
    names = {column: header_words(title) for column, title in titles.items()}
    cells = {column: filled_cells(rows, column) for column in titles}
    names = {column: name for column, name in names.items() if cells[column]}
    records = {column for column, name in names.items() if _RECORD.search(name) and not _PLANNED.search(name)}
    spans = [column for column, name in names.items() if column not in records and _holds_spans(name, cells[column])]
    found = [Window([{"hours": column}], _is_telling(names[column])) for column in spans]
    times = [c for c, name in names.items() if c not in spans and _holds_times(titles[c], name, cells[c])]
    starts, ends = (
        [c for c in times if _side(names[c]) == side and (c not in records or _is_round(cells[c]))]
        for side in WINDOW_ROLES
    )
    pairs = {start: ends.pop(min(range(len(ends)), key=lambda n: abs(ends[n] - start - 1))) for start in starts if ends}
    times = [column for column in times if column not in {*pairs, *pairs.values(), *records}]
    while times:
        first = times.pop(0)
        if times and (pair := _unnamed_pair(first, times[0], cells, rows)):
            pairs[pair[0]] = pair[1]
            times.pop(0)
        elif _is_lone_limit(names[first], cells[first], first == date):
            roles = WINDOW_ROLES if _side(names[first]) == "opens" else WINDOW_ROLES[::-1]
            found.append(Window([{role: first} for role in roles]))
    return [*(window for pair in pairs.items() for window in _paired(*pair, names, rows, date)), *found]


def filled_cells(rows: Sequence[Row], column: int) -> list[str]:
    """The first few hundred that say anything."""
    cells = (cell for row in rows if (cell := row.at(column)).lower() not in _NOTHING)
    return list(islice(cells, JUDGED_CELLS))


def _side(name: str) -> str:
    """Which end of a window a header names. The last such word decides, as in "ready by"."""
    for patterns in _SIDES:
        if found := [(match.end(), role) for role, pattern in patterns.items() for match in pattern.finditer(name)]:
            return max(found)[1]
    return ""


def _is_telling(name: str) -> bool:
    return bool(_WINDOW.search(name)) and not _OTHER_TIMES.search(name)


def _holds_spans(name: str, cells: Sequence[str]) -> bool:
    """9-18 may as well be a size or a day, so it needs the header's word, or hours of the day in every cell."""
    bare = [re.fullmatch(r"(\d\d?)(?:[03]0)? ?(?:[-–]|to) ?(\d\d?)(?:[03]0)?", cell) for cell in cells]
    spans = [
        (_SPAN.search(cell) and (":" in cell or not read_day(cell))) or _WORDED_SPAN.search(cell) for cell in cells
    ]
    if any(spans) or (any(bare) and _is_telling(name)):
        return most(
            span or hours or _ALL_OR_NONE.match(words(c)) for span, hours, c in zip(spans, bare, cells, strict=True)
        )
    return all(match and _is_working_day(int(match[1]), int(match[2])) for match in bare) and _may_be_time(name)


def _is_working_day(opens: int, closes: int) -> bool:
    return 5 <= opens < closes <= 24 or 3 <= closes < 8 <= opens <= 11


def _may_be_time(title: str) -> bool:
    evidence, seems = name_evidence(title)
    return evidence is Evidence.NONE or seems in (TIME, UNNAMED)


def _holds_times(title: str, name: str, cells: Sequence[str]) -> bool:
    moments = [moment(cell) for cell in cells]
    if _DURATION.search(name) or (re.search(r"\bservi[cs]", name) and not _side(name)):
        return False
    if most(each and each.is_plain for each in moments):
        return True
    if _side(name) and (_may_be_time(title) or _WINDOW.search(name)) and name_evidence(title)[1] in ("", TIME, LIMIT):
        is_date = most(read_day(cell, bare_numbers=True) and not moment(cell) for cell in cells if len(cell) > 4)
        return most(number(cell) is not None for cell in cells) and not (is_date and re.search("date|tarih", name))
    return all(moments) and _may_be_time(title) and not all(cell.endswith((".0", ",0")) for cell in cells)


def _unnamed_pair(
    first: int, second: int, cells: Mapping[int, Sequence[str]], rows: Sequence[Row]
) -> tuple[int, int] | None:
    """Two columns of times in one form. The earlier is the start."""
    both = [(moment(row.at(first)), moment(row.at(second))) for row in rows[:JUDGED_CELLS]]
    timed = [(one, other) for one, other in both if one and other]
    is_alike = most(one.is_plain == other.is_plain and bool(one.day) == bool(other.day) for one, other in timed)
    if not is_alike or (_is_round(cells[second]) and not _is_round(cells[first])):
        return None
    return (second, first) if most(other.minutes < one.minutes for one, other in timed) else (first, second)


def _is_round(cells: Sequence[str]) -> bool:
    """People choose windows in steps of five minutes, or end them at :59. A clock that stamps an order does not."""
    return most([not (found := moment(cell)) or found.minutes % 5 == 0 or found.minutes % 60 >= 59 for cell in cells])


def _paired(opens: int, closes: int, names: Mapping[int, str], rows: Sequence[Row], date: int | None) -> list[Window]:
    cells = filled_cells(rows, opens) + filled_cells(rows, closes)
    is_named = (_side(names[opens]), _side(names[closes])) == ("opens", "closes")
    is_telling = is_named and _is_telling(f"{names[opens]} {names[closes]}")
    offsets = [
        days_after(found.day, read_day(row.at(date), bare_numbers=True))
        for row in rows[:JUDGED_CELLS]
        if (found := moment(row.at(opens))) and found.day
    ]
    is_planned = bool(_PLANNED.search(f"{names[opens]} {names[closes]}"))
    if not is_planned and (most(offsets) or (offsets and not _is_round(cells))):
        return []
    both = [(number(row.at(opens)), number(row.at(closes))) for row in rows[:JUDGED_CELLS]]
    if set(cells) <= {"0", "1"} or (not is_telling and most(b < a for a, b in both if a is not None and b is not None)):
        return []
    is_plain = all((found := moment(cell)) and found.is_plain for cell in cells)
    has_zone = any(re.search(rf":\d\d{ZONE}$", cell.lower()) for cell in cells)
    return [
        Window(
            [{"opens": opens, "closes": closes}],
            is_telling
            and is_plain
            and (is_planned or not _RECORD.search(names[opens]))
            and not (has_zone or any(offsets)),
        )
    ]


def _is_lone_limit(name: str, cells: Sequence[str], is_date: bool) -> bool:
    moments = [found for cell in cells if (found := moment(cell))]
    if _DEADLINE.search(name) and (moments or _may_be_time(name)):
        values = [number(cell) or 0 for cell in cells]
        return any(0 < each.minutes < DAY - 1 for each in moments) or (
            not moments and max(values) > 1 and not re.search("days?|gun", name)
        )
    if is_date or not most([found and found.is_plain for found in map(moment, cells)]):
        return False
    if any(each.day for each in moments):
        return bool(_side(name) and _PLANNED.search(name)) and _is_round(cells)
    return bool(_side(name) or _WINDOW.search(name)) or (_is_round(cells) and name not in ("time", "saat"))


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
