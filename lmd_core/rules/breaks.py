"""Drivers' breaks: a truck's after hours at the wheel, and a van's within a period of the day."""

import math
from typing import NamedTuple

from lmd_core.rules.traffic import Traffic
from lmd_core.rules.violation import TOLERANCE

# A leg of absurd length is not followed break by break.
MOST_BREAKS = 200

Span = tuple[float, float]


class Driver:
    """Stands for `rest` minutes after every `stint` minutes of driving; with no stint, never."""

    def __init__(self, traffic: Traffic, rest: float = 0.0, stint: float = math.inf) -> None:
        self.traffic, self.rest, self.stint = traffic, rest, stint
        self.driven, self.breaks = 0.0, list[Span]()
        self.rested = 0.0  # the end of a break that is taken after arriving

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


class VanBreak(NamedTuple):
    """So many `minutes` on one leg of one trip. They start as soon as they may, or with `on_arrival` after the leg."""

    traffic: Traffic
    minutes: float
    first: float
    last: float
    trip: int
    leg: int
    on_arrival: bool

    def departure(self, by: float, leg: float) -> float:
        """The latest from which both the leg and the break are over `by` then."""
        if self.on_arrival:
            return self.traffic.departure(min(by - self.minutes, self.last), leg)
        if (start := self.traffic.departure(by, leg) - self.minutes) >= self.first:
            return min(start, self.last)
        return self.traffic.departure(self.first, leg - self.traffic.covered(self.first + self.minutes, by))


class VanDriver(Driver):
    """Drives the trip that has the break."""

    def __init__(self, van_break: VanBreak) -> None:
        super().__init__(van_break.traffic)
        self.van_break, self.leg = van_break, -1

    def drive(self, time: float, minutes: float) -> float:
        self.leg += 1
        arrival, rest = self.traffic.arrival(time, minutes), self.van_break
        if self.leg != rest.leg:
            return arrival
        start = max(arrival if rest.on_arrival else time, rest.first)
        self.rested = start + rest.minutes
        self.breaks.append((start, self.rested))
        if arrival <= start + TOLERANCE:
            return arrival
        return self.traffic.arrival(self.rested, minutes - self.traffic.covered(time, start))
