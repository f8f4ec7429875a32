"""Which positions are swapped is judged by the depot and the land."""

import pytest

from lmd_core import ReadOptions, read_network
from lmd_core.sheets import RowErrors
from tests.helpers import upload

SAKARYA = (40.75, 30.38)
# Mardin, whose mirror image lies by Trabzon.
EITHER = (37.3, 40.7)


def network(at, swapped, depot=None):
    """Shops in rows 2 to 7, then any depot."""
    shops = [(at[0] + n / 100, at[1] - n / 100) for n in range(6)]
    rows = ["S{},{},{},".format(n, *shop[:: -1 if n + 2 in swapped else 1]) for n, shop in enumerate(shops)]
    return upload("\n".join(["cdp,lat,lon,role", *rows, *(["D,{},{},depot".format(*depot)] if depot else [])]))


def flagged(file, **options):
    try:
        read_network(file, ReadOptions(**options))
    except RowErrors as errors:
        return [finding.row for finding in errors.findings]
    return []


@pytest.mark.parametrize("swapped", [[2], [2, 3, 4], [2, 3, 4, 5, 7]])
def test_whatever_the_majority(swapped):
    assert flagged(network(SAKARYA, swapped)) == swapped
    assert flagged(network((-25.0, 25.0), swapped, depot=(-25.1, 25.1))) == swapped
    assert flagged(network(EITHER, swapped), depot=EITHER) == swapped
    assert flagged(network(EITHER, swapped, depot=EITHER)) == swapped
    mended = read_network(network(EITHER, swapped), ReadOptions(far="swap", depot=EITHER))[0]
    assert all(cdp.lat < cdp.lon for cdp in mended.cdps)


def test_all_the_shops_or_only_the_depot():
    every = list(range(2, 8))
    assert flagged(network(SAKARYA, every), depot=SAKARYA) == flagged(network(SAKARYA, every, SAKARYA)) == every
    assert flagged(network(SAKARYA, [], depot=SAKARYA[::-1])) == [8]
    assert flagged(network(SAKARYA, []), depot=SAKARYA[::-1]) == []


def test_the_sea_tells_where_no_town_is_near():
    assert flagged(network((68.0, -42.0), [2, 3, 4, 5])) == [2, 3, 4, 5]
