"""What a map shows, whatever draws it: the web map, the PDF or GeoJSON."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from textwrap import wrap
from typing import Literal, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from lmd_core.errors import counted
from lmd_core.export.tables import capacity_of
from lmd_core.export.wording import clock, contact_lines, hours_of, legs_note, timing_note
from lmd_core.geography.world import side_by_side
from lmd_core.model.distances import great_circle_km
from lmd_core.model.network import Cdp, Line, Place
from lmd_core.model.problem import Problem
from lmd_core.result import Result
from lmd_core.rules.schedule import Trip

# From the colour-blind-safe palettes of Okabe and Ito, and of Paul Tol.
PALETTE = (
    "#0072B2", "#D55E00", "#009E73", "#AA4499", "#E69F00", "#332288",
    "#56B4E9", "#882255", "#999933", "#CC79A7", "#117733", "#661100",
)  # fmt: skip
INK, GREY, RED = "#1F2933", "#9AA5B1", "#B42318"
CAUTION = "#FFD966"

Bounds = tuple[tuple[float, float], tuple[float, float]]


class Marker(NamedTuple):
    """`text` stands beside or inside it; `details` are the lines of its tooltip. A `tight` stop is late, or nearly."""

    place: Place
    role: Literal["depot", "hub", "stop", "left"]
    colour: str
    details: tuple[str, ...]
    text: str = ""
    faint: bool = False
    tight: bool = False
    turn: float = 0.0

    @property
    def at(self) -> tuple[float, float]:
        """Where it is drawn."""
        return self.place.lat, self.place.lon + self.turn


class Track(NamedTuple):
    points: Line
    truck: bool
    colour: str
    details: tuple[str, ...]
    faint: bool = False
    name: str = ""


@dataclass(frozen=True)
class Scene:
    """`cautions` lie under the legs that cross water. `credit` is owed for the tracks.

    In a scene that lies across the date line, what is east of it is drawn a full turn on, beyond 180°.
    """

    markers: Sequence[Marker]
    tracks: Sequence[Track] = ()
    legend: Mapping[str, str] = field(default_factory=dict)
    cautions: Sequence[Track] = ()
    credit: str = ""

    def __post_init__(self) -> None:
        if self.markers and self.extent[1][1] > 180:
            markers = [marker._replace(turn=360.0 * (marker.place.lon < 0)) for marker in self.markers]
            object.__setattr__(self, "markers", markers)
            for name in ("tracks", "cautions"):
                turned = [
                    track._replace(points=tuple((lat, lon % 360) for lat, lon in track.points))
                    for track in getattr(self, name)
                ]
                object.__setattr__(self, name, turned)

    @property
    def extent(self) -> Bounds:
        """Of all the markers, so the same for every plan and focus on one network."""
        return bounds_of([marker.place for marker in self.markers])

    @property
    def bounds(self) -> Bounds:
        """Of what is not faint: the south-west corner and the north-east one."""
        points = [marker.at for marker in self.markers if not marker.faint]
        points += [point for track in self.tracks if not track.faint for point in track.points]
        lats, lons = zip(*points or [self.markers[0].at], strict=True)
        return (min(lats), min(lons)), (max(lats), max(lons))


def bounds_of(places: Sequence[Place]) -> Bounds:
    lats, lons = zip(*((place.lat, place.lon) for place in places), strict=True)
    lons = tuple(side_by_side(lons))
    return (min(lats), min(lons)), (max(lats), max(lons))


_colours: WeakKeyDictionary[Result, dict[str, str]] = WeakKeyDictionary()


def hub_colours(result: Result) -> dict[str, str]:
    """When the palette runs out, an L-CDP takes the colour whose nearest use is farthest away."""
    if result not in _colours:  # each driver's sheet asks again
        _colours[result] = _far_apart(result.plan.hubs, result.problem)
    return _colours[result]


def _far_apart(hubs: Sequence[str], problem: Problem) -> dict[str, str]:
    if len(hubs) <= len(PALETTE):
        return dict(zip(hubs, PALETTE, strict=False))
    places = [problem.place(hub if hub in problem.index else None) for hub in hubs]
    nearest_use, colours = np.full((len(PALETTE), len(hubs)), np.inf), {}
    for number, (hub, km) in enumerate(zip(hubs, great_circle_km(places, places), strict=True)):
        colour = int(nearest_use[:, number].argmax())
        nearest_use[colour], colours[hub] = np.minimum(nearest_use[colour], km), PALETTE[colour]
    return colours


def network_scene(cdps: Sequence[Cdp], depot: Place | None, boxes: Mapping[str, int]) -> Scene:
    """The shops before there is a plan."""
    markers = [
        Marker(
            cdp, "stop", PALETTE[0] if boxes.get(cdp.id) else GREY, (cdp.label, counted(boxes.get(cdp.id, 0), "box"))
        )
        for cdp in cdps
    ]
    return Scene([*markers, *([_depot(depot)] if depot else [])], legend={"depot": "Depot", "stop": "CDP"})


def cluster_scene(result: Result) -> Scene:
    problem, colours = result.problem, hub_colours(result)
    markers, spokes = [_depot(problem.depot)], []
    for member in result.clusters.members if result.clusters else ():
        if member.cdp in problem.index and member.median in problem.index and member.cdp != member.median:
            shop, median, colour = problem.cdp(member.cdp), problem.cdp(member.median), colours.get(member.median, GREY)
            details = (shop.label, f"Cluster of {median.id}", f"Silhouette {member.silhouette:.2f}")
            markers.append(Marker(shop, "stop", colour, details))
            spokes.append(Track(((shop.lat, shop.lon), (median.lat, median.lon)), False, colour, details, faint=True))
    legend = {"depot": "Depot", "hub": "Median (L-CDP)", "stop": "CDP"}
    return Scene([*markers, *_hubs(result, colours, None)], spokes, legend)


def plan_scene(result: Result, focus: Collection[Trip] | None = None, with_faint: bool = True) -> Scene:
    """With a `focus` the other trips fade, or without `with_faint` are left out."""
    problem, figures, colours = result.problem, result.evaluation, hub_colours(result)
    chosen = {trip.name for trip in (figures.trips if focus is None else focus)}
    trips = [trip for trip in figures.trips if with_faint or trip.name in chosen]
    tracks = [
        Track(
            trip_line(result, trip),
            trip.route.hub is None,
            trip_colour(trip, colours),
            _trip_details(result, trip),
            trip.name not in chosen,
            trip.name,
        )
        for trip in trips
    ]
    stops: dict[str, Marker] = {}
    for van in sorted(
        (trip for trip in trips if trip.route.hub is not None),
        key=lambda van: (van.name in chosen, len(van.route.stops)),
    ):
        for number, stop in enumerate(van.route.stops, 1):
            if stop.cdp in problem.index and stop.cdp not in colours:
                place, shown, (times, tight) = (
                    problem.cdp(stop.cdp),
                    van.name in chosen,
                    _visit(result, van, number - 1),
                )
                visit = f"{van.name} from {van.route.hub}, stop {number} of {len(van.route.stops)}"
                details = (place.label, visit, f"{counted(problem.boxes_of(stop.cdp), 'box')}, {times[0]}", *times[1:])
                details += _contacts(result, stop.cdp)
                stops[stop.cdp] = Marker(
                    place, "stop", trip_colour(van, colours), details, str(number) * shown, not shown, tight
                )
    left = {each.cdp: each for each in result.plan.left_out}
    idle = [
        Marker(
            cdp,
            "left",
            RED,
            (cdp.label, f"Left out: {counted(boxes, 'box')}", *wrap(left[cdp.id].reason, 60)),
            "×",
            focus is not None,
        )
        if cdp.id in left
        else Marker(cdp, "stop", GREY, (cdp.label, f"{counted(boxes, 'box')}, not visited"), faint=focus is not None)
        for cdp, boxes in zip(problem.cdps, problem.boxes, strict=True)
        if with_faint and cdp.id not in stops and cdp.id not in colours
    ]
    depot = _depot(problem.depot)._replace(faint=focus is not None and all(trip.route.hub for trip in focus))
    ends = None if focus is None else {end for trip in focus for end in (trip.route.hub, *trip.route.cdps)}
    legend = {"depot": "Depot", "hub": "L-CDP", "stop": "S-CDP", "van": "Van", "truck": "Truck"}
    legend |= {"tight": "Little time"} if any(marker.tight for marker in stops.values()) else {}
    legend |= {"left": "Left out"} if left and with_faint else {}
    cautions = list(_cautions(result, [trip for trip in trips if trip.name in chosen]))
    legend |= {"caution": "Ferry" if result.ferries else "Over water: km too low"} if cautions else {}
    markers = [*idle, *stops.values(), *_hubs(result, colours, ends), depot]
    return Scene(markers, tracks, legend, cautions, problem.distances.credit)


def _contacts(result: Result, cdp: str) -> tuple[str, ...]:
    return tuple(part for line in contact_lines(result, cdp) for part in wrap(line, 60))


def _cautions(result: Result, trips: Sequence[Trip]) -> Iterator[Track]:
    for trip in trips if result.crossings or result.ferries else ():
        home = trip.route.hub or result.problem.depot.id
        for leg, ends in enumerate(pairwise([home, *trip.route.cdps, home])):
            if ends in result.crossings or (ends in result.ferries and ends in result.roads):
                for line in result.crossings[ends].stretches if ends in result.crossings else [result.roads[ends]]:
                    yield Track(line, False, CAUTION, (trip.name, *wrap(legs_note(result, trip, [leg]), 60)))


def _visit(result: Result, trip: Trip, place: int) -> tuple[list[str], bool]:
    """Lines on the times of a stop, and whether it is tight."""
    arrival, start, note = clock(trip.arrivals[place]), clock(trip.starts[place]), timing_note(trip.spare[place])
    lines = [f"arrives {arrival}" + (f", starts {start}" if start != arrival else "")]
    if hours := hours_of(result, trip.route.cdps[place]):
        lines.append(f"Open {hours}" + (f": {note}" if note else ""))
    return lines, bool(note)


def trip_colour(trip: Trip, colours: Mapping[str, str]) -> str:
    return INK if trip.route.hub is None else colours.get(trip.route.hub, GREY)


def trip_places(result: Result, trip: Trip) -> list[Place]:
    """From its home, through its stops, and home again."""
    ends = (trip.route.hub, *trip.route.cdps, trip.route.hub)
    return [result.problem.place(end) for end in ends if end is None or end in result.problem.index]


def trip_line(result: Result, trip: Trip) -> Line:
    """Along the roads where they are known, else straight."""
    places = trip_places(result, trip)
    points = [(place.lat, place.lon) for place in places[:1]]
    for origin, target in pairwise(places):
        points += [*result.roads.get((origin.id, target.id), ()), (target.lat, target.lon)]
    return tuple(points)


def _trip_details(result: Result, trip: Trip) -> tuple[str, ...]:
    home = trip.route.hub or result.problem.depot.id
    load = f"{trip.km:,.1f} km, {trip.route.boxes:,} of {capacity_of(result, trip):,} boxes"
    order = " → ".join(trip.route.cdps[:8]) + " …" * (len(trip.route.stops) > 8)
    kind = f" ({trip.route.type})" if trip.route.type else ""
    return f"{trip.name}{kind} from {home}", load, order, f"{clock(trip.departure)} to {clock(trip.back)}"


def _depot(depot: Place) -> Marker:
    return Marker(depot, "depot", INK, (depot.label, "Main depot"))


def _hubs(result: Result, colours: Mapping[str, str], shown: Collection[str | None] | None) -> list[Marker]:
    figures, markers = result.evaluation, []
    vans_from = Counter(vehicle.hub for vehicle in figures.vehicles)
    calls = {hub: (truck, place) for truck in figures.trucks for place, hub in enumerate(truck.route.cdps)}
    for hub, boxes in figures.hub_boxes.items():
        place, (times, tight) = result.problem.cdp(hub), _visit(result, *calls[hub]) if hub in calls else ([], False)
        load = f"L-CDP: {counted(boxes, 'box')}, {result.problem.boxes_of(hub):,} of them its own"
        times[:1] = [f"{calls[hub][0].name} {line}" for line in times[:1]]
        details, faint = (
            (place.label, load, counted(vans_from[hub], "van"), *times, *_contacts(result, hub)),
            shown is not None and hub not in shown,
        )
        markers.append(Marker(place, "hub", colours[hub], details, hub, faint, tight))
    return markers
