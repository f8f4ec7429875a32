"""What a sheet's rows give besides boxes: each shipment's hours, service minutes, kg, desi and contacts."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import TypeVar

from lmd_core.messages import _, joined, sentences
from lmd_core.model.checks import LARGEST
from lmd_core.model.days import Day
from lmd_core.model.hours import only_days_off, parts_of, tidy_hours, within
from lmd_core.model.network import Cdp
from lmd_core.sheets.formats.grid import Row
from lmd_core.sheets.network.contacts import Contacts, ContactsReader
from lmd_core.sheets.questions.findings import Finding, Kind, Question, RowErrors, quoted, rows_text
from lmd_core.sheets.shipments.visits import VISIT_ROLES, Order, Visit, answer_for, gives_windows, one_visit, read_visit
from lmd_core.sheets.table import Table
from lmd_core.sheets.values.cells import NO_BOXES
from lmd_core.sheets.values.numbers import number, thousands_marks

T = TypeVar("T")

BAD_MEASURE = Kind(_("Kg and desi that cannot be used"), _("Give a number from 0 up, or leave the row out."))


@dataclass(frozen=True)
class Extras:
    """By shipment and CDP; `measures` first by unit. `faults` says why a unit could not be read.

    A fault matters only to a fleet that limits that unit, so it does not stop the sheet from being read. With
    `has_windows`, the visits' hours narrow those of the network. `hours_meant` holds the planner's answers about hours.
    """

    visits: Mapping[str, Mapping[str, Visit]] = field(default_factory=dict)
    measures: Mapping[str, Mapping[str, Mapping[str, float]]] = field(default_factory=dict)
    faults: Mapping[str, str] = field(default_factory=dict)
    contacts: Mapping[str, Mapping[str, Contacts]] = field(default_factory=dict)
    has_windows: bool = False
    hours_meant: Mapping[str, str] = field(default_factory=dict)

    def meant(self, hours: str | None) -> str | None:
        """Tidy hours, with the planner's answers put in."""
        answers = (answer_for(part, self.hours_meant) for part in parts_of(hours)) if hours else ()
        return within(*(tidy_hours(answer) for answer in answers if answer)) or None

    def visit(self, cdp: Cdp, given: Visit) -> Visit:
        """What the sheet gives for one shipment, over what the network gives."""
        own, usual = self.meant(given.hours), self.meant(cdp.hours)
        minutes = cdp.service_minutes if given.service_minutes is None else given.service_minutes
        if not (own and usual):
            return Visit(own or usual, minutes, given.hours_cell if own else cdp.hours_cell)
        if self.has_windows or only_days_off(own):
            return Visit(within(own, usual), minutes, joined("; ", [given.hours_cell, cdp.hours_cell]))
        return Visit(own, minutes, given.hours_cell)

    def renamed(self, ids: Mapping[str, str]) -> "Extras":
        def under(values: Mapping[str, Mapping[str, T]]) -> dict[str, dict[str, T]]:
            return {name: {ids[cdp]: value for cdp, value in each.items()} for name, each in values.items()}

        measures = {unit: under(each) for unit, each in self.measures.items()}
        return replace(self, visits=under(self.visits), measures=measures, contacts=under(self.contacts))


class ExtrasReader:
    def __init__(self, table: Table) -> None:
        self.table, self.contacts = table, ContactsReader(table.columns.roles)
        self.is_needed = bool(VISIT_ROLES & table.columns.roles.keys() or table.columns.measures or self.contacts.roles)
        self.orders: dict[str, dict[str, list[Order]]] = defaultdict(dict)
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
                self.faults[unit] = sentences(
                    question.message, _("Write its {unit} with no thousands marks, or use --thousands.", unit=unit)
                )

    def add(self, row: Row, cdp: str, shipment: str, part: int, boxes: int) -> None:
        """`part` is the place of the shipment among the sheet's columns of boxes."""
        table = self.table
        if part == 0:
            self._visit = read_visit(table, row)
        if self._visit != Visit():
            self.orders[shipment].setdefault(cdp, []).append(Order(row, boxes, self._visit))
        for role in self.contacts.roles:
            self.contacts.add(role, cdp, shipment, table.cell(row, role))
        for unit, marks in self.marks.items():
            column = table.columns.measures[unit][part]
            text = row.at(column)
            value = 0.0 if text in NO_BOXES else number(text.lower().removesuffix(unit).strip(), marks)
            self.blank[unit] += [row.number] if boxes and text in NO_BOXES else []
            if value is None or not 0 <= value <= LARGEST:
                message = _(
                    "{title} of {cdp} is {text}.", title=table.columns.title(column), cdp=cdp, text=quoted(text)
                )
                self.bad[unit].append(Finding(BAD_MEASURE, row.number, message, column + 1, text))
            else:
                self.sums[unit][shipment][cdp] = self.sums[unit][shipment].get(cdp, 0.0) + value

    def result(self, shipments: Collection[str], days: Mapping[str, Day]) -> Extras:
        table, notes = self.table, self.table.notes
        visits = {
            name: {cdp: one_visit(table, cdp, orders, days.get(name)) for cdp, orders in shops.items()}
            for name, shops in self.orders.items()
        }
        table.findings = list(dict.fromkeys(table.findings))
        table.raise_findings()
        if any(
            len({order.visit.hours for order in each} - {None}) > 1
            for shops in self.orders.values()
            for each in shops.values()
        ):
            notes.append(_("A shop whose orders have different windows is visited in their overlap."))
        self.faults |= {unit: str(RowErrors(self.table.name, findings)) for unit, findings in self.bad.items()}
        notes += [_("The {unit} were not used, as not all their cells can be read.", unit=unit) for unit in self.faults]
        notes += [
            _("Blank {unit} were read as 0: {rows}.", unit=unit, rows=rows_text(rows))
            for unit, rows in self.blank.items()
            if rows
        ]
        sound = {unit: dict(sums) for unit, sums in self.sums.items() if unit not in self.faults}
        for role in self.contacts.customers():
            title = self.table.columns.title(self.table.columns.roles[role])
            notes.append(
                _(
                    "{title} differs between a shop's rows, so it is taken for the customers' and is not printed.",
                    title=title,
                )
            )
        return Extras(
            visits, sound, self.faults, self.contacts.result(shipments), gives_windows(table), table.options.hours
        )
