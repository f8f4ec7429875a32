"""Driving through traffic, and starting within a shop's hours. Times are minutes after midnight."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from lmd_core.model.hours import Windows

TOLERANCE = 1e-6
# A leg of absurd length is not followed break by break.
MOST_BREAKS = 200

Span = tuple[float, float]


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


class Wheel:
    """A driver who stands for `rest` minutes after every `stint` minutes of driving; with no stint, never."""

    def __init__(self, traffic: Traffic, rest: float = 0.0, stint: float = math.inf) -> None:
        self.traffic, self.rest, self.stint = traffic, rest, stint
        self.driven, self.breaks = 0.0, list[Span]()

    def drive(self, time: float, minutes: float) -> float:
        """The arrival. A break that falls due on arriving is taken when there is more to drive."""
        while True:
            arrival, left = self.traffic.arrival(time, minutes), max(0.0, self.stint - self.driven)
            if arrival - time <= left + TOLERANCE or len(self.breaks) >= MOST_BREAKS:
                self.driven += arrival - time
                return arrival
            minutes -= self.traffic.covered(time, time + left)
            self.breaks.append((time + left, time + left + self.rest))
            time, self.driven = time + left + self.rest, 0.0


class Start(NamedTuple):
    """`spare` is the time until the door shuts, and below 0 for a stop that is late."""

    time: float
    spare: float


def start_within(windows: Windows, arrival: float) -> Start:
    """A vehicle that is early waits. One that is late is taken to be served at once."""
    for opens, closes in windows:
        if arrival <= closes + TOLERANCE:
            return Start(max(arrival, opens), max(0.0, closes - max(arrival, opens)))
    return Start(arrival, windows[-1][1] - arrival if windows else -math.inf)


def latest_within(windows: Windows, by: float) -> float:
    """The last start that is no later than `by`."""
    return next((min(by, closes) for opens, closes in reversed(windows) if opens <= by + TOLERANCE), -math.inf)
