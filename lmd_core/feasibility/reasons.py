"""Why a shop cannot be served, and the change that would do."""

import math

import numpy as np

from lmd_core.errors import counted
from lmd_core.feasibility.in_time import Vans, day_limit, truck_times
from lmd_core.feasibility.reach import Ways
from lmd_core.model.hours import ALWAYS, time_text, windows_text
from lmd_core.model.problem import Problem


def closed_reason(problem: Problem, row: int) -> str:
    cdp = problem.cdps[row]
    where = f" ({cdp.hours_cell})" if cdp.hours_cell and cdp.hours else ""
    when = f"on {problem.day}" if problem.day else "that day"
    return f"{cdp.id} is closed {when}{where}, but has {counted(problem.boxes[row], 'box')}."


NO_FERRIES = "Ferries are not allowed."


def or_ferries(problem: Problem) -> str:
    """A further remedy for a shop that no road reaches, where the km were measured without ferries."""
    return ", or allow ferries" * any(note.endswith(NO_FERRIES) for note in problem.distances.notes)


class Reasons:
    """For shops that no L-CDP can serve even on the shortest `ways`."""

    def __init__(self, problem: Problem, ways: Ways) -> None:
        self.problem, self.km, self.truck_km = problem, ways.km, ways.by_truck[0]
        self.trucks = truck_times(problem, *ways.by_truck, hopeful=True)
        self.vans = Vans(problem, *ways.by_van, self.trucks.ready, hopeful=True)
        self.may = np.array([cdp.role != "never" for cdp in problem.cdps]) & (
            np.array(problem.boxes) <= problem.hub_capacities
        )

    def of(self, row: int) -> str:
        problem = self.problem
        if not problem.windows[row]:
            return closed_reason(problem, row)
        hours = "" if problem.windows[row] == ALWAYS else f" (open {windows_text(problem.windows[row])})"
        by_truck = self._by_truck(row) if self.may[row] else ""
        by_van = "" if problem.cdps[row].role == "must" else self._by_van(row)
        return f"{problem.cdps[row].id}{hours} cannot be served. " + " ".join(filter(None, [by_truck, by_van]))

    def _by_truck(self, row: int) -> str:
        settings, (arrival, ready, hours, _) = self.problem.settings, (each[row] for each in self.trucks)
        most_hours = min(settings.max_truck_hours or math.inf, day_limit(self.problem, "truck", "max_hours"))
        km = self.truck_km[-1, row] + self.truck_km[row, -1]
        if most_hours < 0:
            return "The fleet has no truck in service: raise a count."
        if math.isinf(arrival):
            road = "road for trucks" if math.isfinite(self.km[-1, row] + self.km[row, -1]) else "road"
            return f"No {road} leads there from the depot and back: correct the distances{or_ferries(self.problem)}."
        if math.isinf(ready):
            return self._late("A truck", row, arrival)
        if hours > most_hours:
            return (
                f"A truck would be out for {_up(hours):g} hours, against a limit of {most_hours:g}: raise it to that."
            )
        if km > day_limit(self.problem, "truck", "max_km"):
            return f"A truck would drive {_up(km):g} km, more than any may: raise a max_km to that."
        return "One of its boxes is more than a truck's kg or desi: check the sheet and the fleet."

    def _by_van(self, row: int) -> str:
        problem, settings = self.problem, self.problem.settings
        sites = np.flatnonzero(self.may & self.trucks.can)
        if day_limit(problem, "van", "max_km") < 0:
            return "The fleet has no van in service: raise a count."
        if not len(sites := sites[sites != row]):
            others = (hub for hub in np.argsort(self.trucks.arrival) if self.may[hub] and hub != row)
            nearest = next((hub for hub in others if problem.windows[hub]), None)
            why = "" if nearest is None else f" For {problem.cdps[nearest].id}, the nearest: {self._by_truck(nearest)}"
            return "" if self.may[row] else f"No shop can be its L-CDP.{why}"
        km = self.km[sites, row] + self.km[row, sites]
        times = [self.vans.times(slice(hub, hub + 1)) for hub in sites[np.argsort(km)[:300]]]
        arrival, back, hours = (min(float(each[part][0, row]) for each in times) for part in range(3))
        most_km = min(settings.max_route_km or math.inf, day_limit(problem, "van", "max_km"))
        most_hours = min(settings.max_route_hours or math.inf, day_limit(problem, "van", "max_hours"))
        if math.isinf(km.min()):
            return f"No road leads there from a possible L-CDP and back: correct the distances{or_ferries(problem)}."
        if math.isinf(back):
            return self._late("A van", row, arrival)
        if back > settings.day_end_minutes:
            return (
                f"A van can be there at {time_text(arrival)} and back at {time_text(math.ceil(back))} at the "
                "earliest, "
                f"but the day ends at {settings.day_end}: end it then, or let a nearer shop be an L-CDP."
            )
        for needed, limit, unit in ((km.min(), most_km, "km"), (hours, most_hours, "hours")):
            if needed > limit:
                return f"A van needs {_up(needed):g} {unit} there and back; the limit is {limit:g}: raise it to that."
        if not any(kind.most_of(problem.loads[row]) for kind in settings.types("van") if kind.count != 0):
            return "One of its boxes is more than a van's kg or desi: check the sheet and the fleet."
        return "No L-CDP both has room for its boxes and lies within the vans' limits: raise the capacity or a limit."

    def _late(self, who: str, row: int, arrival: float) -> str:
        late = math.ceil(arrival - self.problem.windows[row][-1][1])
        leaves = self.problem.settings.departure_minutes - late
        sooner = f", or send the trucks by {time_text(leaves)}" if leaves >= 0 and who == "A truck" else ""
        sooner = sooner or (f", or send the trucks at least {counted(late, 'minute')} earlier" if leaves >= 0 else "")
        then = time_text(math.ceil(arrival))
        cause = f"{who} can be there at {then} at the earliest, {counted(late, 'minute')} late"
        return f"{cause}: keep it open until then{sooner}."


def _up(value: float) -> float:
    return math.ceil(value * 10 - 1e-9) / 10
