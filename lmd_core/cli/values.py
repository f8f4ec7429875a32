"""Turns the text of flags into values, with messages that show the right form."""

import math
import re
from argparse import Action, ArgumentParser, ArgumentTypeError, Namespace
from contextlib import suppress
from typing import Any

from lmd_core.errors import InputError, listing
from lmd_core.experiments.taguchi import LEVELS
from lmd_core.model.checks import LARGEST
from lmd_core.model.days import Day
from lmd_core.sheets.columns.schema import IGNORE
from lmd_core.sheets.questions.hours import checked_answer
from lmd_core.sheets.values.dates import read_day
from lmd_core.sheets.values.numbers import degrees, number, split_position
from lmd_core.solvers.methods import METHODS

MOST_COUNT = 100_000


def _whole(text: str, low: int, high: int, also: str = "") -> int:
    if not (text.strip().isdecimal() and len(text) < 20 and low <= int(text) <= high):
        raise ArgumentTypeError(f"{text!r} cannot be used. Give a whole number from {low:,} to {high:,}{also}.")
    return int(text)


def count(text: str) -> int:
    return _whole(text, 1, MOST_COUNT)


def port(text: str) -> int:
    return _whole(text, 1, 65535)


def row(text: str) -> int:
    return _whole(text, 0, 10**9)


def rows(text: str) -> frozenset[int]:
    return frozenset(map(row, text.split(",")))


def count_or_none(text: str) -> int | None:
    return None if text.lower() == "none" else _whole(text, 1, 10**9, ", or none")


def hub_limit(text: str) -> int | str | None:
    words = {"auto": "auto", "none": None}
    return words[text.lower()] if text.lower() in words else _whole(text, 1, 10**9, ", auto or none")


def number_or_none(text: str) -> float | None:
    if text.lower() != "none" and number(text) is None:
        raise ArgumentTypeError(f"{text!r} is not a number. Give one, or none.")
    return number(text)


def seconds(text: str) -> float:
    with suppress(ValueError):
        if 0.001 <= (value := float(text)) <= LARGEST:
            return value
    raise ArgumentTypeError(f"{text!r} is not a time. Give a number of seconds, such as 60")


def text_or_none(text: str) -> str | None:
    return None if text.lower() == "none" else text


def day(text: str) -> Day:
    spelt = read_day(text)
    if spelt is None or (len(spelt.dates) > 1 and not spelt.dotted) or (found := spelt.day(day_first=True)) is None:
        raise ArgumentTypeError(f"{text!r} is not one day. Give a date such as 2026-03-02, or a weekday.")
    return found


def position(text: str) -> tuple[float, float]:
    lat, lon = map(degrees, split_position(text) or (*text.split(",", 1), "")[:2])
    if lat is None or lon is None:
        raise ArgumentTypeError(f"{text!r} is not a position. Give LAT,LON, as in 40.80,29.43.")
    return lat, lon


def methods(text: str) -> list[str]:
    names = [name.strip() for name in text.split(",")]
    if unknown := [name for name in names if name not in METHODS]:
        raise ArgumentTypeError(f"There is no method {listing(map(repr, unknown))}. Choose from: {', '.join(METHODS)}.")
    return names


def columns(text: str) -> dict[str, tuple[str, ...]]:
    """`boxes` may be named several times. A role with no column is switched off."""
    chosen: dict[str, tuple[str, ...]] = {}
    for pair in text.split(","):
        role, equals, column = (part.strip() for part in pair.partition("="))
        if not equals:
            raise ArgumentTypeError(f"{pair!r} is not ROLE=COLUMN. Give, for example, cdp=Kod,boxes=3.")
        chosen[role] = (*chosen.get(role, ()), *filter(None, [column]))
    return chosen


def where(text: str) -> dict[str, tuple[str, ...]]:
    """A comma within a value is written \\,."""
    column, equals, given = text.partition("=")
    if not equals or not column.strip():
        raise ArgumentTypeError(f"{text!r} is not COLUMN=VALUE. Give, for example, Status=Ready,Packed.")
    values = re.findall(r",((?:\\.|[^,])*)", "," + given)
    return {column.strip(): tuple(re.sub(r"\\([\\,])", r"\1", value).strip() for value in values)}


def hours(text: str) -> dict[str, str]:
    written, equals, meant = (part.strip() for part in text.rpartition("="))
    if not equals or not written:
        raise ArgumentTypeError(f"{text!r} is not TEXT=HOURS. Give, for example, 9-1=09:00-13:00.")
    try:
        return {written: checked_answer(meant)}
    except InputError as error:
        raise ArgumentTypeError(str(error)) from None


def meaning(text: str) -> dict[str, str]:
    written, equals, meant = (part.strip() for part in text.rpartition("="))
    if not (equals and written and meant):
        raise ArgumentTypeError(f"{text!r} cannot be used. Give a word, = and what it stands for.")
    return {written: meant}


def units(text: str) -> dict[str, str]:
    pairs = [pair.rpartition("=") for pair in text.split(",")]
    if not all(column.strip() and unit.strip() for column, _equals, unit in pairs):
        raise ArgumentTypeError(f"{text!r} is not COLUMN=UNIT. Give, for example, service_time=seconds.")
    return {column.strip(): unit.strip().lower() for column, _equals, unit in pairs}


def no_road(text: str) -> float:
    value = number_or_none(text)
    if value is not None and value <= 0:
        raise ArgumentTypeError(f"{text!r} cannot be used. Give a number above 0, or none.")
    return math.inf if value is None else value


class Merge(Action):
    """For a flag that gives a mapping, and may be repeated. A later value for a key replaces the earlier one.

    Only the columns to ignore add up.
    """

    def __call__(self, parser: ArgumentParser, namespace: Namespace, values: Any, option: str | None = None) -> None:
        earlier = getattr(namespace, self.dest)
        if isinstance(values.get(IGNORE), tuple):
            values[IGNORE] = tuple(dict.fromkeys((*earlier.get(IGNORE, ()), *values[IGNORE])))
        setattr(namespace, self.dest, earlier | values)


class Unite(Action):
    """As Merge, but the values for one key add up."""

    def __call__(self, parser: ArgumentParser, namespace: Namespace, values: Any, option: str | None = None) -> None:
        earlier = getattr(namespace, self.dest)
        setattr(namespace, self.dest, earlier | {key: (*earlier.get(key, ()), *new) for key, new in values.items()})


def levels(text: str) -> tuple[str, tuple[float, ...]]:
    name, _, given = text.partition("=")
    numbers = [value for value in map(number, given.split(",")) if value is not None]
    if name not in LEVELS or len(numbers) != 3:
        raise ArgumentTypeError(
            f"{text!r} cannot be used. Give one of {listing(LEVELS)} and three levels, as in ants=5,10,20."
        )
    return name, tuple(int(value) if value.is_integer() else value for value in numbers)
