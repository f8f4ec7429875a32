"""This release and an earlier one in turns, on the same problems for the same time."""

import json
import subprocess
import sys
from pathlib import Path

from benchmarks.browser import releases
from benchmarks.public import Rows

# It runs in the folder of each release, and prints a line for each case: the mean cost, and iterations a CPU second.
CASES = """
import json, statistics, sys, time
from pathlib import Path
from benchmarks import days, instances
from lmd_core import Settings, StopRule, sample_sheet, solve
from lmd_core.experiments.instances import generate
from lmd_core.inputs import Inputs
folder, share = Path(sys.argv[1]), float(sys.argv[2])
def some(name, read, *names):
    return [read(instances.instance_file(folder / name, each)) for each in names]
def first(name, step):
    return list(instances.best_known(folder / name))[step // 2 :: step]
cases = {
    "marmara": lambda: (Inputs(sample_sheet(), Settings()).problems(), 2, 3),
    "day": lambda: (days.EXAMPLES["day"].inputs().problems(), 2, 2),
    "fleet": lambda: (days.EXAMPLES["fleet"].inputs().problems(), 2, 3),
    "810": lambda: ([generate("Large", 810, 1)], 4, 3),
    "5000": lambda: ([generate("Large", 5000, 1)], 8, 2),
    "clrp_prodhon": lambda: (some("clrp_prodhon", instances.read_instance, *first("clrp_prodhon", 6)), 2, 1),
    "vrptw": lambda: (some("vrptw", days._vrptw, *first("vrptw", 4)), 2, 1),
    "hfvrp": lambda: (some("hfvrp", days._hfvrp, *first("hfvrp", 2)), 2, 1),
}
problems, seconds, seeds = cases[sys.argv[3]]()
solve(problems[0], stop=StopRule(seconds=0.5))
began = time.process_time()
runs = [[solve(each, stop=StopRule(seconds=seconds * share), seed=seed) for each in problems] for seed in range(seeds)]
speed = sum(result.iterations for run in runs for result in run) / (time.process_time() - began)
costs = [statistics.geometric_mean(result.evaluation.cost for result in run) for run in runs]
print(json.dumps([statistics.fmean(costs), max(costs) - min(costs), speed]))
"""
NAMES = ("marmara", "day", "fleet", "810", "5000", "clrp_prodhon", "vrptw", "hfvrp")


def equal_time(folder: Path, share: float, earlier: Path | None) -> Rows:
    """`spread` is that of this release's seeds."""
    for name in NAMES:
        command = [sys.executable, "-c", CASES, str(folder.resolve()), str(share), name]
        (cost, spread, speed), *others = (
            json.loads(subprocess.check_output(command, cwd=root)) for root in releases(earlier).values()
        )
        row: dict[str, object] = {"case": name, "cost": cost, "spread %": 100 * spread / cost}
        for their_cost, _, their_speed in others:
            row |= {"gap %": 100 * (cost / their_cost - 1), "speed ratio": speed / their_speed}
        yield row
