"""Driving at a speed that changes with the hour."""

import math
from collections.abc import Sequence


class Traffic:
    """Legs are given in minutes at the usual speed."""

    def __init__(self, percents: Sequence[float] | None) -> None:
        self.speeds = percents and [percent / 100 for percent in percents]

    def arrival(self, departure: float, minutes: float) -> float:
        return self._follow(departure, minutes, 1)

    def departure(self, arrival: float, minutes: float) -> float:
        return self._follow(arrival, minutes, -1)

    def covered(self, start: float, end: float) -> float:
        """The usual minutes of driving that fit between two times."""
        if not self.speeds:
            return end - start
        hours = range(math.floor(start / 60), math.ceil(end / 60))
        return sum((min(end, 60 * hour + 60) - max(start, 60 * hour)) * self.speeds[hour % 24] for hour in hours)

    def _follow(self, time: float, minutes: float, way: int) -> float:
        if not self.speeds or math.isinf(time):
            return time + way * minutes
        days, minutes = divmod(minutes, 60 * sum(self.speeds))
        time += way * 1440 * days
        hour = math.floor(time / 60)
        while True:
            edge, speed = 60 * (hour + (way > 0)), self.speeds[hour % 24]
            if (room := abs(edge - time) * speed) >= minutes:
                return time + way * minutes / speed
            time, minutes, hour = edge, minutes - room, hour + way
