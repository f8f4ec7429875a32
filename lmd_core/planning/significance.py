"""Whether a difference between paired runs is more than luck."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.special import stdtr, stdtrit

from lmd_core.messages import _
from lmd_core.model.method_names import method_label
from lmd_core.result import Result

LEVEL = 0.05
VERDICT = _(
    "{cheaper} costs {mean:,.1f} less than {dearer} over {pairs} seeds "
    "(95% interval {low:,.1f} to {high:,.1f}; {p}): {finding}."
)


class PairedTest(NamedTuple):
    """Of first minus second. `low` and `high` bound the mean with 95% confidence."""

    pairs: int
    mean: float
    deviation: float
    low: float
    high: float
    t: float
    p: float

    @property
    def significant(self) -> bool:
        return self.p < LEVEL


def paired_test(first: Sequence[float], second: Sequence[float]) -> PairedTest:
    """Student's two-sided paired t-test on two or more pairs. Differences that never vary need no test."""
    gaps = np.subtract(first, second).round(9)
    pairs, mean, deviation = len(gaps), float(gaps.mean()), float(gaps.std(ddof=1))
    error = deviation / math.sqrt(pairs)
    t = mean / error if error else math.copysign(math.inf, mean) if mean else 0.0
    margin = error * float(stdtrit(pairs - 1, 1 - LEVEL / 2))
    return PairedTest(pairs, mean, deviation, mean - margin, mean + margin, t, 2 * float(stdtr(pairs - 1, -abs(t))))


def seed_verdicts(runs: dict[str, list[Result]]) -> list[str]:
    """A sentence on the cost of each pair of methods, over the seeds that both finished."""
    costs = {method: {r.seed: r.evaluation.cost for r in results if not r.stopped} for method, results in runs.items()}
    sentences: list[str] = []
    for pair in combinations(costs, 2):
        seeds = sorted(costs[pair[0]].keys() & costs[pair[1]].keys())
        if len(seeds) < 2:
            continue
        dearer, cheaper = sorted(pair, key=lambda method: -sum(costs[method][seed] for seed in seeds))
        test = paired_test([costs[dearer][seed] for seed in seeds], [costs[cheaper][seed] for seed in seeds])
        finding = _("more than luck") if test.significant else _("that could be luck")
        p = _("p < {p:.3f}", p=0.001) if test.p < 0.001 else _("p = {p:.3f}", p=test.p)
        names = {"cheaper": method_label(cheaper), "dearer": method_label(dearer)}
        sentences.append(VERDICT.format(**names, **test._asdict() | {"p": p}, finding=finding))
    return sentences
