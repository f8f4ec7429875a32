"""All the arithmetic of a route's length and duration, and of the limits on them."""

from typing import TYPE_CHECKING

from lmd_core.solvers.kernel import Record, inline

if TYPE_CHECKING:
    from lmd_core.solvers.tours import Tours


@inline
def minutes_to(tours: "Tours", origin: int, stop: int) -> float:
    """From leaving `origin` until leaving `stop`. Like the others, 0 where no limit needs it."""
    fleet = tours.fleet
    return tours.minutes[origin, stop] * fleet.pace + fleet.stop_minutes if fleet.timed else 0.0


@inline
def minutes_home(tours: "Tours", origin: int, home: int) -> float:
    return tours.minutes[origin, home] * tours.fleet.pace if tours.fleet.timed else 0.0


@inline
def minutes_by_way_of(tours: "Tours", origin: int, stop: int, target: int, replacing_leg: bool) -> float:
    """From `origin` to `target` with a call at `stop`; if `replacing_leg`, less the leg that went straight there."""
    fleet, minutes = tours.fleet, tours.minutes
    if not fleet.timed:
        return 0.0
    driving = minutes[origin, stop] + minutes[stop, target] - (minutes[origin, target] if replacing_leg else 0.0)
    return driving * fleet.pace + fleet.stop_minutes


@inline
def excess_km(fleet: Record, km: float, minutes: float) -> float:
    """By how much a route breaks its limits, with minutes counted as the km that they would cover."""
    excess = max(0.0, km - fleet.max_km)
    if fleet.timed:
        excess += max(0.0, minutes - fleet.max_minutes) * fleet.km_per_minute
    return excess
