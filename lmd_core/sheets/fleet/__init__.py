"""The fleet: a row for each vehicle, or for each type."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import fields
from typing import Any

from lmd_core.errors import InputError
from lmd_core.messages import _, listing, sentences
from lmd_core.model.checks import LARGEST
from lmd_core.model.fleet import ANY_BOXES, MOST_TRIPS, VehicleType, require_sound_fleet, type_key
from lmd_core.sheets.columns.statuses import in_service, yes_or_no
from lmd_core.sheets.fleet.columns import FLEET_COLUMNS, PLATE, fleet_columns, names_boxes_held, unit_columns
from lmd_core.sheets.fleet.levels import UNUSED, level_in, level_question
from lmd_core.sheets.fleet.shifts import is_day_off, read_shift, shift_question, written_shift
from lmd_core.sheets.formats.grid import Row
from lmd_core.sheets.network.contacts import tidy, turkish_phone
from lmd_core.sheets.options import File, ReadOptions
from lmd_core.sheets.plain_tables import Loaded, plain_table
from lmd_core.sheets.questions.findings import Answer, Kind, Question, quoted, rows_text
from lmd_core.sheets.questions.receipt import Receipt
from lmd_core.sheets.questions.rules import rule_question, unsupported_question
from lmd_core.sheets.questions.selection import select_rows, where_columns
from lmd_core.sheets.table import CELL_IS, Table
from lmd_core.sheets.values.cells import NO_BOXES, any_of, header_words, id_key, words
from lmd_core.sheets.values.hours import is_placeholder
from lmd_core.sheets.values.numbers import number, thousands_marks

__all__ = ["COLUMNS", "FLEET_COLUMNS", "fleet_columns", "fleet_rows", "load_fleet", "read_fleet"]

COLUMNS = tuple(dict.fromkeys(("vehicle", "level", "count", *(entry.name for entry in fields(VehicleType)))))
NO_LIMIT = ("any", "none", "no limit", "unlimited", "sinirsiz", "yok", "n a", "na", "null", "nan")
WHOLE = {"boxes": (1, LARGEST), "count": (0, LARGEST), "max_trips": (1, MOST_TRIPS), "max_stops": (1, LARGEST)}
NUMBERS = (*WHOLE, "kg", "desi", "cost_per_km", "cost_per_day", "cost_per_hour", "max_km", "max_hours")
# Only here can 1.250 mean a little over one: nobody gives a load or a day's price to three decimals.
SMALL = ("cost_per_km", "max_hours")
CAPACITIES = ("boxes", "kg", "desi")
_DEPOT = any_of(r"depot?|deposu|warehouse|garage|garaj")

BAD_VEHICLE = Kind(_("Cells of the fleet that cannot be used"), _("Correct the cell, or leave the row out."))
LIGHTEST_PAYLOAD_KG = 600

Faults = Iterator[tuple[str, str]]  # each bad cell's role, with a remedy


def load_fleet(file: File, options: ReadOptions | None = None) -> Loaded[tuple[VehicleType, ...]]:
    """Raises InputError, with every bad cell at once. A type that is not in use gets a count of 0."""
    table = plain_table(file, options, fleet_columns)
    if table.columns.likely_ids:
        raise _rows_question(table)
    rows, status = table.rows, table.columns.roles.get("available")
    is_unclear = any(row.at(status) not in NO_BOXES and in_service(row.at(status)) is None for row in rows)
    if status is not None and (is_unclear or status in where_columns(table)):
        del table.columns.roles["available"]
    filters = select_rows(table, status if is_unclear else None)
    reader = _RowReader(table, rows)
    fleet = tuple(filter(None, map(reader.read, rows)))
    table.raise_findings()
    if reader.no_level:
        raise level_question(table.name, list(reader.no_level))
    if reader.no_shift:
        raise shift_question(table.name, list(reader.no_shift))
    _ask_about_capacity(table, fleet)
    require_sound_fleet(fleet)
    table.notes += reader.notes(fleet)
    return Loaded(fleet, table.all_notes(), Receipt.of(table, filters))


def read_fleet(file: File, options: ReadOptions | None = None) -> tuple[tuple[VehicleType, ...], tuple[str, ...]]:
    """The rows, and notes on how they were read."""
    return load_fleet(file, options)[:2]


def _ask_about_capacity(table: Table, fleet: Sequence[VehicleType]) -> None:
    """A plain Capacity is boxes, unless a column of units or its size suggests a weight."""
    columns, column = table.columns, table.columns.roles.get("boxes")
    if column is None or "boxes" in columns.chosen or names_boxes_held(columns.header.at(column)):
        return
    if units := unit_columns(columns, {c: [row.at(c) for row in table.rows] for c in table.unused_columns()}):
        raise unsupported_question(table.name, columns, table.options, units)
    vans = (row for row in fleet if row.plate and row.level == "van" and row.limits_boxes)
    if "kg" not in columns.roles and any(row.boxes >= LIGHTEST_PAYLOAD_KG for row in vans):
        raise rule_question(table, [{"boxes": column}, {"kg": column}])


def _rows_question(table: Table) -> Question:
    names = listing((row.at(table.columns.likely_ids[0]) for row in table.rows), 3)
    message = _("{file} gives no count for {names}. Say what a row is.", file=table.name, names=names)
    answers = [
        Answer(_("One vehicle: {count:,} in all", count=len(table.rows)), {"rows": "vehicles"}),
        Answer(_("A type, of which any number may be used"), {"rows": "types"}),
    ]
    return Question(message, "rows", answers=answers)


class _RowReader:
    def __init__(self, table: Table, rows: Sequence[Row]) -> None:
        self.table, self.roles, self.unused = table, table.columns.roles, table.unused_columns()
        self.marks = {
            field: ""
            if field in SMALL
            else thousands_marks(
                (_bare(table.cell(row, field)) for row in rows), True, table.options.thousands, table.name
            )
            for field in FLEET_COLUMNS.roles
            if field in self.roles and field in NUMBERS
        }
        # In our own form nothing is guessed or passed over.
        self.is_own_form = self._title("level") == "level"
        self.is_turkish = bool(re.search("telefon|cep|gsm", self._title("phone")))
        self.depot_names, self.truck_homes = self._depot_names(rows), set[str]()
        self.left_out = {row.number for row in table.left_out}
        self.no_level, self.no_shift, self.passed_over = dict[str, None](), dict[str, None](), list[int]()
        self.row_of, self.spelling = dict[tuple[str, str], int](), dict[str, str]()

    def read(self, row: Row) -> VehicleType | None:
        table, values = self.table, dict[str, Any]()
        is_off = row.number in self.left_out or is_day_off(table, row)
        is_off |= in_service(table.cell(row, "available")) is False
        faults = list(self._numbers(row, values))
        kind = table.cell(row, "level") or table.cell(row, "vehicle") or _holding(values)
        level = values["level"] = self._level(row, kind)
        faults += [*self._names(row, values), *self._work(row, values)]
        if level == UNUSED or (is_off and not self.is_own_form and (faults or not level)):
            self.passed_over.append(row.number)
            return None
        for field, remedy in faults:
            column = self.roles[field]
            table.fault(BAD_VEHICLE, row, column, sentences(table.about_cell(CELL_IS, row, column), remedy))
        if not level:
            self.no_level[kind] = None
        if is_off:
            values |= {"available": False} if values["plate"] else {"count": 0}
        return None if faults or not level else VehicleType(**values)

    def notes(self, fleet: Sequence[VehicleType]) -> Iterator[str]:
        if off := [each.vehicle for each in fleet if not each.plate and not each.in_service]:
            yield _("Not in use, so their count is 0: {vehicles}.", vehicles=listing(off))
        if off := [each.plate for each in fleet if each.plate and not each.in_service]:
            yield _("Not in service: {vehicles}.", vehicles=listing(off))
        if self.passed_over:
            yield _("Passed over, as they make no deliveries: {rows}.", rows=rows_text(self.passed_over))
        if names := sorted(self.depot_names | self.truck_homes):
            yield _("Taken for the depot, where the trucks start: {names}.", names=listing(map(quoted, names)))
        if any(each.plate for each in fleet):
            if any_number := [each.vehicle for each in fleet if not each.plate and each.count is None]:
                yield _("With no plate and no count, any number may be used: {types}.", types=listing(any_number))
            if all(each.level == "truck" for each in fleet):
                yield _("It lists no van, so the vans are those of the settings, in any number.")

    def _title(self, role: str) -> str:
        return header_words(self.table.columns.header.at(self.roles.get(role)))

    def _depot_names(self, rows: Sequence[Row]) -> set[str]:
        """Under a header such as Depot: its only value, or those of the trucks."""
        names = {self.table.cell(row, "hub") for row in rows} - {""}
        if not _DEPOT.search(self._title("hub")):
            return set()
        return names if len(names) == 1 else {
            self.table.cell(row, "hub") for row in rows if self._level(row, "") == "truck"
        } & names  # fmt: skip

    def _level(self, row: Row, kind: str) -> str | None:
        answer = self.table.options.meaning(kind)
        if answer in ("van", "truck", UNUSED):
            return answer
        texts = [self.table.cell(row, role) for role in ("level", "vehicle", "plate")]
        return level_in(texts[:1] if self.is_own_form else [*texts, *map(row.at, self._describing())])

    def _describing(self) -> list[int]:
        about = any_of(r"type|tipi?|turu?|cinsi?|class|sinifi?|model|name|adi?|vehicle|arac|description")
        return [column for column in self.unused if about.search(header_words(self.table.columns.header.at(column)))]

    def _numbers(self, row: Row, values: dict[str, Any]) -> Faults:
        texts = {field: self.table.cell(row, field) for field in self.marks}
        given = {
            field: text
            for field, text in texts.items()
            if text not in NO_BOXES and (words(text) not in NO_LIMIT or field == "max_trips")
        }
        if not given.keys() & set(CAPACITIES):
            yield next(field for field in CAPACITIES if field in texts), _("Give what it holds, in boxes, kg or desi.")
        values["boxes"] = ANY_BOXES
        for field, text in given.items():
            low, high = WHOLE.get(field, (0 if field.startswith("cost") else 0.01, LARGEST))
            value = number(_bare(text), self.marks[field])
            if value is None or not low <= value <= high or (field in WHOLE and not value.is_integer()):
                yield field, _remedy(field, low, high)
            else:
                values[field] = int(value) if field in WHOLE else value

    def _names(self, row: Row, values: dict[str, Any]) -> Faults:
        table, level = self.table, values["level"]
        plate, name = table.cell(row, "plate"), table.cell(row, "vehicle")
        plate = plate if plate.isdecimal() else tidy(plate, "plate")
        if plate:
            name = name or f"{str(level).title()} ({_holding(values)})"
            name = self.spelling.setdefault(type_key(name), name)
        phone = tidy(table.cell(row, "phone"), "phone")
        if self.is_turkish or (plate[:1].isdecimal() and PLATE.fullmatch(plate)):
            phone = turkish_phone(phone)
        values |= {"plate": plate, "vehicle": name, "driver": tidy(table.cell(row, "driver"), "driver"), "phone": phone}
        key = "plate" if plate else "vehicle"
        if not name:
            yield ("vehicle", _("Give the type a name.")) if "vehicle" in self.roles else ("plate", _("Give a plate."))
        elif (first := self.row_of.setdefault((key, id_key(values[key])), row.number)) != row.number:
            twice = _("Row {row} has that name too; give each type its own.", row=first)
            yield key, _("Row {row} has that plate too; give each vehicle one row.", row=first) if plate else twice
        elif not plate and "plate" in self.roles and type_key(name) in self.spelling:
            yield "plate", _("Give a plate.")
        if plate and values.get("count", 1) > 1:
            yield "count", _("A plate is one vehicle: leave the count blank.")
        if not level and self.is_own_form:
            yield "level", _("Give van or truck.")

    def _work(self, row: Row, values: dict[str, Any]) -> Faults:
        table, is_truck = self.table, values["level"] == "truck"
        if is_truck and values.get("max_trips", 1) > 1:
            yield "max_trips", _("A truck makes one trip.")
        for role, opens in (("open_route", True), ("returns", False)):
            if (answer := yes_or_no(text := table.cell(row, role))) is None and not is_placeholder(text):
                yield role, _("Give yes or no.")
            elif answer is opens:
                values["open_route"] = True
                yield from [(role, _("A truck returns to the depot."))] * is_truck
        if not is_placeholder(hub := table.cell(row, "hub")):
            if is_truck:
                self.truck_homes.add(hub)
            elif hub not in self.depot_names:
                values["hub"] = hub
        try:
            shift = "" if is_day_off(table, row) else read_shift(table, written := written_shift(table, row))
        except InputError:
            role = next(role for role in ("opens", "closes", "shift") if table.cell(row, role))
            yield role, _("Give a start and an end, as in 11:00-18:00.")
        else:
            values["shift"] = shift or None
            if shift is None:
                self.no_shift[written] = None


def _holding(values: dict[str, Any]) -> str:
    """As a part of a type's name, which a shop's `vehicles` may give: so it is the same in every language."""
    units = [unit for unit in CAPACITIES if values.get(unit, ANY_BOXES) != ANY_BOXES]
    return " ".join(f"{values[unit]:.0f} {unit}" for unit in units)


def _remedy(field: str, low: float, high: float) -> str:
    if high < LARGEST:
        return _("Give a whole number from {low:g} to {high}.", low=low, high=high)
    remedy = _("Give a whole number from {low:g} up.") if field in WHOLE else _("Give a number from {low:g} up.")
    return remedy.format(low=low)


def _bare(text: str) -> str:
    return re.sub(r"(?i)[₺€$£]|(?<![^\W\d])(tl|kg|km|saat|desi|koli|adet|boxes|h|hours)$", "", text).strip()


def fleet_rows(fleet: Sequence[VehicleType]) -> list[Sequence[object]]:
    """A header and a row for each type or plate, which read back as they are."""

    def cell(row: VehicleType, column: str) -> object:
        value = None if column == "boxes" and not row.limits_boxes else getattr(row, column)
        return ("no", "yes")[value] if isinstance(value, bool) else value

    return [COLUMNS, *([cell(row, column) for column in COLUMNS] for row in fleet)]
