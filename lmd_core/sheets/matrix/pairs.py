"""A matrix in the long form: a row for each pair of places."""

import re
from array import array
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from lmd_core.errors import InputError
from lmd_core.messages import _, listing
from lmd_core.sheets.columns.header_row import find_header
from lmd_core.sheets.columns.headers import are_units, is_totals_label
from lmd_core.sheets.columns.mapping import chosen_columns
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
from lmd_core.sheets.matrix.checks import stated_unit
from lmd_core.sheets.matrix.rules import MATRIX_COLUMNS, settle_unused
from lmd_core.sheets.matrix.tables import Titled, is_further
from lmd_core.sheets.questions.findings import Finding, Kind, RowErrors, quoted
from lmd_core.sheets.questions.rules import looks_like_rule
from lmd_core.sheets.values.cells import cell_text, header_words, id_key
from lmd_core.sheets.values.numbers import number, thousands_marks

CHUNK_ROWS = 50_000
BAD_PAIR = Kind(_("Pairs that cannot be used"), _("Give each pair one row, with both of its ends."))

_ENDS = (
    r"from|origin|orig|source|src|start|nereden|kaynak|cikis|baslangic|kalkis|input",
    r"to|destination|dest|dst|target|end|nereye|hedef|varis|bitis",
)
_NOT_AN_END = re.compile(r"\b(lat\w*|lon\w*|lng|enlem|boylam|time|x|y)\b")
_DISTANCE = re.compile(r"\b(dist|distance|mesafe\w*|uzaklik|length)\b")


class ListHeader(NamedTuple):
    row: Row
    origin: int
    target: int
    km: int


def list_header(grid: Grid) -> ListHeader | None:
    """By the names of its columns, or as three columns whose first two hold the same places."""
    head = grid.head()
    if any(map(grid.options.columns.get, MATRIX_COLUMNS.roles)):
        columns = chosen_columns(grid, find_header(grid, head, MATRIX_COLUMNS), MATRIX_COLUMNS)
        if columns.roles.keys() != MATRIX_COLUMNS.roles.keys():
            raise InputError(_("Name all three columns of {file}: from, to and km.", file=grid.name))
        return ListHeader(columns.header, *(columns.roles[role] for role in MATRIX_COLUMNS.roles))
    for row in [Row(0, list(grid.keys))] if grid.keys else head:
        titles = [header_words(cell) for cell in row.cells]
        ends = [
            [
                c
                for c, title in enumerate(titles)
                if re.search(rf"\b({words})\b", title) and not _NOT_AN_END.search(title)
            ]
            for words in _ENDS
        ]
        if all(ends) and ends[0][0] != ends[1][0] and (km := _km_column(titles, {*ends[0], *ends[1]})) is not None:
            return ListHeader(row, ends[0][0], ends[1][0], km)
    if len(head) > 3 and all(len(row.cells) == 3 for row in head):
        origins, targets = ({id_key(row.at(column)) for row in head[1:]} for column in (0, 1))
        if len(origins) < len(head) - 1 and (origins & targets or len(origins) == 1):
            return ListHeader(head[0] if number(head[0].at(2)) is None else Row(0, []), 0, 1, 2)
    return None


def _km_column(titles: list[str], ends: set[int]) -> int | None:
    """The vans' distances, beside which there may be minutes and the trucks' km."""
    rest = [column for column, title in enumerate(titles) if title and column not in ends]
    distances = [c for c in rest if stated_unit(titles[c]) in ("km", "m", "mi") or _DISTANCE.search(titles[c])]
    distances.sort(key=lambda column: (is_further(titles[column]), stated_unit(titles[column]) != "km"))
    return next(iter(distances or (rest if len(rest) == 1 else [])), None)


def read_list(grid: Grid, header: ListHeader, notes: list[str]) -> tuple[list[Titled], str]:
    """The km and then any further tables, with infinity for pairs that have no row; and the thousands marks."""
    further = [c for c, title in enumerate(header.row.cells) if c not in header[1:] and is_further(title)]
    further = [column for column in further if not looks_like_rule(MATRIX_COLUMNS, header.row.at(column))]
    unused = [c for c, title in enumerate(header.row.cells) if title and c not in (*header[1:], *further)]
    settle_unused(grid, header.row, unused, notes)
    width = max(*header[1:], *further) + 1

    def body() -> Iterator[tuple[int, Sequence[object]]]:
        for row, cells in grid.raw_rows():
            if row > header.row.number and any(cell != "" for cell in cells):
                yield row, [*cells, *[""] * (width - len(cells))] if len(cells) < width else cells

    def marks_of(column: int) -> str:
        sample = (cell_text(cells[column]) for row, cells in islice(body(), SAMPLE_CELLS))
        return thousands_marks(sample, False, grid.options.thousands, grid.name)

    marks = {column: marks_of(column) for column in (header.km, *further)}
    places, findings, rows = _Places(grid.name), list[Finding](), body()
    numbers, origins, targets, values = array("i"), array("i"), array("i"), {column: array("d") for column in marks}
    while chunk := list(islice(rows, CHUNK_ROWS)):
        read = {column: km_cells([cells[column] for row, cells in chunk], marks[column]) for column in marks}
        good = ~np.isnan(read[header.km])
        for at, (row, cells) in enumerate(chunk):
            ends = cells[header.origin], cells[header.target]
            if good[at] and places.are_named(ends):
                numbers.append(row)
                origins.append(places[ends[0]])
                targets.append(places[ends[1]])
                continue
            good[at] = False
            if len(findings) < MOST_FINDINGS and not _is_aside(bad := Row(row, list(map(cell_text, cells))), header):
                findings.append(_finding(bad, header))
        for column, figures in read.items():  # a further cell that is no number counts as blank
            values[column].frombytes(np.where(np.isnan(figures), np.inf, figures)[good].tobytes())
    labels, pairs = tuple(places.labels), (np.asarray(origins), np.asarray(targets))
    tables = [Titled(header.row.at(column), labels, np.full((len(labels),) * 2, np.inf)) for column in values]
    for table, column in zip(tables, values, strict=True):
        table.values[pairs] = values[column]
    for at in np.flatnonzero(tables[0].values[pairs] != np.asarray(values[header.km]))[:MOST_FINDINGS].tolist():
        twice = _("{origin} to {target} has other km in a later row.")
        findings.append(
            Finding(BAD_PAIR, numbers[at], twice.format(origin=labels[origins[at]], target=labels[targets[at]]))
        )
    if findings:
        raise RowErrors(grid.name, findings)
    if len(labels) < 2:
        titles = listing(filter(None, header.row.cells))
        raise InputError(_("{file} has no pairs under {titles}. Add a row for each.", file=grid.name, titles=titles))
    return tables, marks[header.km]


def _is_aside(row: Row, header: ListHeader) -> bool:
    is_units = row.number == header.row.number + 1 and are_units(row.cells)
    return is_units or row.cells == header.row.cells or any(map(is_totals_label, row.cells))


def _finding(row: Row, header: ListHeader) -> Finding:
    origin, target, km = (row.at(column) for column in header[1:])
    if origin and target:
        message = BAD_CELL.format(kind="km", origin=origin, target=target, text=quoted(km))
        return Finding(BAD_KM, row.number, message, header.km + 1, km)
    blank = header.target if origin else header.origin
    message = _("The place is blank beside {text}.", text=quoted(origin or target or km))
    return Finding(BAD_PAIR, row.number, message, blank + 1)


class _Places(dict[object, int]):
    """The number of the place in a cell."""

    def __init__(self, file: str) -> None:
        self.file, self.labels, self._by_key = file, list[str](), dict[str, int]()

    def are_named(self, cells: Sequence[object]) -> bool:
        return all(cell in self or cell_text(cell) for cell in cells)

    def __missing__(self, cell: object) -> int:
        text = cell_text(cell)
        if id_key(text) not in self._by_key:
            if len(self.labels) == MOST_PLACES:
                raise InputError(TOO_MANY_PLACES.format(file=self.file, most=MOST_PLACES))
            self._by_key[id_key(text)] = len(self.labels)
            self.labels.append(text)
        self[cell] = self._by_key[id_key(text)]
        return self[cell]
