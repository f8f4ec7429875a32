"""Hours in words, such as "Mon-Fri 9-5, closed Sunday", as rules of OpenStreetMap.

The order of the phrases does not matter: on each day, the one that names the fewest days holds.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, groupby
from typing import NamedTuple

from lmd_core.errors import InputError
from lmd_core.messages import _
from lmd_core.model.hours.spans import SPAN, Span, clock_of, folded, read_span, spans_text, windows_of
from lmd_core.model.hours.vocabulary import ALL_DAY_WORDS, DAYS, HOLIDAY, SYMBOLS, WEEK, Token, tokens_of
from lmd_core.model.hours.windows import ALL_DAY, CLOSED, DAY, Windows, merged, overlap, without

OSM_DAYS = ("Mo", "Tu", "We", "Th", "Fr", "Sa", "Su", "PH")
# Over the symbols of `vocabulary`: D days, T a span, X closed, U unknown, B a break, < and > except, and separators.
_DAYS, _VALUE = "D(?:,?D)*", "(?:T(?:,?T)*|X|U)"
_EXCEPTION = rf"<{_DAYS}(?![TXU])|<D|{_DAYS}>"
_BREAK = (
    r"X?[B<]T(?:X(?!D))?"  # closed for lunch 12-1
    r"|(?:(?<![^,])D)?(?:TB?(?:X(?!T|D(?![TXU]))|>)|TB(?!T))"  # Friday 12-1 closed, but not 9-5 closed Sunday
    r"|(?<!D)XT(?!D)"
)
_PHRASE = (
    rf"{_DAYS},?{_VALUE}"  # Mon-Fri 9-5
    rf"|{_VALUE}{_DAYS}(?=(?:{_VALUE}D)*(?:,|$)|D)"  # 9-5 Mon-Fri, unless those days begin the next phrase
    rf"|XD|{_VALUE}|{_DAYS}"
)


class Phrase(NamedTuple):
    """`state` is T, X, U or B; or D where days stand alone. With no `days`, it is for all."""

    state: str
    days: frozenset[int]
    spans: tuple[Span, ...] = ()
    windows: Windows = ()


def read_words(text: str) -> list[str]:
    """Its readings, the most literal first. "Mon-Fri 8-12, Wed 14-18" may or may not keep Wednesday's morning."""
    phrases = _phrases(_joined_days(tokens_of(text)))
    clock = clock_of([phrase.spans for phrase in phrases if phrase.state == "T"])
    choices = dict.fromkeys(tuple(_timed(phrase, clock, choice) for phrase in phrases) for choice in range(3))
    return [_reading(timed, adding) for adding in (False, True) for timed in choices]


def respelt(text: str, choice: int) -> str:
    """Word for word in OpenStreetMap's spelling, for a text that mixes the two, as "SH off; Pazar kapalı" does."""

    def span(match: re.Match[str]) -> str:
        run = [read_span(match)]
        return f" {spans_text(windows_of(run, clock_of([run]), choice))} "

    text = SPAN.sub(span, re.sub(rf"\b({ALL_DAY_WORDS})\b", ALL_DAY, folded(text)))
    text = re.sub(rf"\b({SYMBOLS['X']})\b", "off", text)
    for names, days in DAYS.items():
        text = re.sub(rf"\b({names})\b\.?:?", ",".join(OSM_DAYS[day] for day in days), text)
    text = re.sub(r"(\d|off)[\s,;/|]+(?=[A-Z]|sh)", r"\1; ", re.sub(r" *([-,]) *", r"\1", text))
    return text if re.match("[A-Z]|sh", text) else ""


def _timed(phrase: Phrase, clock: int | None, choice: int) -> Phrase:
    # A break is in the middle of the day, so its 12-1 has one meaning.
    windows = windows_of(phrase.spans, 12, 1) if phrase.state == "B" else windows_of(phrase.spans, clock, choice)
    return phrase._replace(windows=merged(windows))


def _reading(phrases: Sequence[Phrase], adding: bool) -> str:
    week = [_hours_on(day, phrases, adding) for day in range(len(OSM_DAYS))]
    if any(phrase.state == "T" for phrase in phrases):
        return _rules_text(week)
    rules = [f"{days} {hours or 'off'}" for days, hours in _grouped(week) if hours is not None]
    rules += [f"{spans_text(each.windows)} off" for each in phrases if each.state == "B"]
    return {"Mo-Su off": CLOSED, "": ALL_DAY}.get(text := "; ".join(rules), text)


def _symbols(tokens: list[Token]) -> str:
    return "".join(token.symbol for token in tokens)


def _replaced(tokens: list[Token], pattern: str, by: Callable[[list[Token]], list[Token]]) -> list[Token]:
    for match in reversed(list(re.finditer(pattern, _symbols(tokens)))):
        tokens[match.start() : match.end()] = by(tokens[match.start() : match.end()])
    return tokens


def _days_in(tokens: list[Token]) -> frozenset[int]:
    return frozenset(day for token in tokens if token.symbol == "D" for day in token.value)


def _joined_days(tokens: list[Token]) -> list[Token]:
    """Mon-Fri, Sat & Sun and Mon-Wed-Fri each become one token."""

    def day_range(found: list[Token]) -> list[Token]:
        first, *rest = days = [token.value for token in found[::2]]
        if len(rest) > 1 or any(len(each) > 1 or HOLIDAY in each for each in days):
            return [Token("D", _days_in(found))]
        start, length = min(first), (min(rest[0]) - min(first)) % 7 + 1
        return [Token("D", frozenset((start + step) % 7 for step in range(length)))]

    tokens = _replaced(tokens, "D(-D)+", day_range)
    tokens = _replaced(tokens, "D(,?&D)+", lambda found: [Token("D", _days_in(found))])
    tokens = _replaced(tokens, "-", lambda found: [])
    return _replaced(tokens, "[,&]+", lambda found: [Token(",")])


def _phrases(tokens: list[Token]) -> list[Phrase]:
    phrases: list[Phrase] = []

    def take(found: list[Token], state: str = "") -> list[Token]:
        state = state or next((token.symbol for token in found if token.symbol in "TXU"), "D")
        phrases.append(Phrase(state, _days_in(found), tuple(token.value for token in found if token.symbol == "T")))
        return []

    tokens = _replaced(tokens, _EXCEPTION, lambda found: take(found, "X"))
    after_hours = "|DXT(?!D)" if re.search("T.*DXT", _symbols(tokens)) else ""  # 9-5, Friday closed 12-2
    tokens = _replaced(tokens, _BREAK + after_hours, lambda found: take(found, "B"))
    tokens = _replaced(tokens, ",+", lambda found: found[:1])
    # In "9-18 Sat, Sun closed" Saturday may be open or closed.
    is_clear = not (re.match(",?TD,?DX", _symbols(tokens)) and len(_days_in(tokens[:3])) < 5)
    rest = _symbols(_replaced(tokens, _PHRASE, take))
    states = [phrase.state for phrase in phrases]
    for phrase in phrases:
        if phrase.state == "D":  # "Weekdays" names the open days, but "Sunday" may be one more of them
            is_clear &= len(phrase.days) >= 5 and "T" not in states
        elif phrase.state == "X" and not phrase.days:
            is_clear &= len(phrases) == 1
    if rest.strip(",") or not phrases or not is_clear:
        raise InputError(_("It is not clear which times belong to which days."))
    others = [Phrase("X", WEEK - each.days) for each in phrases if each.state == "D" and WEEK - each.days]
    return [phrase for phrase in phrases if phrase.state != "D"] + others


def _hours_on(day: int, phrases: Sequence[Phrase], adding: bool) -> Windows | str | None:
    """Its windows, or "unknown"; None if no phrase names the day."""

    def breadth(phrase: Phrase) -> int:
        return len(phrase.days or WEEK)

    naming = sorted((each for each in phrases if day in (each.days or WEEK) and each.state != "B"), key=breadth)
    if not naming:
        return None
    states = {phrase.state for phrase in naming if breadth(phrase) == breadth(naming[0])}
    if states & {"X", "U"}:
        return () if "X" in states else "unknown"
    windows: Windows = ()
    for phrase in naming:
        if breadth(phrase) == breadth(naming[0]) or (adding and not overlap(phrase.windows, windows)):
            windows = merged(windows + phrase.windows)
    breaks = (each.windows for each in phrases if each.state == "B" and day in (each.days or {day}))
    return tuple(window for window in without(windows, chain(*breaks)) if window[0] < DAY)


def _grouped(week: list[Windows | str | None]) -> Iterator[tuple[str, Windows | str | None]]:
    """Days in a row with the same hours, and then the holidays."""
    for hours, run in groupby(range(HOLIDAY), week.__getitem__):
        first, *rest = (OSM_DAYS[day] for day in run)
        yield "-".join([first, *rest[-1:]]), hours
    yield OSM_DAYS[HOLIDAY], week[HOLIDAY]


def _rules_text(week: list[Windows | str | None]) -> str:
    def said(hours: Windows | str) -> str:
        return hours if isinstance(hours, str) else spans_text(hours) or "off"

    *days, (_name, holiday) = _grouped(week)
    # After a semicolon, a rule would cut off the night before its days.
    is_late = any(isinstance(hours, tuple) and hours and hours[-1][1] > DAY for hours in week)
    rules = (", " if is_late else "; ").join(f"{names} {said(hours)}" for names, hours in days if hours)
    if len(days) == 1 and isinstance(days[0][1], tuple):
        rules = spans_text(days[0][1], ", " if holiday is None else ",")
    return (rules or CLOSED) + ("" if holiday is None else f"; PH {said(holiday)}")
