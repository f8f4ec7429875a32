"""Time and memory of whole commands on large input."""

import json
import os
import random
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from benchmarks.browser import releases
from benchmarks.public import Rows
from lmd_core import Problem, StopRule, solve
from lmd_core.experiments.instances import generate
from lmd_core.export import render
from lmd_core.export.csv_file import matrix_bytes, table_bytes
from lmd_core.solvers.methods import METHODS

RUNS = (
    (810, "optimiser", 10), (5000, "optimiser", 10), (810, "aco", 10), (810, "hierarchical", 10),
    (810, "aco", None), (810, "hierarchical", None), (5000, "aco", 10), (5000, "hierarchical", 10),
)  # fmt: skip


# A child's peak memory starts from its parent's, so a small process stands between.
GO_BETWEEN = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


# It runs in the folder of each release. For each number of changed shops: the median CPU seconds of three corrections.
REPAIR = """
import json, random, statistics, sys, time
from dataclasses import replace
from pathlib import Path
from lmd_core.plan_reader import read_plans  # the paths that every release has
from lmd_core.repair import repair
(result,) = read_plans(Path(sys.argv[1]))
def seconds(changed, seed):
    boxes = list(result.problem.boxes)
    for row in random.Random(seed).sample(range(len(boxes)), changed):
        boxes[row] = max(1, boxes[row] + (15 if row % 2 or changed == 1 else -15))
    problem, began = replace(result.problem, boxes=tuple(boxes)), time.process_time()
    assert repair(result, problem).evaluation.valid
    return time.process_time() - began
print(json.dumps({n: statistics.median(seconds(n, seed) for seed in range(3)) for n in (1, 10, 50)}))
"""


def measured(*arguments: object) -> dict[str, object]:
    """Python with these arguments, in a process of its own."""
    began = time.perf_counter()
    peak_kb = subprocess.check_output([sys.executable, "-c", GO_BETWEEN, sys.executable, *map(str, arguments)])
    return {"whole seconds": time.perf_counter() - began, "peak MB": int(peak_kb) // 1024}


def write_sheet(problem: Problem, path: Path, hours: Sequence[str] = ()) -> None:
    depot = (problem.depot.id, problem.depot.lat, problem.depot.lon, "depot", 0)
    shops = [(cdp.id, cdp.lat, cdp.lon, "may", problem.boxes_of(cdp.id)) for cdp in problem.cdps]
    rows: list[Sequence[object]] = [("cdp", "lat", "lon", "role", "boxes"), depot, *shops]
    if hours:
        rows = [(*row, cell) for row, cell in zip(rows, ["hours", "", *hours], strict=True)]
    path.write_bytes(table_bytes(rows))


def large_shipments() -> Rows:
    for size, method, seconds in RUNS:
        with TemporaryDirectory() as folder:
            write_sheet(generate("Large", size, seed=1), Path(folder, "sheet.csv"))
            sheet, out, limit = (
                Path(folder, "sheet.csv"),
                Path(folder, "plan.json"),
                ["--time-limit", seconds] * bool(seconds),
            )
            figures = measured("-m", "lmd_core", "plan", sheet, "--method", method, *limit, "--out", out)
            plan = json.loads(out.read_bytes())
        first = next(point[0] for point in plan["run"]["curve"] if point[3] is not None)
        yield {
            "CDPs": size, "method": method, "limit": seconds or "default", "cost": plan["totals"]["cost"],
            "first valid plan": first, "search seconds": plan["run"]["seconds"], **figures,
        }  # fmt: skip


def large_day() -> Rows:
    """5,000 CDPs, each open for six to twelve hours."""
    problem, rng = generate("Large", 5000, seed=1), random.Random(1)
    hours = [f"{rng.randint(8, 11)}:00-{rng.randint(17, 20)}:00" for _ in problem.cdps]
    with TemporaryDirectory() as folder:
        sheet, out = Path(folder, "sheet.csv"), Path(folder, "plan.json")
        write_sheet(problem, sheet, hours)
        figures = measured("-m", "lmd_core", "plan", sheet, "--time-limit", 10, "--out", out)
        yield {"CDPs": len(hours), "cost": json.loads(out.read_bytes())["totals"]["cost"], **figures}


def repairs(earlier: Path | None = None) -> Rows:
    """Some shops get 15 boxes more or fewer. `earlier` is the folder of a release to measure beside this one."""
    for size in (81, 810, 5000):
        with TemporaryDirectory() as folder:
            path = Path(folder, "plan.json")
            path.write_bytes(render([solve(generate("Large", size, seed=1), stop=StopRule(seconds=5))], ".json"))
            found = {
                name: json.loads(subprocess.check_output([sys.executable, "-c", REPAIR, path], cwd=release))
                for name, release in releases(earlier).items()
            }
        for changed in found["now"]:
            seconds = {f"CPU ms {name}": 1000 * each[changed] for name, each in found.items()}
            yield {"CDPs": size, "shops changed": int(changed), **seconds}


def compiling() -> Rows:
    """One iteration, with an empty cache."""
    for flags in (*(f"--method {method}" for method in METHODS), "--example day --allow-left-out"):
        with TemporaryDirectory() as folder, patch.dict(os.environ, NUMBA_CACHE_DIR=folder):
            yield {"flags": flags, **measured("-m", "lmd_core", "plan", "--iterations", 1, *flags.split())}


def large_files() -> Rows:
    def read(name: str, path: Path, call: str) -> dict[str, object]:
        script = f"from lmd_core import *; import sys; {call}"
        return {"file": name, "MB": path.stat().st_size / 2**20, **measured("-c", script, path)}

    with TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        for rows in (100_000, 1_000_000):
            with path.open("w") as file:
                file.write("cdp;Sevkiyat;Koli\n")
                file.writelines(f"CDP{1 + row % 81};Sevkiyat {row % 4};{row % 9}\n" for row in range(rows))
            yield read(f"{rows:,} orders", path, "read_sheet(sys.argv[1], sample_sheet().network)")
        path.write_text(
            "cdp,lat,lon\n" + "".join(f"C{row},{40 + row / 1e5},{29 + row % 97 / 100}\n" for row in range(50_000))
        )
        yield read("50,000 shops", path, "read_network(sys.argv[1])")
        path.write_bytes(matrix_bytes(generate("Large", 5000, seed=1)))
        yield read("matrix for 5,000 CDPs", path, "read_matrix(sys.argv[1])")
