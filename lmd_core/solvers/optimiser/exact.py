"""The best plan of a tiny problem with no clock or fleet, by dynamic programming over sets of CDPs.

Sets are bit masks. Each table keeps, for a set, the cheapest way to serve it; the next level combines those.
"""

import math
from collections.abc import Callable, Hashable, Iterator
from typing import NamedTuple, TypeVar

from lmd_core.model.plan import Layout, full_trips, ordinary_boxes
from lmd_core.solvers.arrays import Record, Tours
from lmd_core.solvers.routes.instance import Instance

# The work grows fourfold with each CDP.
MOST_CDPS = 9

Key = TypeVar("Key", bound=Hashable)


class Part(NamedTuple):
    """Some routes, each as its home and stops, and their cost."""

    cost: float = 0.0
    routes: tuple[tuple[int, tuple[int, ...]], ...] = ()


def fits(instance: Instance) -> bool:
    return instance.size <= MOST_CDPS and not instance.tables


def best_layout(instance: Instance, min_hubs: int) -> Layout | None:
    """None if no plan keeps every limit."""
    vans, trucks = instance.new_tours()
    needed, musts = _mask(instance.boxes[:-1] > 0), _mask(instance.sites["must"])
    usable = _mask(instance.sites["usable"])
    territories = {hub: _territories(instance, vans, hub, needed & ~musts) for hub in _members(usable)}
    chains = _chains(instance, trucks, territories)
    for hub in _members(musts & ~needed):  # it needs no truck while it serves no one
        _keep_cheaper(chains, (1 << hub, 1), Part(instance.sites["opening_cost"][hub]))

    plans = _partitions(chains, instance.size)
    whole = (
        part
        for (served, hubs), part in plans.items()
        if served & (needed | musts) == needed | musts and min_hubs <= hubs <= instance.max_hubs
    )
    if (best := min(whole, default=None)) is None:
        return None
    by_truck = [list(stops) for home, stops in best.routes if home == instance.size]
    by_van = [(home, list(stops)) for home, stops in best.routes if home != instance.size]
    return Layout(sorted({*_members(musts), *(hub for stops in by_truck for hub in stops)}), by_van, by_truck)


def _territories(instance: Instance, vans: Tours, hub: int, shops: int) -> dict[int, tuple[int, Part]]:
    """For each set that an L-CDP can serve, itself included: its boxes, and its vans with its own price."""
    boxes, routes = instance.boxes.tolist(), dict[tuple[int, int], Part]()
    for stops, tour in _tours(vans, hub, shops & ~(1 << hub)).items():
        if sum(instance.van_loads[stop] for stop in _members(stops)) <= vans.fleet["capacity"]:
            cost = tour.cost + sum(_direct_trips(vans, hub, stop, boxes[stop]) for stop in _members(stops))
            _keep_cheaper(routes, (stops, 0), tour._replace(cost=cost))
    site, territories = instance.sites[hub], {}
    for (stops, _), part in _partitions(routes, instance.size).items():
        if 0 < (load := boxes[hub] + sum(boxes[stop] for stop in _members(stops))) <= site["capacity"]:
            territories[stops | 1 << hub] = load, part._replace(cost=part.cost + site["opening_cost"])
    return territories


def _chains(
    instance: Instance, trucks: Tours, territories: dict[int, dict[int, tuple[int, Part]]]
) -> dict[tuple[int, int], Part]:
    """One truck with its L-CDPs and their vans, by the set served and the number of L-CDPs."""
    capacity, everyone = int(trucks.fleet["capacity"]), (1 << instance.size) - 1
    loaded = {(0, 0, 0): Part()}  # by L-CDPs, the set served and the boxes aboard
    for hub, options in territories.items():
        priced = {
            served: (ordinary_boxes(load, capacity), cost, part.routes)
            for served, (load, part) in options.items()
            if math.isfinite(cost := part.cost + _direct_trips(trucks, instance.size, hub, load))
        }
        for (hubs, served, aboard), part in list(loaded.items()):
            for more in _subsets(everyone & ~served, hub):
                if (option := priced.get(more)) and aboard + option[0] <= capacity:
                    key = hubs | 1 << hub, served | more, aboard + option[0]
                    if key not in loaded or part.cost + option[1] < loaded[key].cost:
                        loaded[key] = Part(part.cost + option[1], part.routes + option[2])
    tours, chains = _tours(trucks, instance.size, _mask(instance.sites["usable"])), dict[tuple[int, int], Part]()
    for (hubs, served, _), part in loaded.items():
        if hubs in tours:
            _keep_cheaper(chains, (served, hubs.bit_count()), _joined(tours[hubs], part))
    return chains


def _partitions(parts: dict[tuple[int, int], Part], size: int) -> dict[tuple[int, int], Part]:
    """The cheapest unions of parts whose sets do not meet. The second figure of a key is added up."""
    by_set: dict[int, list[tuple[int, Part]]] = {}
    for (served, count), part in parts.items():
        by_set.setdefault(served, []).append((count, part))
    best = {(0, 0): Part()}
    for first in range(size):
        for (served, count), part in list(best.items()):
            for more in _subsets((1 << size) - (1 << first) & ~served, first):
                for added, other in by_set.get(more, ()):
                    _keep_cheaper(best, (served | more, count + added), _joined(part, other))
    return best


def _tours(tours: Tours, home: int, among: int) -> dict[int, Part]:
    """The shortest round trip through each set that keeps the route limits. A longer way may be the quicker."""
    km, minutes, best = tours.km.tolist(), _minutes(tours), dict[int, Part]()
    paths: dict[tuple[int, int], list[tuple[float, float, tuple[int, ...]]]] = {(0, home): [(0.0, 0.0, ())]}
    while paths:
        shorter, paths = paths, {}
        for (seen, here), ways in shorter.items():
            quickest = math.inf
            for length, time, stops in sorted(ways):
                if time >= quickest:
                    continue
                quickest = time
                if stops:
                    cost = _price(tours.fleet, length + km[here][home], time + minutes(here, home, False))
                    _keep_cheaper(best, seen, Part(cost, ((home, stops),)))
                for stop in _members(among & ~seen):
                    way = length + km[here][stop], time + minutes(here, stop, True), (*stops, stop)
                    paths.setdefault((seen | 1 << stop, stop), []).append(way)
    return best


def _minutes(tours: Tours) -> Callable[[int, int, bool], float]:
    """Of a leg, with or without the call at its end. None where no limit needs them."""
    legs = (tours.minutes * tours.fleet["pace"]).tolist()
    call = float(tours.fleet["stop_minutes"])
    return lambda origin, target, calls: legs[origin][target] + call * calls


def _price(fleet: Record, km: float, minutes: float) -> float:
    too_long = km > fleet["max_km"] or (fleet["timed"] and minutes > fleet["max_minutes"])
    return math.inf if too_long else float(km * fleet["rate"] + fleet["route_cost"])


def _direct_trips(tours: Tours, home: int, stop: int, boxes: int) -> float:
    if not (trips := full_trips(boxes, int(tours.fleet["capacity"]))):
        return 0.0
    km, minutes = tours.km[home, stop] + tours.km[stop, home], _minutes(tours)
    return trips * _price(tours.fleet, km, minutes(home, stop, True) + minutes(stop, home, False))


def _keep_cheaper(best: dict[Key, Part], key: Key, part: Part) -> None:
    if part.cost < (best[key].cost if key in best else math.inf):
        best[key] = part


def _joined(one: Part, other: Part) -> Part:
    return Part(one.cost + other.cost, one.routes + other.routes)


def _mask(flags: Record) -> int:
    return sum(1 << row for row, flag in enumerate(flags) if flag)


def _members(mask: int) -> list[int]:
    return [row for row in range(mask.bit_length()) if mask >> row & 1]


def _subsets(mask: int, holding: int) -> Iterator[int]:
    """Those that hold this row."""
    if mask >> holding & 1:
        rest = subset = mask & ~(1 << holding)
        while True:
            yield subset | 1 << holding
            if not subset:
                return
            subset = (subset - 1) & rest
