"""How many vans? The optimiser's plan for ever fewer of them, down to the fewest that serve everyone."""

from collections import Counter
from dataclasses import replace

from lmd_core.messages import _, counted
from lmd_core.model.fleet import VehicleType
from lmd_core.planning.batch import Attempt, Job, Runner
from lmd_core.result import Result

MOST_VAN_COUNTS = 10


def sweep_vans(base: Job, runner: Runner) -> list[Attempt]:
    """From the most vans to the fewest. The last attempt is the one that failed, unless a single van will do."""
    settings = replace(base.problem.settings, allow_left_out=False)
    job = base._replace(
        method="optimiser", label=_("The fleet as it is"), problem=replace(base.problem, settings=settings)
    )
    attempts, step, failed = runner.run_all([job], 0.0, 0.1), 1, None
    while (last := attempts[-1].result) and last.evaluation.van_count > 1 and not runner.cancelled:
        step = max(1, last.evaluation.van_count // MOST_VAN_COUNTS) if failed is None else step
        if failed is not None and not (step := step // 2):
            break
        share = 1 - 0.9 * 0.8 ** len(attempts)
        tries = runner.run_all(_with_fewer(job, last, step), share, share + 0.18 * (1 - share))
        best = min(tries, key=lambda attempt: attempt.cost)
        if best.result:
            attempts.append(best)
            step *= 1 if failed is None else 2
        else:
            failed = best
    named = [
        each._replace(label=counted(each.result.evaluation.van_count, "van")) if each.result else each
        for each in attempts
    ]
    return named + ([failed] if failed else [])


def _with_fewer(job: Job, last: Result, fewer: int) -> list[Job]:
    """The vans in use less some of one type; that with one swapped for the largest spare; and the largest of all."""
    settings, whole = job.problem.settings, job.problem.settings.types("van")
    used = Counter(van.kind.vehicle for van in last.evaluation.vehicles if van.hub is not None)
    wanted = max(1, used.total() - fewer)
    mixes = [used - Counter({name: used.total() - wanted}) for name in used]
    by_size, largest = sorted(whole, key=lambda van: -van.boxes * van.max_trips), Counter[str]()
    if spare := next((van.vehicle for van in by_size if van.count is None or used[van.vehicle] < van.count), None):
        mixes += [used - Counter({name: used.total() - wanted + 1}) + Counter([spare]) for name in used]
    for van in by_size:
        largest[van.vehicle] = min(wanted - largest.total(), wanted if van.count is None else van.count)

    def fleet(mix: Counter[str]) -> tuple[VehicleType, ...]:
        trucks = (van for van in settings.fleet if van.level == "truck")
        return (*(replace(van, count=mix[van.vehicle]) for van in whole), *trucks)

    fleets = dict.fromkeys(fleet(mix) for mix in (largest, *mixes) if mix.total() == wanted)
    return [
        job._replace(
            label=counted(wanted, "van"),
            problem=replace(job.problem, settings=replace(settings, fleet=each)),
            start=last.plan,
        )
        for each in fleets
    ]
