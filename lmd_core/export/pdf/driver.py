"""A page for each van and truck."""

from collections.abc import Sequence
from itertools import groupby
from urllib.parse import urlencode

import segno
from reportlab.lib.units import mm
from reportlab.platypus import CondPageBreak, Flowable, Table

from lmd_core.evaluate import Trip
from lmd_core.export.pdf.style import MUTED, WIDTH, figures, km_text, table, text
from lmd_core.export.pdf.vector_map import VectorMap
from lmd_core.export.scene import Scene, hub_colours, plan_scene, trip_colour, trip_places
from lmd_core.export.tables import capacity_of, clock, name_of
from lmd_core.model.network import Place
from lmd_core.result import Result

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
    route, count = trip.route, len(trip.route.stops)
    home, home_name = route.hub or result.problem.depot.id, name_of(result, route.hub)
    rows = [("Stop", "CDP", "Name", "Boxes", "Leg km", "Arrival", "Load order", "Received by")]
    for number, (stop, km, arrival) in enumerate(zip(route.stops, trip.legs_km, trip.arrivals, strict=False), 1):
        name, loading = name_of(result, stop.cdp), f"{count + 1 - number}"
        rows.append((f"{number}", stop.cdp, name, f"{stop.boxes:,}", km_text(km), clock(arrival), loading, ""))
    rows.append(("Back", home, home_name, "", km_text(trip.legs_km[-1]), clock(trip.back), "", ""))
    faults = [fault.message for fault in result.evaluation.violations if {route.hub, *route.cdps} & set(fault.cdps)]
    boxes_to_sign = [("GRID", (-1, 1), (-1, -2), 0.6, MUTED)] if count else []
    return [
        text(f"{trip.name} · {result.problem.shipment}", "title", trip_colour(trip, hub_colours(result))),
        text(f"From {home} {home_name}. Load order 1 goes in first, so that the first stop's boxes are by the door."),
        *(text(fault, "alert") for fault in faults[:5]),
        figures(
            {
                "leaves": clock(trip.departure),
                "back": clock(trip.back),
                "stops": f"{count}",
                "km": km_text(trip.km),
                f"boxes, of {capacity_of(result, trip):,}": f"{route.boxes:,}",
            }
        ),
        VectorMap(_scene(result, trip), (75 if count <= 8 else 55) * mm),
        table(
            rows,
            (7, 13, 24, 8, 9, 11, 12, 19),
            numeric=(3, 4, 5, 6),
            padding=6 if count <= 11 else 3,
            more=boxes_to_sign,
        ),
        text(
            "Driver: ______________________     Vehicle: ______________     Signature: ______________________", "form"
        ),
        CondPageBreak(CODE_SIZE + 10 * mm),
        *_codes(trip_places(result, trip)),
    ]


def _scene(result: Result, trip: Trip) -> Scene:
    """A truck's L-CDPs carry their stop numbers too."""
    scene = plan_scene(result, [trip], with_faint=False)
    numbers = (
        {cdp: f"{number}. {cdp}" for number, cdp in enumerate(trip.route.cdps, 1)} if trip.route.hub is None else {}
    )
    markers = [marker._replace(text=numbers.get(marker.place.id, marker.text)) for marker in scene.markers]
    return Scene(markers, scene.tracks, scene.legend)


def _codes(places: Sequence[Place]) -> list[Flowable]:
    cells, stops = [], len(places) - 2
    for part, link in enumerate(navigation_links(places)):
        first = part * (MOST_WAYPOINTS + 1) + 1
        last = min(first + MOST_WAYPOINTS, stops)
        covers = "back" if first > stops else f"stop {first}" if first == last else f"stops {first}-{last}"
        cells.append(
            [
                QrCode(link),
                text(f"Navigate: {covers}" + ", back" * (first <= stops < first + MOST_WAYPOINTS), "caption"),
            ]
        )
    rows = [cells[start : start + CODES_IN_A_ROW] for start in range(0, len(cells), CODES_IN_A_ROW)]
    look = [("ALIGN", (0, 0), (-1, -1), "CENTER"), ("VALIGN", (0, 0), (-1, -1), "TOP")]
    return [Table([row], [WIDTH / CODES_IN_A_ROW] * len(row), style=look, hAlign="LEFT") for row in rows]
