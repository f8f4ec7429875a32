"""What a sheet's rows give besides boxes: each shipment's hours, service minutes, kg, desi and contacts."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from lmd_core.model.checks import LARGEST
from lmd_core.sheets.cells import NO_BOXES
from lmd_core.sheets.contacts import Contacts, ContactsReader
from lmd_core.sheets.findings import Finding, Kind, Question, RowErrors, quoted, rows_text
from lmd_core.sheets.grid import Row
from lmd_core.sheets.numbers import number, thousands_marks
from lmd_core.sheets.table import Table
from lmd_core.sheets.visits import TWO_VISITS, VISIT_ROLES, Visit, read_visit

T = TypeVar("T")

BAD_MEASURE = Kind("Kg and desi that cannot be used", "Give a number from 0 up, or leave the row out.")


@dataclass(frozen=True)
class Extras:
    """By shipment and CDP; `measures` first by unit. `faults` says why a unit could not be read.

    A fault matters only to a fleet that limits that unit, so it does not stop the sheet from being read.
    """

    visits: Mapping[str, Mapping[str, Visit]] = field(default_factory=dict)
    measures: Mapping[str, Mapping[str, Mapping[str, float]]] = field(default_factory=dict)
    faults: Mapping[str, str] = field(default_factory=dict)
    contacts: Mapping[str, Mapping[str, Contacts]] = field(default_factory=dict)

    def renamed(self, ids: Mapping[str, str]) -> "Extras":
        def under(values: Mapping[str, Mapping[str, T]]) -> dict[str, dict[str, T]]:
            return {name: {ids[cdp]: value for cdp, value in each.items()} for name, each in values.items()}

        measures = {unit: under(each) for unit, each in self.measures.items()}
        return Extras(under(self.visits), measures, self.faults, under(self.contacts))


class ExtrasReader:
    def __init__(self, table: Table) -> None:
        self.table, self.contacts = table, ContactsReader(table.columns.roles)
        self.is_needed = bool(VISIT_ROLES & table.columns.roles.keys() or table.columns.measures or self.contacts.roles)
        self.visits: dict[str, dict[str, Visit]] = defaultdict(dict)
        self.sums: dict[str, dict[str, dict[str, float]]] = {unit: defaultdict(dict) for unit in table.columns.measures}
        self._visit = Visit()
        self.marks, self.faults = dict[str, str](), dict[str, str]()
        self.bad: dict[str, list[Finding]] = defaultdict(list)
        self.blank: dict[str, list[int]] = defaultdict(list)
        for unit, columns in table.columns.measures.items():
            texts = (row.at(column) for column in columns for row in table.rows)
            try:
                self.marks[unit] = thousands_marks(texts, False, table.options.thousands, table.name)
            except Question as question:
                self.faults[unit] = f"{question.message} Write its {unit} with no thousands marks, or use --thousands."

    def add(self, row: Row, cdp: str, shipment: str, part: int, boxes: int) -> None:
        """`part` is the place of the shipment among the sheet's columns of boxes."""
        table = self.table
        if part == 0:
            self._visit = read_visit(table, row)
        if self._visit != Visit():
            earlier = self.visits[shipment].get(cdp, Visit())
            if earlier.differs(self._visit) and part == 0:
                table.fault(TWO_VISITS, row, None, f"{cdp} has other hours or service minutes on an earlier row.")
            self.visits[shipment][cdp] = earlier.over(self._visit)
        for role in self.contacts.roles:
            self.contacts.add(role, cdp, shipment, table.cell(row, role))
        for unit, marks in self.marks.items():
            column = table.columns.measures[unit][part]
            text = row.at(column)
            value = 0.0 if text in NO_BOXES else number(text.lower().removesuffix(unit).strip(), marks)
            self.blank[unit] += [row.number] if boxes and text in NO_BOXES else []
            if value is None or not 0 <= value <= LARGEST:
                message = f"{table.columns.title(column)} of {cdp} is {quoted(text)}."
                self.bad[unit].append(Finding(BAD_MEASURE, row.number, message, column + 1, text))
            else:
                self.sums[unit][shipment][cdp] = self.sums[unit][shipment].get(cdp, 0.0) + value

    def result(self, shipments: Collection[str]) -> Extras:
        notes = self.table.notes
        self.faults |= {unit: str(RowErrors(self.table.name, findings)) for unit, findings in self.bad.items()}
        notes += [f"The {unit} were not used, as not all their cells can be read." for unit in self.faults]
        notes += [f"Blank {unit} were read as 0: {rows_text(rows)}." for unit, rows in self.blank.items() if rows]
        sound = {unit: dict(sums) for unit, sums in self.sums.items() if unit not in self.faults}
        for role in self.contacts.customers():
            title = self.table.columns.title(self.table.columns.roles[role])
            notes.append(
                f"{title} differs between a shop's rows, so it is taken for the customers' and is not printed."
            )
        return Extras(dict(self.visits), sound, self.faults, self.contacts.result(shipments))
