"""An XLSX workbook: summary, routes and stops."""

import io
from collections.abc import Mapping, Sequence

import xlsxwriter

from lmd_core.export.tables import (
    ROUTE_COLUMNS,
    Record,
    is_week,
    left_out_rows,
    route_rows,
    stop_columns,
    stop_rows,
    summary,
    vehicle_rows,
)
from lmd_core.export.wording import shipment_name, verdict_text
from lmd_core.language import _, retold
from lmd_core.result import Result

WIDEST_COLUMN = 60
ADDED_UP = (
    "Van km",
    "Truck km",
    "Cost",
    "Van routes",
    "Truck routes",
    "Boxes",
    "Cost by km",
    "Cost by day",
    "Boxes left out",
)

Sheet = Sequence[Sequence[object]]


def render(results: Sequence[Result]) -> bytes:
    summaries = [
        summary(result)
        | {"Notes": " ".join(map(retold, [*result.notes, result.problem.caveat])).strip()}
        | ({"Lower bound": verdict_text(result)} if any(each.verdict for each in results) else {})
        for result in results
    ]
    if is_week(results):
        totals = {name: round(sum(row[name] for row in summaries), 1) for name in ADDED_UP}  # type: ignore[misc]
        summaries.append({"Shipment": _("Total"), **totals})
    routes = [
        {"Shipment": shipment_name(result), "Method": retold(result.label)} | row
        for result in results
        for row in route_rows(result, result.evaluation.trips)
    ]
    sheets = {
        "Summary": _sheet(list(summaries[0]), summaries),
        "Routes": _sheet(["Shipment", *ROUTE_COLUMNS, "Method"], routes),
        "Stops": _sheet(stop_columns(results), [row for result in results for row in stop_rows(result)]),
    }
    for name, rows_of, is_wanted in (
        ("Vehicles", vehicle_rows, any(result.problem.settings.fleet for result in results)),
        ("Left out", left_out_rows, True),
    ):
        rows = [{"Shipment": shipment_name(result)} | row for result in results for row in rows_of(result)]
        sheets |= {name: _sheet(list(rows[0]), rows)} if rows and is_wanted else {}
    broken = [
        (shipment_name(result), retold(fault.message)) for result in results for fault in result.evaluation.violations
    ]
    sheets |= {"Broken limits": [("Shipment", "Broken limit"), *broken]} if broken else {}
    return workbook_bytes({_(name): [[_(str(title)) for title in rows[0]], *rows[1:]] for name, rows in sheets.items()})


def _sheet(columns: Sequence[str], records: Sequence[Record]) -> Sheet:
    return [columns, *([record.get(column) for column in columns] for record in records)]


def workbook_bytes(sheets: Mapping[str, Sheet]) -> bytes:
    """Each sheet's first row is its header."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        heading = book.add_format({"bold": True, "bg_color": "#E3EAF1", "bottom": 1})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                for column, cell in enumerate(row):
                    if isinstance(cell, str):  # a plain write() would make formulas and links of some texts
                        _write_text(sheet, number, column, cell, None if number else heading)
                    elif cell is not None:
                        sheet.write_number(number, column, cell)
            for column, cells in enumerate(zip(*rows[:200], strict=True)):
                sheet.set_column(column, column, min(WIDEST_COLUMN, 4 + max(len(str(cell or "")) for cell in cells)))
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)
    return buffer.getvalue()


def _write_text(sheet: xlsxwriter.worksheet.Worksheet, row: int, column: int, text: str, style: object) -> None:
    # The library takes <r>…</r> for its own markup and does not escape it; a space after it ends that.
    sheet.write_string(row, column, text + " " * (text.startswith("<r>") and text.endswith("</r>")), style)
