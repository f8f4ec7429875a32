"""OpenStreetMap's tags for trucks, on a real OSRM. Each case has roads of its own, with a short cut and a way round.

     C ------- D
     |         |
S -- A -- M -- B -- T
"""

import pytest

from lmd_core.geography.world import Window
from lmd_core.roads import own_map
from lmd_core.roads.build import build
from lmd_core.roads.client import OsrmClient
from lmd_core.roads.osrm import Osrm
from tests.road_server import osm_text, require_osrm
from tests.roads import gulf

pytestmark = pytest.mark.slow

SHAPE = {"S": (0, 0), "A": (0, 1), "M": (0, 2), "B": (0, 3), "T": (0, 4), "C": (4, 1), "D": (4, 3)}
OPEN, CLOSED, EASTWARDS, WESTWARDS = (True, True), (False, False), (True, False), (False, True)
# The tags of the way from A to B, or of M or of the turn at A, and where the default truck may take the short cut.
CASES = {
    "name=Plain": OPEN,
    "maxweight:hgv=7.5": CLOSED,
    "maxweight:hgv=26": OPEN,
    "maxweightrating:hgv=12": CLOSED,
    "maxweightrating=12": CLOSED,
    "maxweightrating=40|maxweight=12": CLOSED,
    "maxweight=7.5|maxweight:hgv=40": OPEN,
    "maxweight=7.5|maxweight:hgv=none": OPEN,
    "maxlength:hgv=9": CLOSED,
    "maxlength:hgv=12": OPEN,
    "maxheight:hgv=3.8": CLOSED,
    "maxheight:physical=4.5|maxheight=3.8": CLOSED,
    "maxheight:physical=3.9": CLOSED,
    "maxheight=default": OPEN,
    "maxwidth:hgv=2.3": CLOSED,
    "maxwidth=2.55": OPEN,
    "width=2.4": CLOSED,
    "maxaxleload=8": CLOSED,
    "maxaxleload=11.5": OPEN,
    "maxweight:hgv:forward=7.5": WESTWARDS,
    "maxweight:hgv:backward=7.5": EASTWARDS,
    "maxlength:backward=8": EASTWARDS,
    "maxweight:hgv=7,5 t": CLOSED,
    "maxweight:hgv=25000 kg": CLOSED,
    "maxweight:hgv=28 st": CLOSED,
    "maxweight:hgv=25.8 lt": OPEN,
    "maxweight:hgv=50000 lbs": CLOSED,
    "maxweight:hgv=60,000 lbs": OPEN,
    "maxweight:hgv=7,500": CLOSED,
    "maxweight=40;12": CLOSED,
    "maxheight:hgv=13'1&quot;": CLOSED,
    "maxheight:hgv=13'2&quot;": OPEN,
    "maxlength:hgv=30 ft": CLOSED,
    "motorcar=no": CLOSED,
    "motorcar=no|motor_vehicle=yes": CLOSED,
    "motorcar=no|hgv=yes": OPEN,
    "motorcar:forward=no": WESTWARDS,
    "motorcar=agricultural;forestry": CLOSED,
    "motorcar=destination": CLOSED,
    "motorcar=yes|motor_vehicle=no": CLOSED,
    "hgv:backward=no": EASTWARDS,
    "oneway:hgv=yes": EASTWARDS,
    "hgv:conditional=no @ (weight>7.5)": CLOSED,
    "hgv:conditional=no @ (weight>30)": OPEN,
    "hgv:conditional=no @ (Mo 06:00-09:00; Sa); no @ (length>=10 AND weight>12 t)": CLOSED,
    "hgv:conditional=no @ (weight>7.5 AND 22:00-06:00)": OPEN,
    "maxweight=7.5|maxweight:conditional=none @ delivery": CLOSED,
    "node|barrier=toll_booth": OPEN,
    "node|barrier=toll_booth|maxwidth=2.2": CLOSED,
    "node|barrier=height_restrictor|maxheight=3|access=yes": CLOSED,
    "node|barrier=gate|motorcar=no": CLOSED,
    "turn|type=restriction:hgv|restriction=no_straight_on": WESTWARDS,
    "turn|type=restriction:hgv|restriction:hgv=no_straight_on": WESTWARDS,
    "turn|type=restriction|restriction:hgv=no_straight_on": WESTWARDS,
    "turn|type=restriction|restriction=no_straight_on|except=hgv": OPEN,
}
# The truck's km/h eastwards and westwards, and the van's.
SPEEDS = {
    "maxspeed:hgv=50": (40, 40, 65),
    "maxspeed=90|maxspeed:hgv=60": (48, 48, 72),
    "maxspeed=50|maxspeed:hgv=80": (40, 40, 40),
    "maxspeed:hgv:backward=50": (65, 40, 65),
    "maxspeed:hgv=30 mph": (38.6, 38.6, 65),
    "maxspeed:hgv=TR:urban": (40, 40, 65),
    "maxspeed:hgv:conditional=60 @ (weight>7.5)": (48, 48, 65),
    "maxspeed=130|maxspeed:hgv=none": (80, 80, 104),
}
NUMBER = {case: number for number, case in enumerate([*CASES, *SPEEDS])}


def at(case, node):
    north, east = SHAPE[node]
    return round(40 + NUMBER[case] / 20 + north / 200, 4), 33 + east / 200


def extract():
    nodes, ways, node_tags, turns = {}, [], {}, []
    for case, number in NUMBER.items():
        tags = dict(part.split("=", 1) for part in case.split("|") if "=" in part)
        nodes |= {f"{node}{number}": at(case, node) for node in SHAPE}
        for way in ("SA", "AMB", "BT", "ACDB"):
            is_tagged = way == "AMB" and not case.startswith(("node", "turn"))
            ways.append((" ".join(f"{node}{number}" for node in way), tags if is_tagged else {}))
        if case.startswith("node"):
            node_tags[f"M{number}"] = tags
        if case.startswith("turn"):
            turns.append((len(ways) - 3, f"A{number}", len(ways) - 2, tags))
    return osm_text(nodes, ways, node_tags, turns)


@pytest.fixture(scope="module", params=[None, Window(32, 39, 34, 45)], ids=["whole", "cut"])
def drive(request, tmp_path_factory):
    """The metres and seconds between two nodes of a case."""
    require_osrm()
    folder = tmp_path_factory.mktemp("cases")
    (folder / "cases.osm").write_text(extract())
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LMD_DATA_DIR", str(folder))
        with own_map.serving(build(folder / "cases.osm", own_map.Truck(), request.param, lambda *_: None, True)) as on:

            def measure(case, ends, vehicles="trucks"):
                positions = ["{1},{0}".format(*at(case, node)) for node in ends]
                (route,) = OsrmClient(getattr(on, vehicles)).ask("route", positions, "overview=false")["routes"]
                return route["distance"], route["duration"]

            yield measure


def test_trucks_keep_off_the_roads_that_bar_them(drive):
    assert {case: tuple(drive(case, ends)[0] < 2000 for ends in ("ST", "TS")) for case in CASES} == CASES


def test_limits_for_trucks_do_not_bind_vans(drive):
    cases = [
        case
        for case in CASES
        if case.split("=")[0].endswith(":hgv") or case.endswith("|restriction:hgv=no_straight_on")
    ]
    assert [case for case in cases if drive(case, "ST", "vans")[0] > 2000] == [] and len(cases) > 10


def test_trucks_keep_to_their_speed_limits(drive):
    for case, speeds in SPEEDS.items():
        driven = [drive(case, "AB"), drive(case, "BA"), drive(case, "AB", "vans")]
        assert [3.6 * metres / seconds for metres, seconds in driven] == pytest.approx(speeds, abs=0.5), case


@pytest.mark.parametrize(
    ("tag", "flag"), [('"maxlength:hgv" v="12"', "length 16.5"), ('"maxwidth" v="2.6"', "width 3")]
)
def test_the_length_and_width_can_be_set(lmd, built, tmp_path, tag, flag):
    extract = tmp_path / "gulf.osm"
    extract.write_text(extract.read_text().replace('"maxheight" v="3"', tag))
    for flags, km in (("", "16.9"), (f"--truck-{flag}", "48.0")):
        assert lmd(f"roads build gulf.osm {flags}")[0] == 0
        with own_map.serving() as servers:
            assert f"{2 * Osrm.of(servers)(gulf.places('HUB')).trucks.km[1, 0]:.1f}" == km
