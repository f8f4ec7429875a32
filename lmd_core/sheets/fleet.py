"""The fleet: a row for each type of vehicle."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import fields
from typing import Any

from lmd_core.errors import InputError
from lmd_core.model.checks import LARGEST
from lmd_core.model.fleet import MOST_TRIPS, VehicleType, require_sound_fleet
from lmd_core.sheets.cells import NO_BOXES, id_key, words
from lmd_core.sheets.findings import Finding, Kind, RowErrors, quoted
from lmd_core.sheets.grid import Row
from lmd_core.sheets.numbers import number, thousands_marks
from lmd_core.sheets.options import File, ReadOptions
from lmd_core.sheets.plain_tables import NamedTable, read_named

_MOST = "(max|maximum|most|maks|maksimum|azami|en (fazla|cok))( (daily|gunluk))?"
_COST, _MONEY = "(cost|price|maliyet|maliyeti|ucret|ucreti|fiyat|fiyati)", "( (tl|try|eur|usd))?"
NAMES = {
    "vehicle": "vehicle( (name|type))?|name|arac( (adi|tipi|turu))?|ad|adi|model|type",
    "level": "level|seviye|kademe|duzey|sinif|class|kind|type|tip|tipi|tur|turu|kategori",
    "boxes": "(capacity |kapasite )?(boxes|koli)( (capacity|kapasitesi|sayisi))?|box capacity|capacity|kapasite",
    "count": "count|number|quantity|qty|vehicles|available|adet|sayi|sayisi|arac (sayisi|adedi)",
    "kg": f"({_MOST} |capacity |kapasite |weight |agirlik )*kg( (capacity|kapasitesi|limit))?|agirlik( kapasitesi)?",
    "desi": f"({_MOST} |capacity |kapasite )?desi( (capacity|kapasitesi|limit))?",
    "cost_per_km": f"({_COST} (per )?km|km (basi(na)? )?{_COST}|tl km){_MONEY}",
    "cost_per_day": f"({_COST} (per )?(day|gun)|(daily|fixed|gunluk|sabit|gun basi(na)?) {_COST}|tl gun){_MONEY}",
    "max_trips": f"({_MOST} )?(trips|sefer|tur)( (sayisi|per day))?",
    "max_km": f"({_MOST}|gunluk) (km|mesafe|distance)|km (limit|siniri)",
    "max_hours": f"({_MOST}|gunluk) (hours|saat|sure|calisma saati)|(hours|saat) (limit|siniri)",
}
LEVELS = {"van": "vans?|panel ?van|kamyonet|minivan|minibus", "truck": "trucks?|lorry|kamyon|tir"}
NO_LIMIT = ("any", "none", "no limit", "unlimited", "sinirsiz", "yok")
WHOLE = {"boxes": (1, LARGEST), "count": (0, LARGEST), "max_trips": (1, MOST_TRIPS)}
# Only here can 1.250 mean a little over one: nobody gives a load or a day's price to three decimals.
SMALL = ("cost_per_km", "max_hours")
COLUMNS = (
    "vehicle",
    "level",
    "count",
    *(entry.name for entry in fields(VehicleType) if entry.name not in ("vehicle", "level", "count")),
)

BAD_VEHICLE = Kind("Cells of the fleet that cannot be used", "Correct the cell, or leave the row out.")


def read_fleet(file: File, options: ReadOptions | None = None) -> tuple[tuple[VehicleType, ...], tuple[str, ...]]:
    """The types, and notes on how they were read. Raises InputError, with every bad cell at once."""
    table = read_named(file, options, NAMES, ("vehicle", "level", "boxes"))
    if not table.rows:
        raise InputError(f"{table.name} has a header but no rows. Add a row for each type of vehicle.")
    answer = options.thousands if options else None
    marks = {
        field: ""
        if field in SMALL
        else thousands_marks((_bare(row.at(column)) for row in table.rows), True, answer, table.name)
        for field, column in table.columns.items()
        if field not in ("vehicle", "level")
    }
    fleet, findings, row_of = [], list[Finding](), dict[str, int]()
    for row in table.rows:
        values: dict[str, Any] = {}
        faults = list(_faults(table, row, marks, values))
        if (first := row_of.setdefault(id_key(values["vehicle"]), row.number)) != row.number and values["vehicle"]:
            faults.append(("vehicle", f"Row {first} has that name too; give each type its own."))
        for field, remedy in faults:
            column = table.columns[field]
            message = (
                f"{table.header.at(column)} of {values['vehicle'] or 'this row'} is {quoted(row.at(column))}. {remedy}"
            )
            findings.append(Finding(BAD_VEHICLE, row.number, message, column + 1, row.at(column)))
        fleet += [] if faults else [VehicleType(**values)]
    if findings:
        raise RowErrors(table.name, findings)
    require_sound_fleet(fleet)
    return tuple(fleet), table.notes


def _faults(table: NamedTable, row: Row, marks: dict[str, str], values: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """Each bad cell's field, with a remedy. The good ones go into `values`."""
    values["vehicle"], level = row.at(table.columns["vehicle"]), words(row.at(table.columns["level"]))
    values["level"] = next((name for name, pattern in LEVELS.items() if re.fullmatch(pattern, level)), None)
    if not values["vehicle"]:
        yield "vehicle", "Give the type a name."
    if not values["level"]:
        yield "level", "Give van or truck."
    for field, mark in marks.items():
        text = row.at(table.columns[field])
        if (
            field != "boxes"
            and (text in NO_BOXES or words(text) in NO_LIMIT)
            and (field != "max_trips" or text in NO_BOXES)
        ):
            continue
        low, high = WHOLE.get(field, (0 if field.startswith("cost") else 0.01, LARGEST))
        high = 1 if field == "max_trips" and values["level"] == "truck" else high
        value = number(_bare(text), mark)
        if value is None or not low <= value <= high or (field in WHOLE and not value.is_integer()):
            wanted = f"Give a {'whole ' * (field in WHOLE)}number from {low:g}" + (
                " up." if high == LARGEST else f" to {high}."
            )
            yield field, "A truck makes one trip." if high == 1 else wanted
        else:
            values[field] = int(value) if field in WHOLE else value


def _bare(text: str) -> str:
    return re.sub(r"(?i)[₺€$]|\b(tl|kg|km|saat)$", "", text).strip()


def fleet_rows(fleet: Sequence[VehicleType]) -> list[Sequence[object]]:
    """A header and a row for each type, which read back as they are."""
    return [COLUMNS, *([getattr(kind, column) for column in COLUMNS] for kind in fleet)]
