"""Asks which columns are the boxes, with what each answer would give."""

from collections import Counter
from collections.abc import Sequence

from lmd_core.errors import counted, listing
from lmd_core.sheets.columns import quantities
from lmd_core.sheets.columns.boxes import holds_whole_numbers
from lmd_core.sheets.columns.headers import names_shipment
from lmd_core.sheets.columns.mapping import JUDGED_ROWS
from lmd_core.sheets.questions.findings import Answer, Question, quoted
from lmd_core.sheets.table import Table

MOST_OFFERED = 8
SHOPS_PREVIEWED = 3


def box_question(table: Table) -> Question:
    columns = table.columns
    if columns.rivals:
        titles = listing(quoted(columns.title(column)) for column in columns.rivals)
        cause = "could each be the boxes" if len(columns.rivals) > 1 else "is not all in boxes, by the unit beside it"
        message, offered = f"In {table.name}, {titles} {cause}. Say which are.", columns.rivals
    else:
        known = listing(quoted(cell) for cell in columns.header.cells if cell)
        seen = f"Its headers are {known}" if known else "It has no header row"
        message, offered = (
            f"{table.name} has no known column for boxes. {seen}. Say what the boxes are.",
            _figures(table),
        )
    answers = [_answer(table, [column]) for column in offered[:MOST_OFFERED]]
    run = [column for column in offered if names_shipment(columns.header.at(column))]
    likely = columns.rivals or [column for column in offered if column not in columns.against]
    if len(likely) > 1:
        together = [_answer(table, likely, add=True), _answer(table, likely)]
        answers = [*together[::-1], *answers] if len(run) > 1 else [*answers, *together]
    if 1 < len(run) < len(likely):
        answers.insert(0, _answer(table, run))
    counting = _answer(table, [])
    repeats = len({table.cell(row, "cdp") for row in table.rows}) < len(table.rows)
    return Question(message, "boxes", answers=[counting, *answers] if repeats and not likely else [*answers, counting])


def _figures(table: Table) -> list[int]:
    """The columns of whole numbers, those with nothing against them first."""
    columns, body = table.columns, table.rows[:JUDGED_ROWS]
    found = [
        column
        for column in range(len(columns.header.cells))
        if (column in columns.against or column not in columns.used)
        and columns.against.get(column) != quantities.ID
        and holds_whole_numbers([row.at(column) for row in body])
    ]
    return sorted(found, key=columns.against.__contains__)


def _answer(table: Table, chosen: Sequence[int], add: bool = False) -> Answer:
    columns = table.columns
    titles = [columns.title(column) for column in chosen]
    options = {
        "columns": {"boxes": tuple(map(columns.reference, chosen))},
        "add_columns": add,
        "count_rows": not chosen,
    }
    if len(chosen) > 1 and not add:
        totals = (sum(table.rough_boxes(row, [column]) for row in table.rows) for column in chosen)
        each = listing(f"{title} {total:,}" for title, total in zip(titles, totals, strict=True))
        return Answer(f"Each is a shipment of its own: {each}", options)
    boxes = Counter[str]()
    for row in table.rows:
        if not table.is_depot(row):
            boxes[table.cell(row, "cdp")] += table.rough_boxes(row, chosen) if chosen else 1
    doubt = f", which looks like {columns.against[chosen[0]]}" if chosen and chosen[0] in columns.against else ""
    what = f"Add up {' + '.join(titles)}" if add else titles[0] + doubt if chosen else "Count the rows, each as one box"
    shops = listing((f"{shop} {count:,}" for shop, count in boxes.items()), SHOPS_PREVIEWED)
    return Answer(f"{what}: {counted(boxes.total(), 'box')} ({shops})", options)
