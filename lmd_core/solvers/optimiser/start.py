"""Where the optimiser starts: a given plan made fit for this problem, or the siting that proved the limits."""

import numpy as np

from lmd_core.model.fleet import has_counts
from lmd_core.model.plan import Layout, Vans
from lmd_core.model.tours import as_tour, like, without
from lmd_core.solvers.routes.instance import Instance


def starting_layout(instance: Instance, given: Layout | None, min_hubs: int) -> Layout:
    """It keeps the roles, the number of L-CDPs and a plain van's capacity, which the search never breaks or mends."""
    start = given or fresh_layout(instance, [])
    musts = np.flatnonzero(instance.sites["must"]).tolist()
    kept = [hub for hub in start.hubs if instance.sites["usable"][hub]]
    hubs = list(dict.fromkeys([*musts, *kept]))[: instance.max_hubs]
    while len(hubs) < min_hubs:
        hubs.append(_farthest_site(instance, hubs))
    is_hub = set(hubs)
    vans = [
        (hub, load)
        for hub, stops in start.vans
        if hub in is_hub
        if (rest := without(stops, is_hub))
        for load in ([rest] if instance.tables or as_tour(rest).locked else _van_loads(instance, rest))
    ]
    trucks = [like(stops, (hub for hub in stops if hub in is_hub)) for stops in start.trucks]
    return Layout(hubs, vans, [stops for stops in trucks if stops])


def locked_vans_of(layout: Layout | None) -> Vans:
    return [van for van in layout.vans if as_tour(van[1]).locked] if layout else []


def fresh_layout(instance: Instance, locked: Vans, safe: bool = False) -> Layout:
    """From the siting. With rules the stops are left to be placed greedily; to be `safe`, each has a van instead."""
    siting = instance.limits.siting
    if siting is None:
        return Layout([], locked, [])
    hubs, vans, taken = siting.hubs.tolist(), list(locked), {row for _, stops in locked for row in stops}
    if instance.tables and (not safe or has_counts(instance.problem.settings.fleet)):
        return Layout(hubs, vans, [])
    for hub in hubs:
        stops = [stop for stop in np.flatnonzero(siting.hub_of == hub).tolist() if stop != hub and stop not in taken]
        # Under route limits, the siting vouches only for vans that go out and back.
        vans += [(hub, [stop]) for stop in stops] if instance.limited else [(hub, _nearest_next(instance, hub, stops))]
    return Layout(hubs, vans, [[hub] for hub in hubs] if instance.tables else [])


def _nearest_next(instance: Instance, here: int, stops: list[int]) -> list[int]:
    order, left = [], np.array(stops, dtype=np.int64)
    while len(left):
        here = int(left[np.argmin(instance.km[here, left])])
        order.append(here)
        left = left[left != here]
    return order


def _van_loads(instance: Instance, stops: list[int]) -> list[list[int]]:
    """Cut a sequence of stops wherever a van is full."""
    capacity, room = instance.problem.settings.van_capacity, 0
    loads: list[list[int]] = []
    for stop in stops:
        boxes = instance.van_loads[stop]
        if boxes > room:
            loads.append([])
            room = capacity
        loads[-1].append(stop)
        room -= boxes
    return loads


def _farthest_site(instance: Instance, hubs: list[int]) -> int:
    gap = instance.km[hubs or [instance.size], :-1].min(axis=0)
    gap[~instance.limits.reach.usable] = -1
    gap[hubs] = -1
    return int(np.argmax(gap))
