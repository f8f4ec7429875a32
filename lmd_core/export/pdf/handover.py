"""A page for each L-CDP: what its trucks bring, what stays, and what goes on each van."""

from reportlab.platypus import Flowable

from lmd_core.export.pdf.style import BOLD, MUTED, SHADE, WIDTH, figures, lines_of, table, text
from lmd_core.export.pdf.warnings import unprintable
from lmd_core.export.scene import hub_colours
from lmd_core.export.tables import name_of
from lmd_core.export.wording import clock, contact_lines, driver_text, figure, shipment_title, vehicle_title
from lmd_core.messages import _, joined
from lmd_core.result import Result


def handover_sheet(result: Result, hub: str) -> list[Flowable]:
    vans, own = result.evaluation.vans_of(hub), result.problem.boxes_of(hub)
    calls = [(truck, at) for truck in result.evaluation.trucks for at, cdp in enumerate(truck.route.cdps) if cdp == hub]
    brought = sum(truck.route.stops[at].boxes for truck, at in calls)
    trucks = [
        [joined(" · ", [vehicle_title(truck.name, truck), driver_text(result, truck)]), clock(truck.arrivals[at]),
         joined("-", map(clock, (truck.starts[at], truck.ends[at]))), figure(truck.route.stops[at].boxes), ""]
        for truck, at in sorted(calls, key=lambda call: call[0].arrivals[call[1]])
    ]  # fmt: skip
    totals: dict[str, str] = {
        _("boxes come by truck"): figure(brought),
        _("stay here"): figure(own),
        _("go on by van"): figure(sum(van.route.boxes for van in vans)),
    }
    faults = [fault.message for fault in result.evaluation.violations if hub in fault.cdps]
    titles = [_("Truck"), _("Arrival"), _("Handover"), _("Boxes"), _("Counted by")]
    title = _("Handover at {hub} · {shipment}", hub=hub, shipment=shipment_title(result))
    grid = [("GRID", (-1, 1), (-1, -1), 0.6, MUTED)] * bool(trucks)
    return [
        text(title, "title", hub_colours(result)[hub]),
        lines_of(list(filter(None, [name_of(result, hub), *contact_lines(result, hub)])), WIDTH, "body"),
        *(text(fault, "alert") for fault in faults[:5]),
        *unprintable(result, [hub, *(cdp for van in vans for cdp in van.route.cdps)]),
        figures(totals),
        text(_("From the trucks"), "heading"),
        table([titles, *trucks], (36, 12, 18, 10, 24), (1, 2, 3), 6, grid),
        *([text(_("Onto the vans"), "heading"), _loading(result, hub)] if vans else []),
    ]


def _loading(result: Result, hub: str) -> Flowable:
    """Each trip's totals, then its boxes in the order of loading."""
    rows: list[list[str]] = [[_("Van"), _("Load order"), _("CDP"), _("Name"), _("Boxes"), _("Loaded")]]
    looks = list[object]()
    for van in sorted(result.evaluation.vans_of(hub), key=lambda van: van.departure):
        row, leaves = len(rows), _("leaves at {time}", time=clock(van.departure))
        looks += [
            ("FONT", (0, row), (-1, row), BOLD, 8, 10), ("BACKGROUND", (0, row), (-1, row), SHADE),
            ("NOSPLIT", (0, row), (-1, row + bool(van.route.stops))),
        ]  # fmt: skip
        rows.append([vehicle_title(van.name, van), "", "", leaves, figure(van.route.boxes), ""])
        for order, stop in enumerate(reversed(van.route.stops), 1):
            driver = driver_text(result, van) if order == 1 else ""
            rows.append([driver, f"{order}", stop.cdp, name_of(result, stop.cdp), figure(stop.boxes), "☐"])
    return table(rows, (32, 11, 14, 26, 8, 10), (1, 4, 5), 2.5, looks)
