"""Finds the header row, and what each column holds."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain

from lmd_core.errors import InputError
from lmd_core.messages import _, either, listing, sentences, series
from lmd_core.sheets.columns import headers, ids, windows
from lmd_core.sheets.columns.boxes import holds_whole_numbers, weigh_columns
from lmd_core.sheets.columns.days import find_day_columns
from lmd_core.sheets.columns.measures import find_measures
from lmd_core.sheets.columns.schema import IGNORE, Schema
from lmd_core.sheets.formats.grid import HEAD_ROWS, Grid, Row
from lmd_core.sheets.network.contacts import find_contacts
from lmd_core.sheets.questions.findings import Answer, Question, quoted
from lmd_core.sheets.values.cells import header_words, id_key
from lmd_core.sheets.values.numbers import degrees, number, split_position

MOST_COLUMNS = 1000
JUDGED_ROWS = 300
DAY_ROLES = ("shipment", "date")

Knows = Callable[[str], bool]


@dataclass
class Columns:
    """`header.number` is 0 where no row is the header. Columns count from 0.

    `rivals` could each be the boxes, and `day_rivals` the day. `against` says what others seem to be.
    `measures` holds the columns of kg and of desi, one for each shipment's. `chosen` and `ignored` are the planner's.
    `weekdays` holds each weekday's column of hours, where there is no one column for all.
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
    schema: Schema = headers.SHOPS
    chosen: dict[str, list[int]] = field(default_factory=dict)
    ignored: set[int] = field(default_factory=set)
    weekdays: dict[int, int] = field(default_factory=dict)

    @property
    def has_positions(self) -> bool:
        return "position" in self.roles or {"lat", "lon"} <= self.roles.keys()

    @property
    def has_boxes(self) -> bool:
        return bool(self.boxes) or self.counts_rows

    def title(self, column: int) -> str:
        return self.header.at(column) or _("Column {number}", number=column + 1)

    def reference(self, column: int) -> str | int:
        """How an answer names a column: by its header, where a flag can carry that, else by its number."""
        title = self.header.at(column)
        unique = [id_key(cell) for cell in self.header.cells].count(id_key(title)) == 1
        return title if title and unique and not {",", "="} & set(title) else column + 1

    def position(self, row: Row) -> tuple[str, ...]:
        return tuple(filter(None, (row.at(self.roles.get(role)) for role in ("lat", "lon", "position"))))

    @property
    def used(self) -> set[int]:
        return {*self.roles.values(), *self.boxes, *self.weekdays.values(), *chain(*self.measures.values())}

    @property
    def open_titles(self) -> list[str]:
        """Blank for the columns that the planner has settled."""
        settled = {*self.ignored, *chain(*self.chosen.values())}
        return ["" if column in settled else cell for column, cell in enumerate(self.header.cells)]

    def missing(self, need_boxes: bool) -> list[str]:
        if self.schema.required:
            return [role for role in self.schema.required if role not in self.roles]
        half_a_position = bool({"lat", "lon"} & self.roles.keys())
        return [
            *(["cdp"] if "cdp" not in self.roles and not self.has_positions else []),
            *(["position"] if not self.has_positions and (half_a_position or not need_boxes) else []),
            *(["boxes"] if need_boxes and not self.has_boxes else []),
        ]

    def headers_text(self) -> str:
        known = [quoted(cell) for cell in self.header.cells if cell]
        return _("Its headers are {headers}.", headers=listing(known)) if known else _("It has no header row.")


def named_columns(grid: Grid, schema: Schema) -> Columns:
    """The planner's choices first, then the headers."""
    head = grid.head(JUDGED_ROWS)
    if max(len(row.cells) for row in head) > MOST_COLUMNS:
        message = _("{file} has over {most:,} columns. If it is a distance matrix, give it as one.")
        raise InputError(message.format(file=grid.name, most=MOST_COLUMNS))
    columns = chosen_columns(grid, find_header(grid, head, schema), schema)
    body = _body(head, columns.header)
    for role, picked in schema.match_roles(columns.open_titles, partial(windows.filled_cells, body)).items():
        if role not in columns.chosen:
            _assign(columns, role, picked)
    return columns


def chosen_columns(grid: Grid, header: Row, schema: Schema) -> Columns:
    columns, known = Columns(header, schema=schema), (*schema.roles, *schema.lists, IGNORE)
    if unknown := grid.options.columns.keys() - set(known):
        message = _("There is no column role {roles}. Use: {known}.")
        raise InputError(message.format(roles=listing(unknown), known=", ".join(known)))
    for role, names in grid.options.columns.items():
        columns.chosen[role] = [column_named(grid, columns, name) for name in names]
        if role in schema.roles:
            _assign(columns, role, columns.chosen[role])
    columns.ignored = set(columns.chosen.pop(IGNORE, ()))
    return columns


def _body(head: Sequence[Row], header: Row) -> list[Row]:
    body = [row for row in head if row.number > header.number and row.cells != header.cells]
    return [row for row in body if not any(map(headers.is_totals_label, row.cells[:3]))] or body


def guess_columns(grid: Grid, need_boxes: bool, knows: Knows = lambda text: False) -> Columns:
    """For a sheet or a network: the names, and then the evidence. `knows` says whether the network has a place."""
    columns = named_columns(grid, headers.SHOPS)
    columns.counts_rows = need_boxes and grid.options.count_rows
    chosen, titles, body = columns.chosen, columns.open_titles, _body(grid.head(JUDGED_ROWS), columns.header)
    for role in {"cdp", "date"} - chosen.keys():
        columns.roles.pop(role, None)
        columns.ties.pop(role, None)
    if {"lat", "lon"} <= columns.roles.keys() or ("position" not in chosen and not _holds_positions(columns, body)):
        columns.roles.pop("position", None)
    pair = columns.roles.keys() & set(windows.WINDOW_ROLES)
    if len(pair) == 1 and not pair & chosen.keys():
        del columns.roles[pair.pop()]
    if "cdp" not in chosen:
        _find_id(columns, titles, body, knows)
    _find_window(columns, titles, body)
    if need_boxes:
        _find_days(columns, titles, body, chosen)
        _find_boxes(columns, body, chosen)
        taken = {*columns.used, *columns.ignored}
        columns.measures = find_measures(columns.header, columns.boxes, taken, chosen, grid.options.add_columns)
    else:
        columns.roles = {role: column for role, column in columns.roles.items() if role not in DAY_ROLES}
    columns.roles |= find_contacts(titles, {*columns.used, *columns.rivals}, chosen)
    columns.ties = {role: tied for role, tied in columns.ties.items() if role in columns.roles}
    return columns


def require_complete(grid: Grid, columns: Columns, need_boxes: bool) -> None:
    def each(role: str, among: Sequence[int]) -> list[Answer]:
        return [Answer(columns.title(column), {"columns": {role: (columns.reference(column),)}}) for column in among]

    for role, tied in columns.ties.items():
        names = series(numbered_title(quoted(columns.title(column)), column) for column in tied[:4])
        message = _("In {file}, {columns} could each be the {role} column. Say which.")
        raise Question(message.format(file=grid.name, columns=names, role=role), "columns", answers=each(role, tied))
    if missing := columns.missing(need_boxes):
        labels = {"cdp": _("the CDP's id"), "position": _("latitude and longitude"), "boxes": _("boxes")}
        lack = _(
            "{file} has no known column for {roles}.",
            file=grid.name,
            roles=either(labels.get(role, role) for role in missing),
        )
        text = sentences(lack, columns.headers_text(), _("Say which column is which."))
        raise Question(text, "columns", answers=each("cdp", columns.likely_ids))


def numbered_title(title: str, column: int) -> str:
    return _("{title} (column {number})", title=title, number=column + 1)


def _assign(columns: Columns, role: str, picked: list[int]) -> None:
    if picked:
        columns.roles[role] = picked[0]
    if len(picked) > 1:
        columns.ties[role] = picked


def _unused(columns: Columns, titles: list[str], but: str = "") -> list[str]:
    used = {*columns.weekdays.values(), *(column for role, column in columns.roles.items() if role != but)}
    return ["" if column in used else title for column, title in enumerate(titles)]


def _find_window(columns: Columns, titles: list[str], body: Sequence[Row]) -> None:
    """Only where the headers and the cells agree, and no other columns could be meant. The rest are asked about."""
    free = _unused(columns, titles)
    days = [column for group in headers.ranked_columns(free, "date") for column in group]
    date = columns.roles.get("date", days[0] if days else None)
    named = {column: title for column, title in enumerate(free) if title}
    if "hours" not in {*columns.roles, *columns.chosen} and (weekdays := windows.weekday_columns(named, body)):
        columns.weekdays, columns.roles["hours"] = weekdays, min(weekdays.values())
    found = windows.find_windows(named, body, date)
    sure = [window.readings[0] for window in found if window.is_sure]
    for reading in sure:
        has_rival = [other.keys() for other in sure].count(reading.keys()) > 1
        if not has_rival and not reading.keys() & {*columns.roles, *columns.chosen}:
            columns.roles |= reading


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
    timed = [columns.roles[role] for role in ("opens", "closes", "hours") if role in columns.roles]
    if found.sure:
        columns.roles["date"] = found.sure[0]
        if found.week is not None and len({row.at(found.week) for row in body}) > 1:
            columns.roles.setdefault("shipment", found.week)
        columns.day_rivals = found.sure[1:]
    elif dated := [column for column in timed if windows.holds_dates(windows.filled_cells(body, column))]:
        columns.roles["date"] = dated[0]
    elif "shipment" not in columns.roles:
        columns.day_rivals = found.doubtful + ([] if found.week is None else [found.week])


def _find_boxes(columns: Columns, body: Sequence[Row], chosen: dict[str, list[int]]) -> None:
    if chosen.get("boxes") and columns.counts_rows:
        raise InputError(_("Rows are to be counted, and a column of boxes is named too. Choose one of the two."))
    if "boxes" in chosen or columns.counts_rows:
        columns.boxes = chosen.get("boxes", [])
    else:
        # A column of service times stays among the answers, in case the boxes are under that name.
        taken = (columns.used | columns.ignored) - {columns.roles.get("service_minutes")}
        free = [column for column in range(len(columns.header.cells)) if column not in taken]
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


def find_header(grid: Grid, head: Sequence[Row], schema: Schema = headers.SHOPS) -> Row:
    if grid.keys:
        return Row(0, list(grid.keys))
    head = head[:HEAD_ROWS]
    stated, blank = grid.options.header_row, Row(0, [""] * max(len(row.cells) for row in head))
    if stated is not None:
        row = next((row for row in grid.rows() if row.number >= stated), blank) if stated else blank
        if row.number != stated:
            raise InputError(
                _(
                    "Row {row} of {file} is empty, so it cannot be the header. Name another row.",
                    row=stated,
                    file=grid.name,
                )
            )
        return row
    usual = Counter(_filled(row) for row in head).most_common(1)[0][0]
    named = {id_key(name) for names in grid.options.columns.values() for name in names if isinstance(name, str)}

    def score(row: Row) -> int:
        if _filled(row) < min(usual, 2):
            return 0  # a title
        key_roles = len(schema.match_roles(row.cells).keys() & set(schema.key_roles))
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
    known = listing(quoted(cell) for cell in columns.header.cells if cell) or _("none")
    message = _("{file} has no column {column}. Give a header ({headers}) or a number from 1.")
    raise InputError(message.format(file=grid.name, column=quoted(str(name)), headers=known))


def _holds_positions(columns: Columns, body: Sequence[Row]) -> bool:
    """Konum is as often a place name."""
    pairs = (split_position(row.at(columns.roles.get("position"))) for row in body)
    return any(pair and degrees(pair[0]) is not None for pair in pairs)
