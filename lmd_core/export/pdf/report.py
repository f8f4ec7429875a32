"""The planner's pages of the PDF."""

from collections.abc import Sequence

from reportlab.lib.units import mm
from reportlab.platypus import CondPageBreak, Flowable

from lmd_core.errors import counted, listing
from lmd_core.export.pdf.style import BOLD, SHADE, figures, km_text, table, text
from lmd_core.export.pdf.vector_map import VectorMap
from lmd_core.export.scene import hub_colours, plan_scene
from lmd_core.export.tables import (
    VEHICLE_COLUMNS,
    clock,
    cost_text,
    day_text,
    is_week,
    left_out_rows,
    left_out_text,
    name_of,
    vans_figure,
    vehicle_rows,
)
from lmd_core.feasibility.limits import limits_text
from lmd_core.result import Result
from lmd_core.rules.schedule import Trip

MOST_VIOLATIONS = 40

MOST_LEFT_OUT_NAMED = 200


def plan_report(result: Result) -> list[Flowable]:
    problem, measured = result.problem, result.evaluation
    story = [
        text(f"Dispatch plan: {problem.shipment}", "title"),
        text(f"{result.label}, seed {result.seed}. {counted(problem.total_boxes, 'box')}. {limits_text(problem)}"),
        *_violations(result),
        figures({
            "van km": km_text(measured.van_km), "truck km": km_text(measured.truck_km), "cost": f"{measured.cost:,.1f}",
            "L-CDPs": f"{len(result.plan.hubs)}",
            **{name.lower(): f"{count}" for name, count in vans_figure(result).items()},
            "truck routes": f"{len(measured.trucks)}", "van fill": f"{measured.van_fill:.0%}",
        }),
        *([text(facts)] if (facts := f"{cost_text(result)} {day_text(result)}".strip()) else []),
        *_left_out([result]),
        VectorMap(plan_scene(result), (95 if result.plan.left_out else 125) * mm),
        *(text(note, "small") for note in (*result.notes, problem.caveat) if note),
    ]  # fmt: skip
    if problem.settings.fleet:
        rows = [
            [f"{value:,.1f}" if isinstance(value, float) else str(value or "") for value in row.values()]
            for row in vehicle_rows(result)
        ]
        titles = [name.replace("Cost by", "By") for name in VEHICLE_COLUMNS]
        story += [CondPageBreak(45 * mm), text("Vehicles and their cost", "heading")]
        story.append(table([titles, *rows], (10, 15, 11, 7, 7, 8, 8, 9, 8, 8, 9, 9), range(3, 12), 1.5))
    if measured.trucks:
        story += [CondPageBreak(35 * mm), text("Truck routes", "heading"), _stops_table(result, measured.trucks)]
    colours = hub_colours(result)
    for hub, boxes in measured.hub_boxes.items():
        vans, own = measured.vans_of(hub), problem.boxes_of(hub)
        facts = (
            f"{counted(boxes, 'box')}, {own:,} of them its own. {counted(len({van.vehicle for van in vans}), 'van')}, "
        )
        story += [
            CondPageBreak(45 * mm),
            text(f"L-CDP {problem.cdp(hub).label}", "heading", colours[hub]),
            text(facts + f"{km_text(sum(van.km for van in vans))} km."),
            *([_stops_table(result, vans)] if vans else []),
        ]
    return story


def _left_out(results: Sequence[Result]) -> list[Flowable]:
    story = []
    for result in (result for result in results if result.plan.left_out):
        rows = [[str(value) for value in row.values()] for row in left_out_rows(result)]
        # The table may run on to the next page, so the first names them all.
        names = listing((each.cdp for each in result.plan.left_out), MOST_LEFT_OUT_NAMED)
        story.append(text(f"{result.problem.shipment} has {left_out_text(result)}: {names}.", "alert"))
        story.append(table([["CDP", "Name", "Boxes", "Reason"], *rows], (10, 16, 7, 67), (2,), 1))
    return story


def _violations(result: Result) -> list[Flowable]:
    faults = [fault.message for fault in result.evaluation.violations]
    heading = [f"NOT VALID: this plan breaks {counted(len(faults), 'limit')}."] if faults else []
    return [text(line, "alert") for line in (*heading, *faults[:MOST_VIOLATIONS])]


def _stops_table(result: Result, trips: Sequence[Trip]) -> Flowable:
    """Each route's totals, then its stops."""
    rows, looks = [("Route", "CDP", "Name", "Boxes", "Km", "Time")], list[object]()
    for trip in trips:
        looks += [
            ("FONT", (0, len(rows)), (-1, len(rows)), BOLD, 8, 10),
            ("NOSPLIT", (0, len(rows)), (-1, len(rows) + 1)),
        ]
        rows.append((trip.name, "", "", f"{trip.route.boxes:,}", km_text(trip.km), clock(trip.departure)))
        for number, (stop, km, at) in enumerate(zip(trip.route.stops, trip.legs_km, trip.arrivals, strict=False), 1):
            rows.append(
                (f"   stop {number}", stop.cdp, name_of(result, stop.cdp), f"{stop.boxes:,}", km_text(km), clock(at))
            )
        home = trip.route.hub or result.problem.depot.id
        rows.append(("   back", home, name_of(result, trip.route.hub), "", km_text(trip.legs_km[-1]), clock(trip.back)))
    return table(rows, (16, 18, 36, 9, 11, 12), numeric=(3, 4, 5), padding=1.5, more=looks)


def overview(results: Sequence[Result]) -> list[Flowable]:
    """The first page of a week's plans, or of several methods' plans for one shipment."""

    has_fleet = results[0].problem.settings.has_fleet("van")

    def line(name: str, verdict: str, some: Sequence[Result]) -> list[str]:
        sums = (sum(getattr(result.evaluation, figure) for result in some) for figure in ("van_km", "truck_km", "cost"))
        boxes, vans = (
            sum(result.problem.total_boxes for result in some),
            (max if has_fleet else sum)(r.evaluation.van_count for r in some),
        )
        return [name, f"{boxes:,}", *map(km_text, sums), f"{vans}", verdict]

    week = is_week(results)
    rows, uses = (
        [["Plan", "Boxes", "Van km", "Truck km", "Cost", "Vans" if has_fleet else "Van routes", "Status"]],
        dict[str, list[str]](),
    )
    for result in results:
        name = result.problem.shipment if week else result.label
        rows.append(
            line(
                name,
                ("Shops left out" if result.plan.left_out else "Valid") if result.evaluation.valid else "NOT VALID",
                [result],
            )
        )
        for hub in result.evaluation.hub_boxes:
            uses.setdefault(result.problem.cdp(hub).label, []).append(name)
    rows += [line("Week", "", results)] if week else []
    total = [("FONT", (0, -1), (-1, -1), BOLD, 8, 10), ("BACKGROUND", (0, -1), (-1, -1), SHADE)] if week else []
    hubs = [[hub, ", ".join(names)] for hub, names in sorted(uses.items(), key=lambda entry: -len(entry[1]))]
    return [
        text("Dispatch plan for the week" if week else f"Plans compared: {results[0].problem.shipment}", "title"),
        text("Totals", "heading"),
        table(rows, (24, 10, 13, 13, 13, 13, 14), numeric=range(1, 6), more=total),
        *_left_out(results),
        text("L-CDPs", "heading"),
        table([["Shop", "Is an L-CDP in"], *hubs], (2, 3), numeric=()),
        text(results[0].problem.caveat, "small"),
    ]
