"""A driver's shift, from one cell or from two."""

import re

from lmd_core.errors import InputError
from lmd_core.messages import _, listing
from lmd_core.model.hours import is_definite, tidy_hours
from lmd_core.model.periods import read_period
from lmd_core.sheets.columns.statuses import in_service
from lmd_core.sheets.formats.grid import Row
from lmd_core.sheets.questions.findings import Answer, MeaningsQuestion, quoted
from lmd_core.sheets.questions.hours import NO_HOURS
from lmd_core.sheets.shipments.visits import answer_for
from lmd_core.sheets.table import Table
from lmd_core.sheets.values.hours import hours_between

_NAMED = re.compile(r"[^()]*\((.*\d.*)\)|\D+?[ :]+(\d.*)")


def is_day_off(table: Table, row: Row) -> bool:
    """Rosters write Off or İzinli in place of the times."""
    cells = (table.cell(row, role) for role in ("shift", "opens"))
    return any(len(cell) > 2 and cell.lower() != "yok" and in_service(cell) is False for cell in cells)


def written_shift(table: Table, row: Row) -> str:
    """Times come before a shift's name. Raises InputError for two cells that are no times."""
    return hours_between(table.cell(row, "opens"), table.cell(row, "closes")) or table.cell(row, "shift")


def read_shift(table: Table, written: str) -> str | None:
    """Blank for the whole day, and None where only the planner knows. Raises InputError for times that are wrong."""
    text = answer_for(written, table.options.hours)
    named = _NAMED.fullmatch(text)
    for each in filter(None, [text, named and (named[1] or named[2])]):
        try:
            hours = tidy_hours(each)
        except InputError:
            continue
        if not is_definite(hours) or not read_period(hours):
            return None
        table.hours_read[written] = hours
        return "" if hours == "00:00-24:00" else hours
    if re.search(r"\d[-–:]\d", text):
        raise InputError(_("Give a start and an end, as in 11:00-18:00."))
    return None if text else ""


def shift_question(file: str, texts: list[str]) -> MeaningsQuestion:
    message = _(
        "In {file}, these shifts do not give one clear start and end: {shifts}. Say when each is, or none for the "
        "whole day.",
        file=file,
        shifts=listing(map(quoted, texts)),
    )
    answer = Answer(_("They may work the whole day"), {"hours": dict.fromkeys(texts, NO_HOURS)})
    return MeaningsQuestion(message, "hours", texts, "08:00-16:00", [answer])
