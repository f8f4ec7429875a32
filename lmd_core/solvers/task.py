"""What every method is given, and what it gives back."""

from typing import NamedTuple

from lmd_core.clustering.report import ClusterReport
from lmd_core.feasibility.limits import Limits
from lmd_core.model.parameters import Parameters
from lmd_core.model.plan import Layout
from lmd_core.model.problem import Problem
from lmd_core.model.progress import Monitor


class Task(NamedTuple):
    problem: Problem
    limits: Limits
    parameters: Parameters
    seed: int
    monitor: Monitor
    start: Layout | None = None


class Outcome(NamedTuple):
    """The best plan found, which the evaluator has yet to judge."""

    layout: Layout
    notes: tuple[str, ...] = ()
    clusters: ClusterReport | None = None


def needs_day(problem: Problem, limits: Limits) -> bool:
    """Whether the kernels must be in their forms for a clock, a fleet and shops that are left out."""
    return problem.has_day or limits.may_leave
