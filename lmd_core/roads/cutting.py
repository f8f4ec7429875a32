"""Cuts an OpenStreetMap extract down to the roads around a network."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path

from lmd_core.errors import InputError
from lmd_core.geography.world import Window
from lmd_core.messages import _
from lmd_core.model.network import Place

KM_PER_DEGREE = 111.2


def surroundings(places: Sequence[Place], margin_km: float) -> Window:
    lats, lons = [place.lat for place in places], [place.lon for place in places]
    up = margin_km / KM_PER_DEGREE
    across = up / max(0.1, math.cos(math.radians(max(map(abs, lats)))))
    return Window(
        *(round(edge, 3) for edge in (min(lons) - across, min(lats) - up, max(lons) + across, max(lats) + up))
    )


def cut(extract: Path, window: Window, target: Path, tick: Callable[[], object]) -> None:
    """Whole roads and ferries that touch the window, with their nodes and turn restrictions."""
    import osmium  # only builds need it

    west, south, east, north = window
    kept, count, index = osmium.IdTracker(), 0, target.with_name("positions")
    try:
        # The positions of all nodes go to disk, as a country's would fill a laptop's memory.
        ways = osmium.FileProcessor(extract, osmium.osm.NODE | osmium.osm.WAY).with_locations(
            f"sparse_file_array,{index}"
        )
        ways.with_filter(osmium.filter.EntityFilter(osmium.osm.WAY))
        tick()
        for number, way in enumerate(ways.with_filter(osmium.filter.KeyFilter("highway", "route")), 1):
            if number % 20_000 == 0:
                tick()
            nodes = way.nodes  # type: ignore[union-attr]
            spots = (nodes[place].location for place in {0, len(nodes) // 2, len(nodes) - 1} if len(nodes))
            if any(at.valid() and west <= at.lon <= east and south <= at.lat <= north for at in spots):
                kept.add_way(way.id)
                kept.add_references(way)
                count += 1
        del ways
        for relation in osmium.FileProcessor(extract, osmium.osm.RELATION).with_filter(kept.contains_filter()):
            # Such as restriction:hgv, which may be the relation's type or one of its keys.
            if any((tag.v if tag.k == "type" else tag.k).startswith("restriction") for tag in relation.tags):
                kept.add_relation(relation.id)
        with osmium.SimpleWriter(target) as writer:
            osmium.apply(extract, kept.id_filter(), writer)
    except RuntimeError as error:
        failure = _("{file} cannot be cut: {why}. Download it again, or check the disk.", file=extract, why=error)
        raise InputError(failure) from None
    finally:
        index.unlink(missing_ok=True)
    if not count:
        refusal = _(
            "{file} has no road near the network ({south:g} to {north:g} north, {west:g} to {east:g} east). "
            "Give an extract that covers it, or name the right network with --network."
        )
        raise InputError(refusal.format(file=extract, **window._asdict()))
