"""Plans every shipment of a sheet: with L-CDPs that change, and with one set kept all week."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lmd_core.feasibility.limits import hub_limit
from lmd_core.messages import _, counted, listing
from lmd_core.model.problem import Problem
from lmd_core.planning.batch import Attempt, Job, Runner
from lmd_core.planning.compare import day_columns, gap_percent
from lmd_core.result import Result, joint_rank

MOST_SETS_TRIED = 6
# The share of a full run's budget with which each shipment tries a set.
TRIAL_SHARE = 0.1
SAVES = _(
    "Changing the L-CDPs for each shipment saves {amount} ({share:.1%}) against keeping one set of {hubs} all week."
)
ADDS = _(
    "Changing the L-CDPs for each shipment adds {amount} ({share:.1%}) against keeping one set of {hubs} all week."
)


@dataclass(frozen=True)
class Week:
    """One attempt for each shipment."""

    attempts: tuple[Attempt, ...]

    @property
    def results(self) -> list[Result]:
        return [attempt.result for attempt in self.attempts if attempt.result]

    @property
    def complete(self) -> bool:
        return len(self.results) == len(self.attempts)

    @property
    def hubs(self) -> list[str]:
        """Every L-CDP of the week, the most used first."""
        return [hub for hub, _uses in Counter(hub for result in self.results for hub in result.plan.hubs).most_common()]

    def table(self) -> list[dict[str, object]]:
        """A row for each planned shipment, and one for their sum."""

        def row(name: str, week: Week) -> dict[str, object]:
            return {
                "Shipment": name,
                "Boxes": sum(result.problem.total_boxes for result in week.results),
                "Van km": week.total("van_km"),
                "Truck km": week.total("truck_km"),
                "Cost": week.total("cost"),
                "L-CDPs": len(week.hubs),
                "Van routes": sum(len(result.plan.van_routes) for result in week.results),
                "Truck routes": sum(len(result.plan.truck_routes) for result in week.results),
            } | day_columns(week.results, self.results)

        days = [row(attempt.result.problem.shipment, Week((attempt,))) for attempt in self.attempts if attempt.result]
        return [*days, row("Week" if self.complete else "Those planned", self)]

    def total(self, figure: str) -> float:
        """The sum of van_km, truck_km or cost."""
        return sum(float(getattr(result.evaluation, figure)) for result in self.results)


@dataclass(frozen=True)
class WeekPlans:
    """`kept` is None where it was not asked for, or no set fits. `freed` is the like-for-like week beside it."""

    changing: Week
    kept: Week | None = None
    freed: Week | None = None
    no_kept_set: str = ""

    @property
    def verdict(self) -> str:
        """What changing the L-CDPs is worth."""
        if self.kept is None or not self.changing.complete:
            return self.no_kept_set
        left = [sum(result.boxes_left_out for result in week.results) for week in (self.changing, self.kept)]
        if any(left):
            leaves = _("Changing the L-CDPs leaves out {boxes}, and keeping one set {kept:,}.")
            return leaves.format(boxes=counted(left[0], "box"), kept=left[1])
        kept = self.kept.total("cost")
        saved = kept - self.changing.total("cost")
        amount = _("{n:,.0f} km") if self.kept.results[0].problem.settings.cost_is_km else _("{n:,.0f} in cost")
        return (SAVES if saved >= 0 else ADDS).format(
            amount=amount.format(n=abs(saved)),
            share=abs(saved) / (kept or 1),
            hubs=counted(len(self.kept.hubs), "L-CDP"),
        )

    def table(self) -> list[dict[str, object]]:
        """A row for each way to run the week; none where there is only one."""
        if self.kept is None or not self.changing.complete:
            return []
        ways = {
            "Change them for each shipment": self.changing,
            "Keep one set all week": self.kept,
            f"Change them, were {len(self.kept.hubs)} allowed every day": self.freed,
        }
        return [
            {
                "L-CDPs": name,
                "On each day": listing(len(result.plan.hubs) for result in week.results),
                "Cost": week.total("cost"),
                "Against one set %": gap_percent(week.total("cost"), self.kept.total("cost")),
            }
            for name, week in ways.items()
            if week
        ]


def plan_week(
    jobs: Sequence[Job], runner: Runner, keep_set: bool = True, ready: Callable[[Attempt], None] | None = None
) -> WeekPlans:
    """`jobs` has one entry for each shipment, all on the same CDPs. `ready` gets each one's own plan as it is made."""
    changing = Week(tuple(runner.run_all(jobs, 0.0, 0.35 if keep_set else 1.0, ready)))
    busy = [job for job in jobs if job.problem.total_boxes]
    if not keep_set or len(busy) < 2 or runner.cancelled:
        return WeekPlans(changing)
    hubs = _best_set(busy, changing, runner)
    if runner.cancelled:
        return WeekPlans(changing)
    kept = Week(tuple(runner.run_all([_kept_job(job, hubs) for job in jobs], 0.6, 0.8))) if hubs else None
    if kept is None or not kept.complete:
        return WeekPlans(changing, no_kept_set=_("No one set of L-CDPs was found that serves every shipment."))
    kept = Week(tuple(_as_week_plan(attempt, job, hubs) for attempt, job in zip(kept.attempts, jobs, strict=True)))
    if runner.cancelled:
        return WeekPlans(changing, kept)
    freed = [_freed(own, other, job) for own, other, job in zip(changing.attempts, kept.attempts, jobs, strict=True)]
    redo = [job for job in freed if isinstance(job, Job)]
    redone = iter(runner.run_all(redo, 0.8, 1.0))
    like_for_like = Week(tuple(next(redone) if isinstance(entry, Job) else entry for entry in freed))
    return WeekPlans(changing, kept, like_for_like if redo and like_for_like.complete else None)


def _freed(own: Attempt, kept: Attempt, job: Job) -> Attempt | Job:
    """The shipment's own plan, or a job to plan it again where the kept set had a higher limit."""
    if kept.result is None or kept.result.problem.auto_hub_limit is None:
        return own
    return job._replace(problem=kept.result.problem, start=kept.result.plan if job.method == "optimiser" else None)


def _best_set(jobs: Sequence[Job], changing: Week, runner: Runner) -> tuple[str, ...]:
    """Try sets made for the whole week and those of its busiest shipments, each on every shipment."""
    # To even out these trials would take as long again, and blur their costs.
    jobs = [
        job._replace(problem=replace(job.problem, settings=replace(job.problem.settings, balance=None))) for job in jobs
    ]
    made = runner.run_all(
        [jobs[0]._replace(problem=problem, label="Choosing one set") for problem in _typical(jobs)], 0.35, 0.5
    )
    own = sorted(changing.results, key=lambda result: -result.problem.total_boxes)
    plans = [*(attempt.result for attempt in made if attempt.result), *own]
    sets = list({frozenset(result.plan.hubs): result.plan.hubs for result in plans if result.plan.hubs}.values())
    sets = sets[:MOST_SETS_TRIED]
    trials = [_kept_job(job, hubs).briefly(TRIAL_SHARE) for hubs in sets for job in jobs]
    tried = runner.run_all(trials, 0.5, 0.6)
    weeks = {hubs: Week(tuple(tried[place * len(jobs) :][: len(jobs)])) for place, hubs in enumerate(sets)}
    ranks = {hubs: joint_rank(week.results) for hubs, week in weeks.items() if week.complete}
    return min(ranks, key=ranks.__getitem__, default=())


def _typical(jobs: Sequence[Job]) -> list[Problem]:
    """Two made-up shipments, with as many L-CDPs as the busiest may have: the mean one, and the mean at its size."""
    busiest = max((job.problem for job in jobs), key=lambda problem: problem.total_boxes)
    mean = np.mean([job.problem.boxes for job in jobs], axis=0)
    settings = replace(busiest.settings, max_hubs=hub_limit(busiest))
    scaled = (np.ceil(mean * factor).astype(int) for factor in (busiest.total_boxes / mean.sum(), 1.0))
    is_open = np.array([bool(windows) for windows in busiest.windows])
    return [replace(busiest, boxes=tuple((boxes * is_open).tolist()), settings=settings) for boxes in scaled]


def _kept_job(job: Job, hubs: Sequence[str]) -> Job:
    problem = job.problem
    cdps = tuple(replace(cdp, role="must" if cdp.id in hubs else "never") for cdp in problem.cdps)
    fixed = replace(problem, cdps=cdps, settings=replace(problem.settings, max_hubs=None))
    return job._replace(problem=fixed, label=f"{job.label}, one set", parameters=replace(job.parameters, k=None))


def _as_week_plan(attempt: Attempt, job: Job, hubs: Sequence[str]) -> Attempt:
    """Put the plan back on the planner's own problem. An automatic limit rises to hold the set, and says so."""
    if attempt.result is None:
        return attempt
    problem, remarks = job.problem, [_("One set of L-CDPs is kept all week: {hubs}.", hubs=listing(hubs, 20))]
    limit = hub_limit(problem)
    if limit is not None and limit < len(attempt.result.plan.hubs):
        problem = replace(problem, auto_hub_limit=len(hubs))
        remarks.append(
            _("The automatic limit rose from {limit} to {n} L-CDPs, to hold that set.", limit=limit, n=len(hubs))
        )
    return attempt._replace(result=replace(attempt.result, problem=problem, remarks=tuple(remarks), clusters=None))
