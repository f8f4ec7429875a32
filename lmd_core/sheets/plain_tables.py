"""Small tables that name no places: the fleet, and traffic."""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from lmd_core.errors import InputError
from lmd_core.sheets.columns.mapping import Columns, require_complete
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


def open_plain(file: File, options: ReadOptions, guess: Callable[[Grid], Columns]) -> Grid:
    def suits(grid: Grid) -> bool:
        try:
            return not guess(grid).missing(need_boxes=False)
        except InputError:
            return False

    return open_grid(file, options, MOST_BYTES, suits)


def plain_table(file: File, options: ReadOptions | None, guess: Callable[[Grid], Columns]) -> Table:
    """All of its rows, once the columns are settled."""
    grid = open_plain(file, options or ReadOptions(), guess)
    columns = guess(grid)
    if columns.ties or not columns.has_ids:
        require_complete(grid, columns, need_boxes=False)
    table = Table(grid, columns, ())
    settle_rules(table)  # a column that is asked about may be the missing one
    require_complete(grid, columns, need_boxes=False)
    return table
