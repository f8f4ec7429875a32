"""Plans every shipment of a sheet: each for itself, and with one set of L-CDPs or the same drivers all week."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from lmd_core.errors import InputError, NoPlanError
from lmd_core.feasibility.limits import hub_limit
from lmd_core.messages import _, amounts, listing, sentences, shipment_label
from lmd_core.model.carry_over import CarryOver, carried_totals, with_carry_over
from lmd_core.model.method_names import DEFAULT_METHOD
from lmd_core.model.problem import Problem
from lmd_core.planning.batch import Attempt, Job, Runner
from lmd_core.planning.drivers import master_problems
from lmd_core.planning.keeping import UNLESS_FORCED, kept_close
from lmd_core.planning.week_results import Week, WeekPlans
from lmd_core.result import Result, joint_rank

MOST_SETS_TRIED = 6
# The share of a full run's budget with which each shipment tries a set.
TRIAL_SHARE = 0.1


def plan_week(
    jobs: Sequence[Job],
    runner: Runner,
    keep_set: bool = True,
    ready: Callable[[Attempt], None] | None = None,
    keep_drivers: bool = False,
) -> WeekPlans:
    """`jobs` has one entry for each shipment, all on the same CDPs. `ready` gets each one's own plan as it is made."""
    if keep_drivers and any(job.method != DEFAULT_METHOD for job in jobs):
        raise InputError(_("Only the optimiser can keep each shop with one driver. Choose that method."))
    changing = _in_turn(jobs, runner, 0.0, 0.35 if keep_set or keep_drivers else 1.0, ready=ready)
    inheriting = [
        job._replace(problem=attempt.result.problem) if attempt.result else job
        for job, attempt in zip(jobs, changing.attempts, strict=True)
    ]
    busy = [job for job in inheriting if job.problem.has_work]
    if not (keep_set or keep_drivers) or len(busy) < 2 or runner.cancelled:
        return WeekPlans(changing)
    if keep_drivers:
        return _with_drivers_kept(jobs, busy, changing, runner)
    hubs = _best_set(busy, changing, runner)
    if runner.cancelled:
        return WeekPlans(changing)
    steps = partial(_kept_job, hubs=hubs), partial(_as_week_plan, hubs)
    kept = _in_turn(jobs, runner, 0.6, 0.8, *steps) if hubs else None
    if kept is None or not kept.complete:
        return WeekPlans(changing, no_kept_set=_("No one set of L-CDPs was found that serves every shipment."))
    if runner.cancelled:
        return WeekPlans(changing, kept)
    freed = [_freed(own, other, job) for own, other, job in zip(changing.attempts, kept.attempts, jobs, strict=True)]
    redo = [job for job in freed if isinstance(job, Job)]
    redone = iter(runner.run_all(redo, 0.8, 1.0))
    like_for_like = Week(tuple(next(redone) if isinstance(entry, Job) else entry for entry in freed))
    return WeekPlans(changing, kept, like_for_like if redo and like_for_like.complete else None)


def inherited_note(left: CarryOver, shipment: str) -> str:
    note = _("This shipment includes {amounts} that {shipment} left.")
    return note.format(amounts=amounts(*carried_totals(left)), shipment=shipment_label(shipment))


def _in_turn(
    jobs: Sequence[Job],
    runner: Runner,
    begin: float,
    end: float,
    prepare: Callable[[Job], Job] = lambda job: job,
    finish: Callable[[Result, Job], Result] = lambda result, _job: result,
    ready: Callable[[Attempt], None] | None = None,
) -> Week:
    """Each shipment inherits what the last plan left, so one that has no plan passes its inheritance on."""
    attempts, step = [], (end - begin) / max(len(jobs), 1)
    last: Result | None = None
    for done, job in enumerate(jobs):
        left, note = last.carry_over if last else {}, ""
        if last and left:
            note = inherited_note(left, last.problem.shipment)
        try:
            job = job._replace(problem=with_carry_over(job.problem, left))
            (attempt,) = runner.run_all([prepare(job)], begin + done * step, begin + (done + 1) * step)
        except (InputError, NoPlanError) as error:
            attempt = Attempt(job.label, None, str(error))
        if attempt.result:
            last = finish(attempt.result, job)
            last = last.noted(remarks=(note, *last.remarks)) if note else last
            attempt = attempt._replace(result=last)
        elif note and not runner.cancelled:
            attempt = attempt._replace(error=sentences(attempt.error, note))
        attempts.append(attempt)
        if ready:
            ready(attempt)
    return Week(tuple(attempts))


def _with_drivers_kept(jobs: Sequence[Job], busy: Sequence[Job], changing: Week, runner: Runner) -> WeekPlans:
    busiest = max(busy, key=lambda job: sum(job.problem.to_move))._replace(label=_("Choosing each shop's driver"))
    problems = master_problems([job.problem for job in busy])
    tried = (runner.run_all([busiest._replace(problem=problem)], 0.35, 0.5)[0].result for problem in problems)
    master = next(filter(None, tried), None)
    if master and (kept := _following(master, jobs, runner)).complete:
        return WeekPlans(changing, kept, keeps_drivers=True)
    failure = _("No plans were found that keep the drivers and serve every shipment.")
    return WeekPlans(changing, no_kept_set="" if runner.cancelled else failure)


def _following(master: Result, jobs: Sequence[Job], runner: Runner) -> Week:
    def finish(result: Result, job: Job) -> Result:
        """The master plan is never driven, so changes are those since the job's own earlier plan."""
        return result.noted(earlier=job.like and job.like.as_earlier)

    return _in_turn(jobs, runner, 0.5, 1.0, partial(kept_close, earlier=master, closeness=UNLESS_FORCED), finish)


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
        [jobs[0]._replace(problem=problem, label=_("Choosing one set")) for problem in _typical(jobs)], 0.35, 0.5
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
    scaled = (np.ceil(mean * factor).astype(int) for factor in (busiest.total_boxes / (mean.sum() or 1), 1.0))
    is_open = np.array([bool(windows) for windows in busiest.windows])
    return [replace(busiest, boxes=tuple((boxes * is_open).tolist()), settings=settings) for boxes in scaled]


def _kept_job(job: Job, hubs: Sequence[str]) -> Job:
    problem = job.problem
    cdps = tuple(replace(cdp, role="must" if cdp.id in hubs else "never") for cdp in problem.cdps)
    fixed = replace(problem, cdps=cdps, settings=replace(problem.settings, max_hubs=None))
    return job._replace(
        problem=fixed, label=_("{shipment}, one set", shipment=job.label), parameters=replace(job.parameters, k=None)
    )


def _as_week_plan(hubs: Sequence[str], result: Result, job: Job) -> Result:
    """Put the plan back on the planner's own problem. An automatic limit rises to hold the set, and says so."""
    problem, remarks = job.problem, [_("One set of L-CDPs is kept all week: {hubs}.", hubs=listing(hubs, 20))]
    limit = hub_limit(problem)
    if limit is not None and limit < len(result.plan.hubs):
        problem = replace(problem, auto_hub_limit=len(hubs))
        remarks.append(
            _("The automatic limit rose from {limit} to {n} L-CDPs, to hold that set.", limit=limit, n=len(hubs))
        )
    return replace(result, problem=problem, remarks=tuple(remarks), clusters=None)
