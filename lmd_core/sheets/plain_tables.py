"""Small tables whose columns are known by their names alone: the fleet, and traffic."""

from typing import Generic, NamedTuple, TypeVar

from lmd_core.errors import InputError
from lmd_core.sheets.columns.mapping import named_columns, require_complete
from lmd_core.sheets.columns.schema import Schema
from lmd_core.sheets.formats.grid import Grid, open_grid
from lmd_core.sheets.options import MB, File, ReadOptions
from lmd_core.sheets.questions.receipt import Receipt
from lmd_core.sheets.questions.rules import settle_rules
from lmd_core.sheets.table import Table

T = TypeVar("T")

MOST_BYTES = 5 * MB


class Loaded(NamedTuple, Generic[T]):
    value: T
    notes: tuple[str, ...]
    receipt: Receipt


def open_plain(file: File, options: ReadOptions, schema: Schema) -> Grid:
    def suits(grid: Grid) -> bool:
        try:
            return not named_columns(grid, schema).missing(need_boxes=False)
        except InputError:
            return False

    return open_grid(file, options, MOST_BYTES, suits)


def plain_table(file: File, options: ReadOptions | None, schema: Schema) -> Table:
    """All of its rows, once the columns are settled."""
    grid = open_plain(file, options or ReadOptions(), schema)
    columns = named_columns(grid, schema)
    require_complete(grid, columns, need_boxes=False)
    table = Table(grid, columns, ())
    settle_rules(table)
    return table
