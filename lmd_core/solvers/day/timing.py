"""All the kernels' arithmetic of the clock: traffic, breaks and opening hours."""

from lmd_core.solvers.day.tables import NEVER, DayTours
from lmd_core.solvers.kernel import Array, helper, inline

SLACK = 1e-7
# An unreachable leg is long enough already, and is not followed break by break.
LONGEST_DRIVE = 3000.0


@inline
def _progress(speeds: Array, time: float) -> float:
    """The usual minutes of driving that fit between the first midnight and `time`."""
    days = time // 1440
    time -= 1440 * days
    hour = min(23, int(time / 60))
    return days * speeds[48] + speeds[24 + hour] + (time - 60 * hour) * speeds[hour]


@inline
def _time_at(speeds: Array, progress: float) -> float:
    days = progress // speeds[48]
    progress -= days * speeds[48]
    hour = min(23, int(24 * progress / speeds[48]))
    while hour < 23 and speeds[25 + hour] <= progress:
        hour += 1
    while hour and speeds[24 + hour] > progress:
        hour -= 1
    return 1440 * days + 60 * hour + (progress - speeds[24 + hour]) / speeds[hour]


@helper
def _through_traffic(tours: DayTours, time: float, minutes: float) -> float:
    return _time_at(tours.speeds, _progress(tours.speeds, time) + minutes)


@inline
def after(tours: DayTours, time: float, minutes: float) -> float:
    """The time after driving this many usual minutes; for fewer than none, the time before."""
    return _through_traffic(tours, time, minutes) if tours.clock.traffic else time + minutes


@inline
def leg(tours: DayTours, origin: int, target: int) -> float:
    return tours.minutes[origin, target] * tours.fleet.pace


@inline
def with_breaks(tours: DayTours, time: float, minutes: float, wheel: float) -> tuple[float, float, float]:
    """The arrival, the minutes at the wheel since the last break, and the minutes of rest on the way."""
    arrival = after(tours, time, minutes)
    if wheel + arrival - time > tours.clock.stint + 10 * SLACK:
        return _resting(tours, time, minutes, wheel)
    return arrival, wheel + arrival - time, 0.0


@helper
def _resting(tours: DayTours, time: float, minutes: float, wheel: float) -> tuple[float, float, float]:
    clock, rest = tours.clock, 0.0
    arrival = after(tours, time, minutes)
    while wheel + arrival - time > clock.stint + 10 * SLACK and minutes < LONGEST_DRIVE:
        stands = time + max(0.0, clock.stint - wheel)
        minutes -= _progress(tours.speeds, stands) - _progress(tours.speeds, time) if clock.traffic else stands - time
        time, wheel, rest = stands + clock.rest, 0.0, rest + clock.rest
        arrival = after(tours, time, minutes)
    return arrival, wheel + arrival - time, rest


@inline
def start_at(tours: DayTours, place: int, arrival: float) -> float:
    """After any waiting. It may be past closing."""
    call = tours.calls[place]
    for pause in range(call.pauses):
        if tours.pauses[place, 2 * pause] + SLACK < arrival < tours.pauses[place, 2 * pause + 1]:
            return tours.pauses[place, 2 * pause + 1]
    return max(arrival, call.opens)


@inline
def closing(tours: DayTours, place: int) -> float:
    """The last start. A truck must also have handed over by when the vans are due to leave."""
    closes = tours.calls[place].closes
    return min(closes, tours.hubs[place].due - tours.clock.pause) if tours.clock.trucks else closes


@inline
def last_start(tours: DayTours, place: int, by: float) -> float:
    """No later than `by`, unless that is before opening."""
    call = tours.calls[place]
    by = min(by, closing(tours, place))
    for pause in range(call.pauses):
        if tours.pauses[place, 2 * pause] < by < tours.pauses[place, 2 * pause + 1] - SLACK:
            return tours.pauses[place, 2 * pause]
    return max(by, call.opens)


@inline
def call_at(tours: DayTours, place: int, arrival: float) -> tuple[float, float]:
    """The start, and the minutes late. A late call counts as made at closing, so that it is fined only once."""
    start, closes = start_at(tours, place, arrival), closing(tours, place)
    return (closes, start - closes) if start > closes + SLACK else (start, 0.0)


@inline
def beyond(value: float, limit: float) -> float:
    return value - limit if value > limit + SLACK and limit < NEVER else 0.0
