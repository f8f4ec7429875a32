"""One thread of the optimiser: its scratch space, and one cooling from hot to cold."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lmd_core.model.plan import Layout
from lmd_core.solvers.instance import Instance
from lmd_core.solvers.kernel import Array, Record, record
from lmd_core.solvers.optimiser.orders import ANNEAL, COMPLETE, COPY, OPEN_HUB, SHAKE, act
from lmd_core.solvers.optimiser.state import CONTROL, TOTALS, Search, State
from lmd_core.solvers.tours import read_routes

NEAR_SITES = 48


class Candidate(NamedTuple):
    """A plan and its cost, which is infinite if the plan breaks a limit."""

    cost: float
    state: State

    @property
    def hubs(self) -> frozenset[int]:
        return frozenset(self.state.hubs[: self.state.totals["hubs"]].tolist())

    @property
    def is_plain(self) -> bool:
        """Without a clock or a fleet."""
        return not hasattr(self.state.vans, "clock")

    def layout(self) -> Layout:
        read = read_routes
        if not self.is_plain:
            from lmd_core.solvers.day.instance import read_tours as read
        trucks = [stops for _, stops in read(self.state.trucks)]
        keeps_trucks = math.isfinite(self.cost) or read is not read_routes
        return Layout(sorted(self.hubs), read(self.state.vans), trucks if keeps_trucks else [])


class Cooling(NamedTuple):
    """Temperatures are in mean van legs. `hub_effort` is the share of steps spent on L-CDP moves.

    `shakes` such moves are drawn first and made unjudged, to get over ridges too high for any temperature. L-CDPs
    stay as they are while it is hotter than `hubs_below`. A `wide` cooling is for a large plan with no clock: each
    L-CDP has its own fine. `aim` is the share of far sites that are drawn near dear vans, also only with no clock.
    """

    hot: float
    cold: float
    hub_effort: float
    shakes: int = 0
    hubs_below: float = math.inf
    wide: bool = False
    aim: float = 0.0


def near_sites(instance: Instance) -> Array:
    """For each CDP, the nearest possible L-CDPs."""
    usable = np.flatnonzero(instance.sites["usable"]).astype(np.uint32)
    if np.array_equal(usable, instance.customers):
        return np.ascontiguousarray(instance.near[:, :NEAR_SITES])
    return instance.nearest(usable, NEAR_SITES)


class Lane:
    def __init__(self, instance: Instance, near_sites: Array, min_hubs: int, rng: Record) -> None:
        self.instance, settings, size = instance, instance.problem.settings, instance.nodes
        has_day = math.isfinite(instance.left_price)
        self.control = record(
            CONTROL,
            min_hubs=min_hubs,
            max_hubs=instance.max_hubs,
            total_boxes=instance.problem.total_boxes,
            route_trucks=bool(settings.truck_km_cost or settings.truck_cost or not instance.all_reachable or has_day),
            left_price=instance.left_price if has_day else 0.0,
            # Breaking a limit must in the end cost more than leaving any shop out.
            most_fine=instance.hard_fine * (10 * max(instance.problem.boxes) if instance.limits.may_leave else 1),
            most_left_fine=instance.hard_fine / 4,
            best_cost=math.inf,
        )
        free_sites = np.flatnonzero(instance.sites["usable"] & ~instance.sites["must"]).astype(np.uint32)
        self.search = Search(
            instance.sites, instance.customers, free_sites, instance.near, near_sites, self.control, rng,
            np.zeros(size, np.uint32), np.zeros(size + 64, np.uint32), np.zeros(size), np.zeros(size + 1, np.int64),
            np.zeros(size),
        )  # fmt: skip
        # With few sites there are few L-CDP moves to try, so these get a smaller share of the steps.
        richness = np.clip(math.sqrt(len(free_sites) / len(instance.customers)), 0.35, 1)
        self.choice = float(richness) if instance.sites["usable"].sum() > 1 else 0.0
        self.state, self.spare = self._new_state(), self._new_state()
        # The best plan changes under a reader's hands, so another thread asks for a copy.
        self.is_asked, self.glimpse = False, Candidate(math.inf, self.spare)

    def _new_state(self) -> State:
        instance = self.instance
        hubs, is_hub = np.zeros(instance.size, np.uint32), np.zeros(instance.size, bool)
        return State(*instance.new_tours(), hubs, is_hub, record(TOTALS))

    @property
    def steps(self) -> int:
        return int(self.control["steps"])

    @property
    def best_cost(self) -> float:
        """Of the latest cooling."""
        return float(self.control["best_cost"])

    @property
    def current_cost(self) -> float:
        state = self.state
        return float(state.vans.sums["cost"] + state.trucks.sums["cost"] + state.totals["opening_cost"])

    def shown(self, cost: float) -> float:
        """Without the price of boxes that are left out; infinite where none may be."""
        if cost < self.instance.left_price or math.isinf(cost):
            return cost
        return cost % self.instance.left_price if self.instance.problem.settings.allow_left_out else math.inf

    def build(self, layout: Layout) -> Candidate:
        """Make a whole plan of a partial one."""
        state, control = self._new_state(), self.control
        control["box_fine"] = control["km_fine"] = control["most_fine"]
        self.search.hub_fines[:] = control["box_fine"]
        control["left_fine"] = control["most_left_fine"]
        for hub in layout.hubs:
            self._act(OPEN_HUB, state, number=hub)
        self.instance.write_routes(state.vans, state.trucks if control["route_trucks"] else None, layout)
        self._act(COMPLETE, state)
        control["best_cost"] = math.inf
        self._act(ANNEAL, state)
        return Candidate(self.best_cost, state)

    def cool(self, start: Candidate, cooling: Cooling, chunk: int, done: Callable[[int], float]) -> Candidate:
        """Anneal from `start` until `done(steps)` reaches 1."""
        control, best, first_step = self.control, self._new_state(), self.steps
        self._act(COPY, start.state, self.state)
        self._set_fines()
        for _ in range(cooling.shakes):
            self._act(SHAKE, self.state)
        control["best_cost"], control["hub_credit"] = math.inf, 0.0
        control["local_fines"], control["aim"] = cooling.wide, cooling.aim
        self._act(ANNEAL, self.state, best)
        while (fraction := done(self.steps - first_step)) < 1:
            control["leg_cost"], fall = self._leg_cost(), (cooling.cold / cooling.hot) ** fraction
            control["temperature"] = control["leg_cost"] * cooling.hot * fall
            control["hub_effort"] = cooling.hub_effort * self.choice * (cooling.hot * fall < cooling.hubs_below)
            self._act(ANNEAL, self.state, best, chunk)
            if self.is_asked and self.best_cost < self.glimpse.cost:
                self._act(COPY, best, copy := self._new_state())
                self.is_asked, self.glimpse = False, Candidate(self.best_cost, copy)
        if math.isinf(control["best_cost"]):
            self._act(COPY, self.state, best)
        return Candidate(self.best_cost, best)

    def _act(self, order: int, state: State, other: State | None = None, number: int = 0) -> None:
        act(order, state, self.spare, other or self.spare, self.search, number)

    def _leg_cost(self) -> float:
        """The mean cost of a van's leg in the current plan, or where vans' km are free a truck's."""
        by_truck = self.state.trucks.fleet["rate"] > self.instance.least_rate >= self.state.vans.fleet["rate"]
        tours = self.state.trucks if by_truck else self.state.vans
        routes = tours.routes[: tours.sums["slots"]]
        routes = routes[
            (routes["boxes"] > 0 if self.control["left_price"] else routes["size"] > 0)
            & (routes["km"] < self.instance.longest_route)
        ]
        km = routes["km"].sum() / (routes["size"].sum() + len(routes)) if len(routes) else 0.0
        return float(max(km, self.instance.short_leg) * tours.fleet["rate"])

    def _set_fines(self) -> None:
        """Begin with fines of a few legs for a stop's boxes or km. Prices for routes and L-CDPs may ask for more."""
        control, customers = self.control, len(self.instance.customers)
        scale = max(self._leg_cost(), min(self.current_cost, self.instance.hard_fine) / (4 * customers))
        control["box_fine"] = 3 * scale * customers / self.instance.problem.total_boxes
        self.search.hub_fines[:] = control["box_fine"]
        control["km_fine"] = 3 * self.state.vans.fleet["rate"] * scale / self._leg_cost()
        control["left_fine"] = 3 * control["box_fine"]
        control["least_fine"] = 0.02 * min(control["box_fine"], control["km_fine"])
