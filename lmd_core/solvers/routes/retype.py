"""Changes the type of vehicle that drives a route."""

import math

from lmd_core.solvers.arrays import NOWHERE, ON_TRIAL, SLACK, Tours
from lmd_core.solvers.constraints.access import misfits
from lmd_core.solvers.constraints.changes import changes_price
from lmd_core.solvers.constraints.load import overload_price
from lmd_core.solvers.constraints.open_routes import km_as
from lmd_core.solvers.constraints.vehicles import day_price, is_free, left_out_type
from lmd_core.solvers.jit.kernel import helper, inline
from lmd_core.solvers.routes.measure import measure
from lmd_core.solvers.routes.tours import remeasure, remember


@helper
def retype_changed(tours: Tours, penalty: float) -> None:
    """Give each route in the journal the cheapest type that can do it."""
    for entry in range(tours.sums.changed if tours.rules.mixed else 0):
        number = tours.journal[entry]
        if tours.routes[number].calls and not tours.routes[number].locked:
            _retype(tours, number, penalty)


@helper
def _retype(tours: Tours, number: int, penalty: float) -> None:
    """A free type, or one that it gets by changing with another route."""
    own, partner, is_tempted = tours.routes[number].vehicle_type, NOWHERE, False
    best, least = own, _price_as(tours, number, own, penalty, math.inf)
    if tours.types[own].used > tours.types[own].count:
        least = math.inf
    for other_type in range(left_out_type(tours)):
        price = math.inf if other_type == own else _price_as(tours, number, other_type, penalty, least)
        if price < least:
            if is_free(tours.types[other_type]):
                best, least = other_type, price
            else:
                is_tempted = True
    for other in range(tours.sums.slots if is_tempted else 0):
        peer = tours.routes[other]
        if peer.calls and peer.vehicle_type != own and not peer.locked:
            limit = least - SLACK + _price_as(tours, other, peer.vehicle_type, penalty, math.inf)
            theirs = _price_as(tours, other, own, penalty, limit - _estimate(tours, number, peer.vehicle_type, penalty))
            price = theirs + _price_as(tours, number, peer.vehicle_type, penalty, limit - theirs)
            if price < limit:
                best, least, partner = peer.vehicle_type, least - SLACK + price - limit, other
    if partner != NOWHERE:
        _set_type(tours, partner, own)
    if best != own:
        _set_type(tours, number, best)


@inline
def _estimate(tours: Tours, number: int, vehicle_type: int, penalty: float) -> float:
    """The route's price with this type, if its times stay as they are."""
    route, vehicle = tours.routes[number], tours.types[vehicle_type]
    price = overload_price(tours, vehicle, (route.load, route.kg, route.desi))
    if route.trips > vehicle.trips or price == math.inf:
        return math.inf
    price += day_price(tours, vehicle, km_as(route, vehicle), route.minutes, penalty)
    return price + changes_price(tours, route, vehicle_type)


@inline
def _price_as(tours: Tours, number: int, vehicle_type: int, penalty: float, limit: float) -> float:
    """Exact where the estimate is under `limit`."""
    price = _estimate(tours, number, vehicle_type, penalty)
    if not tours.rules.particular or price >= limit:
        return price
    if misfits(tours, vehicle_type, tours.routes[number], tours.stops[number]):
        return math.inf
    return _measured_price(tours, number, vehicle_type, penalty) if tours.rules.times_differ else price


@helper
def _measured_price(tours: Tours, number: int, vehicle_type: int, penalty: float) -> float:
    route = tours.routes[number]
    if vehicle_type != route.vehicle_type:
        trial = tours.routes[ON_TRIAL]
        trial.number, trial.home, trial.size, trial.vehicle_type = number, route.home, route.size, vehicle_type
        measure(tours, tours.rules, trial, tours.stops[number], ON_TRIAL)
        route = trial
    load = route.load, route.kg, route.desi
    return route.cost + route.excess * penalty + overload_price(tours, tours.types[vehicle_type], load)


@helper
def _set_type(tours: Tours, number: int, vehicle_type: int) -> None:
    remember(tours, number)
    tours.routes[number].vehicle_type = vehicle_type
    remeasure(tours, number)
