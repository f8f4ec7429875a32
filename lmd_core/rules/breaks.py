"""A truck driver's rest after so many minutes at the wheel."""

import math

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
