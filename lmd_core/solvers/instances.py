"""Chooses the arrays for a problem: the plain ones, unless its day has rules that those lack."""

from lmd_core.feasibility.limits import Limits
from lmd_core.model.problem import Problem
from lmd_core.solvers.instance import Instance
from lmd_core.solvers.task import needs_day


def instance_for(problem: Problem, limits: Limits, any_site: bool = False) -> Instance:
    if not needs_day(problem, limits):
        return Instance(problem, limits, any_site)
    from lmd_core.solvers.day.instance import DayInstance  # it imports the methods' kernels, to give them their forms

    return DayInstance(problem, limits, any_site)
