"""Rows with positions, read as a network."""

from dataclasses import replace
from typing import Any

import numpy as np

from lmd_core.errors import InputError, counted
from lmd_core.model.distances import great_circle_km
from lmd_core.model.network import CONTACTS, Cdp, Depot, Network, Place, Role
from lmd_core.sheets.cells import DEPOT_WORDS, id_key, words
from lmd_core.sheets.contacts import dialable, tidy
from lmd_core.sheets.findings import Kind, quoted, rows_text
from lmd_core.sheets.grid import Row
from lmd_core.sheets.numbers import degrees, split_position
from lmd_core.sheets.table import Table
from lmd_core.sheets.visits import Visit, read_visit

MOST_NETWORK_ROWS = 50_000
# A place is far from the rest beyond both of these.
FAR_KM = 300
FAR_TIMES_USUAL = 6

BAD_POSITION = Kind("Positions that cannot be used", "Give degrees, such as 41.06 and 28.98, or leave the row out.")
SWAPPED = Kind(
    "Positions far from the rest", "Swap latitude and longitude, keep them as they are, or leave the row out."
)
CONFLICT = Kind("Ids used for different places", "Give each shop its own id, or leave one row out.")
BAD_ROLE = Kind("Unknown roles", "Use may, must, never or depot.")
BAD_LIMIT = Kind("Capacities and costs that cannot be used", "Give a number from 0 up, or leave the cell blank.")

ROLES: dict[str, Role] = {
    "": "may", "may": "may", "olabilir": "may", "must": "must", "zorunlu": "must", "olmali": "must",
    "never": "never", "asla": "never", "olamaz": "never",
}  # fmt: skip


def read_places(table: Table) -> Network:
    """The network in the good rows. The bad ones are added to the table's findings."""
    keys = {id_key(table.cell(row, "cdp")) for row in table.rows}
    if len(keys) > MOST_NETWORK_ROWS:
        raise InputError(f"{table.name} has {len(keys):,} places; the limit is {MOST_NETWORK_ROWS:,} rows. Split it.")
    roles = table.columns.roles
    marks = (
        table.thousands([roles.get("capacity")], whole=True),
        table.thousands([roles.get("opening_cost")], whole=False),
    )
    first: dict[str, tuple[Row, Place]] = {}
    repeats = []
    for row in _placing_rows(table):
        key = id_key(table.cell(row, "cdp"))
        if (place := _place(table, row, marks)) is None:
            continue
        earlier_row, earlier = first.setdefault(key, (row, place))
        if earlier is not place and _agree(table, earlier_row, earlier, row, place):
            repeats.append(row.number)
    if repeats and not table.columns.has_boxes:
        table.notes.append(f"The same shop stands more than once, and counts once: {rows_text(repeats)}.")
    rows = [row for row, _ in first.values()]
    places = _check_far(table, rows, [place for _, place in first.values()])
    depots = [(row, place) for row, place in zip(rows, places, strict=True) if not isinstance(place, Cdp)]
    for row, place in depots[1:]:
        message = f"{place.id} is a second depot, after row {depots[0][0].number}."
        table.fault(Kind("More than one depot", "Keep the role depot on one row."), row, roles.get("role"), message)
    return Network(tuple(place for place in places if isinstance(place, Cdp)), depots[0][1] if depots else None)


def _placing_rows(table: Table) -> list[Row]:
    """Of a shop's orders one may give its position, even one that does not ship."""
    position = table.columns.position
    if not table.columns.has_boxes or all(map(position, table.rows)):
        return table.rows
    placed = {id_key(table.cell(row, "cdp")) for row in table.rows if position(row)}
    lenders = {id_key(table.cell(row, "cdp")): row for row in reversed(table.left_out) if position(row)}
    keyed = ((id_key(table.cell(row, "cdp")), row) for row in table.rows)
    return [row if position(row) else lenders.get(key, row) for key, row in keyed if position(row) or key not in placed]


def _place(table: Table, row: Row, marks: tuple[str, str]) -> Place | None:
    """A CDP, or a plain place for the depot."""
    faults, columns = len(table.findings), table.columns.roles
    cdp, name, role = table.cell(row, "cdp"), table.cell(row, "name"), words(table.cell(row, "role"))
    position = _position(table, row)
    if role not in ROLES and role not in DEPOT_WORDS:
        table.fault(BAD_ROLE, row, columns["role"], f"The role of {cdp} is {quoted(table.cell(row, 'role'))}.")
    capacity, cost = (
        table.amount(row, columns[field], mark, BAD_LIMIT, whole=field == "capacity")
        if table.cell(row, field)
        else None
        for field, mark in zip(("capacity", "opening_cost"), marks, strict=True)
    )
    # Beside boxes, the hours are those of a shipment, and are read with it.
    visit = Visit() if table.columns.has_boxes and role not in DEPOT_WORDS else read_visit(table, row)
    if position is None or len(table.findings) > faults:
        return None
    if role in DEPOT_WORDS:
        return (
            Depot(cdp, *position, name, visit.hours, visit.hours_cell) if visit.hours else Place(cdp, *position, name)
        )
    contacts: dict[str, Any] = {
        name: tidy(table.cell(row, name), name) for name in CONTACTS if name in columns and not table.columns.has_boxes
    }
    if "phone" in contacts:
        contacts["phone"] = dialable(contacts["phone"], Place(cdp, *position))
    boxes = None if capacity is None else int(capacity)
    return Cdp(cdp, position[0], position[1], name, ROLES[role], boxes, cost, **visit._asdict(), **contacts)


def _position(table: Table, row: Row) -> tuple[float, float] | None:
    roles, cdp = table.columns.roles, table.cell(row, "cdp")
    if "position" in roles:
        columns, texts = (roles["position"],) * 2, split_position(table.cell(row, "position"))
        if texts is None:
            message = f"The position of {cdp} is {quoted(table.cell(row, 'position'))}, not a latitude and a longitude."
            table.fault(BAD_POSITION, row, columns[0], message)
            return None
    else:
        columns, texts = (roles["lat"], roles["lon"]), (table.cell(row, "lat"), table.cell(row, "lon"))
    lat, lon = degrees(texts[0]), degrees(texts[1])
    unset = lat == lon and lat in (0, -99)  # what systems write when they have no position
    good = True
    for what, value, most, text, column in zip(
        ("latitude", "longitude"), (lat, lon), (90, 180), texts, columns, strict=True
    ):
        if (value is None or abs(value) > most or unset) and (good or columns[0] != columns[1]):
            cause = "" if not text else ", which stands for no position" if unset else f", not from -{most} to {most}"
            table.fault(BAD_POSITION, row, column, f"The {what} of {cdp} is {quoted(text)}{cause}.")
            good = False
    return (lat, lon) if good and lat is not None and lon is not None else None


def _agree(table: Table, first_row: Row, first: Place, row: Row, place: Place) -> bool:
    if (first.lat, first.lon) != (place.lat, place.lon):
        detail = (
            f"at {first.lat}, {first.lon} in row {first_row.number} and at {place.lat}, {place.lon} in row {row.number}"
        )
    elif replace(place, id=first.id, name=first.name) != first and _states_limits(table, row):
        detail = f"in row {first_row.number} and in row {row.number}, with different roles, capacities, costs or hours"
    else:
        return True
    table.fault(CONFLICT, row, table.columns.roles["cdp"], f"{first.id} is {detail}.")
    return False


def _states_limits(table: Table, row: Row) -> bool:
    hours = () if table.columns.has_boxes else ("hours", "opens")
    return any(table.cell(row, role) for role in ("role", "capacity", "opening_cost", *hours))


def _check_far(table: Table, rows: list[Row], places: list[Place]) -> list[Place]:
    """Ask about far places that would be near if swapped, and mention the other far ones."""
    if len(places) < 3:
        return places
    lat, lon = np.median([[place.lat, place.lon] for place in places], axis=0).tolist()
    middle = [Place("middle", lat, lon)]
    km = great_circle_km(middle, places)[0]
    limit = max(FAR_KM, FAR_TIMES_USUAL * float(np.median(km)))
    checked, swapped, kept = list(places), [], []
    for entry in np.flatnonzero(km > limit):
        row, place = rows[entry], places[entry]
        turned = replace(place, lat=place.lon, lon=place.lat) if abs(place.lon) <= 90 else place
        if table.options.far == "keep" or great_circle_km(middle, [turned])[0, 0] > limit:
            kept.append(row.number)
        elif table.options.far == "swap":
            checked[entry] = turned
            swapped.append(row.number)
        else:
            message = f"{place.id} at {place.lat}, {place.lon} is {km[entry]:,.0f} km from the rest; "
            table.fault(SWAPPED, row, None, message + f"swapped to {turned.lat}, {turned.lon} it is among them.")
    if swapped:
        table.notes.append(f"Latitude and longitude were swapped as asked: {rows_text(swapped)}.")
    if kept:
        far = f"{counted(len(kept), 'place')} far from the rest (over {limit:,.0f} km)"
        table.notes.append(f"Kept {far}; check {rows_text(kept)}.")
    return checked
