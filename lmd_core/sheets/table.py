"""The data rows under a header, and what was noticed while reading them."""

from collections.abc import Callable, Collection, Iterable, Sequence

from lmd_core.errors import InputError, counted, listing
from lmd_core.messages import _
from lmd_core.model.checks import LARGEST
from lmd_core.sheets.columns.headers import are_units, is_totals_label, says_total
from lmd_core.sheets.columns.mapping import Columns, column_named
from lmd_core.sheets.columns.quantities import TEXT
from lmd_core.sheets.formats.grid import Grid, Row
from lmd_core.sheets.questions.findings import Finding, Kind, RowErrors, quoted, rows_text
from lmd_core.sheets.values.cells import DEPOT_WORDS, id_key, words
from lmd_core.sheets.values.numbers import box_number, degrees, number, thousands_marks, without_unit

NO_ID = Kind("Rows with no CDP", "Fill in the id, or leave the row out.")
TOO_WIDE = Kind("Rows with more cells than the header", "Put quotes around values that hold the separator.")

# A totals row with no label is looked for only this near to the end.
LAST_ROWS = 4
MOST_COLUMNS_NAMED = 30


class Table:
    def __init__(self, grid: Grid, columns: Columns, known_ids: Collection[str]) -> None:
        """`known_ids` holds id keys, so that a shop named Total is not taken for a totals row."""
        self.grid, self.name, self.options, self.columns = grid, grid.name, grid.options, columns
        self.notes, self.findings, self.passed_over = list(grid.notes), list[Finding](), list[str]()
        self.totals: list[Row] = []
        self.left_out: list[Row] = []
        self.hours_read: dict[str, str] = {}
        self.too_wide: list[Row] = []
        self.converters: dict[str, Callable[[Row], str]] = {}
        self.numbered = columns.schema.id_role not in columns.roles
        self.rows = self._data_rows(grid, known_ids)
        if not self.rows and not self.findings:
            raise InputError(f"{self.name} has a header but no rows. Add the rows under it.")
        if self.numbered:
            self._number_places()
        if self.options.skip_rows:
            self._pass_over(sorted(self.options.skip_rows), "Left out as asked", "as asked")
        if self.options.fixes:
            self.notes.append(f"Corrected as asked: {rows_text(sorted(row for row, column in self.options.fixes))}.")

    def unused_columns(self) -> list[int]:
        """Those that hold something, and of which the planner has said nothing."""
        columns = self.columns
        filtering = [column_named(self.grid, columns, name) for name in self.options.where]
        settled = {*columns.used, *columns.ignored, *filtering}
        return [c for c in range(len(columns.header.cells)) if c not in settled and any(row.at(c) for row in self.rows)]

    def all_notes(self) -> tuple[str, ...]:
        columns, unused = self.columns, self.unused_columns()
        ignored = listing(map(columns.title, sorted(columns.ignored - columns.used)), MOST_COLUMNS_NAMED)
        seems = {column: f" ({what})" for column, what in columns.against.items() if what != TEXT}
        names = listing((columns.title(column) + seems.get(column, "") for column in unused), MOST_COLUMNS_NAMED)
        first = len(self.grid.notes)
        of_columns = [names and f"Columns not used: {names}.", ignored and f"Columns ignored as asked: {ignored}."]
        return (*self.notes[:first], *filter(None, of_columns), *self.notes[first:])

    def leave_out(self, rows: list[Row], reason: str) -> None:
        if rows:
            numbers = {row.number for row in rows}
            self.rows, self.left_out = [row for row in self.rows if row.number not in numbers], self.left_out + rows
            boxes = counted(sum(map(self.rough_boxes, rows)), "box")
            size = counted(len(rows), "row") + (f" with {boxes}" if self.columns.has_boxes else "")
            self.passed_over.append(f"{size} ({reason})")

    def require_ids(self) -> None:
        """Only of the rows that ship."""
        column = self.columns.roles["cdp"]
        if blank := [row for row in self.rows if not row.at(column)]:
            for row in blank:
                self.fault(NO_ID, row, column, f"The id is blank beside {quoted(next(filter(None, row.cells)))}.")
            self.rows = [row for row in self.rows if row.at(column)]

    def is_depot(self, row: Row) -> bool:
        return "role" in self.columns.roles and words(self.cell(row, "role")) in DEPOT_WORDS

    def rough_boxes(self, row: Row, columns: Sequence[int] | None = None) -> int:
        """For previews, in which a bad cell counts as 0."""
        if columns is None and self.columns.counts_rows:
            return int(not self.is_depot(row))
        values = (box_number(row.at(column)) or 0 for column in (self.columns.boxes if columns is None else columns))
        return sum(round(value) for value in values if abs(value) <= LARGEST)

    def cell(self, row: Row, role: str) -> str:
        """In the plan's own units."""
        convert = self.converters.get(role)
        return convert(row) if convert else row.at(self.columns.roles.get(role))

    def row_id(self, row: Row) -> str:
        return self.cell(row, self.columns.schema.id_role)

    def cell_sentence(self, row: Row, column: int) -> str:
        name, title = self.row_id(row) or _("this row"), self.columns.title(column)
        return _("{column} of {id} is {value}.", column=title, id=name, value=quoted(row.at(column)))

    def fault(self, kind: Kind, row: Row, column: int | None, message: str, suggestion: str = "") -> None:
        place = 0 if column is None else column + 1
        self.findings.append(Finding(kind, row.number, message, place, row.at(column), suggestion))

    def raise_findings(self) -> None:
        if self.findings:
            raise RowErrors(self.name, self.findings)

    def thousands(self, columns: Iterable[int | None], whole: bool) -> str:
        """The thousands marks in these columns."""
        cells = [row.at(column) for column in columns if column is not None for row in self.rows]
        texts = [cell if cell.isdecimal() else without_unit(cell) for cell in cells]
        marks = thousands_marks(texts, whole, self.options.thousands, self.name)
        if marks:
            example = next(text for text in texts if number(text, marks) != number(text))
            self.notes.append(f"Numbers such as {example} were read as {number(example, marks):.0f}.")
        return marks

    def amount(self, row: Row, column: int, marks: str, kind: Kind, whole: bool = True) -> float | None:
        """The number from 0 up in a cell; None, and a finding, if it is not one."""
        text = row.at(column)
        value = int(text) if len(text) < 10 and text.isdecimal() else number(without_unit(text), marks)
        if value is None:
            cause = "not a number"
        elif not 0 <= value <= LARGEST:
            cause = "below 0" if value < 0 else "too large"
        elif whole and abs(value - round(value)) > 1e-9:
            cause = "not a whole number"
        else:
            return round(value) if whole else value
        title = self.columns.title(column)
        self.fault(kind, row, column, f"{title} of {self.cell(row, 'cdp')} is {quoted(text)}, which is {cause}.")
        return None

    def _data_rows(self, grid: Grid, known_ids: Collection[str]) -> list[Row]:
        header, id_column = self.columns.header, self.columns.roles.get(self.columns.schema.id_role)
        rows, asides = list[Row](), list[int]()
        everything = list(grid.rows())
        for place, row in enumerate(everything):
            stranger = id_key(row.at(id_column)) not in known_ids
            if row.number <= header.number or row.cells == header.cells:
                asides += [row.number] if row.number != header.number else []
            elif stranger and self._is_totals(row, rows, place >= len(everything) - LAST_ROWS):
                self.totals.append(row)
            elif (
                stranger
                and not grid.keys
                and (
                    (row.number == header.number + 1 and are_units(row.cells))
                    or _is_remark(row, everything[max(place - 1, 0)], self.options.skip_rows)
                )
            ):
                asides.append(row.number)
            elif any(row.cells[len(header.cells) :]):
                self.too_wide.append(row)
                self.fault(TOO_WIDE, row, None, f"It has {len(row.cells)} cells under {len(header.cells)} headers.")
            else:
                rows.append(row)
        if asides:
            self._pass_over(asides, "Passed over as titles, units or remarks", "titles or remarks")
        if self.totals:
            self._pass_over([row.number for row in self.totals], "Passed over as totals", "totals")
        return rows

    def _pass_over(self, numbers: list[int], note: str, reason: str) -> None:
        self.notes.append(f"{note}: {rows_text(numbers)}.")
        self.passed_over.append(f"{counted(len(numbers), 'row')} ({reason})")

    def _number_places(self) -> None:
        """The ids go in a column of their own, after the file's."""
        columns, width, numbers = self.columns, len(self.columns.header.cells), dict[object, int]()
        for place, row in enumerate(self.rows):
            key = tuple(map(_degrees_or_text, columns.position(row))) or row.number, id_key(self.cell(row, "name"))
            cells = [
                *row.cells[:width],
                *[""] * (width - len(row.cells)),
                str(numbers.setdefault(key, len(numbers) + 1)),
            ]
            self.rows[place] = Row(row.number, cells)
        columns.header, columns.roles["cdp"] = (
            Row(columns.header.number, [*columns.header.cells, "numbered from 1"]),
            width,
        )
        self.notes.append("No column can be an id, so the places were numbered from 1 in the file's order.")

    def _is_totals(self, row: Row, above: list[Row], is_last: bool) -> bool:
        text = self.row_id(row)
        if self.columns.has_positions and text and any(self.cell(row, role) for role in ("lat", "position")):
            return (
                id_key(text).rstrip(":") in ("total", "toplam") and is_last and not _is_position(self.cell(row, "lat"))
            )
        if self.numbered and len(self.columns.position(row)) == len(
            self.columns.roles.keys() & {"lat", "lon", "position"}
        ):
            return False
        if is_totals_label(text) if text else any(says_total(cell) for cell in row.cells):
            return True
        if text or not is_last or len(above) < 2 or not self.columns.boxes:
            return False
        sums = (sum(number(other.at(column), ".,") or 0 for other in above) for column in self.columns.boxes)
        return list(sums) == [number(row.at(column), ".,") for column in self.columns.boxes]


def _degrees_or_text(text: str) -> object:
    return degrees(text) or text


def _is_position(text: str) -> bool:
    return abs(number(text) or 999) <= 90


def _is_remark(row: Row, before: Row, skipped: Collection[int]) -> bool:
    """A lone sentence, set apart by an empty row or a #."""
    filled = [cell for cell in row.cells if cell]
    apart = row.number > before.number + 1 and row.number - 1 not in skipped
    return row.at(0).startswith("# ") or (len(filled) == 1 and " " in filled[0] and apart)
