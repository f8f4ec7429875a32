"""Times and spans of time as people type them, on the 12-hour or the 24-hour clock."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from lmd_core.errors import InputError
from lmd_core.messages import _
from lmd_core.model.hours.windows import DAY, NOON, Window

TIME = r"(\d{1,2})(?:[:.h]?(\d\d)(?::\d\d)?|:0|h)? ?(?:([ap])\.? ?m?\b\.?)?"
SPAN = re.compile(rf"(?<!\d){TIME} ?(-|–|~|to|till?|until|ile) ?{TIME}(?!\d)")
# Shops that stay open past midnight close before this, and few open before it.
DAWN = 5 * 60
_LETTERS = str.maketrans("İIı‐‑‒—―−", "iii------")


class Time(NamedTuple):
    """`clock` is 12 for a time with am or pm, 24 for one such as 05:00 or 17, and None for one such as 5:00."""

    minutes: int
    clock: int | None


class Span(NamedTuple):
    """`typeset` is for an en dash, as in Google's listings, where 6:00 – 10:00 PM is an evening."""

    opens: Time
    closes: Time
    typeset: bool = False


def folded(text: str) -> str:
    """In lower case, without accents or unusual spaces."""
    letters = unicodedata.normalize("NFKD", text.translate(_LETTERS).casefold())
    return " ".join("".join(letter for letter in letters if not unicodedata.combining(letter)).split())


def read_time(text: str) -> int | None:
    """From 9, 9.30, 0930, 09:30:00 or 9:30 pm; None for anything else."""
    match = re.fullmatch(TIME, folded(text))
    time = match and _time(*match.groups())
    return time.minutes if time and time.minutes <= DAY else None


def read_span(match: re.Match[str]) -> Span:
    opens, closes = _time(*match.groups()[:3]), _time(*match.groups()[4:])
    # Only a closing may pass 24:00, written in full as 26:00.
    if opens is None or closes is None or opens.minutes > DAY or closes.minutes > (2 * DAY if match[6] else DAY):
        raise InputError(_("{span} is no time of day.", span=match[0].strip()))
    return Span(opens, closes, match[4] == "–")


def _time(hour: str, minute: str | None, half: str | None) -> Time | None:
    hours, minutes = int(hour), int(minute or 0)
    if minutes > 59 or (half == "a" and hours > 12) or (half == "p" and hours == 0):
        return None
    if half and hours <= 12:
        return Time(60 * (hours % 12) + NOON * (half == "p") + minutes, 12)
    return Time(60 * hours + minutes, 24 if hours > 12 or hour.startswith("0") else None)


def clock_of(runs: Sequence[Sequence[Span]]) -> int | None:
    """Which clock a text uses, if any of its spans shows that. A run is the spans of one day."""
    times = [time for run in runs for span in run for time in (span.opens, span.closes)]
    if any(time.clock == 24 and time.minutes >= NOON + 60 for time in times):
        return 24
    turns_at_noon = any(
        opens.minutes >= closes.minutes >= 3 * 60 and not closes.clock for run in runs for opens, closes, _dash in run
    )
    starts_again = any(
        later.opens.minutes < first.opens.minutes and not later.opens.clock
        for run in runs
        for first, later in pairwise(run)
    )
    return 12 if turns_at_noon or starts_again or any(time.clock == 12 for time in times) else None


def windows_of(run: Sequence[Span], clock: int | None, choice: int) -> list[Window]:
    """The windows of one day. Of an ambiguous span, `choice` 0 takes the literal reading, and 1 and 2 the others."""
    windows: list[Window] = []
    for span in run:
        earlier = windows[-1] if windows else None
        readings = [
            (opens, closes) for opens in _openings(span, clock, earlier) for closes in _closings(span, clock, opens)
        ]
        windows.append(readings[min(choice, len(readings) - 1)])
    return windows


def _openings(span: Span, clock: int | None, earlier: Window | None) -> list[int]:
    """When it may open. `earlier` is the window written before it for the same day."""
    opens, closes = span.opens.minutes % DAY, span.closes.minutes
    as_written, afternoon, either = [opens], [opens + NOON], [opens, opens + NOON]
    if opens == NOON and not span.opens.clock and span.closes.clock == 12 and 0 < closes < NOON:  # 12:00 – 2:00 AM
        return [0, NOON]
    if span.opens.clock == 12 or not 60 <= opens < NOON:
        return as_written
    if NOON < closes <= opens + NOON:  # 9-18, 9-5pm
        return as_written
    if earlier and opens <= earlier[0] and earlier[1] <= opens + NOON:  # 8:30-12:00, 1:00-5:00
        if span.opens.clock or clock == 24:
            return either if earlier[1] <= NOON + 120 else as_written
        return afternoon
    if span.opens.clock or span.closes.clock == 24:
        return as_written
    if span.closes.clock == 12 and closes > NOON:  # 1-5pm, 8-10pm
        return afternoon if opens <= DAWN or (span.typeset and closes - opens - NOON >= 180) else either
    if span.closes.clock == 12:  # 6-11am, 9-2am
        return as_written if opens < closes else either
    if opens > DAWN or clock == 24 or closes == NOON:
        return as_written
    return afternoon if clock == 12 and opens < closes else either


def _closings(span: Span, clock: int | None, opens: int) -> list[int]:
    """When it may close, given when it opens."""
    closes, own_clock = span.closes
    literal = closes if closes > opens else closes + DAY
    if own_clock == 12 or closes > max(opens, NOON) or closes == 0:
        return [literal]
    if opens == 0 and not own_clock and closes < 8 * 60:  # until 5
        return [closes, closes + NOON]
    if opens > span.opens.minutes or (span.opens.clock == 12 and not own_clock):  # the next time that the dial shows it
        return [opens + ((closes - opens) % NOON or NOON)]
    if closes > opens or closes + NOON <= opens or (opens >= NOON + 60 and closes != opens):  # 8-11, 18-2, 14-6
        return [literal]
    readings = [literal, closes + NOON] if closes <= NOON else [literal]
    if closes == opens and (own_clock or opens >= 10 * 60):
        return [*readings, opens + 1]  # 10:00-10:00 may also be an appointment
    if own_clock or clock == 24:  # 09:00-05:00 is doubtful, and 07:00-01:00 is not
        return readings if closes >= DAWN else [literal]
    return [closes + NOON] if clock == 12 else readings


def spans_text(windows: Sequence[Window], separator: str = ",") -> str:
    """In a spelling with one reading: until five the next morning is 09:00-29:00, as 09:00-05:00 may mean 17:00."""

    def span(opens: int, closes: int) -> str:
        early = closes - DAY
        if 0 < early < opens and (early < DAWN or opens >= NOON + 60):
            closes = early
        return "{:02}:{:02}-{:02}:{:02}".format(*divmod(opens, 60), *divmod(closes, 60))

    return separator.join(span(round(opens), round(closes)) for opens, closes in windows)
