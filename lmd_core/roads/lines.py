"""Lays a plan's legs along the roads, for drawing."""

from itertools import pairwise

from lmd_core.errors import RoadError
from lmd_core.result import Result
from lmd_core.roads.osrm import SOURCE, Osrm


def along_roads(result: Result, server: Osrm | None) -> Result:
    """A failure here loses no plan, as its km are already measured: it becomes a remark."""
    problem = result.problem
    if server is None or problem.distances.source != SOURCE:
        return result
    legs = {
        (problem.place(origin), problem.place(target))
        for route in (*result.plan.truck_routes, *result.plan.van_routes)
        for origin, target in pairwise([route.hub, *route.cdps, route.hub])
        if all(end is None or end in problem.index for end in (origin, target))
    }
    try:
        return result.noted(roads=server.lines(legs))
    except RoadError as error:
        remark = f"The km are road km, but some legs are drawn as straight lines. {error}"
        return result.noted(remarks=tuple(dict.fromkeys((*result.remarks, remark))))
