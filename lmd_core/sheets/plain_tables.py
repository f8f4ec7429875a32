"""Small tables whose columns are known by name: the fleet, and traffic."""

import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

from lmd_core.errors import InputError, listing
from lmd_core.sheets.cells import header_words
from lmd_core.sheets.findings import quoted
from lmd_core.sheets.grid import Grid, Row, open_grid
from lmd_core.sheets.headers import are_units, is_totals_label
from lmd_core.sheets.options import MB, File, ReadOptions

MOST_BYTES = 5 * MB


class NamedTable(NamedTuple):
    name: str
    header: Row
    columns: dict[str, int]
    rows: list[Row]
    notes: tuple[str, ...]


def read_named(
    file: File, options: ReadOptions | None, names: Mapping[str, str], required: Collection[str]
) -> NamedTable:
    """`names` has a pattern of headers for each field."""

    def found_in(grid: Grid) -> tuple[Row, dict[str, int]]:
        heads = [Row(0, list(grid.keys))] if grid.keys else grid.head()
        return max(((row, _matches(row, names)) for row in heads), key=lambda entry: len(entry[1]))

    grid = open_grid(file, options or ReadOptions(), MOST_BYTES, lambda grid: found_in(grid)[1].keys() >= set(required))
    header, columns = found_in(grid)
    if missing := [field for field in required if field not in columns]:
        seen = listing(map(quoted, filter(None, header.cells)))
        raise InputError(
            f"{grid.name} has no column {listing(missing)}. Its headers are {seen}. Name them {listing(names, 12)}."
        )
    rows = [
        row
        for row in grid.rows()
        if row.number > header.number
        and row.cells != header.cells
        and not is_totals_label(next(filter(None, row.cells)))
        and not (row.number == header.number + 1 and are_units(row.cells))
    ]
    unused = [cell for column, cell in enumerate(header.cells) if cell and column not in columns.values()]
    notes = (f"Columns of {grid.name} not used: {listing(unused)}.",) if unused else ()
    return NamedTable(grid.name, header, columns, rows, grid.notes + notes)


def _matches(row: Row, names: Mapping[str, str]) -> dict[str, int]:
    titles = [header_words(cell.replace("%", " percent ")) for cell in row.cells]
    columns: dict[str, int] = {}
    for field, pattern in names.items():
        free = (
            column
            for column, title in enumerate(titles)
            if column not in columns.values() and re.fullmatch(pattern, title)
        )
        if (column := next(free, None)) is not None:
            columns[field] = column
    return columns
