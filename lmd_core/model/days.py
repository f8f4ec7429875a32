"""The day of a shipment."""

import datetime as dt
from dataclasses import dataclass

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


@dataclass(frozen=True)
class Day:
    """`weekday` is 0 for Monday. `date` is None where a file names only the weekday."""

    weekday: int
    date: dt.date | None = None

    @classmethod
    def on(cls, date: dt.date) -> "Day":
        return cls(date.weekday(), date)

    def __str__(self) -> str:
        return WEEKDAYS[self.weekday] + (f" {self.date.isoformat()}" if self.date else "")
