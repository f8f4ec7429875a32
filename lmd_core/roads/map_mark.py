"""Tells when an outside server has been given another map, as far as one route can show that."""

import base64

from lmd_core.errors import RoadError
from lmd_core.roads.cache import RoadCache
from lmd_core.roads.client import OsrmClient

KEY = "map"


def _mark(client: OsrmClient, ends: list[str]) -> str | None:
    """The map's version, if it has one; the route; and the checksum of all roads, which ends each hint."""
    try:
        answer = client.ask("route", ends, "overview=false", hints=True)
        routes = [(route["distance"], route["duration"]) for route in answer.get("routes", ())]
        hints = (point.get("hint", "") for point in answer.get("waypoints", ()))
        return repr((answer.get("data_version"), routes, [base64.urlsafe_b64decode(hint)[-4:].hex() for hint in hints]))
    except (RoadError, KeyError, TypeError, ValueError, AttributeError):
        return None


def note_the_map(client: OsrmClient, cache: RoadCache, ends: list[str]) -> None:
    if not cache.read_lines([KEY]) and (mark := _mark(client, ends)):
        cache.write_lines({KEY: [ends, mark]})


def forget_if_changed(client: OsrmClient, cache: RoadCache) -> None:
    """A server that does not answer leaves the cache as it is."""
    for ends, known in cache.read_lines([KEY]).values():
        if _mark(client, ends) not in (None, known):
            cache.clear()
