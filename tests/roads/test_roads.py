import json
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer
from itertools import pairwise

import numpy as np
import pytest

from lmd_core import Cdp, InputError, NoPlanError, Problem, Settings, read_plans
from lmd_core.cli import main
from lmd_core.errors import RoadError
from lmd_core.export import render
from lmd_core.roads import client as osrm_client
from lmd_core.roads.lines import along_roads
from lmd_core.roads.osrm import Osrm
from lmd_core.sheets import Upload
from tests.helpers import METHODS, quick
from tests.road_server import MAINLAND, NODES, TABLE_LIMIT

PLACES = [*MAINLAND.cdps, MAINLAND.depot]
W, NW, NE, E = range(4)


def spied(url):
    """The source, and the positions of each table that it got."""
    source, tables = Osrm(url), []
    ask = source.client.ask

    def spy(service, positions, query):
        answer = ask(service, positions, query)
        if "sources=" in query:  # not the look at whether the map has changed
            tables.append((len(answer["sources"]), len(answer["destinations"])))
        return answer

    source.client.ask = spy
    return source, tables


@pytest.fixture
def broken_server():
    """Gives every request the answer in `server.answer`, or none."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.requests += 1
            if server.answer is None:
                threading.Event().wait(0.15)
                return
            self.send_response(server.answer[0])
            self.end_headers()
            self.wfile.write(server.answer[1])

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.url = 0, f"http://user:secret@127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def test_km_follow_the_bay_and_the_one_way_street_and_come_in_blocks(road_server):
    source, tables = spied(road_server.url)
    fractions = []
    source.progress = lambda _text, fraction: fractions.append(fraction)
    distances = source(PLACES)
    assert distances.km[W, E] == pytest.approx(12.8, abs=0.1)
    assert (distances.km[NW, NE], distances.km[NE, NW]) == pytest.approx((1.7, 23.9), abs=0.1)
    assert 5 < distances.minutes[W, E] < 30 and "OSRM" in distances.source
    assert len(tables) > 1 and all(rows * columns <= TABLE_LIMIT**2 for rows, columns in tables)
    assert fractions == sorted(fractions) and fractions[-1] > 0.5


def test_next_week_only_new_shops_are_asked_for(road_server):
    first = Osrm(road_server.url)(PLACES[1:])
    source, tables = spied(road_server.url)
    second = source(PLACES)
    assert sum(rows * columns for rows, columns in tables) == 6 + 5
    assert np.array_equal(second.km[1:, 1:], first.km)
    tables.clear()
    assert np.array_equal(source(PLACES[::-1]).km, second.km[::-1, ::-1]) and not tables


def test_a_damaged_cache_costs_only_time(road_server):
    source = Osrm(road_server.url)
    km = source(PLACES).km
    source.cache.path.write_bytes(b"junk" * 100)
    assert np.array_equal(source(PLACES).km, km) and "not being remembered" in source(PLACES).notes[0]


def test_an_island_is_named_and_refused(road_server):
    network = replace(MAINLAND, cdps=(*MAINLAND.cdps, Cdp("Isle", 40.02, 29.11)))
    problem = Problem.build(network, dict.fromkeys(network.by_id, 5), distances=Osrm(road_server.url))
    assert "12 pairs" in problem.distances.notes[0] and "W to Isle" in problem.distances.notes[0]
    with pytest.raises(NoPlanError, match="to Isle and back"):
        quick(problem, "optimiser")


def test_shops_far_from_a_road_are_named(road_server):
    assert "Farm (1.7 km)" in Osrm(road_server.url)([*PLACES, Cdp("Farm", 40.05, 28.98)]).notes[0]
    with pytest.raises(RoadError, match="Far from any road.*Ankara"):
        Osrm(road_server.url)([*PLACES, Cdp("Ankara", 39.9, 32.8)])


@pytest.mark.parametrize("method", METHODS)
def test_plans_use_road_times_and_are_drawn_along_the_roads(road_server, method):
    source = Osrm(road_server.url)
    problem = Problem.build(
        MAINLAND,
        dict.fromkeys(MAINLAND.by_id, 5),
        Settings(max_hubs=1, speed_kmh=1, max_route_hours=1.3),
        distances=source,
    )
    result = along_roads(quick(problem, method), source)
    assert result.evaluation.valid and result.evaluation.van_km < 45
    assert NODES["SW"] in source.lines([(PLACES[NE], PLACES[NW])])["NE", "NW"]
    lines = [f["geometry"]["coordinates"] for f in json.loads(render([result], ".geojson"))["features"][6:]]
    assert all(a[0] == pytest.approx(b[0]) or a[1] == pytest.approx(b[1]) for line in lines for a, b in pairwise(line))
    assert read_plans(Upload("p.json", render([result], ".json")))[0].roads == result.roads


@pytest.mark.parametrize(
    ("answer", "requests"),
    [
        ((503, b"busy"), 3),
        (None, 3),
        ((200, b"<html>"), 1),
        ((200, b'{"code": "Ok"}'), 1),
        ((400, b'{"code": "InvalidUrl"}'), 1),
    ],
)
def test_a_failing_server_is_retried_a_few_times_and_then_reported(broken_server, monkeypatch, answer, requests):
    monkeypatch.setattr(osrm_client, "READ_SECONDS", 0.1)
    broken_server.answer = answer
    with pytest.raises(RoadError, match="plan with the estimate") as error:
        Osrm(broken_server.url)(PLACES)
    assert broken_server.requests == requests and "secret" not in str(error.value)


def test_the_command_line_never_falls_back_silently(broken_server, monkeypatch, capsys):
    broken_server.answer = (200, b"<html>")
    monkeypatch.setenv("LMD_OSRM_URL", broken_server.url)
    assert main(["plan", "--iterations", "1"]) == 2 and "--osrm none" in capsys.readouterr().err
    assert main(["plan", "--iterations", "1", "--osrm", "none"]) == 0 and "an estimate" in capsys.readouterr().out


@pytest.mark.parametrize("url", ["127.0.0.1:5000", "ftp://127.0.0.1", "http://", "http://127.0.0.1:port"])
def test_an_address_must_be_a_web_address(url):
    with pytest.raises(InputError, match="not a web address"):
        Osrm(url)
