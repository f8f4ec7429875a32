"""Which rows ship, or are in use: those that a workbook hides, and those that a status or a kind may rule out."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from lmd_core.errors import InputError
from lmd_core.messages import _, counted, listing
from lmd_core.sheets.columns import statuses
from lmd_core.sheets.columns.mapping import column_named
from lmd_core.sheets.questions.findings import Answer, Question, labelled, quoted, rows_text
from lmd_core.sheets.table import Table
from lmd_core.sheets.values.cells import id_key, words
from lmd_core.sheets.values.dates import read_day

ALL = "*"
ANY_DATE, BLANK = _("a date"), _("(blank)")
MOST_LISTED = 8


class Tally(NamedTuple):
    value: str
    rows: int
    boxes: int | None
    ships: bool

    def __str__(self) -> str:
        size = counted(self.rows, "row")
        if self.boxes is not None:
            size = _("{boxes} in {rows}", boxes=counted(self.boxes, "box"), rows=size)
        return labelled(self.value or BLANK, size)


class ValuesQuestion(Question):
    """Any of the `tallies` may be chosen; their `ships` is a suggestion."""

    def __init__(self, message: str, column: str, tallies: Sequence[Tally], earlier: Sequence[str] = ()) -> None:
        self.column, self.tallies, self.earlier = column, tuple(tallies), tuple(earlier)
        values, likely = [tally.value for tally in tallies], [tally.value for tally in tallies if tally.ships]
        picks = [likely, *([value] for value in values[:MOST_LISTED]), values]
        answers = [self.answer(pick) for place, pick in enumerate(picks) if pick and pick not in picks[:place]]
        super().__init__(message, "where", values, answers)

    def answer(self, values: Collection[str]) -> Answer:
        chosen = [tally for tally in self.tallies if tally.value in values]
        size = counted(sum(tally.boxes or 0 for tally in chosen), "box")
        size = counted(sum(tally.rows for tally in chosen), "row") if self.tallies[0].boxes is None else size
        names = _("All") if len(values) == len(self.tallies) > 1 else listing(value or BLANK for value in values)
        rest = tuple(tally.value for tally in self.tallies if tally.value not in values)
        options = {"where": {self.column: (*values, *self.earlier)}, "declined": {self.column: rest}}
        return Answer(labelled(names, size), options)


def select_rows(table: Table, status: int | None = None) -> dict[str, list[Tally]]:
    """Leave in the table the rows that ship. Gives the values of each column that chose them.

    The column `status` is asked about whatever it holds.
    """
    _hidden_rows(table)
    columns, tallies = table.columns, {}
    answered, declined = (_by_column(table, given) for given in (table.options.where, table.options.declined))
    for column, wanted in answered.items():
        tallies[str(columns.reference(column))] = _apply(table, column, wanted, declined.get(column))
    for column in table.unused_columns():
        _ask_if_needed(table, column, column == status)
    return tallies


def where_columns(table: Table) -> Collection[int]:
    return _by_column(table, table.options.where).keys()


def _by_column(table: Table, given: Mapping[str, Sequence[str]]) -> dict[int, list[str]]:
    """A column may be named twice, in two spellings or by its number."""
    found: dict[int, list[str]] = {}
    for name, values in given.items():
        found.setdefault(column_named(table.grid, table.columns, name), []).extend(values)
    return found


def tally(table: Table, column: int) -> list[Tally]:
    """The commonest value first, with a guess at whether it ships."""
    title, keys = table.columns.title(column), _keys(table, column)
    rows, boxes, spelling = Counter[str](), Counter[str](), dict[str, str]()
    for row in table.rows:
        if not table.is_depot(row):
            key = keys[row.at(column)]
            spelling.setdefault(key, ANY_DATE if key == ANY_DATE else row.at(column))
            rows[key] += 1
            boxes[key] += table.rough_boxes(row)
    sums = boxes if table.columns.has_boxes else dict[str, int]()
    return [
        Tally(spelling[key], count, sums.get(key), statuses.seems_to_ship(title, spelling[key]))
        for key, count in rows.most_common()
    ]


def value_key(text: str) -> str:
    """Equal for Hazır and HAZIR, and for one date in two spellings."""
    day = read_day(text)
    return day.dates[0].isoformat() if day and day.dates else words(text) or id_key(text)


def _keys(table: Table, column: int) -> dict[str, str]:
    values = {row.at(column) for row in table.rows}
    flag = statuses.is_flag(table.columns.title(column))  # under "Cancelled at", one date is as good as another
    return {value: ANY_DATE if flag and read_day(value) else value_key(value) for value in values}


def _hidden_rows(table: Table) -> None:
    hidden = [row for row in table.rows if row.number in table.grid.hidden and not table.is_depot(row)]
    if not hidden:
        return
    numbers, boxes = [row.number for row in hidden], sum(map(table.rough_boxes, hidden))
    if table.options.hidden_rows == "skip":
        table.leave_out(hidden, _("hidden in the workbook"))
    elif table.options.hidden_rows == "keep" or not boxes:
        table.note_rows(_("Rows that the workbook hides were read too: {rows}."), numbers)
    else:
        total = sum(map(table.rough_boxes, table.rows))
        answers = [
            Answer(labelled(_("Only the visible rows"), counted(total - boxes, "box")), {"hidden_rows": "skip"}),
            Answer(labelled(_("All rows"), counted(total, "box")), {"hidden_rows": "keep"}),
        ]
        message = _("{file} hides {rows}, by a filter or by hand. Say which rows ship.")
        raise Question(message.format(file=table.name, rows=rows_text(numbers)), "hidden_rows", answers=answers)


def _apply(table: Table, column: int, wanted: list[str], settled: list[str] | None) -> list[Tally]:
    """A wanted value that no row has gets a tally of no rows."""
    title, name = table.columns.title(column), str(table.columns.reference(column))
    ships, found = set(map(value_key, wanted)), tally(table, column)
    tallies = [each._replace(ships=ALL in wanted or value_key(each.value) in ships) for each in found]
    present = {value_key(each.value) for each in tallies}
    absent = [value for value in wanted if value != ALL and value_key(value) not in present]
    if settled is not None:
        declined = set(map(value_key, settled))
        if new := [each for each in tallies if not each.ships and value_key(each.value) not in declined]:
            message = _("In {file}, {column} has a value not seen before. {new}. Say which values ship.")
            guessed = [guess if each in new else each for guess, each in zip(found, tallies, strict=True)]
            raise ValuesQuestion(message.format(file=table.name, column=title, new=listing(new)), name, guessed, absent)
    elif absent:
        table.notes.append(_("No row has {values} under {column}.", values=listing(map(quoted, absent)), column=title))
    if not any(each.ships for each in tallies):
        message = _("No row of {file} ships: none has {values} under {column}. Choose among its values. {tallies}.")
        values = listing(map(quoted, wanted)) or _("a chosen value")
        raise InputError(message.format(file=table.name, values=values, column=title, tallies=listing(tallies)))
    keys = _keys(table, column)
    if ALL not in wanted:
        rest = [row for row in table.rows if keys[row.at(column)] not in ships and not table.is_depot(row)]
        values = listing(each.value or _("blank") for each in tallies if not each.ships)
        table.leave_out(rest, _("{column} is {values}", column=title, values=values))
    return tallies + [Tally(value, 0, 0, True) for value in [*absent, *{ALL} & set(wanted)]]


def _ask_if_needed(table: Table, column: int, is_needed: bool) -> None:
    columns, values = table.columns, {row.at(column) for row in table.rows if not table.is_depot(row)}
    if is_needed or statuses.needs_asking(columns.header.at(column), values, columns.has_boxes):
        message = (
            _("In {file}, {column} may mark rows that are not to be delivered. Say which values ship.")
            if columns.has_boxes
            else _("In {file}, {column} may mark rows that are not in use. Say which values are in use.")
        ).format(file=table.name, column=columns.title(column))
        raise ValuesQuestion(message, str(columns.reference(column)), tally(table, column))
