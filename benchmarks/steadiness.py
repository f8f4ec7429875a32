"""How much a plan depends on its seed, and on a long run."""

import json
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

from benchmarks.generated import KINDS, generated
from benchmarks.public import Rows
from benchmarks.scale import write_sheet
from lmd_core import Problem, Settings, StopRule, sample_sheet, solve
from lmd_core.sheets.inputs import Inputs

BEST_KNOWN = (2900.0, 2980.2, 3243.4, 3484.0)
SEEDS, LARGE_SEEDS, LARGE_CDPS = 10, 3, 810


def _costs(problem: Problem, seconds: float, seeds: int) -> list[float]:
    return [solve(problem, stop=StopRule(seconds=seconds), seed=seed).evaluation.cost for seed in range(seeds)]


def sample_seeds(budgets: Sequence[float]) -> Rows:
    """The sample week with the default prices."""
    for seconds in budgets:
        for problem, known in zip(Inputs(sample_sheet(), Settings()).problems(), BEST_KNOWN, strict=True):
            costs = _costs(problem, seconds, SEEDS)
            yield {
                "shipment": problem.shipment, "seconds": seconds, "mean": fmean(costs), "worst": max(costs),
                "at the best known": sum(cost < known + 0.1 for cost in costs),
                "gap %": 100 * (fmean(costs) / known - 1),
            }  # fmt: skip


def large_seeds(seconds: float, earlier: Path | None) -> Rows:
    """`earlier` is the folder of a release, which gets twelve times as long."""
    for problem in (generated(kind, LARGE_CDPS, number) for number in (1, 2) for kind in KINDS):
        costs = _costs(problem, seconds, LARGE_SEEDS)
        row: dict[str, object] = {"problem": problem.shipment, "mean": fmean(costs), "worst": max(costs)}
        if earlier:
            theirs = _cost_in(earlier, problem, 12 * seconds)
            row |= {"earlier": theirs, "gap %": 100 * (fmean(costs) / theirs - 1)}
        yield row


def _cost_in(release: Path, problem: Problem, seconds: float) -> float:
    with TemporaryDirectory() as folder:
        sheet, out = Path(folder, "sheet.csv"), Path(folder, "plan.json")
        write_sheet(problem, sheet)
        command = [sys.executable, "-m", "lmd_core", "plan", sheet, "--time-limit", seconds, "--out", out]
        subprocess.run(list(map(str, command)), cwd=release, check=True, stdout=subprocess.DEVNULL)
        return float(json.loads(out.read_bytes())["totals"]["cost"])
