"""Each stop gets all its boxes, from one home, on one route besides any direct trips."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from lmd_core.messages import _, counted, listing, sentences
from lmd_core.model.fleet import Level, Load, full_load, may_split_freely
from lmd_core.model.plan import Route
from lmd_core.model.problem import Problem
from lmd_core.rules.violation import Violation

UNSERVED = {"van": _("No van serves {cdps} ({boxes})."), "truck": _("No truck serves {cdps} ({boxes}).")}
WRONG_BOXES = {
    "van": _("{cdp} gets {boxes} by van but needs {needs:,}."),
    "truck": _("{cdp} gets {boxes} by truck but needs {needs:,}."),
}
VISITS = {"van": _("{cdp} has {visits} van visits."), "truck": _("{cdp} has {visits} truck visits.")}
ONLY_DIRECT = _("Only direct trips from one place may repeat.")
ONLY_FULL = _("Only full direct trips from one place may repeat.")


def check(problem: Problem, level: Level, routes: Sequence[Route], needs: Mapping[str, Load]) -> Iterator[Violation]:
    visits: dict[str, list[tuple[Route, int]]] = defaultdict(list)
    for route in routes:
        for stop in route.stops:
            visits[stop.cdp].append((route, stop.boxes))
    if missing := tuple(cdp for cdp, need in needs.items() if need.boxes and cdp not in visits):
        boxes = counted(sum(needs[cdp].boxes for cdp in missing), "box")
        yield Violation("unserved", UNSERVED[level].format(cdps=listing(missing, 20), boxes=boxes), missing)
    for cdp, calls in ((cdp, calls) for cdp, calls in visits.items() if cdp in needs):
        need, delivered = needs[cdp], sum(boxes for _route, boxes in calls)
        # A van's stop at a shop that needs nothing is reported as a needless one.
        if delivered != need.boxes and (need.boxes or level == "truck"):
            message = WRONG_BOXES[level].format(cdp=cdp, boxes=counted(delivered, "box"), needs=need.boxes)
            yield Violation("boxes", message, (cdp,))
        if len(calls) > 1 and need.boxes:
            types = problem.types_at(level, problem.index[cdp])
            any_size, full = may_split_freely(types, need), full_load(types, need)
            direct = sum(len(route.stops) == 1 and (boxes > 0 if any_size else boxes == full) for route, boxes in calls)
            if direct < len(calls) - 1 or len({route.hub for route, _boxes in calls}) > 1:
                rule = ONLY_DIRECT if any_size else ONLY_FULL
                yield Violation("repeated", sentences(VISITS[level].format(cdp=cdp, visits=len(calls)), rule), (cdp,))
