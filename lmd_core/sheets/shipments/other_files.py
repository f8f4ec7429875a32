"""Files that have the look of a shipment sheet, and are something else."""

from collections.abc import Callable

from lmd_core.errors import InputError
from lmd_core.messages import _, listing, sentences
from lmd_core.model.network import Network
from lmd_core.sheets.columns.header_row import find_header
from lmd_core.sheets.columns.headers import names_address
from lmd_core.sheets.columns.mapping import Columns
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
        message = _(
            "{file} is an exported plan, not a shipment sheet: its boxes stand once for the truck and again for the "
            "van. Give the sheet that it was planned from, or open the plan from its plan file."
        )
        raise InputError(message.format(file=grid.name))


def refuse_matrix(grid: Grid, columns: Columns, knows: Callable[[str], bool]) -> None:
    titles = [title for title in columns.header.cells[1:] if title]
    # Shops S1 to S3 may have shipments S1 to S3, but not 0 boxes in just their own.
    own = [row.at(1 + titles.index(row.at(0))) for row in grid.head() if row.at(0) in titles]
    if len(own) > 2 and all(map(knows, titles)) and not any(map(number, own)) and not grid.options.columns:
        cause = _("{file} has the same places along its header and down its side.", file=grid.name)
        raise InputError(sentences(cause, _("If it is a distance matrix, give it as one.")))


def addresses(columns: Columns) -> list[str]:
    return [quoted(title) for title in columns.header.cells if names_address(title)]


def no_positions(name: str, columns: Columns, network: Network | None, remedy: str) -> str:
    """The message for a file none of whose places is in `network`."""
    found = listing(addresses(columns), 3)
    lack = _("{file} has addresses ({columns}) but no positions.") if found else _("{file} has no positions.")
    in_sample = _("None of its shops is in the sample's network, which was tried as no other was given.")
    tried = None if network is None else in_sample if network.caveat else _("None of its shops is in the network.")
    geocode = _("A geocoder can find them from addresses.") if found else None
    return sentences(lack.format(file=name, columns=found), tried, remedy, geocode)
