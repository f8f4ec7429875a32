"""Files that have the look of a shipment sheet, and are something else."""

from collections.abc import Callable

from lmd_core.errors import InputError, listing
from lmd_core.model.network import Network
from lmd_core.sheets.columns.headers import names_address
from lmd_core.sheets.columns.mapping import Columns, find_header
from lmd_core.sheets.formats.grid import Grid
from lmd_core.sheets.questions.findings import quoted
from lmd_core.sheets.values.cells import words
from lmd_core.sheets.values.numbers import number

# Our CSV and the workbook's three worksheets, our GeoJSON, and the workbook in Turkish.
EXPORT_HEADERS = (
    {"l cdp", "route", "stop", "leg km"},
    {"l cdp", "vehicle", "route", "stops", "km"}, {"van km", "truck km", "l cdps"},
    {"kind", "hub", "km from"},
    {"aktarma noktasi", "rota", "durak", "etap km"},
    {"aktarma noktasi", "arac", "rota", "duraklar", "km"}, {"panelvan km", "kamyon km", "aktarma noktalari"},
)  # fmt: skip


def is_own_export(grid: Grid) -> bool:
    titles = set(map(words, find_header(grid, grid.head()).cells))
    return any(headers <= titles for headers in EXPORT_HEADERS)


def refuse_export(grid: Grid) -> None:
    if is_own_export(grid) and not grid.options.columns.get("boxes"):
        raise InputError(
            f"{grid.name} is an exported plan, not a shipment sheet: its boxes stand once for the truck and again for "
            "the van. Give the sheet that it was planned from, or open the plan from its plan file."
        )


def refuse_matrix(grid: Grid, columns: Columns, knows: Callable[[str], bool]) -> None:
    titles = [title for title in columns.header.cells[1:] if title]
    # Shops S1 to S3 may have shipments S1 to S3, but not 0 boxes in just their own.
    own = [row.at(1 + titles.index(row.at(0))) for row in grid.head() if row.at(0) in titles]
    if len(own) > 2 and all(map(knows, titles)) and not any(map(number, own)) and not grid.options.columns:
        raise InputError(
            f"{grid.name} has the same places along its header and down its side. If it is a distance matrix, give it "
            "as one."
        )


def addresses(columns: Columns) -> list[str]:
    return [quoted(title) for title in columns.header.cells if names_address(title)]


def no_positions(name: str, columns: Columns, network: Network | None) -> str:
    """The message for a file none of whose places is in `network`."""
    found = addresses(columns)
    cause = f"has addresses ({listing(found, 3)}) but no positions" if found else "has no positions"
    if network is not None:
        tried = "the sample's network, which was tried as no other was given" if network.caveat else "the network"
        cause += f", and none of its shops is in {tried}"
    return f"{name} {cause}. Add the columns lat and lon" + (
        ", which a geocoder can find from addresses" if found else ""
    )
