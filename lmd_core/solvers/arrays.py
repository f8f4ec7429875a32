"""The arrays that kernels work on.

For a plain problem, which has no rule beyond capacities and a route's length, `Tours.rules` and the tables after it are
None. A kernel that must tell the two apart takes `rules` as an argument, and asks `if rules is None`. Numba drops the
branch that cannot run, so a plain problem neither compiles nor runs the other rules.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lmd_core.solvers.jit.kernel import inline

# Numba reads the fields of structured arrays as attributes, which no static type describes.
Record = Any
Table = Any
Array = NDArray[Any]
# Boxes, kg and desi. The last two are in thousandths, so that their sums are exact.
Need = tuple[int, int, int]

NOWHERE = -1
# In place of a route's number, for one that is not part of the plan.
ON_TRIAL = -1
# A time and an amount that set no limit.
NEVER, ANY = 1e7, 2**50
# Rounding in a sum must not turn a route of exactly the limit into a breach.
SLACK = 1e-7


def fields(**types: type) -> np.dtype[Any]:
    return np.dtype(list(types.items()), align=True)


def record(dtype: np.dtype[Any], **values: float) -> Record:
    """A mutable bundle of numbers, which kernels receive as one pointer."""
    bundle = np.zeros(1, dtype)[0]
    for name, value in values.items():
        bundle[name] = value
    return bundle


# What holds for all the vehicles of a level. `capacity` is that of the largest, and `rate` the usual price of a km.
# `max_km` is always finite, and an unreachable pair is a leg longer than it, so one test covers both.
# `pace` turns the entries of the minutes matrix into minutes.
FLEET = fields(
    by_truck=bool, capacity=np.int64, rate=float, route_cost=float, max_km=float,
    timed=bool, max_minutes=float, pace=float, stop_minutes=float, km_per_minute=float,
)  # fmt: skip
# `load` is the fullest trip's, and `boxes` the sum of all, direct trips included. `overload` is in boxes and `excess`
# in km. The fields from `remembered` on belong to the undo journal and the running sums.
ROUTE = fields(
    home=np.uint32, size=np.int32, vehicle_type=np.int16, locked=bool,
    remembered=bool, old_type=np.int16, tallied_type=np.int16,
    old_home=np.uint32, old_size=np.int32, undone_home=np.uint32, tallied_home=np.uint32,
    load=np.int64, boxes=np.int64, overload=np.int64, km=float, minutes=float, cost=float, excess=float,
)  # fmt: skip
# With rules, a van's route is its whole day, and the depot's row stands for each reload. `lightest` is the load of the
# emptiest trip, `latest` the last departure that keeps every time, and `driven` the minutes since the last break.
# `calls` counts its stops, and `misfit` is an overload for those that its type may not make. `km_home` is the last leg,
# driven or not. A stop that is left out has a route of its own, whose `left_out` is the weight of its boxes.
# An earlier plan served `known` of its shops, and `kept` of them by the van with this `number`, then of `kept_type`.
ROUTE_WITH_RULES = fields(
    **{name: ROUTE[name].type for name in ROUTE.names or ()},
    trips=np.int32, directs=np.int32, direct_type=np.int32, lightest=np.int64, left_out=np.int64,
    kg=np.int64, desi=np.int64, all_kg=np.int64, all_desi=np.int64, latest=float, back=float, busy=float, driven=float,
    calls=np.int32, break_leg=np.int32, misfit=np.int64, km_home=float, is_open=bool, returns=np.int64,
    number=np.int32, known=np.int32, kept=np.int32, kept_type=np.int32,
)  # fmt: skip
# `too_long` counts the routes with an excess, `slots` bounds the route numbers in use, and `changed` counts the
# journal's entries.
SUMS = fields(
    cost=float, excess=float, too_long=np.int64, overload=np.int64, left_out=np.int64, left_out_stops=np.int64,
    slots=np.int64, changed=np.int64,
)  # fmt: skip
# For each L-CDP: what its vans carry, and the kg and desi that its truck brings. Then when that has `handed` over,
# the `ready` time that its vans were last measured from, and when the handover is `due`. `waiting` is what its vans'
# returns came to when it was last supplied.
HUB = fields(
    van_boxes=np.int64, van_kg=np.int64, van_desi=np.int64, van_returns=np.int64, kg=np.int64, desi=np.int64,
    handed=float, ready=float, due=float, stale=bool, waiting=np.int64,
)  # fmt: skip
# Which rules are on, and their figures for this level. `turnaround` is a van's reload or a truck's handover.
# Types are `particular` if they differ in more than their sizes, prices and limits, so that a change of type takes
# more checking. A `van_break` of so many minutes starts from `break_from` to `break_until`. An earlier plan had
# `old_vans`. The last four fields change during a search. `overload_price` is that of a box too many on a van.
RULES = fields(
    has_traffic=bool, has_hours=bool, limits_duration=bool, limits_weight=bool, mixed=bool, may_leave_out=bool,
    prices_vehicles=bool, particular=bool, times_differ=bool, finishes_in_hours=bool,
    has_clock=bool, has_returns=bool, change_cost=float, old_vans=np.int64,
    turnaround=float, least_rate=float, all_return=bool,
    truck_break=float, break_after=float, van_break=float, break_from=float, break_until=float,
    most_trips=np.int64, kg_per_box=np.int64, desi_per_box=np.int64,
    favoured_type=np.int64, upgrade_weight=float, overload_price=float, ant_departure=float,
)  # fmt: skip
# The last row is no vehicle, but the type of the routes that hold the stops that are left out.
VEHICLE_TYPE = fields(
    boxes=np.int64, kg=np.int64, desi=np.int64, count=np.int64, used=np.int64, trips=np.int64,
    rate=float, fixed=float, per_minute=float, max_km=float, max_minutes=float, max_stops=np.int64,
    start=float, end=float, station=np.int64, open_route=bool,
)  # fmt: skip
# A row for each CDP and the depot, then one for each direct trip by van. `next_part` links a shop's rows in a ring.
# As an L-CDP, a shop can be supplied at `soonest`. Trucks that were set aside for it bring `direct_boxes` by
# `directs_done`. Each of its boxes has a `weight` if it is left out. The `old_` fields are from an earlier plan.
NODE = fields(
    place=np.uint32, next_part=np.uint32, directs=np.int32, pauses=np.int32, opens=float, closes=float, service=float,
    kg=np.int64, desi=np.int64, all_boxes=np.int64, all_kg=np.int64, all_desi=np.int64,
    soonest=float, direct_boxes=np.int64, directs_done=float, weight=np.int64, all_returns=np.int64,
    old_van=np.int32, old_hub=np.int32, old_type=np.int32,
)  # fmt: skip
# The gap before each position, and one before the way home. A vehicle can `leave` its start, and must reach its end
# by `latest`. `busy` is the work before it, `wait` the waiting after it. The last four are of its whole trip.
GAP = fields(
    leave=float, arrival=float, start=float, latest=float, busy=float, wait=float, rest=float,
    km=float, boxes=np.int64, kg=np.int64, desi=np.int64,
)  # fmt: skip
LOAD = fields(boxes=np.int64, kg=np.int64, desi=np.int64)


class Tours(NamedTuple):
    """The routes of one level, vans or trucks. The two levels of a plan share `hubs`."""

    km: Array
    km_in: Array  # the transpose, so that legs into a stop lie side by side
    minutes: Array
    fleet: Record
    boxes: Array  # what each stop needs
    stops: Array  # [route, position]
    routes: Table
    route_of: Array
    hubs: Table
    sums: Record
    journal: Array
    old_stops: Array
    rules: Record = None
    types: Table = None
    nodes: Table = None
    gaps: Table = None  # [route, position]; the last row is for routes on trial
    barred: Table = None  # [node, type]
    pauses: Table = None  # see `hours`
    speeds: Table = None  # see `traffic`
    returns: Table = None  # what each stop gives back
    onward: Table = None  # [route, position]; see `returns`


def new_tours(km: Array, km_in: Array, minutes: Array, fleet: Record, boxes: Array, slots: int, longest: int) -> Tours:
    """For a plain problem, with no routes yet."""
    shape = (slots, longest)
    return Tours(
        km, km_in, minutes, fleet, boxes, np.zeros(shape, np.uint32), np.zeros(slots, ROUTE),
        np.full(len(boxes), NOWHERE, np.int32), np.zeros(len(km), HUB), record(SUMS), np.zeros(slots, np.uint32),
        np.zeros(shape, np.uint32),
    )  # fmt: skip


@inline
def depot_of(tours: Tours) -> int:
    return len(tours.km) - 1


@inline
def place_of(tours: Tours, rules: Record, stop: int) -> int:
    """The stop's row of km."""
    return stop if rules is None or stop < depot_of(tours) else tours.nodes[stop].place


@inline
def to_move(tours: Tours, rules: Record, stop: int) -> int:
    """Its boxes and its returns. A stop that has any needs a call."""
    return tours.boxes[stop] if rules is None else tours.boxes[stop] + tours.returns[stop].boxes


@inline
def place_at(tours: Tours, route: Record, stops: Array, position: int) -> int:
    """Before the first position, after the last and at a reload it is the route's home."""
    if position < 0 or position >= route.size or stops[position] == depot_of(tours):
        return route.home
    return place_of(tours, tours.rules, stops[position])


@inline
def is_passed_by(tours: Tours, route: Record, stops: Array, position: int) -> bool:
    """An L-CDP with no boxes and no returns gets no call."""
    return tours.fleet.by_truck and position < route.size and not to_move(tours, tours.rules, stops[position])
