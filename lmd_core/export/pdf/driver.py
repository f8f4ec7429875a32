"""A page for each van and truck."""

from collections.abc import Sequence
from itertools import groupby
from urllib.parse import urlencode

import segno
from reportlab.lib.units import mm
from reportlab.platypus import CondPageBreak, Flowable, Table

from lmd_core.export.pdf.style import MUTED, RED, WIDTH, figures, km_text, table, text
from lmd_core.export.pdf.vector_map import VectorMap
from lmd_core.export.scene import Scene, hub_colours, plan_scene, trip_colour, trip_places
from lmd_core.export.tables import capacity_of, clock, hours_of, name_of, timing_note
from lmd_core.model.fleet import Load
from lmd_core.model.network import Place
from lmd_core.result import Result
from lmd_core.rules.schedule import Trip

# Google Maps links take nine waypoints in the app, but only three in a phone's browser.
MOST_WAYPOINTS = 3
CODES_IN_A_ROW = 5
CODE_SIZE = 31 * mm


def navigation_links(places: Sequence[Place]) -> list[str]:
    """Links that cover the way through `places`. Each starts where the one before ends."""
    positions, links = [f"{place.lat:.5f},{place.lon:.5f}" for place in places], []
    for first in range(0, len(positions) - 1, MOST_WAYPOINTS + 1):
        origin, *between, destination = positions[first : first + MOST_WAYPOINTS + 2]
        query = {"api": 1, "origin": origin, "destination": destination, "travelmode": "driving"}
        links.append(
            "https://www.google.com/maps/dir/?"
            + urlencode(query | ({"waypoints": "|".join(between)} if between else {}))
        )
    return links


class QrCode(Flowable):  # type: ignore[misc]
    """It can be scanned on paper and tapped on a screen."""

    def __init__(self, link: str) -> None:
        super().__init__()
        self.link, self.width, self.height = link, CODE_SIZE, CODE_SIZE

    def draw(self) -> None:
        # Any mask is valid, and choosing the best would take most of the PDF's time.
        rows = list(segno.make_qr(self.link, error="l", mask=0).matrix_iter(border=2))
        self.canv.linkURL(self.link, (0, 0, CODE_SIZE, CODE_SIZE), relative=1)
        self.canv.scale(CODE_SIZE / len(rows), CODE_SIZE / len(rows))
        self.canv.setFillColor("black")
        bars = []
        for y, row in enumerate(reversed(rows)):
            x = 0
            for dark, run in groupby(row):
                length = len(list(run))
                bars += [f"{x} {y} {length} 1 re"] if dark else []
                x += length
        self.canv.addLiteral(" ".join(bars) + " f")


def driver_sheet(result: Result, trip: Trip) -> list[Flowable]:
    """For the whole day of the vehicle that drives this trip."""
    vehicle = next(each for each in result.evaluation.vehicles if each.name == trip.vehicle)
    trips, stops = vehicle.trips, len(vehicle.cdps)
    home = f"{vehicle.hub or result.problem.depot.id} {name_of(result, vehicle.hub)}".strip()
    faults = [fault.message for fault in result.evaluation.violations if {vehicle.hub, *vehicle.cdps} & set(fault.cdps)]
    kind, boxes = f" ({trip.route.type})" if trip.route.type else "", f"{sum(load.boxes for load in vehicle.loads):,}"
    totals = {
        "leaves": clock(trips[0].departure),
        "back": clock(trips[-1].back),
        "stops": f"{stops}",
        "km": km_text(vehicle.km),
    }
    totals |= (
        {"boxes": boxes, "trips": f"{len(trips)}"}
        if len(trips) > 1
        else {f"boxes, of {capacity_of(result, trip):,}": boxes}
    )
    rows = stops + 3 * len(trips)
    story = [
        text(f"{vehicle.name}{kind} · {result.problem.shipment}", "title", trip_colour(trip, hub_colours(result))),
        text(f"From {home}. Load order 1 goes in first, so that the first stop's boxes are by the door."),
        *(text(fault, "alert") for fault in faults[:5]),
        figures(totals),
        VectorMap(_scene(result, trips), (75 if rows <= 11 else 55 if rows <= 16 else 42) * mm),
    ]
    for number, (each, load) in enumerate(zip(trips, vehicle.loads, strict=True), 1):
        story += _trip_part(result, each, number if len(trips) > 1 else 0, load, padding=6 if rows <= 14 else 2.5)
    codes = [
        code
        for n, each in enumerate(trips, 1)
        for code in _codes(trip_places(result, each), f"Trip {n}" if len(trips) > 1 else "Navigate")
    ]
    lines = [codes[start : start + CODES_IN_A_ROW] for start in range(0, len(codes), CODES_IN_A_ROW)]
    look = [("ALIGN", (0, 0), (-1, -1), "CENTER"), ("VALIGN", (0, 0), (-1, -1), "TOP")]
    return [
        *story,
        text(
            "Driver: ______________________     Vehicle: ______________     Signature: ______________________", "form"
        ),
        CondPageBreak(CODE_SIZE + 10 * mm),
        *(Table([line], [WIDTH / CODES_IN_A_ROW] * len(line), style=look, hAlign="LEFT") for line in lines),
    ]


def _trip_part(result: Result, trip: Trip, number: int, load: Load, padding: float) -> list[Flowable]:
    """`number` is 0 for a vehicle's only trip."""
    route, count, problem = trip.route, len(trip.route.stops), result.problem
    rows = [["Stop", "CDP", "Name", "Boxes", "Leg km", "Arrival", "Start", "Open", "Load order", "Received by"]]
    looks: list[object] = [("GRID", (-1, 1), (-1, -2), 0.6, MUTED)] if count else []
    for place, stop in enumerate(route.stops):
        times = [clock(trip.arrivals[place]), clock(trip.starts[place]) + " !" * bool(timing_note(trip.spare[place]))]
        facts = [stop.cdp, name_of(result, stop.cdp), f"{stop.boxes:,}", km_text(trip.legs_km[place]), *times]
        rows.append(
            [
                _stop_label(place + 1, number),
                *facts,
                hours_of(result, stop.cdp).replace(", ", " "),
                f"{count - place}",
                "",
            ]
        )
        looks += [("TEXTCOLOR", (6, place + 1), (6, place + 1), RED)] if timing_note(trip.spare[place]) else []
    home = [route.hub or problem.depot.id, name_of(result, route.hub)]
    rows.append(["Back", *home, "", km_text(trip.legs_km[-1]), clock(trip.back), "", "", "", ""])
    shares = [7, 11, 18, 8, 9, 9, 9, 15, 12, 14] if problem.has_hours else [7, 13, 24, 8, 9, 11, 12, 19]
    if not problem.has_hours:
        rows = [row[:6] + row[8:] for row in rows]
    weights = "".join(f", {has:,.1f} {unit}" for unit, has in (("kg", load.kg), ("desi", load.desi)) if has)
    reload = f"Reload {clock(trip.reload[0])}-{clock(trip.reload[1])}. " if trip.reload else ""
    lines = [f"Trip {number}. {reload}Leaves {clock(trip.departure)} with {load.boxes:,} boxes{weights}."] * bool(
        number
    )
    lines += [f"Load: {weights[2:]}."] if weights and not number else []
    notes = [f"Break {clock(start)}-{clock(end)}." for start, end in trip.breaks[:10]]
    notes += [
        f"! {cdp}: {timing_note(spare)}."
        for cdp, spare in zip(route.cdps, trip.spare, strict=True)
        if timing_note(spare)
    ]
    numeric = (3, 4, 5, 6, 8) if problem.has_hours else (3, 4, 5, 6)
    return [
        *map(text, lines),
        table(rows, shares, numeric, padding, looks),
        *([text(" ".join(notes))] if notes else []),
    ]


def _stop_label(place: int, trip: int) -> str:
    """One map shows all of a van's trips, so 3b is the third stop of its second."""
    return f"{place}{chr(ord('a') + (trip - 1) % 26) if trip else ''}"


def _scene(result: Result, trips: Sequence[Trip]) -> Scene:
    """A truck's L-CDPs carry their stop numbers too."""
    scene, trip = plan_scene(result, trips, with_faint=False), trips[0]
    numbers = (
        {cdp: f"{number}. {cdp}" for number, cdp in enumerate(trip.route.cdps, 1)} if trip.route.hub is None else {}
    )
    if len(trips) > 1:
        numbers = {
            cdp: _stop_label(place, number)
            for number, each in enumerate(trips, 1)
            for place, cdp in enumerate(each.route.cdps, 1)
        }
    markers = [marker._replace(text=numbers.get(marker.place.id, marker.text)) for marker in scene.markers]
    return Scene(markers, scene.tracks, scene.legend)


def _codes(places: Sequence[Place], title: str) -> list[list[Flowable]]:
    cells, stops = [], len(places) - 2
    for part, link in enumerate(navigation_links(places)):
        first = part * (MOST_WAYPOINTS + 1) + 1
        last = min(first + MOST_WAYPOINTS, stops)
        covers = "back" if first > stops else f"stop {first}" if first == last else f"stops {first}-{last}"
        caption = f"{title}: {covers}" + ", back" * (first <= stops < first + MOST_WAYPOINTS)
        cells.append([QrCode(link), text(caption, "caption")])
    return cells
