import json
import random

import pytest

from lmd_core import InputError, read_network, read_sheet
from lmd_core.sheets import Question, RowErrors
from tests.helpers import for_seeds, upload

PLACES = [("S1", 40.99, 29.03), ("S2", 41.025, 29.1)]
LIST = [{"id": name, "lat": lat, "lng": lon} for name, lat, lon in PLACES]


def feature(name, lat, lon, /, **properties):
    return {
        "type": "Feature",
        "id": name,
        "properties": properties,
        "geometry": {"type": "Point", "coordinates": [lon, lat, 9]},
    }


GEOJSON = {"type": "FeatureCollection", "features": [feature(*place, Koli=4, lat=0) for place in PLACES]}


def file(value):
    return upload(json.dumps(value), "places.txt")


@pytest.mark.parametrize(
    "given",
    [
        file(LIST), file(GEOJSON), file({"count": 2, "data": {"shops": LIST}}),
        file({name: {"latitude": lat, "longitude": lon} for name, lat, lon in PLACES}),
        file([{"code": name, "location": {"lat": str(lat), "lon": str(lon)}} for name, lat, lon in PLACES]),
        file([["id", "lat", "lon"], *PLACES]), upload("\n".join(map(json.dumps, LIST)), encoding="utf-16"),
    ],
)  # fmt: skip
def test_places_in_each_shape(given):
    assert [(cdp.id, cdp.lat, cdp.lon) for cdp in read_network(given)[0].cdps] == PLACES


def test_boxes_and_a_depot():
    assert read_sheet(file(GEOJSON)).boxes() == {"S1": 4, "S2": 4}
    assert read_network(file({"depot": {"lat": 40.8, "lng": 29.4}, "shops": LIST}))[0].depot.lat == 40.8


@pytest.mark.parametrize(
    ("given", "error", "words"),
    [
        (upload('[{"id": 1,\n"lat": }]'), InputError, "not valid JSON .line 2"),
        (file(GEOJSON | {"crs": {"properties": {"name": "EPSG:3857"}}}), InputError, "WGS 84"),
        (
            file([*GEOJSON["features"], feature("S3", 1, 1) | {"geometry": {"type": "Polygon"}}]),
            RowErrors,
            "Row 3.*Polygon",
        ),
        (file([{"id": "A", "coordinates": [29.1, 41.0]}]), Question, "latitude and longitude"),
        (file({"a": LIST, "b": LIST}), InputError, "several lists"),
        (upload("[" * 100_000), InputError, "not valid JSON"),
    ],
)
def test_what_cannot_be_read_is_named(given, error, words):
    with pytest.raises(error, match=words):
        read_network(given)


def mutated(value, rng):
    if rng.random() < 0.04:
        return rng.choice(
            [None, [], {}, "", "\ud800", 1e400, 10**400, True, [[1, 2]], {"type": "Point"}, "Feature", -0.5]
        )
    if isinstance(value, dict):
        return {
            rng.choice([key] * 40 + ["", "type"]): mutated(inner, rng)
            for key, inner in value.items()
            if rng.random() > 0.02
        }
    return [mutated(inner, rng) for inner in value] if isinstance(value, list) else value


@for_seeds(quick=500, full=3000)
def test_fuzzed_json_gives_places_or_the_readers_own_error(seeds):
    outcomes = set()
    for seed in seeds:
        rng = random.Random(seed)
        text = json.dumps(mutated(rng.choice([GEOJSON, LIST, {"depot": LIST[0], "shops": LIST}]), rng))
        cut = rng.randrange(len(text)) if seed % 5 == 0 else len(text)
        try:
            network = read_sheet(upload(text, "a.json")).network if seed % 2 else read_network(upload(text[:cut]))[0]
            outcomes.add(all(cdp.id.encode() for cdp in network.cdps))
        except InputError as error:
            outcomes.add(bool(str(error).encode()) and "refused")
    assert outcomes == {True, "refused"}
