"""The optimum of a tiny problem by enumeration, sharing no code with the solvers."""

import math
from functools import cache
from itertools import combinations, pairwise, permutations, product

from lmd_core.feasibility.limits import hub_limit


def least_cost(problem, most_hubs=None):
    settings, km, size = problem.settings, problem.distances.km.tolist(), len(problem.cdps)

    def tour(home, stops, by_van):
        length = min(sum(km[a][b] for a, b in pairwise([home, *order, home])) for order in permutations(stops))
        hours = length / settings.speed_kmh + len(stops) * settings.stop_minutes / 60
        too_long = length > (settings.max_route_km or math.inf) or hours > (settings.max_route_hours or math.inf)
        if length == math.inf or (by_van and too_long):
            return math.inf
        return (
            length * settings.van_km_cost + settings.van_cost
            if by_van
            else length * settings.truck_km_cost + settings.truck_cost
        )

    @cache
    def deliver(home, needs, by_van):
        """The cheapest routes for `needs`, a tuple of (stop, boxes)."""
        if not needs:
            return 0.0
        capacity = settings.van_capacity if by_van else settings.truck_capacity
        for stop, boxes in needs:
            if boxes > capacity:
                rest = tuple((other, load - capacity * (other == stop)) for other, load in needs)
                return tour(home, [stop], by_van) + deliver(home, rest, by_van)
        loads = [(needs[0], *more) for count in range(len(needs)) for more in combinations(needs[1:], count)]
        return min(
            tour(home, [stop for stop, _ in load], by_van)
            + deliver(home, tuple(n for n in needs if n not in load), by_van)
            for load in loads
            if sum(boxes for _, boxes in load) <= capacity
        )

    best = math.inf
    for count in range(1, (most_hubs or hub_limit(problem) or size) + 1):
        for hubs in combinations(range(size), count):
            if any(cdp.role == ("never" if row in hubs else "must") for row, cdp in enumerate(problem.cdps)):
                continue
            shops = [(row, boxes) for row, boxes in enumerate(problem.boxes) if boxes and row not in hubs]
            for homes in product(hubs, repeat=len(shops)):
                own = {hub: tuple(shop for shop, home in zip(shops, homes, strict=True) if home == hub) for hub in hubs}
                loads = {hub: problem.boxes[hub] + sum(boxes for _, boxes in own[hub]) for hub in hubs}
                if all(load <= problem.hub_capacities[hub] for hub, load in loads.items()):
                    vans = sum(deliver(hub, own[hub], True) + problem.opening_costs[hub] for hub in hubs)
                    best = min(
                        best, vans + deliver(size, tuple((hub, load) for hub, load in loads.items() if load), False)
                    )
    return best
