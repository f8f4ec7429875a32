"""The percent of the usual speed in each hour of the day."""

import re

from lmd_core.messages import _, listing
from lmd_core.model.settings import MOST_PERCENT
from lmd_core.sheets.columns.mapping import Columns, named_columns
from lmd_core.sheets.columns.schema import Role, Schema
from lmd_core.sheets.formats.grid import Grid
from lmd_core.sheets.options import File, ReadOptions
from lmd_core.sheets.plain_tables import Loaded, plain_table
from lmd_core.sheets.questions.findings import Finding, Kind
from lmd_core.sheets.questions.receipt import Receipt
from lmd_core.sheets.questions.selection import select_rows
from lmd_core.sheets.values.hours import cell_time
from lmd_core.sheets.values.numbers import number

TRAFFIC_COLUMNS = Schema(
    {
        "hour": Role(_("Hour"), ["hours?( of day)?|saat", "time|saat araligi"], takes_first=True),
        "percent": Role(
            _("% of speed"),
            [r"(speed |hiz )?(percent|percentage|pct|yuzde|yuzdesi|oran|orani)( of .*| speed| hiz)?"],
            r"percent\w*|pct|yuzde\w*|factor|multiplier|katsayi\w*|carpan\w*|trucks?|kamyon|weekends?|hafta ?sonu|"
            r"(satur|sun)day|cumartesi|pazar",
        ),
    },
    key_roles=("hour", "percent"),
    id_roles=("hour",),
    required=(("hour",), ("percent",)),
    unsupported="closures?|curfew",
)
BAD_HOUR = Kind(_("Hours that cannot be used"), _("Give each hour from 0 to 23 one row."))
BAD_PERCENT = Kind(
    _("Speeds that cannot be used"), _("Give a percent of the usual speed, from 1 to {most}.", most=MOST_PERCENT)
)


def traffic_columns(grid: Grid) -> Columns:
    return named_columns(grid, TRAFFIC_COLUMNS)


def load_traffic(file: File, options: ReadOptions | None = None) -> Loaded[tuple[float, ...]]:
    """For hours 0 to 23."""
    table = plain_table(file, options, traffic_columns)
    filters, at, of = select_rows(table), table.columns.roles["hour"], table.columns.roles["percent"]
    speeds = {row.number: number(row.at(of).strip("% ")) for row in table.rows}
    # Excel keeps 74% as 0.74.
    as_shares = all(speed is not None and speed <= MOST_PERCENT / 100 for speed in speeds.values())
    percents, row_of = dict[int, float](), dict[int, int]()
    for row in table.rows:
        minutes, speed = _minutes(row.at(at)), speeds[row.number]
        if minutes is None or minutes % 60 or minutes >= 1440:
            table.bad_cell(BAD_HOUR, row, at, _("The hour is {value}."))
        elif row_of.setdefault(hour := minutes // 60, row.number) != row.number:
            table.fault(BAD_HOUR, row, at, _("Hour {hour} is also in row {row}.", hour=hour, row=row_of[hour]))
        elif speed is None or not 1 <= (percent := round(speed * (100 if as_shares else 1), 6)) <= MOST_PERCENT:
            table.bad_cell(BAD_PERCENT, row, of, _("{column} for hour {id} is {value}."))
        else:
            percents[hour] = percent
    if missing := [hour for hour in range(24) if hour not in row_of]:
        message = _("Under {column}, no row follows for hour {hours}.")
        message = message.format(column=table.columns.title(at), hours=listing(missing, 24))
        table.findings.append(Finding(BAD_HOUR, row_of.get(missing[0] - 1, table.columns.header.number), message))
    table.raise_findings()
    if as_shares:
        table.notes.append(_("The speeds in {file} were read as shares, so that 1 is 100%.", file=table.name))
    return Loaded(tuple(percents[hour] for hour in range(24)), table.all_notes(), Receipt.of(table, filters))


def read_traffic(file: File, options: ReadOptions | None = None) -> tuple[tuple[float, ...], tuple[str, ...]]:
    """The percents, and notes on how they were read."""
    return load_traffic(file, options)[:2]


def _minutes(text: str) -> int | None:
    """From a number, a time, or a span such as 08:00-09:00."""
    if (hour := number(text)) is not None and hour.is_integer() and 0 <= hour < 24:
        return 60 * int(hour)
    return cell_time(re.split("[-–]", text)[0].strip()) if text else None
