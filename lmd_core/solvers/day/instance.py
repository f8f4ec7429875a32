"""A problem with a clock or a fleet, as the arrays that kernels read, and its layouts to and from those."""

import math
from collections.abc import Hashable, Sequence

import numpy as np

from lmd_core.feasibility.in_time import truck_times
from lmd_core.feasibility.limits import Limits
from lmd_core.feasibility.reach import direct_ways
from lmd_core.model.crew import Tour, as_tour, largest
from lmd_core.model.fleet import Level, Load
from lmd_core.model.plan import Layout, full_trips, hub_loads
from lmd_core.model.problem import Problem
from lmd_core.solvers.day import tables
from lmd_core.solvers.day.tables import ANY, NEVER, DayArrays, DayTours
from lmd_core.solvers.instance import SLACK, Instance
from lmd_core.solvers.kernel import Array, Record, Table, record
from lmd_core.solvers.tours import NOWHERE, Tours, add_route


def _thousandths(value: float | None, round_up: bool = True) -> int:
    if value is None:
        return ANY
    return math.ceil(1000 * value - 1e-6) if round_up else math.floor(1000 * value + 1e-6)


class DayInstance(Instance):
    """With `any_site`, as for the optimiser, a full direct trip by van is a stop of its own after the depot's row."""

    def __init__(self, problem: Problem, limits: Limits, any_site: bool = False) -> None:
        super().__init__(problem, limits, any_site)
        settings, self.limited, self.as_stops = problem.settings, True, any_site
        types = (*settings.types("van"), *settings.types("truck"))
        self.least_rate = 1e-6 * (max(kind.cost_per_km for kind in types) or 1.0)
        dearest = max(
            2 * self.longest_leg * (kind.cost_per_km + self.least_rate) + 2 * kind.cost_per_day for kind in types
        )
        self.hard_fine = 100 * (dearest + problem.opening_costs.max())
        # More than any plan can cost.
        self.left_price = 10.0 ** math.ceil(math.log10(self.hard_fine * (self.size + 1) / 10))
        self.has_counts = any(kind.count is not None for kind in types)
        self.calls, self.node_boxes = self._calls()
        self.nodes = len(self.calls)
        self.pauses = np.zeros((self.size + 1, 2 * max(1, *map(len, problem.windows))))
        for row, windows in enumerate(problem.windows):
            self.pauses[row, : max(0, 2 * len(windows) - 2)] = np.ravel(windows)[1:-1]
        speeds = np.array(settings.traffic or [100] * 24) / 100
        self.speeds = np.concatenate([speeds, 60 * np.cumsum([0, *speeds])])

    def _calls(self) -> tuple[Table, Array]:
        problem, size = self.problem, self.size
        directs = [full_trips(boxes, int(full)) for boxes, full in zip(problem.boxes, problem.full_loads, strict=True)]
        extra = [row for row, trips in enumerate(directs) for _ in range(trips if self.as_stops else min(trips, 1))]
        calls, boxes = np.zeros(size + 1 + len(extra), tables.CALL), np.zeros(size + 1 + len(extra), np.int64)
        calls["place"], calls["twin"], calls["closes"] = [*range(size + 1), *extra], np.arange(len(calls)), NEVER
        weighed = {unit: any(getattr(kind, unit) for kind in problem.settings.fleet) for unit in ("kg", "desi")}
        for node, row in ((node, row) for node, row in enumerate(calls["place"].tolist()) if row != size):
            whole, full, call, windows = (
                problem.loads[row],
                int(problem.full_loads[row]),
                calls[node],
                problem.windows[row],
            )
            load = whole.part(full if node > size else whole.boxes - directs[row] * full)
            boxes[node] = load.boxes if self.as_stops else whole.boxes * (node < size)
            call["service"], call["all_boxes"] = problem.service_minutes(row, load.boxes), whole.boxes
            call["opens"], call["closes"] = (windows[0][0], min(windows[-1][1], NEVER)) if windows else (0, -1)
            call["pauses"], call["parts"] = max(0, len(windows) - 1), directs[row] * self.as_stops
            for unit in filter(weighed.get, weighed):
                call[unit] = _thousandths(getattr(load, unit), round_up=node < size)
                call[f"all_{unit}"] = _thousandths(getattr(whole, unit))
            if node > size:
                call["twin"], calls[row]["twin"] = calls[row]["twin"], node
        times = truck_times(problem, *direct_ways(problem).by_truck, hopeful=False)
        soonest = np.where(np.isfinite(times.ready), times.ready, times.arrival + problem.settings.handover_minutes)
        calls["soonest"][:size] = np.where(np.isfinite(soonest), soonest, problem.first_departure)
        return calls, boxes

    def new_tours(self) -> tuple[Tours, Tours]:
        hubs = np.zeros(self.size + 1, tables.HUB)
        hubs["handed"] = hubs["ready"] = self.calls["soonest"][: self.size + 1]
        hubs["due"] = np.inf
        types, loads = self.problem.settings.types("van"), np.sort(self.node_boxes[self.node_boxes > 0])
        in_a_trip = int(np.searchsorted(np.cumsum(loads), max(kind.boxes for kind in types), side="right"))
        if not self.as_stops:
            in_a_trip = int(
                np.searchsorted(np.cumsum(np.sort(self.van_loads[self.customers])), types[0].boxes, side="right")
            )
        longest = min((in_a_trip + 1) * max(kind.max_trips for kind in types), 2 * len(loads)) + 2
        vans = self._tours("van", self.node_boxes.copy(), len(loads) + 1, longest, hubs)
        trucks = self._tours("truck", np.zeros(self.size + 1, np.int64), self.max_hubs + 2, self.max_hubs + 2, hubs)
        return vans, trucks

    def _tours(self, level: Level, boxes: Array, slots: int, longest: int, hubs: Table) -> DayTours:
        kinds, shape = self._kinds(level), (slots, longest)
        legs = (self.km, self.km_in, self.minutes) if level == "van" else self.truck_legs
        return DayArrays(  # type: ignore[call-arg]
            *legs, self._level(level, kinds[:-1]), boxes, np.zeros(shape, np.uint32),
            np.zeros(slots, tables.ROUTE), np.full(len(boxes), NOWHERE, np.int32), record(tables.SUMS),
            np.zeros(slots, np.uint32), np.zeros(shape, np.uint32), self._clock(level, kinds[:-1]), kinds,
            np.zeros((slots + 1, 2 * longest + 1 if not self.as_stops else longest + 1), tables.GAP),
            self.calls, hubs, self.pauses, self.speeds,
        )  # fmt: skip

    def _kinds(self, level: Level) -> Table:
        rows = [
            (
                kind.boxes, _thousandths(kind.kg, False), _thousandths(kind.desi, False),
                ANY if kind.count is None else kind.count, 0, kind.max_trips, max(kind.cost_per_km, self.least_rate),
                kind.cost_per_day, kind.max_km or np.inf, 60 * (kind.max_hours or np.inf),
            )
            for kind in self.problem.settings.types(level)
        ]  # fmt: skip
        return np.array([*rows, (0, 0, 0, ANY, 0, 0, 0.0, 0.0, 0.0, 0.0)], tables.KIND)

    def _level(self, level: Level, kinds: Table) -> Record:
        settings, by_van = self.problem.settings, level == "van"
        most_km, most_hours = (
            (settings.max_route_km, settings.max_route_hours) if by_van else (None, settings.max_truck_hours)
        )
        fleet = self._fleet(kinds["boxes"].max(), kinds["rate"].mean(), kinds["fixed"].min(), most_km)
        fleet["max_minutes"], fleet["km_per_minute"] = 60 * most_hours if most_hours else NEVER, settings.speed_kmh / 60
        table = self.problem.distances if by_van else self.problem.distances.for_trucks
        fleet["pace"] = 60 / settings.speed_kmh if table.minutes is None else 1.0
        return fleet

    def _clock(self, level: Level, kinds: Table) -> Record:
        problem, settings, by_van = self.problem, self.problem.settings, level == "van"
        serving, calls = kinds[kinds["count"] > 0] if kinds["count"].any() else kinds, self.calls[: self.size]
        rest, stint = (() if by_van else settings.break_minutes) or (0.0, np.inf)
        most_hours = settings.max_route_hours if by_van else settings.max_truck_hours
        return record(
            tables.CLOCK, trucks=not by_van, traffic=settings.traffic is not None, hours=problem.has_hours,
            durations=bool(most_hours) or np.isfinite(serving["max_minutes"]).any(),
            weighed=(serving["kg"] < ANY).any() or (serving["desi"] < ANY).any(), mixed=len(kinds) > 1,
            may_leave=by_van and (self.limits.may_leave or (kinds["count"] < ANY).all()),
            priced_days=len(kinds) > 1 or kinds["fixed"].any() or (kinds["count"] < ANY).any(),
            departure=problem.first_departure,
            day_end=min(settings.day_end_minutes if by_van else problem.trucks_back_by, NEVER), rest=rest, stint=stint,
            pause=settings.reload_minutes if by_van else settings.handover_minutes, largest=serving["boxes"].max(),
            most_trips=serving["trips"].max(), kg_per_box=max(1, calls["all_kg"].sum() // problem.total_boxes),
            desi_per_box=max(1, calls["all_desi"].sum() // problem.total_boxes), favoured=NOWHERE, thrift=1.0,
        )  # fmt: skip

    def write_routes(self, vans: DayTours, trucks: DayTours | None, layout: Layout) -> None:
        """Unmeasured. A van that would not fit the arrays is left unwritten, so that its stops are placed afresh."""
        days: dict[Hashable, list[tuple[int, Tour]]] = {}
        for place, (hub, stops) in enumerate(layout.vans):
            tour = as_tour(stops)
            days.setdefault(place if tour.vehicle is None else (hub, tour.vehicle), []).append((hub, tour))
        home_of = {stop: hub for hub, stops in layout.vans if not as_tour(stops).full for stop in stops}
        twins = self.calls["twin"].copy()
        for trips in days.values():
            hub, first, nodes = *trips[0], list[int]()
            for _, tour in trips:
                if not tour.full:
                    nodes += [self.size, *tour]
                elif home_of.get(row := tour[0]) == hub and twins[row] != row:
                    nodes += [self.size, int(twins[row])]
                    twins[row] = twins[twins[row]]
            if 1 < len(nodes) <= vans.stops.shape[1]:
                self._write(vans, hub, self._kind("van", first), nodes[1:], first.locked)
        for stops in layout.trucks if trucks else ():
            self._write(trucks, self.size, self._kind("truck", as_tour(stops)), stops, False)

    def _kind(self, level: Level, tour: Tour) -> int:
        types = self.problem.settings.types(level)
        return types.index(largest(types, Load(1))) if tour.kind is None else tour.kind

    def _write(self, tours: DayTours, home: int, kind: int, nodes: Sequence[int], locked: bool) -> None:
        number = tours.sums["slots"]
        route, tours.stops[number, : len(nodes)] = tours.routes[number], nodes
        route["home"], route["kind"], route["size"], route["locked"] = home, kind, len(nodes), locked
        tours.sums["slots"] += 1
        if locked:  # its stops have no route for the search to find
            self.calls["locked"][list(nodes)] = True
        else:
            tours.route_of[list(nodes)] = number

    def with_best_trucks(self, layout: Layout, rng: Record) -> Layout:
        """The optimiser's trucks are part of its search. The ants' come after their vans, in time for them."""
        if self.as_stops:
            return layout
        vans, trucks = self.new_tours()
        for hub, stops in layout.vans:
            add_route(vans, hub, np.array(stops, np.uint32))
        for hub, load in hub_loads(self.problem, layout).items():
            trucks.boxes[hub] = load
        self.set_dues(vans)
        return layout._replace(trucks=self.searched_trucks(trucks, rng))

    def set_dues(self, vans: DayTours) -> None:
        routes = vans.routes[: vans.sums["slots"]]
        routes, due = routes[routes["size"] > 0], np.full(len(vans.hubs), np.inf)
        np.minimum.at(due, routes["home"], routes["latest"])
        vans.hubs["due"] = np.maximum(due - SLACK, vans.hubs["ready"])


def read_tours(tours: DayTours) -> list[tuple[int, list[int]]]:
    """A tour for each trip. Those that are left out have none."""
    found: list[tuple[int, list[int]]] = []
    depot = len(tours.km) - 1
    for number, route in enumerate(tours.routes[: tours.sums["slots"]]):
        nodes = tours.stops[number, : route["size"] * (route["left"] == 0)]
        vehicle = object()  # unlike a number, it stays apart from those of other districts
        for trip in np.split(nodes, np.flatnonzero(nodes == depot)):
            if len(trip := trip[trip != depot]):
                stops = tours.calls["place"][trip].tolist()
                found.append((int(route["home"]), Tour(stops, int(route["kind"]), vehicle, bool(trip[0] > depot))))
    return found
