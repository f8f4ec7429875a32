"""What earlier releases make of a plan file. A plan gets the lowest format in which they judge it rightly."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from lmd_core.model.fleet import Level, Load, full_load, may_split_freely
from lmd_core.model.hours import ALWAYS, is_simple
from lmd_core.model.plan import Route
from lmd_core.model.problem import Problem
from lmd_core.result import Result

FORMAT = 3
# Bounds with no revision come from a proof that could overstate them.
BOUND_REVISION = 2


def format_of(result: Result) -> int:
    problem, plan = result.problem, result.plan
    if (
        problem.depot_windows != ALWAYS
        or _has_later_hours(result)
        or _has_free_split(problem, "van", plan.van_routes, problem.loads_by_id)
        or _has_free_split(problem, "truck", plan.truck_routes, result.evaluation.hub_loads)
    ):
        return 3
    settings = problem.settings
    timed = settings.traffic or settings.truck_break or settings.box_minutes or settings.allow_left_out
    own_times = any(cdp.service_minutes is not None for cdp in problem.cdps)
    return 2 if problem.has_day or timed or own_times or problem.distances.trucks else 1


def _has_later_hours(result: Result) -> bool:
    problem = result.problem
    texts = {problem.settings.shop_hours, *(cdp.hours for cdp in problem.cdps)}
    return problem.passes_midnight or not all(is_simple(hours) for hours in texts if hours)


def _has_free_split(problem: Problem, level: Level, routes: Sequence[Route], loads: Mapping[str, Load]) -> bool:
    """Format 2 allows a stop one visit besides its full direct trips."""
    types = problem.settings.types(level)
    other_visits = Counter(
        stop.cdp
        for route in routes
        for stop in route.stops
        if (load := loads.get(stop.cdp)) and may_split_freely(types, load)
        if len(route.stops) > 1 or stop.boxes != full_load(types, load)
    )
    return any(count > 1 for count in other_visits.values())


def unrevised_bound_holds(problem: Problem) -> bool:
    """The first proof knew only full direct trips, and one of its cuts took no shop to be larger than a truck.

    A free split among trucks undercuts it only by a way through an L-CDP that is shorter than the direct one, and
    estimated km have no such way.
    """
    vans, trucks = problem.settings.types("van"), problem.settings.types("truck")
    heaviest = Load(
        min(problem.total_boxes, int(problem.hub_capacities.max())), sum(problem.kg), sum(problem.desi)
    )  # fmt: skip
    return not (
        max(problem.boxes) > full_load(trucks, Load(1))
        or any(may_split_freely(vans, load) for load in problem.loads)
        or (may_split_freely(trucks, heaviest) and problem.distances.detour is None)
    )


def unrevised_may_leave(ignored: Sequence[str]) -> int:
    """The boxes that such a bound lets a plan leave out. Its file has them only in these words."""
    found = re.search(r"plans that leave out more than ([\d,]+)", " ".join(ignored))
    return int(found[1].replace(",", "")) if found else 0
