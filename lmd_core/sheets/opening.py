"""A shop's hours from its cells: one for all, or one each for opening and closing."""

import re

from lmd_core.errors import InputError
from lmd_core.model.hours import read_time, tidy_hours, time_text
from lmd_core.sheets.cells import NO_BOXES
from lmd_core.sheets.dates import read_day


def cell_time(text: str) -> int | None:
    """Also as Excel keeps a time: a share of a day, or a time on its first day."""
    if re.fullmatch(r"0[.,]\d+", text) and not re.fullmatch(r"0[.,][0-4]\d|0[.,]5[1-9]", text):
        return round(1440 * float(text.replace(",", ".")))
    if text.startswith(("1 day, 0:00", "1900-01-01")) and not text[10:].strip(" :0"):
        return 1440
    if re.fullmatch(r"\d\d?[.,][03]", text):  # 9.30 in a cell for numbers; 9.5 could be 09:30 or 09:50, and is refused
        text += "0"
    return read_time(re.sub(r"^(1899-12-3[01]|1970-01-01|1900-01-00)[ T]?", "", text) or "0")


def is_no_time(text: str) -> bool:
    """A date, or an amount."""
    return cell_time(text) is None and (read_day(text) is not None or bool(re.fullmatch(r"[\d.,]+", text)))


def hours_between(opens: str, closes: str) -> str | None:
    """Tidy hours; None if both cells are empty."""
    if opens in NO_BOXES and closes in NO_BOXES:
        return None
    times = [cell_time(text) if text not in NO_BOXES else None for text in (opens, closes)]
    if times[0] is not None and times[1] is not None:
        return tidy_hours(f"{time_text(times[0])}-{time_text(times[1])}")
    if times == [None, None] and (opens == closes or opens in NO_BOXES or closes in NO_BOXES):
        return tidy_hours(closes if opens in NO_BOXES else opens)  # such as "closed" or "24 saat"
    raise InputError("Give a time such as 09:00 in each of the two cells, or leave both blank.")
