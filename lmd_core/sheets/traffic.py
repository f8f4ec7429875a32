"""The percent of the usual speed in each hour of the day."""

import re

from lmd_core.errors import listing
from lmd_core.model.settings import MOST_PERCENT
from lmd_core.sheets.findings import Finding, Kind, RowErrors, quoted
from lmd_core.sheets.numbers import number
from lmd_core.sheets.opening import cell_time
from lmd_core.sheets.options import File, ReadOptions
from lmd_core.sheets.plain_tables import read_named

NAMES = {
    "hour": "hours?( of day)?|saat|time|saat araligi",
    "percent": r"(speed |hiz )?(percent|percentage|pct|yuzde|yuzdesi|oran|orani)( of .*| speed| hiz)?",
}
BAD_HOUR = Kind("Hours that cannot be used", "Give each hour from 0 to 23 one row.")
BAD_PERCENT = Kind("Speeds that cannot be used", f"Give a percent of the usual speed, from 1 to {MOST_PERCENT}.")


def read_traffic(file: File, options: ReadOptions | None = None) -> tuple[tuple[float, ...], tuple[str, ...]]:
    """For hours 0 to 23, and notes on how it was read."""
    table, findings = read_named(file, options, NAMES, NAMES), []
    at, of = table.columns["hour"], table.columns["percent"]
    speeds = {row.number: number(row.at(of).strip("% ")) for row in table.rows}
    # Excel keeps 74% as 0.74.
    as_shares = all(speed is not None and speed <= MOST_PERCENT / 100 for speed in speeds.values())
    percents, row_of = dict[int, float](), dict[int, int]()
    for row in table.rows:
        minutes, speed = _minutes(row.at(at)), speeds[row.number]
        if minutes is None or minutes % 60 or minutes >= 1440:
            findings.append(Finding(BAD_HOUR, row.number, f"The hour is {quoted(row.at(at))}.", at + 1, row.at(at)))
        elif row_of.setdefault(hour := minutes // 60, row.number) != row.number:
            findings.append(
                Finding(BAD_HOUR, row.number, f"Hour {hour} is also in row {row_of[hour]}.", at + 1, row.at(at))
            )
        elif speed is None or not 1 <= (percent := round(speed * (100 if as_shares else 1), 6)) <= MOST_PERCENT:
            message = f"{table.header.at(of)} for hour {hour} is {quoted(row.at(of))}."
            findings.append(Finding(BAD_PERCENT, row.number, message, of + 1, row.at(of)))
        else:
            percents[hour] = percent
    if missing := [hour for hour in range(24) if hour not in row_of]:
        after = row_of.get(missing[0] - 1, table.header.number)
        findings.append(
            Finding(BAD_HOUR, after, f"Under {table.header.at(at)}, no row follows for hour {listing(missing, 24)}.")
        )
    if findings:
        raise RowErrors(table.name, findings)
    shares = (f"The speeds in {table.name} were read as shares, so that 1 is 100%.",) if as_shares else ()
    return tuple(percents[hour] for hour in range(24)), table.notes + shares


def _minutes(text: str) -> int | None:
    """From a number, a time, or a span such as 08:00-09:00."""
    if (hour := number(text)) is not None and hour.is_integer() and 0 <= hour < 24:
        return 60 * int(hour)
    return cell_time(re.split("[-–]", text)[0].strip()) if text else None
