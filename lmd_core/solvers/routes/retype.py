"""Changes the type of vehicle that drives a route."""

from lmd_core.solvers.arrays import NOWHERE, SLACK, Tours
from lmd_core.solvers.constraints.vehicles import cheapest_type, day_price, left_out_type, price_as
from lmd_core.solvers.jit.kernel import helper
from lmd_core.solvers.routes.tours import remeasure, remember


@helper
def retype_changed(tours: Tours, penalty: float) -> None:
    """Give each route in the journal the cheapest type that can do it."""
    for entry in range(tours.sums.changed if tours.rules.mixed else 0):
        number = tours.journal[entry]
        if tours.routes[number].boxes and not tours.routes[number].locked:
            _retype(tours, number, penalty)


@helper
def _retype(tours: Tours, number: int, penalty: float) -> None:
    """A free type, or one that it gets by changing with another route."""
    route = tours.routes[number]
    load, own = (route.load, route.kg, route.desi), route.vehicle_type
    kept = NOWHERE if tours.types[own].used > tours.types[own].count else own
    best, least = cheapest_type(tours, kept, load, route.trips, route.km, route.minutes, penalty)
    partner, is_tempted = NOWHERE, False
    for other_type in range(left_out_type(tours)):
        is_tempted |= other_type != own and price_as(tours, route, other_type, penalty) < least
    for other in range(tours.sums.slots if is_tempted else 0):
        peer = tours.routes[other]
        if peer.boxes and peer.vehicle_type != own and not peer.locked:
            price = price_as(tours, route, peer.vehicle_type, penalty) + price_as(tours, peer, own, penalty)
            price -= day_price(tours, tours.types[peer.vehicle_type], peer.km, peer.minutes, penalty)
            if price < least - SLACK:
                best, least, partner = peer.vehicle_type, price, other
    if partner != NOWHERE:
        _set_type(tours, partner, own)
    if best != NOWHERE and best != own:
        _set_type(tours, number, best)


@helper
def _set_type(tours: Tours, number: int, vehicle_type: int) -> None:
    remember(tours, number)
    tours.routes[number].vehicle_type = vehicle_type
    remeasure(tours, number)
