"""One whole command on 5,000 CDPs, with every rule on."""

import json
import random
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.public import Rows
from benchmarks.scale import measured
from lmd_core import Problem
from lmd_core.experiments.instances import generate
from lmd_core.export.csv_file import table_bytes
from lmd_core.sheets.examples import TRAFFIC

CDPS = 5000
FLAGS = (
    "--departure 05:00 --day-end 21:00 --max-route-km 400 --max-route-hours 9 --max-truck-hours 12 --box-minutes 0.2 "
    "--truck-break 45/4.5 --van-break 30/12:00-14:00 --finish-in-hours --margin 10 --hub-cost 50 --allow-left-out"
)
FLEET_COLUMNS = (
    "plate", "driver", "vehicle", "level", "boxes", "kg", "desi", "cost_per_km", "cost_per_day", "cost_per_hour",
    "max_trips", "max_km", "max_hours", "max_stops", "shift", "open_route", "hub",
)  # fmt: skip
# How many there are, and their columns from `vehicle` on.
VEHICLES = (
    (500, ("Large", "van", 175, 900, 1500, 1.0, 40, 8, 3, 450, 10, 20, "08:00-19:00", "no", "")),
    (300, ("Small", "van", 100, 500, 900, 0.8, 30, 8, 3, 450, 10, 14, "10:00-21:00", "no", "")),
    (100, ("Hired", "van", 120, 600, 1000, 1.3, 60, 0, 1, "", "", "", "", "yes", "")),
    (3, ("Stationed", "van", 175, 900, 1500, 0.9, 20, 8, 3, "", "", "", "", "no", "CDP1")),
    (150, ("Truck", "truck", 1400, 9000, 14000, 2.0, 200, 10, 1, 900, 12, "", "05:00-20:00", "no", "")),
)


def _shops(problem: Problem, rng: random.Random) -> list[Sequence[object]]:
    header = "cdp", "lat", "lon", "role", "boxes", "kg", "desi", "returns", "hours", "vehicles", "priority"
    rows: list[Sequence[object]] = [
        header,
        (problem.depot.id, problem.depot.lat, problem.depot.lon, "depot", *[""] * 7),
    ]
    for cdp, boxes in zip(problem.cdps, problem.boxes, strict=True):
        hours = f"{rng.randint(8, 10)}:00-{rng.choice(['', '', '12:30, 13:30-'])}{rng.randint(17, 20)}:00"
        load = boxes, round(boxes * rng.uniform(2, 6)), round(boxes * rng.uniform(4, 10)), rng.choice([0, 0, 3, 12])
        rows.append(
            (cdp.id, cdp.lat, cdp.lon, "may", *load, hours, rng.choice([""] * 9 + ["Small"]), rng.randint(1, 3))
        )
    return rows


def _fleet() -> list[Sequence[object]]:
    rows = [row for count, row in VEHICLES for _ in range(count)]
    return [FLEET_COLUMNS, *((f"41 ZZ {number}", f"Driver {number}", *row) for number, row in enumerate(rows, 1000))]


def whole_command(seconds: float) -> Rows:
    """Then once more, close to that plan."""
    with TemporaryDirectory() as folder:
        sheet, fleet, out = Path(folder, "sheet.csv"), Path(folder, "fleet.csv"), Path(folder, "plan.json")
        sheet.write_bytes(table_bytes(_shops(generate("Large", CDPS, seed=1), random.Random(1))))
        fleet.write_bytes(table_bytes(_fleet()))
        command = "-m", "lmd_core", "plan", sheet, "--fleet", fleet, "--traffic", TRAFFIC, *FLAGS.split()
        for like in ((), ("--like", out)):
            figures = measured(*command, *like, "--time-limit", seconds, "--out", out)
            plan = json.loads(out.read_bytes())
            first = next(point[0] for point in plan["run"]["curve"] if point[3] is not None)
            yield {
                "like": bool(like), "cost": plan["totals"]["cost"], "left out": len(plan["left_out"]),
                "first valid plan": first, "search seconds": plan["run"]["seconds"], **figures,
            }  # fmt: skip
