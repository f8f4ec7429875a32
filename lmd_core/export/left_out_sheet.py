"""The shops that plans leave out, as a shipment sheet that can be planned alone."""

from collections.abc import Iterator, Sequence
from dataclasses import fields

from lmd_core.export.csv_file import table_bytes
from lmd_core.messages import WEEKDAYS
from lmd_core.model.fleet import Load
from lmd_core.model.network import Place
from lmd_core.result import Result
from lmd_core.sheets.values.cells import cell_text

COLUMNS = (
    "cdp", "name", "lat", "lon", "role", "shipment", "date", "boxes", "kg", "desi", "capacity", "opening_cost", "hours",
    "service_minutes", "address", "phone", "note",
)  # fmt: skip


def left_out_bytes(results: Sequence[Result]) -> bytes:
    """Columns in which no row has anything are dropped."""
    short = [result for result in results if result.plan.left_out]
    dated = all(result.problem.day for result in short)
    rows = [_cells(result.problem.depot) | {"role": "depot"} for result in short[:1]]
    for result in short:
        day = result.problem.day
        when = {"date": str(day.date or WEEKDAYS[day.weekday]) if day and dated else None}
        when["shipment"] = result.problem.shipment if len(short) > 1 else None
        rows += [row | when for row in _shops(result)]
    columns = [name for name in COLUMNS if any(row.get(name) not in (None, "") for row in rows)] or ["cdp", "boxes"]
    return table_bytes([columns, *([_written(name, row.get(name)) for name in columns] for row in rows)])


def _shops(result: Result) -> Iterator[dict[str, object]]:
    """If none of them may be an L-CDP, the plan's own L-CDPs follow, with no boxes."""
    problem = result.problem
    loads = {
        each.cdp: problem.loads_by_id[each.cdp].part(each.boxes)
        for each in result.plan.left_out
        if each.cdp in problem.index
    }
    if all(problem.cdp(cdp).role == "never" for cdp in loads):
        candidates = [cdp.id for cdp in problem.cdps if cdp.role != "never"]
        loads |= dict.fromkeys([cdp for cdp in candidates if cdp in result.plan.hubs] or candidates, Load(0))
    for cdp, load in loads.items():
        weights = {unit: round(getattr(load, unit), 6) for unit in ("kg", "desi") if getattr(problem, unit)}
        yield _cells(problem.cdp(cdp)) | weights | {"boxes": load.boxes}


def _cells(place: Place) -> dict[str, object]:
    return {"cdp": place.id} | {field.name: getattr(place, field.name) for field in fields(place)}


def _written(column: str, value: object) -> object:
    """An amount never has three decimals, as 1.234 could be a thousand."""
    return cell_text(value) if isinstance(value, float) and column not in ("lat", "lon") else value
