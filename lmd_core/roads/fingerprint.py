"""Tells when an outside server has been given another map. OSRM names no map, so a small table is asked for again."""

import hashlib

from lmd_core.errors import RoadError
from lmd_core.roads.cache import RoadCache
from lmd_core.roads.client import OsrmClient

KEY = "map"
MOST_PLACES = 10


def _fingerprint(client: OsrmClient, positions: list[str]) -> str | None:
    """`data_version` is there only if the map was built with one."""
    try:
        answer = client.ask("table", positions, "annotations=duration,distance")
        seen = answer.get("data_version"), answer["durations"], answer["distances"]
    except (RoadError, KeyError):
        return None
    return hashlib.sha256(repr(seen).encode()).hexdigest()


def store_fingerprint(client: OsrmClient, cache: RoadCache, positions: list[str], most: int) -> None:
    """`most` places fit into one of this server's tables."""
    spread = positions[:: -(-len(positions) // min(most, MOST_PLACES))]
    earlier, _ = cache.read_lines([KEY]).get(KEY, ([], ""))
    if len(spread) > len(earlier) and (fingerprint := _fingerprint(client, spread)):
        cache.write_lines({KEY: [spread, fingerprint]})


def clear_if_changed(client: OsrmClient, cache: RoadCache) -> None:
    """A server that does not answer leaves the cache as it is."""
    for positions, known in cache.read_lines([KEY]).values():
        if _fingerprint(client, positions) not in (None, known):
            cache.clear()
