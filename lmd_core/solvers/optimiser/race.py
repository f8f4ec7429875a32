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
HEAT_STEPS_PER_CDP, MOST_HEATS, MOST_SHAKES = 400, 8, 8
FIELD = 32

SURVEY = Cooling(hot=0.6, cold=0.2, hub_effort=0.8, wide=True, aim=districts.AIM)
SURVEY_STEPS_PER_CDP, MOST_SURVEYS, SURVEYS_END = 50, 3, 0.3

SCOUT = Cooling(hot=0.55, cold=0.1, hub_effort=0.65, aim=districts.AIM)
# A trial is hot enough to melt the vans' routes, and holds the L-CDPs so that they do not melt too.
TRIAL = Cooling(hot=1.0, cold=0.05, hub_effort=0.7, hubs_below=0.12)
SWAPS = Cooling(hot=0.08, cold=0.03, hub_effort=0.85)
SCOUTS_END, TRIALS_END, SWAPS_END = 0.42, 0.9, 0.985
TRIAL_STEPS_PER_CDP, FEWEST_TRIALS, MOST_ROUNDS, FIRST_RIVALS, LAST_RIVALS = 180, 8, 100, 5, 2
# With more CDPs a quick cooling ends too far behind a slow one.
MOST_CDPS_FOR_TRIALS = 130


class Race:
    def __init__(self, lanes: list[Lane], pace: Pace) -> None:
        self.lanes, self.pace = lanes, pace
        self.field: list[Candidate] = []  # the best plan for each set of L-CDPs, cheapest first

    def run(self, starts: list[Candidate]) -> Layout:
        """`starts` has a plan for each lane."""
        self._rank(starts)
        lane = self.lanes[0]
        steps, cdps = self._warm_up(starts), len(lane.instance.customers)
        if not lane.choice:  # with one possible L-CDP there are only routes to find
            self._final(ONLY_ROUND_WITH_HOURS if lane.instance.problem.has_hours else FINAL)
        elif self._suits_trials(steps, cdps):
            self._heats(steps, cdps, SCOUT, SCOUTS_END, MOST_ROUNDS)
            self._trials(steps, cdps)
        else:
            if districts.is_wide(self.field[0]) and (surveys := _survey_count(steps, cdps)):
                self._surveys(surveys)
            else:
                self._heats(steps, cdps, HEAT, HEATS_END, MOST_HEATS)
            if districts.worthwhile(self.field[0], cdps) and districts.separable(self.field[0], lane):
                return districts.refine(self.field[0], self.lanes, self.pace)
            self._round(self._leaders(2), SEMIFINAL, until=SEMIFINAL_END)
            self._final(FINAL)
        self._round(self._leaders(1), POLISH, until=1.0)
        return self.field[0].layout()

    def _warm_up(self, starts: list[Candidate]) -> float:
        """Improve the first plan at once. Returns the steps that each lane can expect to take in all."""
        pace, began = self.pace, self.pace.used
        self._round(starts, WARM_UP, until=began + WARM_UP_SHARE)
        return (pace.most_steps if pace.counted else pace.steps / max(pace.used - began, 1e-9)) / len(self.lanes)

    def _heats(self, steps: float, cdps: int, cooling: Cooling, end: float, most: int) -> None:
        """As many as the steps allow, each from the same plan."""
        start, heat_steps = self._leaders(1), cdps * min(HEAT_STEPS_PER_CDP, 10 * cdps)
        heats = int(min(most, max(1, steps * end / heat_steps)))
        for heat in range(heats):
            self._round(start, cooling._replace(shakes=heat % MOST_SHAKES), until=end * (heat + 1) / heats)

    def _surveys(self, count: int) -> None:
        """Settle which towns get how many L-CDPs and trucks, which no district can change."""
        for survey in range(count):
            self._round(self._leaders(1), SURVEY, until=SURVEYS_END * (survey + 1) / count)

    def _final(self, cooling: Cooling) -> None:
        self._round(self._leaders(1), cooling, until=FINAL_END)

    def _suits_trials(self, steps: float, cdps: int) -> bool:
        """Full trucks are what ties the routes of one L-CDP to those of another."""
        tied = self.lanes[0].control["route_trucks"] and self.field[0].is_plain
        return bool(tied) and cdps <= MOST_CDPS_FOR_TRIALS and _trial_count(steps, cdps) >= FEWEST_TRIALS

    def _trials(self, steps: float, cdps: int) -> None:
        """A slow cooling settles on the routes that are easiest to find. Many quick ones also find the rare."""
        count, lanes = _trial_count(steps, cdps), len(self.lanes)
        for trial in range(count):
            rivals = self._rivals()[: round(FIRST_RIVALS * (LAST_RIVALS / FIRST_RIVALS) ** (trial / count))]
            starts = list(islice(cycle(rivals), trial * lanes, (trial + 1) * lanes))
            self._round(starts, TRIAL, until=SCOUTS_END + (TRIALS_END - SCOUTS_END) * (trial + 1) / count)
        self._round(self._leaders(1), SWAPS, until=SWAPS_END)

    def _leaders(self, count: int) -> list[Candidate]:
        """A start for each lane, from the best `count` plans."""
        return list(islice(cycle(self.field[:count]), len(self.lanes)))

    def _rivals(self) -> list[Candidate]:
        """The field without the plans that are one swap away from a better one, since trials of that reach them."""
        rivals: list[Candidate] = []
        for entry in self.field:
            if all(len(entry.hubs ^ rival.hubs) > 2 for rival in rivals):
                rivals.append(entry)
        return rivals

    def _round(self, starts: Sequence[Candidate], cooling: Cooling, until: float) -> None:
        self._rank(self.pace.cool(self.lanes, starts, cooling, until, self._standing))

    def _rank(self, new: Sequence[Candidate]) -> None:
        best_of: dict[frozenset[int], Candidate] = {}
        for entry in sorted([*new, *self.field], key=lambda entry: entry.cost):
            best_of.setdefault(entry.hubs, entry)
        self.field = list(best_of.values())[:FIELD]
        self.pace.report(*self._standing())

    def _standing(self) -> tuple[float, float]:
        self.pace.show([self.field[0], *(lane.glimpse for lane in self.lanes)], self.lanes)
        best = self.lanes[0].shown(min(self.field[0].cost, *(lane.best_cost for lane in self.lanes)))
        return self.lanes[0].current_cost or best, best


def _survey_count(steps: float, cdps: int) -> int:
    """One that is too short ends above the plan it began with, so there may be none."""
    return int(min(MOST_SURVEYS, steps * SURVEYS_END / (cdps * SURVEY_STEPS_PER_CDP)))


def _trial_count(steps: float, cdps: int) -> int:
    return int(min(MOST_ROUNDS, steps * (TRIALS_END - SCOUTS_END) / (cdps * TRIAL_STEPS_PER_CDP)))
