"""The optimiser's outer loop: short heats find good sets of L-CDPs, and longer rounds refine the best."""

from collections.abc import Sequence
from itertools import cycle, islice

from lmd_core.model.plan import Layout
from lmd_core.solvers.optimiser import districts
from lmd_core.solvers.optimiser.lane import Candidate, Cooling, Lane
from lmd_core.solvers.optimiser.pace import Pace

WARM_UP = Cooling(hot=0.05, cold=0.02, hub_effort=0.5)
HEAT = Cooling(hot=0.6, cold=0.06, hub_effort=0.75)
SEMIFINAL = Cooling(hot=0.6, cold=0.04, hub_effort=0.7)
FINAL = Cooling(hot=0.35, cold=0.01, hub_effort=0.6)
# Opening hours leave fewer small moves, so the only round of a search with one L-CDP starts hotter.
ONLY_ROUND_WITH_HOURS = FINAL._replace(hot=1.0, cold=0.03)
POLISH = Cooling(hot=0.05, cold=0.002, hub_effort=0.0)
# Shares of the whole budget.
WARM_UP_SHARE, HEATS_END, SEMIFINAL_END, FINAL_END = 0.03, 0.4, 0.65, 0.92
HEAT_STEPS_PER_CDP, MOST_HEATS = 400, 8


class Race:
    def __init__(self, lanes: list[Lane], pace: Pace) -> None:
        self.lanes, self.pace = lanes, pace
        self.field: list[Candidate] = []  # the best plan for each set of L-CDPs, cheapest first

    def run(self, starts: list[Candidate]) -> Layout:
        """`starts` has a plan for each lane."""
        self._rank(starts)
        steps, cdps = self._warm_up(starts), len(self.lanes[0].instance.customers)
        # With one possible L-CDP there are only routes to find, and the final is all of the race.
        if self.lanes[0].choice:
            self._heats(steps, cdps)
            if districts.worthwhile(self.field[0], cdps) and districts.separable(self.field[0], self.lanes[0]):
                return districts.refine(self.field[0], self.lanes, self.pace)
            self._round(self._leaders(2), SEMIFINAL, until=SEMIFINAL_END)
        hotter = self.lanes[0].instance.problem.has_hours and not self.lanes[0].choice
        self._round(self._leaders(1), ONLY_ROUND_WITH_HOURS if hotter else FINAL, until=FINAL_END)
        self._round(self._leaders(1), POLISH, until=1.0)
        return self.field[0].layout()

    def _heats(self, steps: float, cdps: int) -> None:
        """As many as the steps allow, each from the same plan."""
        start, heat_steps = self._leaders(1), cdps * min(HEAT_STEPS_PER_CDP, 10 * cdps)
        heats = int(min(MOST_HEATS, max(1, steps * HEATS_END / heat_steps)))
        for heat in range(heats):
            self._round(start, HEAT._replace(shakes=heat), until=HEATS_END * (heat + 1) / heats)

    def _leaders(self, count: int) -> list[Candidate]:
        """A start for each lane, from the best `count` plans."""
        return list(islice(cycle(self.field[:count]), len(self.lanes)))

    def _warm_up(self, starts: list[Candidate]) -> float:
        """Improve the first plan at once. Returns the steps that each lane can expect to take in all."""
        pace, began = self.pace, self.pace.used
        self._round(starts, WARM_UP, until=began + WARM_UP_SHARE)
        return (pace.most_steps if pace.counted else pace.steps / max(pace.used - began, 1e-9)) / len(self.lanes)

    def _round(self, starts: Sequence[Candidate], cooling: Cooling, until: float) -> None:
        self._rank(self.pace.cool(self.lanes, starts, cooling, until, self._standing))

    def _rank(self, new: Sequence[Candidate]) -> None:
        best_of: dict[frozenset[int], Candidate] = {}
        for entry in sorted([*new, *self.field], key=lambda entry: entry.cost):
            best_of.setdefault(entry.hubs, entry)
        self.field = list(best_of.values())[: len(self.lanes)]
        self.pace.report(*self._standing())

    def _standing(self) -> tuple[float, float]:
        self.pace.show([self.field[0], *(lane.glimpse for lane in self.lanes)], self.lanes)
        best = self.lanes[0].shown(min(self.field[0].cost, *(lane.best_cost for lane in self.lanes)))
        return self.lanes[0].current_cost or best, best
