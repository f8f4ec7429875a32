import weakref
from dataclasses import replace

import pytest

from lmd_core.model.distances import estimate
from lmd_core.model.network import Cdp

PLACES = [Cdp("A", lat=40.0, lon=29.0), Cdp("B", lat=41.0, lon=29.0)]


def test_the_same_positions_share_one_table_while_it_is_in_use():
    first = estimate(PLACES)
    assert estimate([replace(place, id=place.id * 2) for place in PLACES]).km is first.km
    table = weakref.ref(first.km)
    del first
    assert table() is None


def test_another_position_or_detour_gets_its_own_km():
    first = estimate(PLACES, 1.0)
    assert first.km[0, 1] == pytest.approx(111.2, abs=0.01)
    assert estimate(PLACES, 1.5).km[0, 1] == pytest.approx(166.8, abs=0.01)
    assert estimate([PLACES[0], replace(PLACES[1], lat=42.0)], 1.0).km[0, 1] == pytest.approx(222.4, abs=0.02)
