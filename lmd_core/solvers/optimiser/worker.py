"""One thread of the optimiser: its scratch space, and one cooling from hot to cold."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lmd_core.model.plan import Layout
from lmd_core.solvers.arrays import Array, Record, record
from lmd_core.solvers.optimiser.entry_point import ANNEAL, COMPLETE, COPY, OPEN_HUB, SHAKE, run_operation
from lmd_core.solvers.optimiser.state import CONTROL, TOTALS, Search, State
from lmd_core.solvers.routes.instance import Instance
from lmd_core.solvers.routes.layouts import read_routes, write_trucks, write_vans

NEAR_SITES = 48
ANY_WEIGHT = 2**62
# A box too many on a van first costs so many times the mean cost of a box, and towards a cooling's end ever more.
FIRST_OVERLOAD_PRICE, OVERLOAD_RISE = 3.0, 1.6
# The share of a cooling after which no excess is tolerated.
TOLERANCE_END = 0.5

# Of two plans the better leaves out less, and then costs less. Both are infinite for one that breaks a limit.
Rank = tuple[float, float]


class Candidate(NamedTuple):
    """A plan and its cost, which is infinite if the plan breaks a limit. `left_out` is the weight of such boxes."""

    cost: float
    state: State
    left_out: float = 0

    @property
    def rank(self) -> Rank:
        return math.inf if math.isinf(self.cost) else self.left_out, self.cost

    @property
    def is_whole(self) -> bool:
        return not self.rank[0]

    @property
    def hubs(self) -> frozenset[int]:
        return frozenset(self.state.hubs[: self.state.totals["hubs"]].tolist())

    @property
    def is_plain(self) -> bool:
        """Without the other rules: see `arrays`."""
        return self.state.vans.rules is None

    @property
    def has_clock(self) -> bool:
        return not self.is_plain and bool(self.state.vans.rules["has_clock"])

    def layout(self) -> Layout:
        """A plain plan that breaks a limit comes without its trucks, so that those are routed afresh."""
        trucks = [] if math.isinf(self.cost) and self.is_plain else read_routes(self.state.trucks)
        return Layout(sorted(self.hubs), read_routes(self.state.vans), [stops for _, stops in trucks])


class Cooling(NamedTuple):
    """Temperatures are in mean van legs. `hub_effort` is the share of steps spent on L-CDP moves.

    `shakes` such moves are made first, whatever they cost, to leave a local optimum that no temperature could. L-CDPs
    stay as they are while it is hotter than `hubs_below`. A `wide` cooling is for a large plan with no clock: each
    L-CDP has its own penalty. `aim` is the share of far sites that are drawn near dear vans. With `overloads`, a
    fleet's vans may be overloaded at first, which lets the search pack the boxes into fewer or smaller ones. Routes
    may at first be late or too long by `tolerance` legs in all, without the penalty for that rising.
    """

    hot: float
    cold: float
    hub_effort: float
    shakes: int = 0
    hubs_below: float = math.inf
    wide: bool = False
    aim: float = 0.0
    overloads: bool = False
    tolerance: float = 0.0


def near_sites(instance: Instance) -> Array:
    """For each CDP, the nearest possible L-CDPs."""
    usable = np.flatnonzero(instance.sites["usable"]).astype(np.uint32)
    if np.array_equal(usable, instance.customers):
        return np.ascontiguousarray(instance.near[:, :NEAR_SITES])
    return instance.nearest(usable, NEAR_SITES)


def _cost(state: State) -> float:
    return float(state.vans.sums["cost"] + state.trucks.sums["cost"] + state.totals["opening_cost"])


class Worker:
    def __init__(self, instance: Instance, near_sites: Array, min_hubs: int, rng: Record) -> None:
        self.instance, settings, tables = instance, instance.problem.settings, instance.tables
        size = len(tables.nodes) if tables else instance.size
        weights = tables.nodes["weight"] if tables else np.ones(1)
        heaviest = float(weights.max()) * max(instance.problem.to_move)
        self.has_priorities = weights.max() > 1
        self.control = record(
            CONTROL,
            min_hubs=min_hubs,
            max_hubs=instance.max_hubs,
            total_boxes=instance.problem.total_boxes,
            route_trucks=bool(settings.truck_km_cost or settings.truck_cost or not instance.all_reachable or tables),
            # Breaking a limit must in the end cost more than leaving any shop out.
            most_penalty=instance.hard_penalty * (10 * heaviest if instance.limits.may_leave else 1),
            most_left_out_penalty=instance.hard_penalty / 4,
            best_cost=math.inf,
            best_left_out=ANY_WEIGHT,
        )
        free_sites = np.flatnonzero(instance.sites["usable"] & ~instance.sites["must"]).astype(np.uint32)
        self.state, self.spare = self._new_state(), self._new_state()
        slots = len(self.state.vans.routes)
        self.search = Search(
            instance.sites, instance.customers, free_sites, instance.near, near_sites, self.control, rng,
            np.zeros(size, np.uint32), np.zeros(size + 64, np.uint32), np.zeros(size), np.zeros(slots, np.int64),
            np.zeros(size),
        )  # fmt: skip
        # With few sites there are few L-CDP moves to try, so these get a smaller share of the steps.
        richness = np.clip(math.sqrt(len(free_sites) / len(instance.customers)), 0.35, 1)
        self.choice = float(richness) if instance.sites["usable"].sum() > 1 else 0.0
        # The best plan keeps changing, so another thread that wants to read it asks for a copy.
        self.is_asked, self.snapshot = False, Candidate(math.inf, self.spare)
        self.current_cost = 0.0  # noted between steps, as a plan that is half rebuilt costs too little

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
    def best_rank(self) -> Rank:
        return self._best_in(self.state).rank

    def build(self, layout: Layout) -> Candidate:
        """Make a whole plan of a partial one."""
        state, control = self._new_state(), self.control
        self._harden_penalties()
        for hub in layout.hubs:
            self._run(OPEN_HUB, state, number=hub)
        write_vans(self.instance, state.vans, layout)
        if control["route_trucks"]:
            write_trucks(self.instance, state.trucks, layout)
        self._run(COMPLETE, state)
        self._forget_best()
        self._run(ANNEAL, state)
        return self._best_in(state)

    def cool(self, start: Candidate, cooling: Cooling, chunk: int, done: Callable[[int], float]) -> Candidate:
        """Anneal from `start` until `done(steps)` reaches 1."""
        control, best, first_step = self.control, self._new_state(), self.steps
        self._run(COPY, start.state, self.state)
        self._set_penalties()
        for _ in range(cooling.shakes):
            self._run(SHAKE, self.state)
        self._forget_best()
        control["hub_credit"] = 0.0
        control["local_penalties"], control["aim"] = cooling.wide, cooling.aim
        box_cost = float(start.state.vans.sums["cost"] / self.instance.to_move.sum())
        first_price = FIRST_OVERLOAD_PRICE * box_cost if cooling.overloads else 0.0
        self._run(ANNEAL, self.state, best)
        while (fraction := done(self.steps - first_step)) < 1:
            control["leg_cost"], fall = self._scale(fraction), (cooling.cold / cooling.hot) ** fraction
            control["temperature"] = control["leg_cost"] * cooling.hot * fall
            control["hub_effort"] = cooling.hub_effort * self.choice * (cooling.hot * fall < cooling.hubs_below)
            control["overload_price"] = first_price / (1 - fraction) ** OVERLOAD_RISE
            leg_km = control["leg_cost"] / self.state.vans.fleet["rate"]
            control["tolerated_km"] = cooling.tolerance * leg_km * max(0.0, 1 - fraction / TOLERANCE_END)
            self._run(ANNEAL, self.state, best, chunk)
            self.current_cost = _cost(self.state)
            if self.is_asked and self.best_rank < self.snapshot.rank:
                self._run(COPY, best, copy := self._new_state())
                self.is_asked, self.snapshot = False, self._best_in(copy)
        control["overload_price"] = control["tolerated_km"] = 0.0
        if math.isinf(control["best_cost"]):
            self._run(COPY, self.state, best)
        found = self._best_in(best)
        if self.instance.like and math.isfinite(found.cost):
            # A route may by now have most of another van's shops, and building it afresh gives it that van's number.
            return min(found, self.build(found.layout()), key=lambda candidate: candidate.rank)
        return found

    def _forget_best(self) -> None:
        self.control["best_cost"], self.control["best_left_out"] = math.inf, ANY_WEIGHT

    def _best_in(self, state: State) -> Candidate:
        return Candidate(self.best_cost, state, int(self.control["best_left_out"]))

    def _run(self, operation: int, state: State, other: State | None = None, number: int = 0) -> None:
        run_operation(operation, state, self.spare, other or self.spare, self.search, number)

    def _scale(self, fraction: float) -> float:
        """Of temperatures. Where a change costs more than a leg, a cooling first finds the fewest changes."""
        leg, like = self._leg_cost(), self.instance.like
        return leg * max(1.0, like.change_cost / leg) ** (1 - fraction) if like else leg

    def _leg_cost(self) -> float:
        """The mean cost of a van's leg in the current plan, or where vans' km are free a truck's."""
        by_truck = self.state.trucks.fleet["rate"] > self.instance.least_rate >= self.state.vans.fleet["rate"]
        tours = self.state.trucks if by_truck else self.state.vans
        routes = tours.routes[: tours.sums["slots"]]
        routes = routes[
            (routes["boxes" if tours.rules is None else "calls"] > 0) & (routes["km"] < self.instance.longest_route)
        ]
        km = routes["km"].sum() / (routes["size"].sum() + len(routes)) if len(routes) else 0.0
        rate = tours.fleet["rate"]
        if tours.rules is not None and km:  # it is the mean of all types, and those in use may be cheaper
            rates = tours.types["rate"][:-1]
            rate *= np.average(rates[routes["vehicle_type"]], weights=routes["km"]) / rates.mean()
        return float(max(km, self.instance.short_leg) * rate)

    def _set_penalties(self) -> None:
        """Begin with penalties of a few legs for a stop's boxes or km. Fixed costs may ask for more."""
        control, customers = self.control, len(self.instance.customers)
        scale = max(self._leg_cost(), min(_cost(self.state), self.instance.hard_penalty) / (4 * customers))
        control["box_penalty"] = 3 * scale * customers / sum(self.instance.problem.to_move)
        self.search.hub_penalties[:] = control["box_penalty"]
        control["km_penalty"] = 3 * self.state.vans.fleet["rate"] * scale / self._leg_cost()
        control["left_out_penalty"] = 3 * control["box_penalty"]
        control["least_penalty"] = 0.02 * min(control["box_penalty"], control["km_penalty"])
        if like := self.instance.like:  # or a limit would be cheaper to break than a shop is to move
            control["box_penalty"] = self.search.hub_penalties[:] = max(control["box_penalty"], like.change_cost)
            control["km_penalty"] = max(control["km_penalty"], like.change_cost)
            control["left_out_penalty"] = 3 * control["box_penalty"]
        if self.has_priorities and self.state.vans.sums["left_out"]:
            # Penalties would take too long to rise to the weight of a high priority, so limits are kept throughout.
            self._harden_penalties()
            control["least_penalty"] = control["most_penalty"]

    def _harden_penalties(self) -> None:
        control = self.control
        control["box_penalty"] = control["km_penalty"] = self.search.hub_penalties[:] = control["most_penalty"]
        control["left_out_penalty"] = control["most_left_out_penalty"]
