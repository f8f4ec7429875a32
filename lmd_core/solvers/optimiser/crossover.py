"""Makes a plan from two: the vehicles of one in some area, and those of the other elsewhere."""

import numpy as np

from lmd_core.model.plan import Layout
from lmd_core.model.tours import by_van, without
from lmd_core.solvers.arrays import Array
from lmd_core.solvers.optimiser.parts import Part, chains, joined
from lmd_core.solvers.optimiser.start import locked_vans_of

# Of the parts in which the two plans differ.
MOST_TAKEN = 0.6
# Plans with much the same L-CDPs mostly exchange vans. Others exchange trucks, with their L-CDPs and vans.
CHAIN_CHANCE = 0.2


def crossed(first: Layout, second: Layout, km: Array, draw: np.random.Generator) -> Layout:
    """Some stops may end with no van, and some L-CDPs with no truck."""
    if not second.vans:
        return first
    in_chains = len(second.trucks) > 1 and not locked_vans_of(first)  # a chain that goes would take those along
    if in_chains and (draw.random() < CHAIN_CHANCE or len(set(first.hubs) ^ set(second.hubs)) > 2):
        return _with_parts(chains(first), chains(second), km, draw)
    vans = _with_parts(_vans(first), _vans(second), km, draw).vans
    homes, served = [hub for hub, _ in vans], {stop for _, stops in vans for stop in stops}
    hubs = [hub for hub in first.hubs if hub in homes or hub not in served] + homes
    return Layout(list(dict.fromkeys(hubs)), vans, first.trucks)


def _with_parts(own: list[Part], others: list[Part], km: Array, draw: np.random.Generator) -> Layout:
    """Take some neighbouring parts of the others. An own part that loses half its CDPs to them goes."""
    known = {frozenset(part.rows) for part in own}
    others = [part for part in others if frozenset(part.rows) not in known] or others
    km_from_centre = km[draw.choice(others[draw.integers(len(others))].rows)]
    others.sort(key=lambda part: km_from_centre[part.rows].mean())
    taken = others[: 1 + int(draw.random() * MOST_TAKEN * len(others))]
    moved = {row for part in taken for row in part.rows.tolist()}
    kept = [_without(part, moved) for part in own if len(moved.intersection(part.rows)) < len(part.rows) / 2]
    return joined(kept + taken)


def _without(part: Part, rows: set[int]) -> Part:
    hubs, vans, trucks = part.layout
    vans = [(hub, without(stops, rows)) for hub, stops in vans]
    trucks = [without(stops, rows) for stops in trucks]
    return part._replace(layout=Layout([hub for hub in hubs if hub not in rows], vans, trucks))


def _vans(layout: Layout) -> list[Part]:
    """Each with all its trips."""
    days = by_van(layout.vans)
    return [Part(Layout([], [*trips], []), np.unique(np.concatenate([stops for _, stops in trips]))) for trips in days]
