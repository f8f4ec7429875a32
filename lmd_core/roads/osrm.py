"""Road km, driving times and road lines from an OSRM server."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from lmd_core.errors import RoadError, counted, listing
from lmd_core.folders import data_folder
from lmd_core.model.distances import Distances, Matrix
from lmd_core.model.network import Line, Place
from lmd_core.roads.cache import RoadCache, Table
from lmd_core.roads.client import OsrmClient, TooBigError

Rows = NDArray[np.int64]

SOURCE = "road distances (OSRM)"
# OSRM's default limit is 100 × 100, and 200 positions make a 5 kB address.
LARGEST_BLOCK = 100
FAR_FROM_ROAD_KM = 0.5
# OSRM snaps from any distance, and then gives km between places that nobody asked about.
OFF_THE_MAP_KM = 10.0


class Osrm:
    """Call it with places to get their distances. `progress(text, fraction)` may raise to give up."""

    def __init__(
        self, url: str, cache_folder: Path | None = None, progress: Callable[[str, float], object] | None = None
    ) -> None:
        self.client, self.block = OsrmClient(url), LARGEST_BLOCK
        self.progress = progress or (lambda _text, _fraction: None)
        name = hashlib.sha256(self.client.url.encode()).hexdigest()[:16]
        self.cache = RoadCache((cache_folder or data_folder() / "roads") / f"{name}.sqlite")

    def __call__(self, places: Sequence[Place]) -> Distances:
        positions = list(dict.fromkeys(map(_position, places)))
        table, snaps = self.cache.read(positions)
        if np.isnan(table).any():
            try:
                self._fill(positions, table, snaps)
            finally:  # a failed fetch keeps what it got; a better map may yet cover a place that is off this one
                self.cache.write(positions, table, np.where(snaps > 1000 * OFF_THE_MAP_KM, np.nan, snaps))
        row_of = {position: row for row, position in enumerate(positions)}
        rows = [row_of[_position(place)] for place in places]
        km, minutes = (
            table[..., part][np.ix_(rows, rows)].astype(float) / unit for part, unit in enumerate((1000, 60))
        )
        notes = [*_snap_notes(places, snaps[rows] / 1000), *_unreachable_notes(places, np.isinf(km)), self.cache.fault]
        return Distances(km, SOURCE, minutes, notes=tuple(filter(None, notes)))

    def _fill(self, positions: list[str], table: Table, snaps: Table) -> None:
        wanted = left = int(np.isnan(table[..., 0]).sum())
        while left:
            try:
                for origins, targets in _missing_blocks(table, self.block):
                    self.progress("Fetching road distances", 1 - left / wanted)
                    missing = int(np.isnan(table[np.ix_(origins, targets)][..., 0]).sum())
                    self._fetch(positions, origins, targets, table, snaps)
                    left -= missing
            except TooBigError:
                if self.block == 1:
                    raise
                self.block = min(self.block, len(positions)) // 2 or 1

    def _fetch(self, positions: list[str], origins: Rows, targets: Rows, table: Table, snaps: Table) -> None:
        numbers = [str(number) for number in range(len(origins) + len(targets))]
        query = f"sources={';'.join(numbers[: len(origins)])}&destinations={';'.join(numbers[len(origins) :])}"
        asked = [positions[row] for row in (*origins, *targets)]
        answer = self.client.ask("table", asked, f"annotations=distance,duration&{query}")
        try:
            block = np.stack([np.array(answer[part], float) for part in ("distances", "durations")], axis=-1)
            block = block.reshape(len(origins), len(targets), 2)
            for rows, part in ((origins, "sources"), (targets, "destinations")):
                snaps[rows] = np.array([float(point["distance"]) for point in answer[part]]).reshape(len(rows))
        except (KeyError, TypeError, ValueError):
            raise self.client.failure("sent a table that is incomplete") from None
        block[np.isnan(block).any(axis=-1)] = np.inf
        table[np.ix_(origins, targets)] = np.maximum(block, 0).round()  # whole metres and seconds survive the cache

    def lines(self, legs: Iterable[tuple[Place, Place]]) -> dict[tuple[str, str], Line]:
        """The way along the roads for each leg that has one, by the ids of its ends."""
        keys = {(origin.id, target.id): f"{_position(origin)};{_position(target)}" for origin, target in legs}
        known, fresh = self.cache.read_lines(list(keys.values())), {}
        missing = sorted(set(keys.values()) - known.keys())
        try:
            for done, leg in enumerate(missing):
                self.progress("Fetching the roads to draw", done / len(missing))
                answer = self.client.ask("route", leg.split(";"), "overview=simplified&geometries=geojson")
                points = answer["routes"][0]["geometry"]["coordinates"] if answer["code"] == "Ok" else []
                fresh[leg] = [[float(lat), float(lon)] for lon, lat in points]
        except (KeyError, IndexError, TypeError, ValueError) as error:
            raise error if isinstance(error, RoadError) else self.client.failure("sent an incomplete route") from None
        finally:
            self.cache.write_lines(fresh)
        known |= fresh
        return {ends: tuple((lat, lon) for lat, lon in known[leg]) for ends, leg in keys.items() if known[leg]}


def _position(place: Place) -> str:
    return f"{place.lon:.6f},{place.lat:.6f}"


def _missing_blocks(table: Table, size: int) -> Iterator[tuple[Rows, Rows]]:
    """The rows of new places first; what the others then lack is just those places' columns."""
    new = np.isnan(table[..., 0].diagonal())
    for group in (np.flatnonzero(new), np.flatnonzero(~new)):
        for start in range(0, len(group), size):
            origins = group[start : start + size]
            missing = np.isnan(table[origins, :, 0])
            origins, targets = origins[missing.any(axis=1)], np.flatnonzero(missing.any(axis=0))
            for first in range(0, len(targets), size):
                yield origins, targets[first : first + size]


def _snap_notes(places: Sequence[Place], km: Matrix) -> Iterator[str]:
    def named(limit: float) -> str:
        return listing(f"{places[row].label} ({km[row]:,.1f} km)" for row in np.flatnonzero(km > limit).tolist())

    if named(OFF_THE_MAP_KM):
        raise RoadError(
            f"Far from any road that the server knows: {named(OFF_THE_MAP_KM)}. Correct the positions, "
            "give the server a map that covers them, or plan with the estimate."
        )
    if named(FAR_FROM_ROAD_KM):
        yield f"Far from any road, and measured from the nearest one: {named(FAR_FROM_ROAD_KM)}. Check the positions."


def _unreachable_notes(places: Sequence[Place], unreachable: NDArray[np.bool_]) -> Iterator[str]:
    if count := int(unreachable.sum()):
        pairs = ", ".join(f"{places[a].id} to {places[b].id}" for a, b in np.argwhere(unreachable)[:6])
        yield f"No road joins {counted(count, 'pair')}, and no route uses them: {pairs}{' and more' * (count > 6)}."
