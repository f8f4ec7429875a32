"""The Taguchi L18 design over the five parameters of the paper's Table 2, and the file of chosen levels."""

import json
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any, NamedTuple

from lmd_core.errors import InputError, NoPlanError
from lmd_core.experiments.runs import Run
from lmd_core.messages import _, listing, sentences
from lmd_core.model.checks import require_whole
from lmd_core.model.parameters import Parameters
from lmd_core.model.problem import Problem
from lmd_core.plan_file.values import from_fields
from lmd_core.planning.batch import Job
from lmd_core.sheets.options import MB, File, load

LEVELS: dict[str, tuple[float, ...]] = {
    "iterations": (10, 50, 100),
    "ants": (10, 100, 1000),
    "alpha": (0.1, 0.5, 1.0),
    "beta": (1.0, 5.0, 9.0),
    "rho": (0.01, 0.065, 0.65),
}
# Columns 2 to 6 of the standard L18 array, with levels counted from 0.
L18 = tuple(
    tuple(int(level) for level in row)
    for row in (
        "00000", "01111", "02222", "10011", "11122", "12200", "20102", "21210", "22021",
        "00221", "01002", "02110", "10120", "11201", "12012", "20212", "21020", "22101",
    )
)  # fmt: skip


class Tuning(NamedTuple):
    """Signal-to-noise ratios in dB, where higher is better: of each trial, and the mean for each level."""

    trials: list[dict[str, float]]
    effects: dict[str, list[float]]
    chosen: dict[str, float]


def trial_levels(levels: Mapping[str, Sequence[float]]) -> list[dict[str, float]]:
    return [{name: values[level] for (name, values), level in zip(levels.items(), row, strict=True)} for row in L18]


def tuning_jobs(problems: Sequence[Problem], seeds: range, levels: Mapping[str, Sequence[float]] = LEVELS) -> list[Job]:
    jobs = []
    for number, trial in enumerate(trial_levels(levels), 1):
        iterations, parameters = _split(trial)
        label = f"Trial {number}"
        jobs += [
            Job(label, problem, "aco", seed, iterations, None, parameters) for problem in problems for seed in seeds
        ]
    return jobs


def signal_to_noise(values: Sequence[float]) -> float:
    """Taguchi's ratio where smaller is better."""
    return -10 * math.log10(fmean(value**2 for value in values))


def analyse(runs: Sequence[Run], levels: Mapping[str, Sequence[float]] = LEVELS) -> Tuning:
    """Costs are taken relative to each instance's best, so that large instances do not outvote small ones.

    An instance and seed on which any trial failed is left out of all trials, to keep the design balanced.
    """
    failed = {(run.instance, run.seed): run.error for run in runs if run.error}
    sound = [run for run in runs if (run.instance, run.seed) not in failed]
    if not sound:
        raise NoPlanError(
            sentences(_("No instance was solved in all 18 trials."), next(iter(failed.values()))), proven=False
        )
    best: dict[str, float] = defaultdict(lambda: math.inf)
    for run in sound:
        best[run.instance] = min(best[run.instance], run.cost)
    trials = []
    for number, trial in enumerate(trial_levels(levels), 1):
        own = [run for run in sound if run.label == f"Trial {number}"]
        ratios = [run.cost / best[run.instance] if best[run.instance] else 1.0 for run in own]
        trials.append({"trial": number, **trial, "mean_ratio": fmean(ratios), "sn_db": signal_to_noise(ratios)})
    effects = {
        name: [
            fmean(t["sn_db"] for t, row in zip(trials, L18, strict=True) if row[column] == level) for level in range(3)
        ]
        for column, name in enumerate(levels)
    }
    return Tuning(trials, effects, {name: levels[name][means.index(max(means))] for name, means in effects.items()})


def read_tuned(file: File) -> tuple[int | None, Parameters]:
    """The iterations and the parameters in a file that `lmd tune` wrote."""
    name, data = load(file, MB)
    try:
        values = json.loads(data)
    except (ValueError, RecursionError):
        values = None
    if not isinstance(values, dict) or not values or values.keys() - LEVELS.keys():
        wrong = _("{name} is not a file of tuned parameters. Give JSON with the keys {keys}.")
        raise InputError(wrong.format(name=name, keys=listing(LEVELS)))
    try:
        return _split(values)
    except InputError as error:
        raise InputError(_("In {name}: {error}", name=name, error=error)) from None


def _split(values: Mapping[str, Any]) -> tuple[int | None, Parameters]:
    if "iterations" in values:
        require_whole(_("The number of iterations"), values["iterations"], 1)
    return values.get("iterations"), from_fields(Parameters, dict(values))
