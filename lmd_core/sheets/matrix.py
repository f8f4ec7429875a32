"""A labelled table of km, and how its labels are matched to places."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from lmd_core.errors import InputError, counted, listing
from lmd_core.model.distances import Distances, Matrix, great_circle_km
from lmd_core.model.network import Cdp, Place
from lmd_core.sheets.cells import DEPOT_WORDS, cell_text, id_key, words
from lmd_core.sheets.findings import Finding, Kind, RowErrors, quoted, rows_text
from lmd_core.sheets.grid import Grid, Row, open_grid
from lmd_core.sheets.headers import are_units, is_totals_label
from lmd_core.sheets.matrix_cells import BAD_KM, MOST_FINDINGS, MOST_PLACES, SAMPLE_CELLS, km_cells
from lmd_core.sheets.matrix_checks import MatrixCheck, stated_unit
from lmd_core.sheets.matrix_list import list_header, read_list
from lmd_core.sheets.numbers import number, thousands_marks
from lmd_core.sheets.options import MB, File, ReadOptions

MOST_BYTES = 500 * MB
HEAD_ROWS = 20
SAME_PLACE_KM = 1.0

BAD_ROW = Kind("Rows that do not fit the header", "Give each place one row and one column, with the same label.")


@dataclass(frozen=True, eq=False)
class MatrixFile:
    """Call it with places to get their distances, which may raise a Question. `stated` is the unit in its header."""

    name: str
    labels: tuple[str, ...]
    km: Matrix
    notes: tuple[str, ...] = ()
    options: ReadOptions = field(default_factory=ReadOptions)
    stated: str = ""
    form: str = "a square table"

    def checked(self, places: Sequence[Place]) -> tuple[str, ...]:
        """The notes for those of the places that it has."""
        known = [place for place, row in zip(places, self._rows(places), strict=True) if row is not None]
        return self(known).notes if known else self.notes

    def __call__(self, places: Sequence[Place]) -> Distances:
        rows, notes = self._rows(places), list(self.notes)
        for entry, place in enumerate(places):
            if rows[entry] is None and not isinstance(place, Cdp):
                rows[entry] = self._depot_row(place, places, rows, notes)
        found = [row for row in rows if row is not None]
        if len(found) < len(places):
            missing = listing(
                place.label + ("" if isinstance(place, Cdp) else ", the depot")
                for place, row in zip(places, rows, strict=True)
                if row is None
            )
            raise InputError(f"{self.name} has no row for {missing}. Add a row and a column with that id or name.")
        km = self.km[np.ix_(found, found)]
        MatrixCheck(self.name, km, places, self.options, notes).settle(self.stated)
        if blank := int(np.isinf(km).sum()):
            notes.append(f"{counted(blank, 'pair')} with no km in {self.name} count as unreachable.")
        km.flags.writeable = False
        return Distances(km, f"the matrix file {self.name}", notes=tuple(notes))

    def _rows(self, places: Sequence[Place]) -> list[int | None]:
        """By id, or by name if that finds more; the other way fills the gaps, never giving two places one row."""
        row_of = {id_key(label): row for row, label in enumerate(self.labels)}
        names = Counter(id_key(place.name) for place in places if isinstance(place, Cdp))
        by_id = [row_of.get(id_key(place.id)) for place in places]
        by_name = [row_of.get(key) if names[key := id_key(place.name)] <= 1 else None for place in places]
        first, second = sorted((by_id, by_name), key=lambda rows: rows.count(None))
        taken = set(first)
        return [other if row is None and other not in taken else row for row, other in zip(first, second, strict=True)]

    def _depot_row(self, depot: Place, places: Sequence[Place], rows: list[int | None], notes: list[str]) -> int | None:
        for row, label in enumerate(self.labels):
            if words(label) in DEPOT_WORDS and row not in rows:
                return row
        km = great_circle_km([depot], places)[0]
        for entry in np.argsort(km)[:2]:
            if km[entry] <= SAME_PLACE_KM and rows[entry] is not None:
                notes.append(
                    f"{self.name} has no row for the depot, so that of {places[entry].label}, beside it, is used."
                )
                return rows[entry]
        return None


def read_matrix(file: File, options: ReadOptions | None = None) -> MatrixFile:
    """A square table whose rows are origins and columns are destinations, in any order; or a row for each pair."""
    grid = open_grid(file, options or ReadOptions(), MOST_BYTES, lambda grid: bool(list_header(grid) or _header(grid)))
    listed, found = list_header(grid), _header(grid)
    if listed and not (found and len(found[0].cells) > 3 and found[0].number == listed.row.number):
        labels, km, marks = read_list(grid, listed)
        titles = [listed.row.at(column) or f"column {column + 1}" for column in listed[1:]]
        form = "a row for each pair (from: {}, to: {}, distance: {})".format(*titles)
        return _matrix_file(grid, labels, km, marks, list(grid.notes), listed.row.at(listed.km), form)
    if found is None:
        raise InputError(
            f"{grid.name} is not a labelled matrix. Put the same ids or names down the first column and along the "
            "header, or give the columns from, to and km."
        )
    return _square(grid, *found)


def checked_matrix(file: File, places: Sequence[Place], options: ReadOptions) -> MatrixFile:
    """With its questions asked now, and not when a plan is made."""
    matrix = read_matrix(file, options)
    matrix.checked(places)
    return matrix


def _square(grid: Grid, header: Row, side: int) -> MatrixFile:
    columns, unused = _columns(grid, header, side)
    labels = tuple(header.cells[column] for column in columns)
    place_of = _places(grid, header, labels)

    sample = (cell_text(cell) for _, _, cells in _body(grid, header, side) for cell in cells[side + 1 :])
    marks = thousands_marks(islice(sample, SAMPLE_CELLS), False, grid.options.thousands, grid.name)
    km, findings, asides = np.empty((len(labels), len(labels))), list[Finding](), []
    row_of: dict[int, int] = {}
    for row, label, cells in _body(grid, header, side):
        place = place_of.get(id_key(label))
        if place is None and _is_aside(label, cells, row == header.number + 1):
            asides.append(row)
        elif place is None:
            findings.append(Finding(BAD_ROW, row, f"{quoted(label)} heads no column.", side + 1, label))
        elif row_of.setdefault(place, row) != row:
            findings.append(Finding(BAD_ROW, row, f"{label} is also in row {row_of[place]}.", side + 1, label))
        elif any(cell_text(cell) for cell in cells[len(header.cells) :]):
            findings.append(Finding(BAD_ROW, row, f"{label} has more cells than the header."))
        else:
            padded = [*cells, *[""] * (len(header.cells) - len(cells))]
            km[place] = km_cells([padded[column] for column in columns], marks)
            for bad in np.flatnonzero(np.isnan(km[place]))[: max(0, MOST_FINDINGS - len(findings))]:
                text = cell_text(padded[columns[bad]])
                message = f"The km from {label} to {labels[bad]} are {quoted(text)}."
                findings.append(Finding(BAD_KM, row, message, columns[bad] + 1, text))
    if absent := [label for place, label in enumerate(labels) if place not in row_of]:
        findings.append(Finding(BAD_ROW, header.number, f"These columns have no row: {listing(absent)}."))
    if findings:
        raise RowErrors(grid.name, findings)
    notes = list(grid.notes)
    if asides:
        notes.append(f"Passed over in {grid.name} as totals or remarks: {rows_text(asides)}.")
    if unused:
        notes.append(f"Columns of {grid.name} not used: {listing(header.cells[column] for column in unused)}.")
    above = [cell for row in grid.head(HEAD_ROWS) if row.number < header.number for cell in row.cells]
    return _matrix_file(grid, labels, km, marks, notes, " ".join([*above, *header.cells[: side + 1]]), "a square table")


def _matrix_file(
    grid: Grid, labels: tuple[str, ...], km: Matrix, marks: str, notes: list[str], title: str, form: str
) -> MatrixFile:
    notes += [f"In {grid.name}, a number such as 1{mark}234 was read as 1234." for mark in marks]
    if (np.isfinite(km.diagonal()) & (km.diagonal() > 0)).any():
        notes.append(f"In {grid.name}, the km from a place to itself were taken as 0.")
    np.fill_diagonal(km, 0.0)
    stated = stated_unit(title) or ("time" if stated_unit(grid.name) == "time" else "")
    return MatrixFile(grid.name, labels, km, tuple(notes), grid.options, stated, form)


def _header(grid: Grid) -> tuple[Row, int] | None:
    """The first row whose labels come again down a column to their left, and that column."""
    head = grid.head(HEAD_ROWS)
    for place, row in enumerate(head[:-1]):
        for side in range(min(4, len(row.cells))):
            labels = {id_key(label) for label in row.cells[side + 1 :] if label}
            below = [other.at(side) for other in head[place + 1 :]]
            if len(labels) > 1 and 2 * sum(id_key(label) in labels for label in below) > min(len(below), len(labels)):
                return row, side
    return None


def _columns(grid: Grid, header: Row, side: int) -> tuple[list[int], list[int]]:
    """The columns of places; and those of totals, or of remarks, which hold no km and head no row."""
    titled = [column for column, label in enumerate(header.cells) if label and column > side]
    head = [row for row in grid.head(HEAD_ROWS) if row.number > header.number]
    wordy = [column for column in titled if all(number(row.at(column)) is None for row in head)]
    row_labels = {id_key(label) for _, label, _ in _body(grid, header, side)} if wordy else set()
    unused = {column for column in wordy if id_key(header.cells[column]) not in row_labels}
    unused.update(column for column in titled if is_totals_label(header.cells[column]))
    return [column for column in titled if column not in unused], sorted(unused)


def _places(grid: Grid, header: Row, labels: Sequence[str]) -> dict[str, int]:
    if len(labels) > MOST_PLACES:
        raise InputError(f"{grid.name} has {len(labels):,} places; the limit is {MOST_PLACES:,}. Split it by region.")
    place_of = {id_key(label): place for place, label in enumerate(labels)}
    if len(place_of) < len(labels):
        twice = listing(label for place, label in enumerate(labels) if place_of[id_key(label)] != place)
        raise InputError(f"{grid.name}, row {header.number}: {twice} heads two columns. Give each place one.")
    return place_of


def _is_aside(label: str, cells: Sequence[object], under_header: bool) -> bool:
    """Totals, a lone remark, or units."""
    lone = sum(cell != "" for cell in cells) == 1
    return is_totals_label(label) or lone or (under_header and are_units(map(cell_text, cells)))


def _body(grid: Grid, header: Row, side: int) -> Iterator[tuple[int, str, Sequence[object]]]:
    for row, cells in grid.raw_rows():
        if row > header.number and any(cell_text(cell) for cell in cells):
            yield row, cell_text(cells[side]) if side < len(cells) else "", cells
