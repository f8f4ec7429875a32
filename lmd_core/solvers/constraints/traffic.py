"""Driving at a speed that changes with the hour. Legs are given in minutes at the usual speed."""

from collections.abc import Sequence

import numpy as np

from lmd_core.solvers.arrays import Array, Tours
from lmd_core.solvers.jit.kernel import helper, inline

# In the table of speeds: where the usual minutes covered since midnight begin, and those of a whole day.
COVERED, WHOLE_DAY = 24, 48


def speed_table(percents: Sequence[float] | None) -> Array:
    """The share of the usual speed in each hour, and then the usual minutes covered by each hour."""
    speeds = np.array(percents or [100] * 24) / 100
    return np.concatenate([speeds, 60 * np.cumsum([0, *speeds])])


@inline
def leg(tours: Tours, origin: int, target: int) -> float:
    return tours.minutes[origin, target] * tours.fleet.pace


@inline
def after(tours: Tours, time: float, minutes: float) -> float:
    """The time after driving this many usual minutes; for fewer than none, the time before."""
    return _through_traffic(tours, time, minutes) if tours.rules.has_traffic else time + minutes


@inline
def covered(tours: Tours, start: float, end: float) -> float:
    """The usual minutes of driving that fit between two times."""
    return _progress(tours.speeds, end) - _progress(tours.speeds, start) if tours.rules.has_traffic else end - start


@helper
def _through_traffic(tours: Tours, time: float, minutes: float) -> float:
    return _time_at(tours.speeds, _progress(tours.speeds, time) + minutes)


@inline
def _progress(speeds: Array, time: float) -> float:
    """The usual minutes of driving that fit between the first midnight and `time`."""
    days = np.floor(time / 1440)  # `//` on floats is several times slower
    time -= 1440 * days
    hour = min(23, int(time / 60))
    return days * speeds[WHOLE_DAY] + speeds[COVERED + hour] + (time - 60 * hour) * speeds[hour]


@inline
def _time_at(speeds: Array, progress: float) -> float:
    days = np.floor(progress / speeds[WHOLE_DAY])
    progress -= days * speeds[WHOLE_DAY]
    hour = min(23, int(24 * progress / speeds[WHOLE_DAY]))
    while hour < 23 and speeds[COVERED + hour + 1] <= progress:
        hour += 1
    while hour and speeds[COVERED + hour] > progress:
        hour -= 1
    return 1440 * days + 60 * hour + (progress - speeds[COVERED + hour]) / speeds[hour]
