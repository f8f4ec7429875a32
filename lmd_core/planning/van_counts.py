"""How many vans? The optimiser's plan for ever fewer of them, down to the fewest that serve everyone."""

from collections import Counter
from dataclasses import replace

from lmd_core.messages import _, counted
from lmd_core.model.fleet import VehicleType
from lmd_core.model.settings import Settings
from lmd_core.planning.batch import Attempt, Job, Runner
from lmd_core.result import Result

MOST_VAN_COUNTS, MOST_TYPES_DROPPED = 10, 4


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
    settings = job.problem.settings
    vans = [van for van in last.evaluation.vehicles if van.hub is not None]
    vans.sort(key=lambda van: -sum(load.boxes for load in van.loads))
    own_type = {_uncounted(each): each for each in settings.types("van")}
    used, wanted = [own_type[_uncounted(van.kind)] for van in vans], max(1, len(vans) - fewer)
    # A type's vans go first, and then the least loaded. Shifts and stations can make a type of every plate.
    orders = [sorted(used, key=gone.__eq__) for gone in list(dict.fromkeys(used[::-1]))[:MOST_TYPES_DROPPED]]
    every = [each for each in own_type.values() for _van in range(len(used) + 1 if each.count is None else each.count)]
    idle = sorted((Counter(every) - Counter(used)).elements(), key=_by_size)
    mixes = [sorted([*used, *idle], key=_by_size)[:wanted], *(order[:wanted] for order in orders)]
    mixes += [[*order[: wanted - 1], spare] for spare in idle[:1] for order in orders]
    fleets = dict.fromkeys(_fleet(settings, Counter(mix), [van.plate for van in vans]) for mix in mixes)
    return [
        job._replace(
            label=counted(wanted, "van"),
            problem=replace(job.problem, settings=replace(settings, fleet=each)),
            start=last.plan,
        )
        for each in fleets
    ]


def _uncounted(vehicle_type: VehicleType) -> VehicleType:
    return replace(vehicle_type, count=None)


def _by_size(van: VehicleType) -> tuple[int, bool]:
    """The largest first, and of those the ones that may work from anywhere."""
    return -van.boxes * van.max_trips, van.hub is not None


def _fleet(settings: Settings, mix: Counter[VehicleType], busy: list[str]) -> tuple[VehicleType, ...]:
    """With so many vans of each type. Plates are taken out for the day: the idle ones, and then the last of `busy`."""
    rows: list[VehicleType] = []
    for each in settings.types("van"):
        plates = settings.plates.get(each, ())
        free = dict.fromkeys(row.plate for row in plates if row.in_service)
        kept = list(dict.fromkeys([*filter(free.__contains__, busy), *free]))[: mix[each]]
        rows += [replace(row, available=row.plate in kept) for row in plates] or [replace(each, count=mix[each])]
    return *rows, *(row for row in settings.fleet if row.level == "truck")
