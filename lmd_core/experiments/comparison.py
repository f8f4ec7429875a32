"""Methods × instances × seeds: the paper's Table 3, and the paired t-tests of its Tables 4 and 5."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations
from statistics import fmean
from typing import Any, NamedTuple

from lmd_core.experiments.runs import Run
from lmd_core.messages import _
from lmd_core.model.method_names import method_label
from lmd_core.model.parameters import Parameters
from lmd_core.model.problem import Problem
from lmd_core.planning.batch import Job
from lmd_core.planning.compare import gap_percent, paper_setup
from lmd_core.planning.significance import PairedTest, paired_test

Row = Mapping[str, Any]

SETUPS = {
    "paper": _("The paper's set-up: km are van km, and the hierarchical method has no L-CDP capacity."),
    "equal": _("Equal limits for all methods; km are van km plus truck km."),
}
PREFIX = {"aco": "aco", "hierarchical": "hier", "optimiser": "opt"}
MEASURES = {"km_best": "Best km", "km_mean": "Mean km", "hubs_best": "Best L-CDPs", "hubs_mean": "Mean L-CDPs"}
# A count of steps, unlike the optimiser's usual time limit, gives the same plan on every machine.
OPTIMISER_STEPS_PER_ITERATION = 10_000


class Finding(NamedTuple):
    first: str
    second: str
    measure: str
    test: PairedTest

    @property
    def verdict(self) -> str:
        if not self.test.significant:
            return "No significant difference"
        return f"{method_label(self.first if self.test.mean < 0 else self.second)} is lower"


def study_jobs(
    problems: Sequence[Problem],
    methods: Sequence[str],
    seeds: range,
    setup: str,
    iterations: int,
    parameters: Parameters,
) -> list[Job]:
    jobs = []
    for problem in problems:
        for method in methods:
            fitted = paper_setup(problem, method) if setup == "paper" else problem
            steps = iterations * (OPTIMISER_STEPS_PER_ITERATION if method == "optimiser" else 1)
            jobs += [Job(setup, fitted, method, seed, steps, parameters=parameters) for seed in seeds]
    return jobs


def km_of(run: Run) -> float:
    return run.van_km + (run.truck_km if run.label == "equal" else 0.0)


def table3(runs: Sequence[Run], methods: Sequence[str]) -> list[Row]:
    """A row for each instance. The best L-CDPs are those of the run with the fewest km; failed runs are left out."""
    groups: dict[tuple[str, int], dict[str, list[Run]]] = defaultdict(lambda: defaultdict(list))
    for run in runs:
        groups[run.instance, run.cdps][run.method] += [] if run.error else [run]
    rows: list[Row] = []
    for (instance, cdps), by_method in groups.items():
        row: dict[str, Any] = {"instance": instance, "cdps": cdps}
        for method in methods:
            row |= {f"{PREFIX[method]}_{name}": value for name, value in _figures(by_method[method]).items()}
        for method in methods[1:]:
            for which in ("best", "mean"):
                km, base = (row[f"{PREFIX[name]}_km_{which}"] for name in (method, methods[0]))
                row[f"{PREFIX[method]}_gap_{which}"] = None if km is None or base is None else gap_percent(km, base)
        rows.append(row)
    return rows


def _figures(runs: Sequence[Run]) -> dict[str, float | None]:
    names = ("hubs_best", "hubs_mean", "km_best", "km_mean")
    if not runs:
        return dict.fromkeys(names)
    best = min(runs, key=km_of)
    return dict(
        zip(names, (best.hubs, fmean(run.hubs for run in runs), km_of(best), fmean(map(km_of, runs))), strict=True)
    )


def paired_findings(rows: Sequence[Row], methods: Sequence[str]) -> list[Finding]:
    """Each pair of methods on each measure, over the instances that both solved."""
    findings = []
    for first, second in combinations(methods, 2):
        for measure, label in MEASURES.items():
            pairs = [(row[f"{PREFIX[first]}_{measure}"], row[f"{PREFIX[second]}_{measure}"]) for row in rows]
            solved = [(float(one), float(other)) for one, other in pairs if one is not None and other is not None]
            if len(solved) > 1:
                findings.append(Finding(first, second, label, paired_test(*zip(*solved, strict=True))))
    return findings
