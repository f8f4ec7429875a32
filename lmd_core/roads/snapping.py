"""Where a server put each place on its roads, and what is wrong with that."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from lmd_core.errors import RoadError
from lmd_core.feasibility.reasons import NO_FERRIES
from lmd_core.messages import _, listing, ngettext, sentences
from lmd_core.model.distances import Matrix, great_circle_km
from lmd_core.model.network import Place
from lmd_core.roads.client import OsrmClient
from lmd_core.roads.own_map import MOST_NEAREST
from lmd_core.water import share_over_water

FAR_FROM_ROAD_KM = 0.5
# OSRM snaps from any distance, and then gives km between places that nobody asked about.
OFF_THE_MAP_KM = 10.0
# Within this, one road is as good a place to stop as another.
NEARBY_METRES = 200
WALK_KM = 0.1


def position(place: Place) -> str:
    return f"{place.lon:.6f},{place.lat:.6f}"


def _beyond(places: Sequence[Place], km: Matrix, limit: float) -> str:
    far = np.flatnonzero(km > limit).tolist()
    return listing(_("{name} ({km:,.1f} km)", name=places[row].label, km=km[row]) for row in far)


def refuse_off_the_map(places: Sequence[Place], km: Matrix) -> None:
    if names := _beyond(places, km, OFF_THE_MAP_KM):
        remedy = _("Correct the positions, build or serve a map that covers them, or plan with the estimate.")
        raise RoadError(sentences(_("Far from any road that the server knows: {names}.", names=names), remedy))


def far_notes(places: Sequence[Place], km: Matrix) -> Iterator[str]:
    if names := _beyond(places, km, FAR_FROM_ROAD_KM):
        yield _("Far from any road, and measured from the nearest one: {names}. Check the positions.", names=names)


def _nearest(client: OsrmClient, place: Place, number: int) -> list[tuple[float, float, float]]:
    """The metres, longitude and latitude of the nearest point on so many pieces of road."""
    points = client.ask("nearest", [position(place)], f"number={number}")["waypoints"]
    return [(float(point["distance"]), float(point["location"][0]), float(point["location"][1])) for point in points]


def is_across_water(client: OsrmClient, place: Place, metres: float) -> bool:
    """For a place that was moved so far: OSRM passed over a nearer, cut-off road, or the way there is mostly sea."""
    with suppress(RoadError, LookupError, TypeError, ValueError):  # a proxy may offer only tables and routes
        nearest, lon, lat = _nearest(client, place, 1)[0]
        is_sea = metres > 1000 * FAR_FROM_ROAD_KM and share_over_water(place, Place("road", lat, lon)) > 0.5
        return bool(metres > nearest + NEARBY_METRES or is_sea)
    return False


def joined_road(client: OsrmClient, place: Place, anchor: str, query: str) -> str | None:
    """A position nearby that is joined to `anchor`, for a place whose own road is a scrap such as a car park."""
    for number in (20, MOST_NEAREST):  # a mall's garages alone can have a hundred pieces
        found = _nearest(client, place, number)
        near = [f"{lon:.6f},{lat:.6f}" for metres, lon, lat in found if metres <= found[0][0] + NEARBY_METRES]
        asked = [anchor, *dict.fromkeys(near)]
        out, back = (client.ask("table", asked, f"{end}=0{query}")["durations"] for end in ("sources", "destinations"))
        joined = next((asked[row] for row in range(1, len(asked)) if None not in (out[0][row], back[row][0])), None)
        if joined or len(near) < number:
            break
    return joined


def moved_notes(places: Sequence[Place], positions: Sequence[str]) -> Iterator[str]:
    """Of those that `joined_road` moved further than a short walk."""
    km = np.zeros(len(places))
    for row, (place, at) in enumerate(zip(places, positions, strict=True)):
        if at != position(place):
            lon, lat = map(float, at.split(","))
            km[row] = great_circle_km([place], [Place("road", lat, lon)])[0, 0]
    if names := _beyond(places, km, WALK_KM):
        yield _("Measured from a road nearby, as their own is not joined to the others: {names}.", names=names)


def cut_off(unreachable: NDArray[np.bool_]) -> tuple[int, NDArray[np.int64]]:
    """The best joined place, the last of those, and the places that have no way there and back."""
    apart = unreachable | unreachable.T
    anchor = len(apart) - 1 - int(apart.sum(axis=1)[::-1].argmin())
    return anchor, np.flatnonzero(apart[anchor])


def unreachable_notes(places: Sequence[Place], unreachable: NDArray[np.bool_], no_ferries: bool) -> Iterator[str]:
    if count := int(unreachable.sum()):
        some = [
            _("{origin} to {target}", origin=places[a].id, target=places[b].id) for a, b in np.argwhere(unreachable)[:6]
        ]
        pairs = _("{names} and more", names=listing(some)) if count > len(some) else listing(some)
        yield ngettext(
            "No road joins {n:,} pair, and no route uses it: {pairs}.",
            "No road joins {n:,} pairs, and no route uses them: {pairs}.",
            count, pairs=pairs,
        )  # fmt: skip
        names = listing(places[row].label for row in cut_off(unreachable)[1].tolist())
        island = _("Cut off from the other places, as on an island: {names}.", names=names)
        yield sentences(island, NO_FERRIES if no_ferries else "")


def truck_notes(places: Sequence[Place], by_van: NDArray[np.bool_], by_truck: NDArray[np.bool_]) -> Iterator[str]:
    """From the pairs that each cannot drive."""
    if names := listing(places[row].label for row in np.setdiff1d(cut_off(by_truck)[1], cut_off(by_van)[1]).tolist()):
        yield _("Vans can reach these and trucks cannot, so no truck calls there: {names}.", names=names)


def isolate(km: Matrix, minutes: Matrix, rows: Sequence[int] | NDArray[np.bool_]) -> None:
    for table in (km, minutes):
        table[rows, :] = table[:, rows] = np.inf
        np.fill_diagonal(table, 0.0)
