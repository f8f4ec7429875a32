"""Times and short sentences about a plan, in the language that is being spoken."""

import math
import re
from collections.abc import Sequence

from lmd_core.errors import counted
from lmd_core.language import _, figure, retold
from lmd_core.model.days import WEEKDAYS
from lmd_core.model.hours import ALWAYS, time_text, windows_text
from lmd_core.result import Result
from lmd_core.rules.schedule import Trip, windows_of
from lmd_core.sheets.dates import find_day

TIGHT_MINUTES = 15
# The names that the product itself gives to shipments. Any other is the planner's.
_OWN_NAME = re.compile(rf"Shipment( \d+)?|({'|'.join(WEEKDAYS)})|\d{{4}}-\d\d-\d\d")


def clock(minutes: float) -> str:
    """As in "07:05", or "01:30 +1d" after midnight."""
    words = time_text(minutes)
    return retold(words) if "+" in words else words


def hours_of(result: Result, cdp: str) -> str:
    """Blank for a shop that is always open."""
    windows = windows_of(result.problem, cdp)
    return "" if windows == ALWAYS else windows_text(windows) if windows else retold(windows_text(windows))


def names_text(names: Sequence[str], most: int = 8) -> str:
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else _("{names} and {n} more", names=shown, n=figure(len(names) - most))


def shipment_name(result: Result) -> str:
    name = result.problem.shipment
    return retold(name) if _OWN_NAME.fullmatch(name) else name


def shipment_title(result: Result) -> str:
    """With its date, if that is known and the name lacks it."""
    day, name = result.problem.day, shipment_name(result)
    if day is None or day.date is None:
        return name
    date, spelt = day.date.isoformat(), find_day(result.problem.shipment)
    is_named = date in result.problem.shipment or (spelt is not None and day.date in spelt.dates)
    return name if is_named else f"{name}, {retold(date)}"


def vehicle_title(name: str, trip: Trip) -> str:
    """The name of a trip or of its vehicle, with the type."""
    return retold(name) + (f" ({trip.route.type})" if trip.route.type else "")


def timing_note(spare: float) -> str:
    """For a stop that is late, or nearly."""
    if spare < 0:
        return _("closed") if math.isinf(spare) else _("{n} min late", n=math.ceil(-spare))
    return _("{n} min to spare", n=math.floor(spare + 1e-6)) if spare < TIGHT_MINUTES else ""


def contact_lines(result: Result, cdp: str | None) -> list[str]:
    if cdp not in result.problem.index:
        return []
    shop = result.problem.cdp(str(cdp))
    phone, note = shop.phone and _("Tel. {phone}", phone=shop.phone), shop.note and _("Note: {note}", note=shop.note)
    return list(filter(None, [shop.address, phone, note]))


def legs_note(result: Result, trip: Trip, legs: Sequence[int] = ()) -> str:
    """For those of these legs, or else of all, that cross water. The way back is the last leg."""
    notes = [note for leg in legs or range(len(trip.legs_km)) if (note := _leg_note(result, trip, leg))]
    remedy = [_("For real km, use 'lmd roads build' or a distance matrix.")] if notes and result.crossings else []
    return " ".join(notes + remedy)


def _leg_note(result: Result, trip: Trip, leg: int) -> str:
    home = trip.route.hub or result.problem.depot.id
    origin, target = (home, *trip.route.cdps, home)[leg : leg + 2]
    if (origin, target) in result.ferries:
        return _("{origin} → {target} takes a ferry: check its timetable.", origin=origin, target=target)
    if crossing := result.crossings.get((origin, target)):
        return _(
            "{origin} → {target} crosses {n} km of open water, so its km and times are too low.",
            origin=origin, target=target, n=figure(crossing.km),
        )  # fmt: skip
    return ""


def day_text(result: Result) -> str:
    """When the last van is back, and which stops have little time to spare."""
    figures, parts = result.evaluation, []
    if figures.vans:
        last = max(figures.vans, key=lambda van: van.back)
        parts.append(_("The last van is back at {time} ({van}).", time=clock(last.back), van=retold(last.vehicle)))
    stops = (each for trip in figures.trips for each in zip(trip.route.cdps, trip.spare, strict=True))
    if tight := list(dict.fromkeys(cdp for cdp, spare in stops if 0 <= spare < TIGHT_MINUTES)):
        parts.append(_("Under {n} minutes to spare: {names}.", n=TIGHT_MINUTES, names=names_text(tight)))
    return " ".join(parts)


def cost_text(result: Result) -> str:
    """Blank where the cost is the km."""
    figures = result.evaluation
    if result.problem.settings.cost_is_km:
        return ""
    hubs = figures.cost - figures.km_cost - figures.day_cost
    words = _("Cost: {km} by km, {day} by day", km=figure(figures.km_cost, 1), day=figure(figures.day_cost, 1))
    return words + (", " + _("{n} for L-CDPs", n=figure(hubs, 1)) if hubs > 0.05 else "") + "."


def verdict_text(result: Result) -> str:
    """Blank where no lower bound is known."""
    return " ".join(map(retold, result.verdict))


def left_out_text(result: Result) -> str:
    if not result.plan.left_out:
        return ""
    shops, boxes = counted(len(result.plan.left_out), "shop"), counted(result.boxes_left_out, "box")
    return _("{shops} left out ({boxes})", shops=retold(shops), boxes=retold(boxes))


def status(result: Result) -> str:
    faults = result.evaluation.violations
    if not faults:
        return _("Valid, with {left}", left=left_out_text(result)) if result.plan.left_out else _("Valid")
    messages = [retold(fault.message).rstrip(".") if place < 3 else "" for place, fault in enumerate(faults)]
    limits = retold(counted(len(faults), "limit"))
    return _("NOT VALID, breaks {limits}: {faults}.", limits=limits, faults=names_text(messages, 3))


def km_source(result: Result) -> str:
    """Where the km come from, short enough to stand on every row and page."""
    distances = result.problem.distances
    sample = _("on reconstructed sample positions that are not the real shops") if result.problem.caveat else ""
    return ", ".join(filter(None, [retold(distances.source), retold(distances.credit), sample]))
