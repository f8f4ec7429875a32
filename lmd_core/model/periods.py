"""One stretch of the day, such as a shift."""

import re
from functools import lru_cache

from lmd_core.model.hours import read_time

MIDNIGHT = 1440

Period = tuple[float, float]


@lru_cache(maxsize=1024)  # a shift is read for each route that is judged
def read_period(text: str) -> tuple[int, int] | None:
    """From 11:00-18:00 or 11-18; None for anything else. An end at or before the start is the next day's."""
    times = [read_time(part.strip()) for part in re.split("[-–—]", text)]
    if len(times) != 2 or times[0] is None or times[1] is None:
        return None
    start, end = times[0] % MIDNIGHT, times[1]
    return start, end + MIDNIGHT * (end <= start)


def period_text(period: tuple[int, int]) -> str:
    ends = (minutes if minutes == MIDNIGHT else minutes % MIDNIGHT for minutes in period)
    return "-".join("{:02}:{:02}".format(*divmod(minutes, 60)) for minutes in ends)
