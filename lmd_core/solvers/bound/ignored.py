"""Names what the bound does not use, or uses only in part."""

from lmd_core.errors import counted
from lmd_core.model.problem import Problem
from lmd_core.solvers.bound.relaxation import in_service


def ignored(problem: Problem, may_leave: int) -> tuple[str, ...]:
    settings, vans, trucks = problem.settings, in_service(problem, "van"), in_service(problem, "truck")
    types = [*vans, *trucks]
    fewer = f"more than {counted(may_leave, 'box')}" if may_leave else "shops"
    found = {
        "the opening hours": problem.has_hours,
        "the end of the day": settings.day_end,
        "the longest van route": settings.max_route_km or settings.max_route_hours,
        "the longest truck day": settings.max_truck_hours,
        "the fleet's counts": any(kind.count for kind in types),
        "the vehicles' km and hours": any(kind.max_km or kind.max_hours for kind in types),
        "the kg": any(problem.kg) and any(kind.kg for kind in types),
        "the desi": any(problem.desi) and any(kind.desi for kind in types),
        "how trips are shared among vans": any(kind.max_trips > 1 and kind.cost_per_day for kind in vans),
        "the differences between trucks": len({(t.boxes, t.cost_per_km, t.cost_per_day) for t in trucks}) > 1,
        f"plans that leave out {fewer}": settings.allow_left_out and may_leave < problem.total_boxes,
    }
    return tuple(name for name, applies in found.items() if applies)
