"""The note on a split load names the limit that binds, and the trips that the plan has."""

from dataclasses import replace

import pytest

from lmd_core import Plan, Result
from lmd_core.model.fleet import VehicleType
from tests.helpers import ROOT, on_line, route

LARGE, SMALL = VehicleType("Large", "van", 90), VehicleType("Small", "van", 30)


def note(fleet, *trips, **weights):
    """A trip is its type and its boxes for B, and then any for C."""
    boxes = [0, sum(trip[1] for trip in trips), sum(sum(trip[2:]) for trip in trips)]
    problem = replace(on_line([1, 2, 3], boxes, fleet=fleet, max_hubs=1), **weights)
    vans = tuple(replace(route("A", **dict(zip("BC", sizes, strict=False))), type=name) for name, *sizes in trips)
    result = Result(problem, Plan(("A",), vans, (route(None, A=sum(boxes)),)), "optimiser")
    assert result.evaluation.valid
    return " ".join(each for each in result.notes if each.startswith("More"))


def test_a_split_by_weight_is_blamed_on_the_kg(lmd):
    folder = ROOT / "tests/fixtures/inputs/split-note"
    code, said = lmd(f"plan {folder / 'sheet.csv'} --fleet {folder / 'fleet.csv'} --iterations 5")
    assert code == 0 and "More kg than a van holds (400): P gets 2 full direct trips and 1 box on a route." in said


def test_the_tightest_limit_is_named():
    fleet, trips = (replace(LARGE, kg=500, desi=100),), [("Large", 5), ("Large", 5)]
    assert (
        note(fleet, *trips, kg=(0, 900, 0), desi=(0, 200, 0))
        == "More desi than a van holds (100): B gets 2 full direct trips."
    )
    assert note(fleet, ("Large", 90), ("Large", 5), kg=(0, 510, 0)).startswith("More boxes than a van holds (90)")


@pytest.mark.parametrize(
    ("trips", "said"),
    [
        (
            [("Large", 90), ("Small", 30), ("Small", 10)],
            "a van holds (90): B gets 3 direct trips (with 90, 30, 10 boxes)",
        ),
        (
            [("Small", 30), ("Large", 70, 5)],
            "a van holds (90): B gets a direct trip with 30 boxes and 70 boxes on a route",
        ),
        ([("Small", 30), ("Small", 20)], "the type Small holds (30): B gets 2 direct trips (with 30, 20 boxes)"),
        ([("Large", 90), ("Small", 20, 5)], "a van holds (90): B gets 1 full direct trip and 20 boxes on a route"),
    ],
)
def test_trips_of_any_size_are_described_as_they_are(trips, said):
    assert note((LARGE, SMALL), *trips) == f"More boxes than {said}."


def test_a_load_on_one_trip_has_no_note():
    assert note((LARGE, SMALL), ("Large", 90)) == ""
