"""A matrix in the long form: a row for each pair of places."""

import re
from array import array
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from lmd_core.errors import InputError, listing
from lmd_core.messages import _
from lmd_core.sheets.columns.headers import are_units, is_totals_label
from lmd_core.sheets.columns.mapping import chosen_columns, find_header
from lmd_core.sheets.formats.grid import Grid, Row
from lmd_core.sheets.matrix.cells import BAD_KM, MOST_FINDINGS, MOST_PLACES, SAMPLE_CELLS, km_cells
from lmd_core.sheets.matrix.checks import stated_unit
from lmd_core.sheets.matrix.rules import MATRIX_COLUMNS, settle_unused
from lmd_core.sheets.matrix.tables import Titled, is_further
from lmd_core.sheets.questions.findings import Finding, Kind, RowErrors, quoted
from lmd_core.sheets.questions.rules import looks_like_rule
from lmd_core.sheets.values.cells import cell_text, header_words, id_key
from lmd_core.sheets.values.numbers import number, thousands_marks

CHUNK_ROWS = 50_000
BAD_PAIR = Kind("Pairs that cannot be used", "Give each pair one row, with both of its ends.")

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

    sample = (cell_text(cells[header.km]) for row, cells in islice(body(), SAMPLE_CELLS))
    marks = thousands_marks(sample, False, grid.options.thousands, grid.name)
    places, findings, rows = _Places(grid.name), list[Finding](), body()
    numbers, origins, targets, values = array("i"), array("i"), array("i"), array("d")
    more = {column: _Column(grid, column, body()) for column in further}
    while chunk := list(islice(rows, CHUNK_ROWS)):
        taken = len(numbers)
        for (row, cells), km in zip(chunk, km_cells([cells[header.km] for row, cells in chunk], marks), strict=True):
            ends = cells[header.origin], cells[header.target]
            if not np.isnan(km) and places.are_named(ends):
                for column, value in ((numbers, row), (origins, places[ends[0]]), (targets, places[ends[1]])):
                    column.append(value)
                values.append(km)
            elif len(findings) < MOST_FINDINGS and not _is_aside(bad := Row(row, list(map(cell_text, cells))), header):
                findings.append(_finding(bad, header))
        if more:
            good = set(numbers[taken:])
            for each in more.values():
                each.take([cells for row, cells in chunk if row in good])
    labels, table = tuple(places.labels), np.full((len(places.labels),) * 2, np.inf)
    pairs = np.asarray(origins), np.asarray(targets)
    table[pairs] = values
    for at in np.flatnonzero(table[pairs] != np.asarray(values))[:MOST_FINDINGS]:
        message = f"{labels[origins[at]]} to {labels[targets[at]]} has other km in a later row."
        findings.append(Finding(BAD_PAIR, numbers[at], message))
    if findings:
        raise RowErrors(grid.name, findings)
    if len(labels) < 2:
        raise InputError(
            f"{grid.name} has no pairs under {listing(filter(None, header.row.cells))}. Add a row for each."
        )
    tables = [Titled(header.row.at(header.km), labels, table)]
    for position, each in more.items():
        tables.append(Titled(header.row.at(position), labels, np.full_like(table, np.inf)))
        tables[-1].values[pairs] = each.values
    return tables, marks


class _Column:
    """A further column. A cell that is no number counts as blank, which is told when the table is used."""

    def __init__(self, grid: Grid, column: int, rows: Iterator[tuple[int, Sequence[object]]]) -> None:
        sample = (cell_text(cells[column]) for row, cells in islice(rows, SAMPLE_CELLS))
        self.marks = thousands_marks(sample, False, grid.options.thousands, grid.name)
        self.column, self.values = column, array("d")

    def take(self, rows: Sequence[Sequence[object]]) -> None:
        values = km_cells([cells[self.column] for cells in rows], self.marks)
        self.values.frombytes(np.where(np.isnan(values), np.inf, values).tobytes())


def _is_aside(row: Row, header: ListHeader) -> bool:
    is_units = row.number == header.row.number + 1 and are_units(row.cells)
    return is_units or row.cells == header.row.cells or any(map(is_totals_label, row.cells))


def _finding(row: Row, header: ListHeader) -> Finding:
    origin, target, km = (row.at(column) for column in header[1:])
    if origin and target:
        return Finding(BAD_KM, row.number, f"The km from {origin} to {target} are {quoted(km)}.", header.km + 1, km)
    blank = header.target if origin else header.origin
    return Finding(BAD_PAIR, row.number, f"The place is blank beside {quoted(origin or target or km)}.", blank + 1)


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
                raise InputError(
                    f"{self.file} has over {MOST_PLACES:,} places, which is the limit. Split it by region."
                )
            self._by_key[id_key(text)] = len(self.labels)
            self.labels.append(text)
        self[cell] = self._by_key[id_key(text)]
        return self[cell]
