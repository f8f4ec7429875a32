"""A truck driver's rest after so many minutes at the wheel."""

from lmd_core.solvers.arrays import SLACK, Tours
from lmd_core.solvers.constraints.traffic import after, covered
from lmd_core.solvers.jit.kernel import helper, inline

# An unreachable leg is long enough already, and is not followed break by break.
LONGEST_DRIVE = 3000.0


@inline
def drive(tours: Tours, time: float, minutes: float, driven: float) -> tuple[float, float, float]:
    """The arrival, the minutes driven since the last break, and the minutes of rest on the way."""
    arrival = after(tours, time, minutes)
    if driven + arrival - time > tours.rules.break_after + 10 * SLACK:
        return _drive_with_breaks(tours, time, minutes, driven)
    return arrival, driven + arrival - time, 0.0


@helper
def _drive_with_breaks(tours: Tours, time: float, minutes: float, driven: float) -> tuple[float, float, float]:
    rules, rest = tours.rules, 0.0
    arrival = after(tours, time, minutes)
    while driven + arrival - time > rules.break_after + 10 * SLACK and minutes < LONGEST_DRIVE:
        stands = time + max(0.0, rules.break_after - driven)
        minutes -= covered(tours, time, stands)
        time, driven, rest = stands + rules.truck_break, 0.0, rest + rules.truck_break
        arrival = after(tours, time, minutes)
    return arrival, driven + arrival - time, rest


@inline
def rest_for(tours: Tours, driven: float) -> float:
    """For an estimate: one break where so much driving needs any."""
    return tours.rules.truck_break if driven > tours.rules.break_after else 0.0
