"""The arrays of a day's routes. A van's route is its whole day, with the depot's row standing for each reload."""

from collections import namedtuple
from typing import Any

import numpy as np

from lmd_core.solvers import tours
from lmd_core.solvers.kernel import Array, Record, fields, inline
from lmd_core.solvers.tours import Tours

# A time, a number of km or a count that sets no limit.
NEVER = 1e7
ANY = 2**50


def _extended(dtype: np.dtype, **more: type) -> np.dtype:
    return fields(**{name: dtype[name].type for name in dtype.names or ()}, **more)


# Kg and desi are in thousandths, so that their sums are exact.
# `load`, `kg` and `desi` are those of the fullest trip, and `lightest` the boxes of the emptiest. `over` is the boxes
# too many. `latest` is the last departure that keeps every time. `left` holds the boxes of a stop that is left out.
ROUTE = _extended(
    tours.ROUTE, kind=np.int32, old_kind=np.int32, counted_kind=np.int32, counted_home=np.uint32,
    trips=np.int32, directs=np.int32, direct_kind=np.int32, locked=bool,
    kg=np.int64, desi=np.int64, lightest=np.int64, all_kg=np.int64, all_desi=np.int64, over=np.int64, left=np.int64,
    latest=float, back=float, busy=float, wheel=float,
)  # fmt: skip
SUMS = _extended(tours.SUMS, left=np.int64, left_stops=np.int64)
# The gap before each position, and one before the way home. A vehicle can `leave` its start, and must reach its end
# by `latest`. `busy` is the work before it, `wait` the waiting after it. The last four are of its whole trip.
GAP = fields(
    leave=float, arrival=float, start=float, latest=float, busy=float, wait=float, rest=float,
    km=float, boxes=np.int64, kg=np.int64, desi=np.int64,
)  # fmt: skip
# A row for each CDP and the depot, then one for each full direct trip by van. `twin` links those of one shop in a ring.
CALL = fields(
    place=np.uint32, twin=np.uint32, parts=np.int32, pauses=np.int32, locked=bool, opens=float, closes=float,
    service=float, kg=np.int64, desi=np.int64, all_boxes=np.int64, all_kg=np.int64, all_desi=np.int64, soonest=float,
)  # fmt: skip
# For each L-CDP: when its truck has `handed` over, the `ready` time that its vans were last measured from, and when
# the handover is `due`. Then what its vans carry, and what its truck brings.
HUB = fields(
    handed=float, ready=float, due=float, stale=bool,
    van_boxes=np.int64, van_kg=np.int64, van_desi=np.int64, kg=np.int64, desi=np.int64,
)  # fmt: skip
# The last row is no vehicle, but the type of the routes that each hold a stop that is left out.
KIND = fields(
    boxes=np.int64, kg=np.int64, desi=np.int64, count=np.int64, used=np.int64, trips=np.int64,
    rate=float, fixed=float, max_km=float, max_minutes=float,
)  # fmt: skip
# `pause` is a reload or a handover. A driver takes a `rest` after each `stint`. `largest` is the most boxes of any
# type, and `most_trips` the most trips. The last three change during a search.
CLOCK = fields(
    trucks=bool, traffic=bool, durations=bool, weighed=bool, mixed=bool, may_leave=bool, hours=bool, priced_days=bool,
    departure=float, day_end=float, pause=float, rest=float, stint=float,
    largest=np.int64, most_trips=np.int64, kg_per_box=np.int64, desi_per_box=np.int64,
    favoured=np.int64, thrift=float, set_out=float,
)  # fmt: skip


# `Tours`, and more. Vans and trucks share the last four.
#   gaps[route, position]: the last row is for routes on trial.
#   pauses[place, 2 × number]: when each break in its hours begins, and then when it ends.
#   speeds[hour]: the share of the usual speed; from 24 on, the usual minutes covered since midnight.
DayArrays = namedtuple("DayArrays", [*Tours._fields, "clock", "kinds", "gaps", "calls", "hubs", "pauses", "speeds"])  # type: ignore[misc]
# Kernels take these wherever they take `Tours`, which no static type describes.
DayTours = Any


@inline
def depot_of(tours: DayTours) -> int:
    return len(tours.km) - 1


@inline
def left_kind(tours: DayTours) -> int:
    return len(tours.kinds) - 1


@inline
def place_at(tours: DayTours, route: Record, stops: Array, position: int) -> int:
    """The row of km for a position. Before the first, after the last and at a reload it is the route's home."""
    if position < 0 or position >= route.size or stops[position] == depot_of(tours):
        return route.home
    return tours.calls[stops[position]].place
