"""Random days, and the rules of the clock and the fleet replayed from a plan file, sharing no code with the product."""

import json
import math
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np

from lmd_core.model.fleet import VehicleType
from lmd_core.plan_file.write import render
from tests.helpers import on_matrix, random_problem

EPS = 1e-4
HOURS = [
    None,
    None,
    "09:00-18:00",
    "08:00-12:30, 13:30-17:00",
    "07:00-11:00",
    "13:00-16:00",
    "07:00-08:30, 10:00-10:30, 14:00-20:00",
]


def random_day(seed, size, fleet=False, metric=False):
    rng = np.random.default_rng([seed, 1])

    def pick(*options):
        return options[rng.integers(len(options))]

    problem = random_problem(2 * seed if metric else seed, size, holes=0 if metric else pick(0, 0, 0.05))
    km = problem.distances.km * pick(1, 1, 2)
    cdps = tuple(replace(cdp, hours=pick(*HOURS), service_minutes=pick(None, None, None, 25.0)) for cdp in problem.cdps)
    clock = {
        "day_end": pick(None, "15:00", "18:30"), "max_truck_hours": pick(None, None, 6, 9),
        "truck_break": pick(None, "45/4.5", "30/1"), "box_minutes": pick(0, 0, 0.5),
        "max_route_hours": pick(None, None, 5),
        "traffic": pick(None, tuple(rng.integers(40, 121, 24).tolist())), "shop_hours": pick(None, "08:00-19:00"),
    }  # fmt: skip
    weights = {}
    if fleet:
        weights = {
            unit: tuple((np.array(problem.boxes) * rng.uniform(1, 4, size)).round(1).tolist())
            for unit in ("kg", "desi")
        }
        vans = [
            VehicleType(
                f"V{n}", "van", pick(50, 80, 120), pick(None, 0, 1, 2, size // 3) if n else pick(None, 2, size // 2),
                pick(None, None, 200), pick(None, None, 260), pick(1, 0.7, 0), pick(0, 60), pick(1, 2, 4),
                pick(None, None, 350), pick(None, None, 7),
            )
            for n in range(rng.integers(1, 4))
        ]  # fmt: skip
        trucks = [
            VehicleType(f"T{n}", "truck", pick(150, 400, 1400), pick(None, 2, 5), pick(None, 900), None, pick(1, 2),
             pick(0, 100), 1, pick(None, 600))
            for n in range(rng.integers(0, 3))
        ]  # fmt: skip
        clock |= {
            "fleet": (*vans[: pick(0, 3, 3, 3) if trucks else 3], *trucks),
            "allow_left_out": pick(False, True, True),
        }
    distances = on_matrix(km, problem.boxes).distances
    return replace(problem, cdps=cdps, distances=distances, settings=replace(problem.settings, **clock), **weights)


def after_driving(settings, time, km, wheel=None):
    """Minute by minute. `wheel` is a list that holds a truck's minutes since its last break."""
    rest, hours = map(float, settings.truck_break.split("/")) if wheel and settings.truck_break else (0, math.inf)
    while km > 1e-9:
        if wheel and wheel[0] >= 60 * hours - 1e-9:
            time, wheel[0] = time + rest, 0
        speed = settings.speed_kmh / 60 * (settings.traffic[int(time // 60) % 24] / 100 if settings.traffic else 1)
        step = min(60 - time % 60, km / speed, 60 * hours - (wheel[0] if wheel else 0))
        time, km = time + step, km - step * speed
        if wheel:
            wheel[0] += step
    return time


def opens_at(problem, cdp, time):
    hours = problem.cdp(cdp).hours or problem.settings.shop_hours
    for window in hours.split(", ") if hours else ():
        opens, closes = (60 * int(text[:2]) + int(text[3:]) for text in window.split("-"))
        if time <= closes + EPS:
            return max(time, opens)
    return math.inf if hours else time


def followed(problem, route, departure):
    """The arrivals, starts and ends, and the time back."""
    settings, by_truck = problem.settings, "hub" not in route
    home = -1 if by_truck else problem.index[route["hub"]]
    rows = [home, *(problem.index[stop["cdp"]] for stop in route["stops"]), home]
    time, wheel, times = departure, [0] if by_truck else None, []
    for (a, b), stop in zip(pairwise(rows), [*route["stops"], None], strict=True):
        time = after_driving(settings, time, problem.distances.km[a, b], wheel)
        if stop:
            own, start = problem.cdp(stop["cdp"]).service_minutes, opens_at(problem, stop["cdp"], time)
            service = settings.stop_minutes + settings.box_minutes * stop["boxes"] if own is None else own
            times.append((time, start, start + (settings.handover_minutes if by_truck else service)))
            time = times[-1][2]
            if time == math.inf:
                break
    return times, time


def assert_replays(result):
    problem, plan = result.problem, json.loads(render([result]))
    settings, ready, days = problem.settings, defaultdict(float), defaultdict(list)
    types = {kind.vehicle: kind for kind in settings.fleet}
    for route in plan["truck_routes"] + plan["van_routes"]:
        times, back = followed(problem, route, route["departure"])
        stated = [(stop["arrival"], stop["start"]) for stop in route["stops"]]
        assert np.allclose([each[:2] for each in times], stated, atol=EPS) and abs(back - route["back"]) < EPS
        days[route["vehicle"]].append(route)
        if "hub" in route:
            assert route["departure"] >= ready[route["hub"]] - EPS and back <= settings.day_end_minutes + EPS
            assert back - route["departure"] <= 60 * (settings.max_route_hours or math.inf) + EPS
        else:
            assert (
                settings.departure_minutes
                <= route["departure"]
                >= back - 60 * (settings.max_truck_hours or math.inf) - EPS
            )
            for stop, (_, _, end) in zip(route["stops"], times, strict=True):
                ready[stop["cdp"]] = max(ready[stop["cdp"]], end)
    for trips in days.values():
        for before, trip in pairwise(trips):
            assert trip["hub"] == before["hub"] and trip["type"] == before["type"]
            assert trip["departure"] >= opens_at(problem, trip["hub"], before["back"]) + settings.reload_minutes - EPS
        if "hub" in trips[0] and len(trips) == 1:  # it leaves as late as it can
            assert followed(problem, trips[0], trips[0]["departure"] + 0.01)[1] > trips[0]["back"] + 1e-6
        if kind := types.get(trips[0].get("type")):
            assert (
                len(trips) <= kind.max_trips and sum(trip["km"] for trip in trips) <= (kind.max_km or math.inf) + 0.01
            )
            assert trips[-1]["back"] - trips[0]["departure"] <= 60 * (kind.max_hours or math.inf) + EPS
            for trip in trips:
                assert sum(stop["boxes"] for stop in trip["stops"]) <= kind.boxes
                for unit in ("kg", "desi") if "hub" in trip and problem.kg else ():
                    per_box = (
                        getattr(problem, unit)[problem.index[s["cdp"]]] / problem.boxes_of(s["cdp"])
                        for s in trip["stops"]
                    )
                    aboard = sum(each * stop["boxes"] for each, stop in zip(per_box, trip["stops"], strict=True))
                    assert aboard <= (getattr(kind, unit) or math.inf) + EPS
    for name, used in Counter(trips[0].get("type") for trips in days.values()).items():
        assert name is None or types[name].count is None or used <= types[name].count
    delivered = Counter({hub: problem.boxes_of(hub) for hub in plan["hubs"]})
    for stop in [*(stop for route in plan["van_routes"] for stop in route["stops"]), *plan["left_out"]]:
        delivered[stop["cdp"]] += stop["boxes"]
    assert delivered == Counter(problem.boxes_by_id) and (settings.allow_left_out or not plan["left_out"])
