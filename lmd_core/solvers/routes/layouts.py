"""From a layout to the arrays of its routes, and back."""

from collections.abc import Sequence

import numpy as np

from lmd_core.model.fleet import Load, VehicleType
from lmd_core.model.plan import Layout, hub_loads
from lmd_core.model.tours import Tour, as_tour, by_van, largest
from lmd_core.solvers.arrays import SLACK, Array, Record, Tours
from lmd_core.solvers.routes.earlier import route_numbers
from lmd_core.solvers.routes.instance import Instance
from lmd_core.solvers.routes.tours import add_route
from lmd_core.solvers.routes.trucks import plan_trucks


def read_routes(tours: Tours) -> list[tuple[int, list[int]]]:
    """Each trip, as its home and its stops. Stops that are left out have none."""
    found: list[tuple[int, list[int]]] = []
    depot = len(tours.km) - 1
    for number in np.flatnonzero(tours.routes["size"][: tours.sums["slots"]]):
        route = tours.routes[number]
        home, nodes, locked = int(route["home"]), tours.stops[number, : route["size"]], bool(route["locked"])
        if tours.rules is None:
            found.append((home, Tour(nodes.tolist(), locked=True) if locked else nodes.tolist()))
        elif not route["left_out"]:
            vehicle = object()  # unlike a number, it stays apart from those of other districts
            for trip in np.split(nodes, np.flatnonzero(nodes == depot)):
                if len(trip := trip[trip != depot]):
                    stops, direct = tours.nodes["place"][trip].tolist(), bool(trip[0] > depot)
                    boxes = int(tours.boxes[trip[0]]) * direct
                    tour = Tour(stops, int(route["vehicle_type"]), vehicle, direct, locked, boxes, direct and not boxes)
                    found.append((home, tour))
    return found


def write_vans(instance: Instance, vans: Tours, layout: Layout) -> None:
    """Unmeasured. A van that would not fit the arrays is left unwritten, so that its stops are placed afresh."""
    home_of = {stop: hub for hub, stops in layout.vans if not as_tour(stops).direct for stop in stops}
    directs: dict[tuple[int, int], list[int]] = {}  # the nodes that are not yet written, by shop and boxes
    for node in range(instance.size + 1, len(vans.boxes)):
        directs.setdefault((int(vans.nodes["place"][node]), int(vans.boxes[node])), []).append(node)

    def nodes_of(hub: int, tour: Tour) -> list[int]:
        if not tour.direct:
            return [instance.size, *tour]
        row, full = tour[0], int(instance.problem.full_loads[tour[0]])
        free = (
            directs.get((row, 0))
            if tour.collects
            else directs.get((row, tour.boxes or full)) or directs.get((row, full))
        )
        return [instance.size, free.pop()] if free and home_of.get(row) == hub else []

    routes = [(*trips[0], [node for trip in trips for node in nodes_of(*trip)][1:]) for trips in by_van(layout.vans)]
    routes = [route for route in routes if 0 < len(route[2]) < vans.stops.shape[1]]
    numbers = route_numbers(vans, [(hub, nodes) for hub, _, nodes in routes])
    for number, (hub, tour, nodes) in zip(numbers, routes, strict=True):
        _write(vans, number, hub, tour, instance.problem.settings.types("van"), nodes)


def write_trucks(instance: Instance, trucks: Tours, layout: Layout) -> None:
    """Unmeasured. Their direct trips are no routes here."""
    for number, tour in enumerate(tour for tour in map(as_tour, layout.trucks) if not tour.direct):
        _write(trucks, number, instance.size, tour, instance.problem.settings.types("truck"), tour)


def _write(tours: Tours, number: int, home: int, tour: Tour, types: Sequence[VehicleType], nodes: list[int]) -> None:
    route, tours.stops[number, : len(nodes)], tours.route_of[nodes] = tours.routes[number], nodes, number
    route["home"], route["size"], route["locked"] = home, len(nodes), tour.locked
    route["vehicle_type"] = types.index(largest(types, Load(1))) if tour.type_index is None else tour.type_index
    tours.sums["slots"] = max(tours.sums["slots"], number + 1)


def with_set_aside_trucks(instance: Instance, layout: Layout) -> Layout:
    """Those of the L-CDPs that still have the boxes for them."""
    if not (tables := instance.tables):
        return layout
    loads, set_aside = hub_loads(instance.problem, layout), tables.nodes["direct_boxes"]
    directs = [tour for tour in tables.set_aside if loads[tour[0]] > set_aside[tour[0]]]
    return layout._replace(trucks=[*layout.trucks, *directs])


def with_best_trucks(instance: Instance, layout: Layout, rng: Record) -> Layout:
    """Search harder for truck routes than a method can afford to in its loop, and keep the better.

    The vans must be all alike, and make one trip each. Under a clock the trucks are routed to be in time for them.
    """
    (vans, fresh), known = instance.new_tours(), instance.new_tours()[1]
    for hub, load in hub_loads(instance.problem, layout).items():
        known.boxes[hub] = fresh.boxes[hub] = load
    for hub, stops in layout.vans if instance.tables else ():
        add_route(vans, hub, np.array(stops, np.uint32))
    set_dues_from(vans)
    hubs = called_hubs(instance, fresh, layout.hubs)
    plan_trucks(
        fresh, hubs, len(hubs), min(400 * len(hubs), 2_000_000 // max(1, len(hubs))), instance.hard_penalty, rng
    )
    for stops in layout.trucks:
        add_route(known, instance.size, np.array(stops, np.uint32))
    options = [fresh, known] if layout.trucks else [fresh]
    best = min(options, key=lambda trucks: (trucks.sums["too_long"], trucks.sums["overload"], trucks.sums["cost"]))
    return layout._replace(trucks=[list(stops) for _, stops in read_routes(best)])


def called_hubs(instance: Instance, trucks: Tours, hubs: Sequence[int] | Array) -> Array:
    """Those that have boxes to get, or returns of their own."""
    is_called = trucks.boxes > 0
    is_called[hubs] |= instance.to_move[hubs] > 0
    return np.flatnonzero(is_called).astype(np.uint32)


def set_dues_from(vans: Tours) -> None:
    """Tell the trucks by when these vans must leave. Without a clock they never must."""
    if vans.rules is not None:
        routes = vans.routes[: vans.sums["slots"]]
        routes, due = routes[routes["size"] > 0], np.full(len(vans.hubs), np.inf)
        np.minimum.at(due, routes["home"], routes["latest"])
        vans.hubs["due"] = np.maximum(due - SLACK, vans.hubs["ready"])
