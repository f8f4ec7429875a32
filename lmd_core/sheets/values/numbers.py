"""Numbers as people write them: decimal commas, thousands marks, degrees."""

import re
from collections.abc import Iterable

from lmd_core.messages import _
from lmd_core.sheets.questions.findings import Answer, Question

_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,3})?")
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([.,' ’])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_DEGREES = re.compile(
    r"""([NSEWKGDB]?)\s*([+-]?\d+(?:[.,]\d+)?)\s*[°º]?\s*
    (?:(?<=[°º\s])(\d+(?:[.,]\d+)?)\s*['′’]\s*(?:(\d+(?:[.,]\d+)?)\s*(?:"|″|”|''))?)?\s*([NSEWKGDB]?)""",
    re.VERBOSE,
)
_BOX_UNIT = re.compile(r"(?<=\d) ?(box|boxes|koli|kutu|adet|ad\.?|pcs|parcels?|paket)$", re.IGNORECASE)
SOUTH_OR_WEST = ("S", "W", "G", "B")  # in Turkish, güney and batı
ENOUGH_WHOLE_NUMBERS = 5


def number(text: str, thousands: str = "") -> float | None:
    """`thousands` holds the marks that mean a thousand in 1.234 or 1,234. Other forms speak for themselves."""
    text = text.replace("−", "-").removeprefix("'")
    either = _EITHER.fullmatch(text)
    grouped = _GROUPED.fullmatch(text)
    if grouped and (either is None or either[1] in thousands):
        return float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
    return float(text.replace(",", ".")) if _PLAIN.fullmatch(text) else None


def box_number(text: str) -> float | None:
    """For judging a column: as a whole number, if it can be read as one."""
    return float(text) if len(text) < 16 and text.isdecimal() else number(without_unit(text), ".,")


def without_unit(text: str) -> str:
    return _BOX_UNIT.sub("", text)


def thousands_marks(texts: Iterable[str], whole: bool, answer: bool | None, file: str) -> str:
    """Judge from the other numbers what 1.234 means. `whole` says that only whole numbers make sense."""
    either: dict[str, list[str]] = {".": [], ",": []}
    decimal, grouping, unmarked = set[str](), set[str](), list[str]()
    for text in texts:
        if text.isdecimal():
            unmarked += [text] if text.strip("0") else []
        elif match := _EITHER.fullmatch(text):
            either[match[1]].append(text)
        elif match := _GROUPED.fullmatch(text):
            grouping.add(match[2])
        elif _PLAIN.fullmatch(text):
            decimal.update(mark for mark in ".," if mark in text)
    marks = ""
    for mark, cases in either.items():
        verdict = answer
        if verdict is None and cases:
            if (mark in decimal) != (mark in grouping):
                verdict = mark in grouping
            elif mark not in decimal:
                verdict = _from_other_numbers(cases, unmarked, whole, other_decimals=bool(decimal))
            if verdict is None:
                raise _thousands_question(file, cases[0])
        marks += mark if verdict and cases else ""
    return marks


def _thousands_question(file: str, text: str) -> Question:
    large, small = choices = f"{number(text, '.,'):.0f}", f"{number(text):g}"
    message = _(
        "In {file}, {text} could mean {small} or {large}. Say which.", file=file, text=text, small=small, large=large
    )
    answers = [Answer(_("It means {number}", number=each), {"thousands": each == large}) for each in choices]
    return Question(message, "thousands", choices, answers)


def _from_other_numbers(cases: list[str], unmarked: list[str], whole: bool, other_decimals: bool) -> bool | None:
    """A format with three decimals would have marked every number, and one with thousands every large one."""
    if whole and not all(case.endswith("000") for case in cases):
        return True
    if not unmarked:
        return None if whole or other_decimals else False
    enough = whole or len(unmarked) >= ENOUGH_WHOLE_NUMBERS
    return True if enough and all(len(text) <= 3 for text in unmarked) else None


def degrees(text: str) -> float | None:
    """41.06, 41,06, 41.06° N or 41°3'36"N."""
    match = _DEGREES.fullmatch(text.replace("−", "-").removeprefix("'").upper())
    if match is None:
        return number(text) if "e" in text.lower() else None
    before, whole, minutes, seconds, after = match.groups()
    parts = [abs(float((part or "0").replace(",", "."))) for part in (whole, minutes, seconds)]
    if max(parts[1:]) >= 60:
        return None
    negative = whole.startswith("-") or (before or after) in SOUTH_OR_WEST
    return (parts[0] + parts[1] / 60 + parts[2] / 3600) * (-1 if negative else 1)


def split_position(text: str) -> tuple[str, str] | None:
    """The latitude and the longitude in one cell, such as "41.06, 28.98" or "41,06 28,98"."""
    if point := re.fullmatch(r"POINT ?\((\S+) (\S+)\)", text, re.IGNORECASE):
        return point[2], point[1]
    text = text.strip("()[] ")
    for mark in (";", "/", "|", ", ", " ", ","):
        if len(parts := text.split(mark)) == 2:
            # "41,06" is one number with a decimal comma, not two positions.
            return None if mark == "," and "." not in text else (parts[0].strip(), parts[1].strip())
    for pattern in (r"(-?\d+,\d+),(-?\d+,\d+)", r"(.+?[NSKG]),? (.+)"):
        if pair := re.fullmatch(pattern, text):
            return pair[1], pair[2]
    return None
