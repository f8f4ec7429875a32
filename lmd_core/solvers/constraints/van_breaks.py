"""A van's break, which starts within a set period. The van takes it on one leg, as early on it as it may."""

from lmd_core.solvers.arrays import SLACK, Array, Record, Tours
from lmd_core.solvers.constraints.hours import call_at, service_of
from lmd_core.solvers.constraints.open_routes import next_place
from lmd_core.solvers.constraints.traffic import after, covered, leg
from lmd_core.solvers.jit.kernel import helper, inline

# In place of a leg: the van needs no break, or avoids one by leaving only when the period begins.
NO_BREAK, LATE_START = -1, -2


@helper
def best_break_leg(tours: Tours, route: Record, stops: Array, departure: float) -> int:
    """The least late, and then the first home. One pass follows two vans: one that has rested, and one that has not."""
    rules, here, chosen = tours.rules, route.home, LATE_START
    if departure >= rules.break_from:
        return NO_BREAK
    tired, rested = (0.0, departure), (0.0, rules.break_from)  # the minutes late, and the time
    for position in range(route.size + 1):
        place = next_place(tours, route, stops, position, here)
        minutes, here = leg(tours, here, place), place
        rested = _called(tours, route, stops, position, place, rested[0], after(tours, rested[1], minutes))
        if tired[1] <= rules.break_until:
            now = _called(tours, route, stops, position, place, tired[0], _after_break(tours, tired[1], minutes))
            # Of equal choices, no break makes the shortest day, and after that the latest one.
            if now < rested or (now == rested and chosen != LATE_START):
                rested, chosen = now, position
        tired = _called(tours, route, stops, position, place, tired[0], after(tours, tired[1], minutes))
    return NO_BREAK if tired[1] <= rules.break_until + SLACK else chosen


@helper
def _called(
    tours: Tours, route: Record, stops: Array, position: int, place: int, late: float, arrival: float
) -> tuple[float, float]:
    if position == route.size:
        return late, arrival
    service = service_of(tours, stops[position])
    start, missed = call_at(tours, place, arrival, service)
    return late + missed, start + service


@helper
def _after_break(tours: Tours, time: float, minutes: float) -> float:
    """When both the leg and the break are over."""
    begins = max(time, tours.rules.break_from)
    return after(tours, begins + tours.rules.van_break, max(0.0, minutes - covered(tours, time, begins)))


@helper
def _before_break(tours: Tours, by: float, minutes: float) -> float:
    """The last time to set out, for both to be over `by` then."""
    rules = tours.rules
    begins = after(tours, by, -minutes) - rules.van_break
    if begins >= rules.break_from:
        return min(begins, rules.break_until)
    return after(tours, rules.break_from, covered(tours, rules.break_from + rules.van_break, by) - minutes)


@inline
def leg_ends(tours: Tours, route: Record, position: int, time: float, minutes: float) -> float:
    """For the leg that leads to this position, with the van's break if it has that."""
    return _after_break(tours, time, minutes) if position == route.break_leg else after(tours, time, minutes)


@inline
def leg_begins(tours: Tours, route: Record, position: int, by: float, minutes: float) -> float:
    return _before_break(tours, by, minutes) if position == route.break_leg else after(tours, by, -minutes)


@inline
def break_around(tours: Tours, route: Record, position: int, time: float, done: float) -> tuple[float, float]:
    """For an estimate of a new call, set out for at `time` and `done` then: the break before and after it."""
    rules = tours.rules
    if position == route.break_leg or (position == 0 and route.break_leg == LATE_START):
        return (0.0, rules.van_break) if done <= rules.break_until else (rules.van_break, 0.0)
    comes_to_need = route.back - route.busy < rules.break_from and route.back + done - time > rules.break_until
    return 0.0, rules.van_break if route.break_leg == NO_BREAK and comes_to_need else 0.0
