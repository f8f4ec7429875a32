"""The day of a shipment."""

import datetime as dt
from dataclasses import dataclass

from lmd_core.messages import WEEKDAYS as WEEKDAYS
from lmd_core.messages import _


@dataclass(frozen=True)
class Day:
    """`weekday` is 0 for Monday. `date` is None where a file names only the weekday."""

    weekday: int
    date: dt.date | None = None

    @classmethod
    def on(cls, date: dt.date) -> "Day":
        return cls(date.weekday(), date)

    def __str__(self) -> str:
        weekday = WEEKDAYS[self.weekday]
        return _("{weekday} {date}", weekday=weekday, date=self.date) if self.date else weekday
