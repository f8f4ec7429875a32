"""The day's form of giving an L-CDP a truck."""

import math

from lmd_core.solvers import trucks as plain
from lmd_core.solvers.day.loads import boxes_over, day_cost, ordinary_need
from lmd_core.solvers.day.offers import IN_TRIP, added_lateness, best_in_trips, own_vehicle, retype
from lmd_core.solvers.day.routes import new_route
from lmd_core.solvers.day.tables import DayTours, depot_of, left_kind, place_at
from lmd_core.solvers.kernel import Record, inline, instead_of
from lmd_core.solvers.tours import NOWHERE, insert, remember


@instead_of(plain.add_to_trucks)
def add_to_trucks(trucks: DayTours, hub: int, box_fine: float, fine: float, rng: Record) -> None:
    """Where no truck is free, one is overloaded or one too many is taken, at a fine."""
    depot, need = depot_of(trucks), ordinary_need(trucks, hub)[:3]
    kind, least = own_vehicle(trucks, depot, hub, need, math.inf, fine)
    if kind == NOWHERE:
        kind = largest_kind(trucks)
        least = day_cost(trucks.kinds[kind], trucks.km[depot, hub] + trucks.km[hub, depot])
        least += box_fine * trucks.kinds[kind].boxes
    truck, where = NOWHERE, 0
    for number in range(trucks.sums.slots):
        route = trucks.routes[number]
        if route.size:
            price, position, _, other = best_in_trips(trucks, number, hub, need, least, fine, rng)
            if position != NOWHERE:
                least, truck, where, kind = price, number, position, other
            load = route.load + need[0], route.kg + need[1], route.desi + need[2]
            over = boxes_over(trucks, trucks.kinds[route.kind], load[0], load[1], load[2])
            if over and (over - route.over) * box_fine < least:
                price, position = _squeezed(trucks, number, hub, fine)
                if price + (over - route.over) * box_fine < least:
                    least, truck, where, kind = price + (over - route.over) * box_fine, number, position, route.kind
    if truck == NOWHERE:
        truck = new_route(trucks, depot, kind)
    remember(trucks, truck)
    trucks.routes[truck].kind = kind
    insert(trucks, truck, where, hub)
    for entry in range(trucks.sums.changed if trucks.clock.mixed else 0):
        retype(trucks, trucks.journal[entry], fine)


@inline
def largest_kind(trucks: DayTours) -> int:
    largest = 0
    for number in range(left_kind(trucks)):
        if trucks.kinds[number].count and trucks.kinds[number].boxes == trucks.clock.largest:
            largest = number
    return largest


@inline
def _squeezed(trucks: DayTours, number: int, hub: int, fine: float) -> tuple[float, int]:
    route, stops, least, where = trucks.routes[number], trucks.stops[number], math.inf, 0
    kind = trucks.kinds[route.kind]
    for position in range(route.size + 1):
        before, target = place_at(trucks, route, stops, position - 1), place_at(trucks, route, stops, position)
        price = (trucks.km[before, hub] + trucks.km[hub, target] - trucks.km[before, target]) * kind.rate
        price += fine * trucks.fleet.km_per_minute * added_lateness(trucks, number, position, hub, IN_TRIP, kind)
        if price < least:
            least, where = price, position
    return least, where
