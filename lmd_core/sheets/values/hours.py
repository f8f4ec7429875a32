"""A shop's hours from its cells: one for all, or one each for opening and closing."""

import re

from lmd_core.errors import InputError
from lmd_core.messages import _
from lmd_core.model.hours import read_time
from lmd_core.sheets.values.cells import words
from lmd_core.sheets.values.dates import read_day

_PLACEHOLDER = re.compile(
    r"|n ?a|n ?d|nan|nat|null|nil|none|x+|tb[acd]|unknown|undefined|blank|empty|missing|any|no (data|hours|info\w*)|"
    r"not (applicable|available|known|set|specified|given|provided)|unspecified|(hours|saat\w*) (yok|not available)|"
    r"yok|bos|bilinmiyor|belirsiz|belli degil|(belirtil|girilm)\w+|tanimsiz|(bilgi|veri) yok|mevcut degil|fark ?etmez|"
    r"daily|every ?day|her ?gun"
)
# As a share of a day these would be 03:36, 07:12 and 10:48.
_PAST_MIDNIGHT = re.compile(r"0[.,](15|30?|45)")
_EXCEL_DAY = re.compile(r"^(1899-12-3[01]|1970-01-01|1900-01-0[01])[ T]?")


def is_placeholder(text: str) -> bool:
    """Such as NA, a dash or "yok": it says no more than a blank cell."""
    return text == r"\N" or bool(_PLACEHOLDER.fullmatch(words(text)))


def cell_time(text: str) -> int | None:
    return read_time(_time_text(text))


def is_no_time(text: str) -> bool:
    """A date, or an amount."""
    return cell_time(text) is None and (read_day(text) is not None or bool(re.fullmatch(r"[\d.,]+", text)))


def hours_between(opens: str, closes: str) -> str:
    """The two cells as one text. A blank one sets no limit on its side."""
    start, end = ("" if is_placeholder(text) else text for text in (opens, closes))
    if (
        re.fullmatch(r"0([.,]\d+)?", start)
        and re.fullmatch(r"1([.,]\d+)?", end)
        and not _PAST_MIDNIGHT.fullmatch(start)
    ):
        end = _share_text(end)  # Excel's 1 is 24:00
    start, end = _time_text(start), _time_text(end)
    times = [text for text in (start, end) if re.match(r"\d|noon|midnight", text.lower()) and not _is_phrase(text)]
    if len(times) == bool(start) + bool(end):
        return f"{start or '00:00'}-{end or '24:00'}" if times else ""
    if not times and (start == end or not start or not end):
        return start or end  # such as "closed" or "24 saat"
    raise InputError(_("Give a time such as 09:00 in each of the two cells, or leave them blank."))


def _is_phrase(text: str) -> bool:
    return bool(re.search(r"[-–/]|saat|hour|hrs", text.lower()))


def _time_text(text: str) -> str:
    """Excel keeps a time as a share of a day, as a duration, or on the first day of its calendar."""
    if re.fullmatch(r"0[.,]\d+|1[.,]\d{3,}", text) and not _PAST_MIDNIGHT.fullmatch(text):
        return _share_text(text)
    if re.fullmatch(r"\d\d?[.,][03]", text):  # 9.30 in a cell for numbers
        text += "0"
    if next_day := re.fullmatch(r"1 day, (\d\d?)(:\d\d):00", text):
        return f"{24 + int(next_day[1])}{next_day[2]}"
    if _EXCEL_DAY.match(text):
        return _EXCEL_DAY.sub("", text) or "00:00"
    return re.sub(r"^(\d\d?),(\d\d?)$", r"\1.\2", re.sub(r"(?<=:\d\d):\d\d(\.\d+)?$", "", text))


def _share_text(text: str) -> str:
    return "{:02}:{:02}".format(*divmod(round(1440 * float(text.replace(",", "."))), 60))
