"""The fleet: a row for each type of vehicle."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import fields
from typing import Any

from lmd_core.messages import _, listing, sentences
from lmd_core.model.checks import LARGEST
from lmd_core.model.fleet import MOST_TRIPS, VehicleType, require_sound_fleet
from lmd_core.sheets.columns.schema import Role, Schema
from lmd_core.sheets.columns.statuses import yes_or_no
from lmd_core.sheets.formats.grid import Row
from lmd_core.sheets.options import File, ReadOptions
from lmd_core.sheets.plain_tables import Loaded, plain_table
from lmd_core.sheets.questions.findings import Kind
from lmd_core.sheets.questions.receipt import Receipt
from lmd_core.sheets.questions.selection import select_rows
from lmd_core.sheets.table import CELL_IS, Table
from lmd_core.sheets.values.cells import NO_BOXES, id_key, most, words
from lmd_core.sheets.values.numbers import number, thousands_marks
from lmd_core.sheets.values.units import DAY_HOURS, DAY_KM, PAYLOAD_KG, VOLUME_DESI

_MOST = "(max|maximum|most|maks|maksimum|azami|en (fazla|cok))( (daily|gunluk))?"
_COST, _MONEY = "(cost|price|maliyet|maliyeti|ucret|ucreti|fiyat|fiyati)", "( (tl|try|eur|usd))?"
_LIMITED = r"(max\w*|maks\w*|azami|en fazla|daily|gunluk|allowed)( \w+){{0,2}} ({0})|({0}) (max\w*|limit\w*|siniri)"
FLEET_COLUMNS = Schema({
    "vehicle": Role(
        _("Type"), ["vehicle( (name|type))?|name|arac( (adi|tipi|turu))?|ad|adi|model|type"], takes_first=True
    ),
    "level": Role(
        _("Level"), ["level|seviye|kademe|duzey", "sinif|class|kind|type|tip|tipi|tur|turu|kategori"], takes_first=True
    ),
    "boxes": Role(_("Boxes"), [
        "(capacity |kapasite )?(boxes|koli)( (capacity|kapasitesi|sayisi))?|box capacity", "capacity|kapasite",
    ]),
    "count": Role(
        _("Count"), ["count|quantity|qty|vehicles|adet|sayi|sayisi|arac (sayisi|adedi)", "number", "available"],
        r"^available$|(num|number|count|n)( of)? (available|vehicles)|(available|vehicle) (count|vehicles)|fleet size",
        fits=lambda cells: not most(yes_or_no(cell) is not None and number(cell) is None for cell in cells),
    ),
    "available": Role(_("Available"), ["(is )?(available|active)|availability|(musait|aktif)( mi)?"],
                      fits=lambda cells: None not in map(yes_or_no, cells)),
    "kg": Role(
        _("Kg"),
        [f"({_MOST} |capacity |kapasite |weight |agirlik |payload )*kg( (capacity|kapasitesi|limit))?",
         "agirlik( kapasitesi)?"],
        r"payload|weight|(?<!box )load|kg|tons?|tonn?a[jg]e?|yuk\w*|agirli\w*|istiap|nutzlast", PAYLOAD_KG,
    ),
    "desi": Role(
        _("Desi"), [f"({_MOST} |capacity |kapasite )?desi( (capacity|kapasitesi|limit))?"],
        "desi|volume|hacim|hacmi|m 3|cbm", VOLUME_DESI,
    ),
    "cost_per_km": Role(
        _("Cost/km"), [f"({_COST} (per )?km|km (basi(na)? )?{_COST}|tl km){_MONEY}"],
        "(variable|distance|km) cost|(cost|rate) per (distance|kilomet\\w+)",
    ),
    "cost_per_day": Role(
        _("Cost/day"), [f"({_COST} (per )?(day|gun)|(daily|fixed|gunluk|sabit|gun basi(na)?) {_COST}|tl gun){_MONEY}"],
        "(start ?up|vehicle|rental|usage) cost|day rate",
    ),
    "max_trips": Role(_("Trips"), [f"({_MOST} )?(trips|sefer|tur)( (sayisi|per day))?"], r"trips|tours|sefer\w*"),
    "max_km": Role(
        _("Most km"), [f"({_MOST}|gunluk) (km|mesafe|distance)( km)?|km (limit|siniri)"],
        _LIMITED.format(r"km|dist\w*|mesafe\w*|miles|mileage|length") + "|range|menzil\\w*", DAY_KM,
    ),
    "max_hours": Role(
        _("Most hours"), [f"({_MOST}|gunluk) (hours|saat|sure|calisma saati)|(hours|saat) (limit|siniri)"],
        _LIMITED.format(r"hours|time|duration|shift|minutes|sure\w*|saat\w*|mesai")
        + r"|^hours$|(shift|work\w*|route) (length|hours|duration|minutes)|"
        r"(calisma|mesai|vardiya) sure\w*", DAY_HOURS,
    ),
    "plate": Role(_("Plate"), ["plate|plaka"]),
    "driver": Role(_("Driver"), ["driver|sofor|surucu"]),
    "phone": Role(_("Phone"), ["phone|telefon"]),
    "shift": Role(_("Shift"), ["shift|vardiya"]),
    "hub": Role(_("Station"), ["hub"]),
    "cost_per_hour": Role(_("Cost/hour"), ["cost per hour"]),
    "max_stops": Role(_("Most stops"), ["max stops"]),
    "open_route": Role(_("Open route"), ["open route"]),
},
    key_roles=("vehicle", "level", "boxes"),
    required=("vehicle", "level", "boxes"),
    unsupported=r"shifts?|vardiya\w*|mesai|(work\w*|calisma) (hours|days|saat\w*|gun\w*)|break|mola\w*|stops|pal+et\w*|"
    r"speed|hiz|depot|hub|zones?|(start|end) (location|address|time)|open route|available (from|until|to|days)|"
    r"(cost|rate|price) per (hour|stop)|hourly|saatlik",
)  # fmt: skip
LEVELS = {"van": "vans?|panel ?van|kamyonet|minivan|minibus", "truck": "trucks?|lorry|kamyon|tir"}
NO_LIMIT = ("any", "none", "no limit", "unlimited", "sinirsiz", "yok")
WHOLE = {"boxes": (1, LARGEST), "count": (0, LARGEST), "max_trips": (1, MOST_TRIPS), "max_stops": (1, LARGEST)}
TEXTS, FLAGS = ("plate", "driver", "phone", "shift", "hub"), ("available", "open_route")
# Only here can 1.250 mean a little over one: nobody gives a load or a day's price to three decimals.
SMALL = ("cost_per_km", "max_hours")
_FIELDS = ("vehicle", "level", "count", *(entry.name for entry in fields(VehicleType)))
COLUMNS = tuple(name for name in dict.fromkeys(_FIELDS) if name in FLEET_COLUMNS.roles)

BAD_VEHICLE = Kind(_("Cells of the fleet that cannot be used"), _("Correct the cell, or leave the row out."))


def load_fleet(file: File, options: ReadOptions | None = None) -> Loaded[tuple[VehicleType, ...]]:
    """Raises InputError, with every bad cell at once. A type that is not in use gets a count of 0."""
    table = plain_table(file, options, FLEET_COLUMNS)
    rows, filters = table.rows, select_rows(table)
    off = {row.number for row in rows if row in table.left_out or yes_or_no(table.cell(row, "available")) is False}
    marks = {
        field: ""
        if field in SMALL
        else thousands_marks((_bare(table.cell(row, field)) for row in rows), True, table.options.thousands, table.name)
        for field in FLEET_COLUMNS.roles
        if field in table.columns.roles and field in COLUMNS[2:] and field not in TEXTS + FLAGS
    }
    fleet, row_of = [], dict[str, int]()
    for row in rows:
        values: dict[str, Any] = {}
        faults = list(_faults(table, row, marks, values))
        key = "plate" if "plate" in values else "vehicle"
        if (first := row_of.setdefault(id_key(values[key]), row.number)) != row.number and values[key]:
            faults.append((key, _("Row {row} has that name too; give each type its own.", row=first)))
        for field, remedy in faults:
            column = table.columns.roles[field]
            table.fault(BAD_VEHICLE, row, column, sentences(table.about_cell(CELL_IS, row, column), remedy))
        if row.number in off:
            values |= {"available": False} if "plate" in values else {"count": 0}
        fleet += [] if faults else [VehicleType(**values)]
    table.raise_findings()
    require_sound_fleet(fleet)
    if off:
        names = listing(table.cell(row, "plate") or table.row_id(row) for row in rows if row.number in off)
        table.notes.append(_("Not in use, so their count is 0: {vehicles}.", vehicles=names))
    return Loaded(tuple(fleet), table.all_notes(), Receipt.of(table, filters))


def read_fleet(file: File, options: ReadOptions | None = None) -> tuple[tuple[VehicleType, ...], tuple[str, ...]]:
    """The types, and notes on how they were read."""
    return load_fleet(file, options)[:2]


def _faults(table: Table, row: Row, marks: dict[str, str], values: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """Each bad cell's field, with a remedy. The good ones go into `values`."""
    values["vehicle"], level = table.row_id(row), words(table.cell(row, "level"))
    values["level"] = next((name for name, pattern in LEVELS.items() if re.fullmatch(pattern, level)), None)
    if not values["vehicle"]:
        yield "vehicle", _("Give the type a name.")
    if not values["level"]:
        yield "level", _("Give van or truck.")
    values |= {field: text for field in TEXTS if (text := table.cell(row, field))}
    values["open_route"] = bool(yes_or_no(table.cell(row, "open_route")))
    for field, mark in marks.items():
        text = table.cell(row, field)
        if field != "boxes" and (text in NO_BOXES or (words(text) in NO_LIMIT and field != "max_trips")):
            continue
        low, high = WHOLE.get(field, (0 if field.startswith("cost") else 0.01, LARGEST))
        high = 1 if field == "max_trips" and values["level"] == "truck" else high
        value = number(_bare(text), mark)
        if value is None or not low <= value <= high or (field in WHOLE and not value.is_integer()):
            yield field, _remedy(field, low, high)
        else:
            values[field] = int(value) if field in WHOLE else value


def _remedy(field: str, low: float, high: float) -> str:
    if high == 1:
        return _("A truck makes one trip.")
    if high < LARGEST:
        return _("Give a whole number from {low:g} to {high}.", low=low, high=high)
    remedy = _("Give a whole number from {low:g} up.") if field in WHOLE else _("Give a number from {low:g} up.")
    return remedy.format(low=low)


def _bare(text: str) -> str:
    return re.sub(r"(?i)[₺€$]|\b(tl|kg|km|saat)$", "", text).strip()


def fleet_rows(fleet: Sequence[VehicleType]) -> list[Sequence[object]]:
    """A header and a row for each type, which read back as they are."""
    rows = ([getattr(each, column) for column in COLUMNS] for each in fleet)
    return [COLUMNS, *([("no", "yes")[cell] if isinstance(cell, bool) else cell for cell in row] for row in rows)]
