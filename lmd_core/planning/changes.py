"""What differs between two plans, in words."""

from collections.abc import Iterator

from lmd_core.messages import _, counted, joined, listing, sentences
from lmd_core.result import Result
from lmd_core.rules.schedule import Trip


def changes(before: Result, after: Result) -> list[str]:
    old, new = before.plan, after.plan
    found: list[str] = [_("{cdp} is no longer an L-CDP.", cdp=hub) for hub in old.hubs if hub not in new.hubs]
    found += [_("{cdp} is now an L-CDP.", cdp=hub) for hub in new.hubs if hub not in old.hubs]
    boxes = before.problem.boxes_by_id, after.problem.boxes_by_id
    for cdp in boxes[0] | boxes[1]:
        if (was := boxes[0].get(cdp, 0)) != (now := boxes[1].get(cdp, 0)):
            change = _("{cdp} has {boxes}, not {was:,}.", cdp=cdp, boxes=counted(now, "box"), was=was)
            found.append(change if now else sentences(change, _("No van calls there.")))
    left = [{each.cdp for each in plan.left_out} for plan in (old, new)]
    found += [_("{cdp} is now left out.", cdp=cdp) for cdp in sorted(left[1] - left[0])]
    found += _van_changes(before, after)
    found += _plate_changes(before, after)
    if [route.cdps for route in old.truck_routes] != [route.cdps for route in new.truck_routes]:
        calls = joined("; ", (listing(route.cdps) for route in new.truck_routes))
        found.append(
            _("The trucks now call at {cdps}.", cdps=calls) if calls else _("The trucks now call at no L-CDP.")
        )
    return found


def _plate_changes(before: Result, after: Result) -> Iterator[str]:
    """Whole days that have gone from one vehicle to another, where either has a plate."""
    had = {(each.hub is None, frozenset(each.cdps)): each for each in before.evaluation.vehicles}
    stayed = {(each.name, frozenset(each.cdps)) for each in before.evaluation.vehicles}
    for new in after.evaluation.vehicles:
        old = had.get((new.hub is None, frozenset(new.cdps)))
        if old and old.plate != new.plate and (new.name, frozenset(new.cdps)) not in stayed:
            yield _("{vehicle} takes over the work of {old}.", vehicle=new.name, old=old.name)


def _van_changes(before: Result, after: Result) -> Iterator[str]:
    """Each new van is matched with the old one that shares the most stops with it."""
    old_van = {cdp: van for van in reversed(before.evaluation.vans) for cdp in van.route.cdps}
    seen, matched = set[str](), set[Trip | None]()
    for van in sorted(after.evaluation.vans, key=lambda van: -len(van.route.stops)):
        cdps = [cdp for cdp in van.route.cdps if cdp not in seen]  # direct trips repeat a stop
        seen.update(cdps)
        sources = [old for cdp in cdps if (old := old_van.get(cdp)) and old not in matched and _may_be_same(old, van)]
        twin = max(sources, key=sources.count, default=None)
        matched.add(twin)
        stayed = [cdp for cdp in cdps if twin and cdp in twin.route.cdps]
        for cdp in (cdp for cdp in cdps if cdp not in stayed):
            if old := old_van.get(cdp):
                move = _("{cdp} moves from the old {old} (L-CDP {old_hub}) to {van} (L-CDP {hub}).")
                yield move.format(cdp=cdp, old=old.name, old_hub=old.route.hub, van=van.name, hub=van.route.hub)
            else:
                yield _("{cdp} joins {van} (L-CDP {hub}).", cdp=cdp, van=van.name, hub=van.route.hub)
        if twin and twin.route.hub != van.route.hub:
            yield _("{van} leaves from {hub}, not {old_hub}.", van=van.name, hub=van.route.hub, old_hub=twin.route.hub)
        elif twin and stayed != [cdp for cdp in twin.route.cdps if cdp in stayed]:
            yield _("{van} takes its stops in a new order.", van=van.name)


def _may_be_same(old: Trip, new: Trip) -> bool:
    """One stop that leaves a longer route for another L-CDP has moved; its van has not."""
    return old.route.hub == new.route.hub or len(new.route.stops) > 1 or len(old.route.stops) == 1
