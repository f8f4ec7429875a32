"""Finds the row that is the header."""

from collections import Counter
from collections.abc import Sequence

from lmd_core.errors import InputError
from lmd_core.messages import _
from lmd_core.sheets.columns import headers
from lmd_core.sheets.columns.schema import Schema
from lmd_core.sheets.formats.grid import HEAD_ROWS, Grid, Row
from lmd_core.sheets.values.cells import id_key
from lmd_core.sheets.values.numbers import number


def find_header(grid: Grid, head: Sequence[Row], schema: Schema = headers.SHOPS) -> Row:
    if grid.keys:
        return Row(0, list(grid.keys))
    head = head[:HEAD_ROWS]
    stated, blank = grid.options.header_row, Row(0, [""] * max(len(row.cells) for row in head))
    if stated is not None:
        row = next((row for row in grid.rows() if row.number >= stated), blank) if stated else blank
        if row.number != stated:
            message = _("Row {row} of {file} is empty, so it cannot be the header. Name another row.")
            raise InputError(message.format(row=stated, file=grid.name))
        return row
    usual = Counter(_filled(row) for row in head).most_common(1)[0][0]
    named = {id_key(name) for names in grid.options.columns.values() for name in names if isinstance(name, str)}

    def score(row: Row) -> int:
        if _filled(row) < min(usual, 2):
            return 0  # a title
        key_roles = len(schema.match_roles(row.cells).keys() & set(schema.key_roles))
        return key_roles + sum(id_key(cell) in named and not cell.isdecimal() for cell in row.cells)

    first_data = next((row.number for row in head if _filled(row) >= usual and _has_number(row)), head[-1].number)
    best = max((row for row in head if row.number <= first_data), key=score)
    if not score(best):  # a title with a number in it may have passed for data
        best = max(head, key=score)
        if score(best) and _has_number(best) and best.number > first_data:
            return blank
    if score(best):
        return best
    return next((row for row in head if _filled(row) >= usual and row.number < first_data), blank)


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _has_number(row: Row) -> bool:
    return any(number(cell) is not None for cell in row.cells)
