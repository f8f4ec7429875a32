"""The country in which a position lies, and its public holidays."""

import datetime as dt
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Any

import shapely

from lmd_core.geography.world import country_codes, shapes

# A shop on the shore can lie outside the simplified outline.
COAST_DEGREES = 0.5


@cache
def _outlines() -> Any:
    return shapely.STRtree(shapes("countries"))


@lru_cache(16384)
def country_at(lat: float, lon: float) -> str:
    """Its ISO code, such as TR; blank on the open sea. It can be wrong within about a km of a border."""
    nearest = _outlines().query_nearest(shapely.Point(lon, lat), COAST_DEGREES)
    return country_codes()[nearest[0]] if len(nearest) else ""


def public_holidays(lat: float, lon: float) -> Mapping[dt.date, str]:
    """The whole days that are holidays in all of the country. Empty where none are known."""
    return _holidays(country_at(lat, lon))


@cache
def _holidays(country: str) -> Mapping[dt.date, str]:
    import holidays

    try:
        return holidays.country_holidays(country, years=dt.date.today().year)  # other years are added on use
    except NotImplementedError:
        return {}
