"""A vehicle is back by the end of its shift. The start of it shapes the schedule, and cannot be broken."""

from collections.abc import Iterator

from lmd_core.messages import _
from lmd_core.model.hours import time_text
from lmd_core.model.problem import Problem
from lmd_core.rules.hours import minutes_text
from lmd_core.rules.schedule import Vehicle
from lmd_core.rules.violation import TOLERANCE, Violation

SHIFT = _("{vehicle} ends its day at {time}, {minutes} after its shift ({shift}).")


def check(problem: Problem, vehicle: Vehicle) -> Iterator[Violation]:
    shift, back = vehicle.kind.shift, vehicle.trips[-1].back
    if shift and back > (end := problem.settings.period(shift)[1]) + TOLERANCE:
        late = minutes_text(back - end)
        message = SHIFT.format(vehicle=vehicle.name, time=time_text(back), minutes=late, shift=shift)
        yield Violation("shift", message, vehicle.cdps, back, end)
