import csv
import io
import json
import math
import os
import time
from collections import Counter
from dataclasses import replace
from itertools import accumulate, pairwise
from pathlib import Path

import numpy as np
import pytest
from pypdf import PdfReader

from lmd_core import Cdp, Distances, Place, Problem, Route, Settings, Stop, StopRule, sample_sheet, solve
from lmd_core.sheets import Upload
from lmd_core.sheets.inputs import Inputs

ROOT = Path(__file__).parent.parent
METHODS = ["optimiser", "aco", "hierarchical"]
ODD_NAMES = ["<b>x</b>", "${1+1}", "{{ a", "**a**", "O'Neil", "=1+1", "Iğdır Şubesi"]


def slow(*values):
    """Parameters that only the full suite tries."""
    return pytest.param(*values, marks=pytest.mark.slow)


SLOW_COLONIES = ["optimiser", slow("aco"), slow("hierarchical")]


def for_seeds(quick, full):
    """Gives a test its `seeds`: a few in the quick suite, and the rest too in the full one."""
    return pytest.mark.parametrize("seeds", [range(quick), slow(range(quick, full))], ids=["few", "rest"])


def marmara(shipment, **settings):
    return Inputs(sample_sheet(), Settings(**settings)).problems([shipment])[0]


def on_matrix(km, boxes, roles=None, **settings):
    """CDPs A, B, C, ...; the depot is the last row of `km`."""
    cdps = tuple(
        Cdp(chr(65 + n), 40 + n % 3 / 10, 29 + n / 10, role=roles[n] if roles else "may") for n in range(len(boxes))
    )
    return Problem(
        "Test", Place("DEPOT", 41, 29), cdps, tuple(boxes), Distances(np.array(km, float)), Settings(**settings)
    )


def on_line(positions, boxes, roles=None, **settings):
    """The depot is at 0 km, so every figure can be checked on paper."""
    at = np.array([*positions, 0])
    return on_matrix(abs(at[:, None] - at), boxes, roles, **settings)


def with_boxes(problem, **boxes):
    return replace(problem, boxes=tuple(boxes.get(cdp.id, problem.boxes_of(cdp.id)) for cdp in problem.cdps))


def with_returns(problem, **returns):
    return replace(problem, returns=tuple(returns.get(cdp.id, 0) for cdp in problem.cdps))


def route(hub, **stops):
    """A stop is its boxes, or its boxes and its returns."""
    return Route(hub, tuple(Stop(cdp, *n) if isinstance(n, tuple) else Stop(cdp, n) for cdp, n in stops.items()))


def quick(problem, method, seed=0, **options):
    return solve(problem, method, StopRule(60 if method == "optimiser" else 6), seed, **options)


def random_problem(seed, size, holes=0.0, route_limits=False):
    """Asymmetric for odd seeds, with zeros off the diagonal, roles, own capacities and prices."""
    rng = np.random.default_rng(seed)
    xy = rng.uniform(0, 100, (size + 1, 2))
    km = np.hypot(*(xy[:, None] - xy).T)
    if seed % 2:
        km *= rng.uniform(0.3, 2, km.shape) * (rng.random(km.shape) > 0.03)
    km[rng.random(km.shape) < holes] = np.inf
    boxes = rng.choice([0, 5, 20, 35, 50, 130], size, p=[0.1, 0.2, 0.3, 0.2, 0.15, 0.05]).tolist()
    boxes[0] += 1
    problem = on_matrix(
        km,
        boxes,
        ["may", *rng.choice(["may", "never", "must"], size - 1, p=[0.72, 0.24, 0.04]).tolist()],
        van_capacity=int(rng.choice([50, 60, 100])),
        truck_capacity=int(rng.choice([120, 300, 1400])),
        hub_capacity=[None, 150, 250][rng.integers(3)],
        max_hubs=["auto", "auto", None, max(2, size // 3)][rng.integers(4)],
        truck_km_cost=float(rng.choice([0, 1, 2])),
        van_cost=float(rng.choice([0, 20])),
        truck_cost=float(rng.choice([0, 50])),
        hub_cost=float(rng.choice([0, 30])),
        max_route_km=[None, 120, 220][rng.integers(3)] if route_limits else None,
        max_route_hours=[None, 3.0][rng.integers(2)] if route_limits else None,
    )
    return replace(problem, cdps=(replace(problem.cdps[0], capacity=200, opening_cost=7.0), *problem.cdps[1:]))


def with_random_returns(problem, seed):
    """From a few to more than the boxes. A shop may have only returns, or more than a vehicle holds."""
    rng, size = np.random.default_rng([seed, 3]), len(problem.cdps)
    returns = rng.choice([[0, 0, 0, 2, 5, 10], [0, 5, 10, 20, 35, 50], [0, 20, 35, 50, 60, 100]][seed % 3], size)
    returns[rng.integers(size)] = rng.choice([1, 40, 130, 140, 330], p=[0.3, 0.3, 0.15, 0.15, 0.1])
    weights = {
        f"returns_{unit}": tuple((returns * rng.uniform(0.5, 4, size)).round(1).tolist())
        for unit in ("kg", "desi")
        if getattr(problem, unit) and rng.random() < 0.6
    }
    boxes = (0,) * size if rng.random() < 0.05 else problem.boxes
    return replace(problem, boxes=boxes, returns=tuple(returns.tolist()), **weights)


def assert_sound(problem, plan):
    """The rules of a plan, checked without the evaluator."""
    settings, index, km = problem.settings, problem.index, problem.distances.km
    received, handled, trucked = Counter(), Counter({hub: problem.boxes_of(hub) for hub in plan.hubs}), Counter()
    taken, waiting = Counter(), Counter()
    for trip in (*plan.van_routes, *plan.truck_routes):
        aboard = accumulate((stop.returns - stop.boxes for stop in trip.stops), initial=trip.boxes)
        assert 0 < max(aboard) <= (settings.van_capacity if trip.hub else settings.truck_capacity)
        taken.update({stop.cdp: stop.returns for stop in trip.stops})
        waiting[trip.hub] += trip.returns
    assert taken == Counter(dict(zip(index, problem.returns, strict=False)))
    for van in plan.van_routes:
        length = sum(km[index[a], index[b]] for a, b in pairwise([van.hub, *van.cdps, van.hub]))
        hours = length / settings.speed_kmh + len(van.stops) * settings.stop_minutes / 60
        assert van.hub in plan.hubs
        assert length < (settings.max_route_km or math.inf) + 1e-6
        assert hours < (settings.max_route_hours or math.inf) + 1e-6
        handled[van.hub] += van.boxes
        received.update({stop.cdp: stop.boxes for stop in van.stops})
    for truck in plan.truck_routes:
        assert all(km[a, b] < math.inf for a, b in pairwise([-1, *map(index.get, truck.cdps), -1]))
        trucked.update({stop.cdp: stop.boxes for stop in truck.stops})
    assert trucked == handled
    for cdp, boxes in zip(problem.cdps, problem.boxes, strict=True):
        assert received[cdp.id] == (0 if cdp.id in plan.hubs else boxes)
        assert cdp.role != ("never" if cdp.id in plan.hubs else "must")
        assert max(handled[cdp.id], waiting[cdp.id]) <= (cdp.capacity or settings.hub_capacity or math.inf)
    if isinstance(settings.max_hubs, int):
        assert len(plan.hubs) <= settings.max_hubs


def upload(text, name="sheet.csv", encoding="utf-8"):
    return Upload(name, text.encode(encoding))


def plan_file(name="p.json"):
    return json.loads(Path(name).read_bytes())


def csv_rows(data):
    assert data.startswith(b"\xef\xbb\xbf")
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))


def pdf_pages(data, most=None):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(data)).pages[:most]]


def wait_until(condition):
    for _ in range(18_000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("It never happened.")


def missing(what):
    """CI has everything installed, so there nothing may be skipped."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not installed; ./scripts/test installs it")


def with_hours(problem, **hours):
    return replace(problem, cdps=tuple(replace(cdp, hours=hours.get(cdp.id)) for cdp in problem.cdps))
