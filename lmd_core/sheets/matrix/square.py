"""A matrix in the square form. Further tables for the same places may stand below the first."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from lmd_core.errors import InputError
from lmd_core.messages import _, listing
from lmd_core.sheets.columns.headers import are_units, is_totals_label
from lmd_core.sheets.formats.grid import Grid, Row
from lmd_core.sheets.matrix.cells import (
    BAD_CELL,
    BAD_KM,
    MOST_FINDINGS,
    MOST_PLACES,
    SAMPLE_CELLS,
    TOO_MANY_PLACES,
    km_cells,
)
from lmd_core.sheets.matrix.rules import settle_unused
from lmd_core.sheets.matrix.tables import KIND_NAMES, KM, Titled, kind_of
from lmd_core.sheets.questions.findings import Finding, Kind, RowErrors, quoted, rows_text
from lmd_core.sheets.values.cells import cell_text, id_key
from lmd_core.sheets.values.numbers import number, thousands_marks

HEAD_ROWS = 20

BAD_ROW = Kind(_("Rows that do not fit the header"), _("Give each place one row and one column, with the same label."))


def square_header(grid: Grid) -> tuple[Row, int] | None:
    """The first row whose labels come again down a column to their left, and that column."""
    head = grid.head(HEAD_ROWS)
    for place, row in enumerate(head[:-1]):
        for side in range(min(4, len(row.cells))):
            labels = {id_key(label) for label in row.cells[side + 1 :] if label}
            below = [other.at(side) for other in head[place + 1 :]]
            if len(labels) > 1 and 2 * sum(id_key(label) in labels for label in below) > min(len(below), len(labels)):
                return row, side
    return None


def square_title(grid: Grid, header: Row, side: int) -> str:
    above = [cell for row in grid.head(HEAD_ROWS) if row.number < header.number for cell in row.cells]
    return _title(above, header, side)


def _title(above: Sequence[str], header: Row, side: int) -> str:
    return " ".join(filter(None, [*above, *header.cells[: side + 1]]))


def read_squares(grid: Grid, header: Row, side: int, notes: list[str]) -> tuple[list[Titled], str]:
    """The tables, with infinity for a blank, and the thousands marks."""
    columns, unused = _columns(grid, header, side)
    labels = tuple(header.cells[column] for column in columns)
    place_of = _places(grid, header, labels)
    sample = (cell_text(cell) for row, label, cells in _body(grid, header, side) for cell in cells[side + 1 :])
    marks = thousands_marks(islice(sample, SAMPLE_CELLS), False, grid.options.thousands, grid.name)

    findings, asides = list[Finding](), dict[int, str]()
    squares = [_Square(square_title(grid, header, side), header, labels, columns, findings)]
    for row, label, cells in _body(grid, header, side):
        square, place = squares[-1], place_of.get(id_key(label))
        if place is not None:
            square.take(place, row, cells, side, marks)
        elif again := _columns_again(cells, side, place_of):
            last = max(square.row_of.values(), default=square.header.number)
            above = [asides.pop(number) for number in list(asides) if number > last and asides[number]]
            later = Row(row, list(map(cell_text, cells)))
            squares.append(_Square(_title(above, later, side), later, labels, again, findings))
        elif is_totals_label(label) or (row == square.header.number + 1 and are_units(map(cell_text, cells))):
            asides[row] = ""
        elif sum(cell != "" for cell in cells) == 1:  # a remark, or the next table's title
            asides[row] = "".join(map(cell_text, cells))
        else:
            findings.append(Finding(BAD_ROW, row, _("{label} heads no column.", label=quoted(label)), side + 1, label))
    for square in squares:
        if absent := [label for place, label in enumerate(labels) if place not in square.row_of]:
            message = _("These columns have no row: {labels}.", labels=listing(absent))
            findings.append(Finding(BAD_ROW, square.header.number, message))
    if findings:
        raise RowErrors(grid.name, findings)
    if asides:
        notes.append(
            _("Passed over in {file} as totals or remarks: {rows}.", file=grid.name, rows=rows_text([*asides]))
        )
    settle_unused(grid, header, unused, notes)
    return [square.table for square in squares], marks


class _Square:
    """One table, as its rows come. `columns` holds the column of each label."""

    def __init__(
        self, title: str, header: Row, labels: tuple[str, ...], columns: list[int], findings: list[Finding]
    ) -> None:
        self.header, self.columns, self.findings = header, columns, findings
        self.table = Titled(title, labels, np.empty((len(labels), len(labels))))
        self.row_of: dict[int, int] = {}

    def take(self, place: int, row: int, cells: Sequence[object], side: int, marks: str) -> None:
        (title, labels, values), width, label = self.table, len(self.header.cells), cell_text(cells[side])
        if (earlier := self.row_of.setdefault(place, row)) != row:
            message = _("{label} is also in row {row}.", label=label, row=earlier)
            self.findings.append(Finding(BAD_ROW, row, message, side + 1, label))
        elif any(cell_text(cell) for cell in cells[width:]):
            self.findings.append(Finding(BAD_ROW, row, _("{label} has more cells than the header.", label=label)))
        else:
            padded = [*cells, *[""] * (width - len(cells))]
            values[place] = km_cells([padded[column] for column in self.columns], marks)
            for bad in np.flatnonzero(np.isnan(values[place]))[: max(0, MOST_FINDINGS - len(self.findings))]:
                text, what = cell_text(padded[self.columns[bad]]), KIND_NAMES[(kind_of(title) or [KM])[0]]
                message = BAD_CELL.format(kind=what, origin=label, target=labels[bad], text=quoted(text))
                self.findings.append(Finding(BAD_KM, row, message, self.columns[bad] + 1, text))


def _columns_again(cells: Sequence[object], side: int, place_of: dict[str, int]) -> list[int]:
    """For the header of a further table, the column of each place."""
    column_of = {id_key(cell_text(cell)): column for column, cell in enumerate(cells) if column > side}
    return [column_of[key] for key in place_of] if column_of.keys() >= place_of.keys() else []


def _columns(grid: Grid, header: Row, side: int) -> tuple[list[int], list[int]]:
    """The columns of places; and those of totals, or of remarks, which hold no km and head no row."""
    titled = [column for column, label in enumerate(header.cells) if label and column > side]
    head = [row for row in grid.head(HEAD_ROWS) if row.number > header.number]
    wordy = [column for column in titled if all(number(row.at(column)) is None for row in head)]
    row_labels = {id_key(label) for row, label, cells in _body(grid, header, side)} if wordy else set()
    unused = {column for column in wordy if id_key(header.cells[column]) not in row_labels}
    unused.update(column for column in titled if is_totals_label(header.cells[column]))
    return [column for column in titled if column not in unused], sorted(unused)


def _places(grid: Grid, header: Row, labels: Sequence[str]) -> dict[str, int]:
    if len(labels) > MOST_PLACES:
        raise InputError(TOO_MANY_PLACES.format(file=grid.name, most=MOST_PLACES))
    place_of = {id_key(label): place for place, label in enumerate(labels)}
    if len(place_of) < len(labels):
        twice = listing(label for place, label in enumerate(labels) if place_of[id_key(label)] != place)
        message = _("{file}, row {row}: {labels} heads two columns. Give each place one.")
        raise InputError(message.format(file=grid.name, row=header.number, labels=twice))
    return place_of


def _body(grid: Grid, header: Row, side: int) -> Iterator[tuple[int, str, Sequence[object]]]:
    for row, cells in grid.raw_rows():
        if row > header.number and any(cell_text(cell) for cell in cells):
            yield row, cell_text(cells[side]) if side < len(cells) else "", cells
