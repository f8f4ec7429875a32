"""Finds the header row, and what each column holds."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import chain

from lmd_core.errors import InputError, listing
from lmd_core.sheets import headers, ids
from lmd_core.sheets.boxes import holds_whole_numbers, weigh_columns
from lmd_core.sheets.cells import header_words, id_key
from lmd_core.sheets.contacts import find_contacts
from lmd_core.sheets.day_columns import find_day_columns
from lmd_core.sheets.findings import Answer, Question, quoted
from lmd_core.sheets.grid import HEAD_ROWS, Grid, Row
from lmd_core.sheets.measures import find_measures
from lmd_core.sheets.numbers import degrees, number, split_position
from lmd_core.sheets.opening import is_no_time

MOST_COLUMNS = 1000
JUDGED_ROWS = 300
DAY_ROLES = ("shipment", "date")

Knows = Callable[[str], bool]


@dataclass
class Columns:
    """`header.number` is 0 where no row is the header. Columns count from 0.

    `rivals` could each be the boxes, and `day_rivals` the day. `against` says what others seem to be.
    `measures` holds the columns of kg and of desi, one for each shipment's.
    """

    header: Row
    roles: dict[str, int] = field(default_factory=dict)
    boxes: list[int] = field(default_factory=list)
    ties: dict[str, list[int]] = field(default_factory=dict)
    rivals: list[int] = field(default_factory=list)
    day_rivals: list[int] = field(default_factory=list)
    against: dict[int, str] = field(default_factory=dict)
    likely_ids: list[int] = field(default_factory=list)
    counts_rows: bool = False
    measures: dict[str, list[int]] = field(default_factory=dict)

    @property
    def has_positions(self) -> bool:
        return "position" in self.roles or {"lat", "lon"} <= self.roles.keys()

    @property
    def has_boxes(self) -> bool:
        return bool(self.boxes) or self.counts_rows

    def title(self, column: int) -> str:
        return self.header.at(column) or f"Column {column + 1}"

    def reference(self, column: int) -> str | int:
        """How an answer names a column: by its header, where a flag can carry that, else by its number."""
        title = self.header.at(column)
        unique = [id_key(cell) for cell in self.header.cells].count(id_key(title)) == 1
        return title if title and unique and not {",", "="} & set(title) else column + 1

    def position(self, row: Row) -> tuple[str, ...]:
        return tuple(filter(None, (row.at(self.roles.get(role)) for role in ("lat", "lon", "position"))))

    def missing(self, need_boxes: bool) -> list[str]:
        half_a_position = bool({"lat", "lon"} & self.roles.keys())
        return [
            *(["the CDP's id"] if "cdp" not in self.roles and not self.has_positions else []),
            *(["latitude and longitude"] if not self.has_positions and (half_a_position or not need_boxes) else []),
            *(["boxes"] if need_boxes and not self.has_boxes else []),
        ]


def guess_columns(grid: Grid, need_boxes: bool, knows: Knows = lambda _: False) -> Columns:
    """The planner's choices first, then the evidence. `knows` says whether the network has a place."""
    head = grid.head(JUDGED_ROWS)
    if max(len(row.cells) for row in head) > MOST_COLUMNS:
        raise InputError(f"{grid.name} has over {MOST_COLUMNS:,} columns. If it is a distance matrix, give it as one.")
    columns = Columns(find_header(grid, head), counts_rows=need_boxes and grid.options.count_rows)
    body = [row for row in head if row.number > columns.header.number and row.cells != columns.header.cells]
    body = [row for row in body if not any(map(headers.is_totals_label, row.cells[:3]))] or body
    chosen = {
        role: [column_named(grid, columns, name) for name in names] for role, names in grid.options.columns.items()
    }
    if unknown := chosen.keys() - set(headers.ROLES):
        raise InputError(f"There is no column role {listing(unknown)}. Use: {', '.join(headers.ROLES)}.")
    taken = {column for picked in chosen.values() for column in picked}
    titles = ["" if column in taken else cell for column, cell in enumerate(columns.header.cells)]
    found = headers.match_roles(titles) | {
        role: picked for role, picked in chosen.items() if role not in ("boxes", *headers.MEASURES)
    }
    for role, picked in found.items():
        if role in chosen or role not in ("cdp", "date"):
            _assign(columns, role, picked)
    if {"lat", "lon"} <= columns.roles.keys() or ("position" not in chosen and not _holds_positions(columns, body)):
        columns.roles.pop("position", None)
    _doubt_hours(columns, body, chosen)
    if "cdp" not in chosen:
        _find_id(columns, titles, body, knows)
    if need_boxes:
        _find_days(columns, titles, body, chosen)
        _find_boxes(columns, body, chosen)
        columns.measures = find_measures(columns.header, columns.boxes, columns.roles, chosen, grid.options.add_columns)
    else:
        columns.roles = {role: column for role, column in columns.roles.items() if role not in DAY_ROLES}
    used = {*columns.roles.values(), *columns.boxes, *columns.rivals, *chain(*columns.measures.values())}
    columns.roles |= find_contacts(columns.header.cells, used, chosen)
    columns.ties = {role: tied for role, tied in columns.ties.items() if role in columns.roles}
    return columns


def require_complete(grid: Grid, columns: Columns, need_boxes: bool) -> None:
    def each(role: str, among: Sequence[int]) -> list[Answer]:
        return [Answer(columns.title(column), {"columns": {role: (columns.reference(column),)}}) for column in among]

    for role, tied in columns.ties.items():
        names = " and ".join(f"{quoted(columns.title(column))} (column {column + 1})" for column in tied[:4])
        message = f"In {grid.name}, {names} could each be the {role} column. Say which."
        raise Question(message, "columns", answers=each(role, tied))
    if missing := columns.missing(need_boxes):
        known = [quoted(cell) for cell in columns.header.cells if cell]
        seen = f"Its headers are {listing(known)}" if known else "It has no header row"
        message = f"{grid.name} has no known column for {' or for '.join(missing)}. {seen}. Say which column is which."
        raise Question(message, "columns", answers=each("cdp", columns.likely_ids))


def _assign(columns: Columns, role: str, picked: list[int]) -> None:
    if picked:
        columns.roles[role] = picked[0]
    if len(picked) > 1:
        columns.ties[role] = picked


def _unused(columns: Columns, titles: list[str], but: str = "") -> list[str]:
    used = {column for role, column in columns.roles.items() if role != but}
    return ["" if column in used else title for column, title in enumerate(titles)]


def _doubt_hours(columns: Columns, body: Sequence[Row], chosen: dict[str, list[int]]) -> None:
    """ "Hours" may be those worked, and "Açılış" the day on which a shop first opened."""

    def looks_right(role: str) -> bool:
        cells = [row.at(columns.roles[role]) for row in body if row.at(columns.roles[role])]
        wrong = (lambda cell: number(cell) is not None) if role == "hours" else is_no_time
        return 2 * sum(map(wrong, cells)) <= len(cells)

    for role in {"hours", "opens", "closes"} & columns.roles.keys() - chosen.keys():
        if not looks_right(role):
            del columns.roles[role]
    pair = {"opens", "closes"} & columns.roles.keys()
    if len(pair) == 1 and not pair & chosen.keys():
        del columns.roles[pair.pop()]


def _find_id(columns: Columns, titles: list[str], body: Sequence[Row], knows: Knows) -> None:
    free = _unused(columns, titles, but="name")
    if columns.has_positions:
        _assign(columns, "cdp", ids.by_positions(columns.header, free, body, columns.position))
    else:
        _assign(columns, "cdp", ids.by_network(free, body, knows))
    if "cdp" not in columns.roles and not columns.has_positions:
        if "name" in columns.roles:
            columns.roles["cdp"] = columns.roles["name"]
        else:
            columns.likely_ids = ids.known_columns(len(titles), body, knows)


def _find_days(columns: Columns, titles: list[str], body: Sequence[Row], chosen: dict[str, list[int]]) -> None:
    if chosen.keys() & set(DAY_ROLES):
        return
    found = find_day_columns(_unused(columns, titles), body)
    if found.sure:
        columns.roles["date"] = found.sure[0]
        if found.week is not None and len({row.at(found.week) for row in body}) > 1:
            columns.roles.setdefault("shipment", found.week)
        columns.day_rivals = found.sure[1:]
    elif "shipment" not in columns.roles:
        columns.day_rivals = found.doubtful + ([] if found.week is None else [found.week])


def _find_boxes(columns: Columns, body: Sequence[Row], chosen: dict[str, list[int]]) -> None:
    if chosen.get("boxes") and columns.counts_rows:
        raise InputError("Rows are to be counted, and a column of boxes is named too. Choose one of the two.")
    if "boxes" in chosen or columns.counts_rows:
        columns.boxes = chosen.get("boxes", [])
    else:
        free = [column for column in range(len(columns.header.cells)) if column not in columns.roles.values()]
        shops = [row.at(columns.roles.get("cdp")) or " ".join(columns.position(row)) for row in body]
        columns.boxes, columns.rivals, columns.against = weigh_columns(columns.header, free, body, shops)
        if "shipment" not in chosen and _shipment_is_boxes(columns, body):
            columns.boxes = [columns.roles.pop("shipment")]
    columns.day_rivals = [column for column in columns.day_rivals if column not in columns.boxes]


def _shipment_is_boxes(columns: Columns, body: Sequence[Row]) -> bool:
    """Under a lone "Sevkiyat", numbers are that shipment's boxes."""
    column = columns.roles.get("shipment")
    figures = [other for other in columns.against if holds_whole_numbers([row.at(other) for row in body])]
    return (
        not (columns.boxes or columns.rivals or figures)
        and header_words(columns.header.at(column)) in ("shipment", "sevkiyat", "sevk")
        and holds_whole_numbers([row.at(column) for row in body])
    )


def find_header(grid: Grid, head: Sequence[Row]) -> Row:
    if grid.keys:
        return Row(0, list(grid.keys))
    head = head[:HEAD_ROWS]
    stated, blank = grid.options.header_row, Row(0, [""] * max(len(row.cells) for row in head))
    if stated is not None:
        row = next((row for row in grid.rows() if row.number >= stated), blank) if stated else blank
        if row.number != stated:
            raise InputError(f"Row {stated} of {grid.name} is empty, so it cannot be the header. Name another row.")
        return row
    usual = Counter(_filled(row) for row in head).most_common(1)[0][0]
    named = {id_key(name) for names in grid.options.columns.values() for name in names if isinstance(name, str)}

    def score(row: Row) -> int:
        if _filled(row) < min(usual, 2):
            return 0  # a title
        known = headers.match_roles(row.cells)
        key_roles = len(known.keys() & {"cdp", "name", "lat", "lon", "position"})
        return key_roles + sum(id_key(cell) in named and not cell.isdecimal() for cell in row.cells)

    first_data = next((row.number for row in head if _filled(row) >= usual and _has_number(row)), head[-1].number)
    best = max((row for row in head if row.number <= first_data), key=score)
    if not score(best):  # a title with a number in it may have passed for data
        best = max(head, key=score)
        if score(best) and _has_number(best) and best.number > first_data:
            return blank
    if score(best):
        return best
    return next((row for row in head if _filled(row) >= usual and row.number < first_data), blank)


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _has_number(row: Row) -> bool:
    return any(number(cell) is not None for cell in row.cells)


def column_named(grid: Grid, columns: Columns, name: str | int) -> int:
    titles = [id_key(cell) for cell in columns.header.cells]
    if isinstance(name, str) and id_key(name) in titles:
        return titles.index(id_key(name))
    if str(name).isdecimal() and 1 <= int(name) <= len(titles):
        return int(name) - 1
    known = listing(quoted(cell) for cell in columns.header.cells if cell) or "none"
    raise InputError(f"{grid.name} has no column {quoted(str(name))}. Give a header ({known}) or a number from 1.")


def _holds_positions(columns: Columns, body: Sequence[Row]) -> bool:
    """Konum is as often a place name."""
    pairs = (split_position(row.at(columns.roles.get("position"))) for row in body)
    return any(pair and degrees(pair[0]) is not None for pair in pairs)
