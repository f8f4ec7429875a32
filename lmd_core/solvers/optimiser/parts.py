"""Cuts a layout into parts that share no CDP, and joins parts."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from lmd_core.model.plan import Layout
from lmd_core.solvers.arrays import Array


class Part(NamedTuple):
    """`rows` are its CDPs."""

    layout: Layout
    rows: Array


def chains(layout: Layout) -> list[Part]:
    """Each truck with its L-CDPs and their vans, or each L-CDP where trucks are not routed."""
    vans_of: dict[int, list[tuple[int, list[int]]]] = {hub: [] for hub in layout.hubs}
    for van in layout.vans:
        vans_of[van[0]].append(van)
    found = []
    for hubs in layout.trucks or [[hub] for hub in layout.hubs]:
        vans = [van for hub in hubs for van in vans_of[hub]]
        rows = list(dict.fromkeys([*hubs, *(stop for _, stops in vans for stop in stops)]))
        found.append(Part(Layout(hubs, vans, [hubs] if layout.trucks else []), np.array(rows)))
    return found


def joined(parts: Iterable[Part]) -> Layout:
    whole = Layout([], [], [])
    for layout, _ in parts:
        whole.hubs.extend(layout.hubs)
        whole.vans.extend(layout.vans)
        whole.trucks.extend(layout.trucks)
    return whole
