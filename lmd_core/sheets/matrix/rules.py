"""A matrix's further columns may close roads, or limit who drives on them. No plan keeps to those."""

from collections.abc import Collection

from lmd_core.messages import _, listing
from lmd_core.sheets.columns import statuses
from lmd_core.sheets.columns.mapping import chosen_columns
from lmd_core.sheets.columns.schema import Role, Schema
from lmd_core.sheets.formats.grid import Grid, Row
from lmd_core.sheets.questions.rules import looks_like_rule, unsupported_question
from lmd_core.sheets.values.cells import cell_text

MATRIX_COLUMNS = Schema(
    {"from": Role(_("From")), "to": Role(_("To")), "km": Role(_("Km"))},
    key_roles=("from", "to"),
    unsupported=r"clos\w*|open\w*|kapali|one ?way|tek yon|access|(no|only) trucks?|trucks? (ok|only)|hgv",
)


def settle_unused(grid: Grid, header: Row, unused: Collection[int], notes: list[str]) -> None:
    """Raises a Question for those that look like rules, and notes the rest."""
    columns = chosen_columns(grid, header, MATRIX_COLUMNS)

    def is_rule(column: int) -> bool:
        title = header.at(column)
        if not (statuses.is_status(title) or looks_like_rule(MATRIX_COLUMNS, title)):
            return False
        cells = {row[column] for number, row in grid.raw_rows() if number > header.number and column < len(row)}
        values = set(map(cell_text, cells))
        return statuses.needs_asking(title, values, are_orders=False) if statuses.is_status(title) else any(values)

    if asked := [column for column in unused if column not in columns.ignored and is_rule(column)]:
        raise unsupported_question(grid.name, columns, grid.options, asked)
    if unused:
        notes.append(
            _("Columns of {file} not used: {columns}.", file=grid.name, columns=listing(map(header.at, unused)))
        )
