"""What a row says of a visit to its shop: the hours, and the minutes that a stop takes."""

from typing import NamedTuple

from lmd_core.errors import InputError
from lmd_core.model.hours import tidy_hours
from lmd_core.sheets.cells import NO_BOXES
from lmd_core.sheets.findings import Kind, quoted
from lmd_core.sheets.grid import Row
from lmd_core.sheets.numbers import number
from lmd_core.sheets.opening import cell_time, hours_between
from lmd_core.sheets.table import Table

VISIT_ROLES = {"hours", "opens", "closes", "service_minutes"}

BAD_HOURS = Kind("Opening hours that cannot be used", "Correct the cell, or leave it blank for the usual hours.")
BAD_MINUTES = Kind("Service minutes that cannot be used", "Give a number from 0 to 1440, or leave the cell blank.")
TWO_VISITS = Kind("Shops with two sets of hours or minutes", "Give a shop the same on all its rows of one shipment.")


class Visit(NamedTuple):
    """The fields of `Cdp` of these names."""

    hours: str | None = None
    service_minutes: float | None = None
    hours_cell: str = ""

    def over(self, other: "Visit") -> "Visit":
        """With what this one lacks from the other."""
        hours = self if self.hours else other
        minutes = other.service_minutes if self.service_minutes is None else self.service_minutes
        return Visit(hours.hours, minutes, hours.hours_cell)

    def differs(self, other: "Visit") -> bool:
        return self.over(other)[:2] != other.over(self)[:2]


def read_visit(table: Table, row: Row) -> Visit:
    """Bad cells are added to the table's findings."""
    roles, text = table.columns.roles, table.cell(row, "hours")
    if not VISIT_ROLES & roles.keys():
        return Visit()
    opens, closes, hours = table.cell(row, "opens"), table.cell(row, "closes"), None
    in_one = text not in NO_BOXES
    column = roles.get("hours" if in_one else "closes" if cell_time(opens) is not None and opens else "opens")
    try:
        hours = tidy_hours(text) if in_one else hours_between(opens, closes)
    except InputError as error:
        written = quoted(text) if in_one else f"{quoted(opens)} to {quoted(closes)}"
        where = "" if column is None else f", under {table.columns.title(column)},"
        table.fault(BAD_HOURS, row, column, f"The hours of {table.cell(row, 'cdp')}{where} are {written}. {error}")
    cell = f"{table.name}, row {row.number}, under {table.columns.title(column or 0)}" if hours else ""
    return Visit(hours, _minutes(table, row), cell)


def _minutes(table: Table, row: Row) -> float | None:
    if (text := table.cell(row, "service_minutes")) in NO_BOXES:
        return None
    minutes = number(text.lower().removesuffix("dk").removesuffix("min").strip())
    if minutes is not None and 0 <= minutes <= 1440:
        return minutes
    message = f"The service minutes of {table.cell(row, 'cdp')} are {quoted(text)}."
    table.fault(BAD_MINUTES, row, table.columns.roles["service_minutes"], message)
    return None
