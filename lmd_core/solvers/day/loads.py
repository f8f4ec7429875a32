"""All the kernels' arithmetic of vehicle types: what they hold, what they cost, and which to take."""

import math

from lmd_core.solvers.day.tables import DayTours, left_kind
from lmd_core.solvers.kernel import Record, helper, inline
from lmd_core.solvers.tours import NOWHERE


@inline
def holds(kind: Record, boxes: int, kg: int, desi: int) -> bool:
    return boxes <= kind.boxes and kg <= kind.kg and desi <= kind.desi


@inline
def boxes_over(tours: DayTours, kind: Record, boxes: int, kg: int, desi: int) -> int:
    """Kg and desi count as the usual boxes that would make them up."""
    clock, over = tours.clock, max(0, boxes - kind.boxes)
    if kg > kind.kg:
        over += 1 + (kg - kind.kg) // clock.kg_per_box
    if desi > kind.desi:
        over += 1 + (desi - kind.desi) // clock.desi_per_box
    return over


@inline
def need_of(tours: DayTours, stop: int) -> tuple[int, int, int]:
    if tours.clock.trucks:
        return tours.boxes[stop], tours.hubs[stop].kg, tours.hubs[stop].desi
    return tours.boxes[stop], tours.calls[stop].kg, tours.calls[stop].desi


@helper
def full_trip(tours: DayTours, boxes: int, kg: int, desi: int) -> tuple[int, int]:
    """The most of such boxes that a type in service holds, and the cheapest such type."""
    most, chosen = 0, 0
    for number in range(left_kind(tours)):
        kind = tours.kinds[number]
        fits = kind.boxes if kind.count else 0
        if kg > kind.kg:
            fits = min(fits, int(kind.kg / kg * boxes + 1e-9))
        if desi > kind.desi:
            fits = min(fits, int(kind.desi / desi * boxes + 1e-9))
        if fits > most or (fits == most and kind.rate < tours.kinds[chosen].rate):
            most, chosen = fits, number
    return max(1, most), chosen


@inline
def ordinary_need(tours: DayTours, stop: int) -> tuple[int, int, int, int, int]:
    """What rides the stop's route; then the number of its full direct trips, and their type."""
    boxes, kg, desi = need_of(tours, stop)
    if boxes <= tours.clock.largest and not (tours.clock.weighed and tours.clock.trucks):
        return boxes, kg, desi, 0, 0
    full, kind = full_trip(tours, boxes, kg, desi)
    directs = max(0, boxes - 1) // full
    if not directs:
        return boxes, kg, desi, 0, 0
    share = (boxes - directs * full) / boxes
    return boxes - directs * full, math.ceil(kg * share), math.ceil(desi * share), directs, kind


@inline
def day_cost(kind: Record, km: float) -> float:
    return kind.fixed + km * kind.rate


@helper
def cheapest_kind(
    tours: DayTours, own: int, load: tuple[int, int, int], trips: int, km: float, minutes: float, fine: float
) -> tuple[int, float]:
    """Of the types that are free, or that the route has already, and that can do this; and its price."""
    chosen, least = NOWHERE, math.inf
    for number in range(left_kind(tours)):
        kind = tours.kinds[number]
        if (kind.used < kind.count or number == own) and trips <= kind.trips and holds(kind, load[0], load[1], load[2]):
            price = fined_day(tours, kind, km, minutes, fine)
            if price < least:
                chosen, least = number, price
    return chosen, least


@inline
def fined_day(tours: DayTours, kind: Record, km: float, minutes: float, fine: float) -> float:
    excess = max(0.0, km - kind.max_km) + max(0.0, minutes - kind.max_minutes) * tours.fleet.km_per_minute
    return day_cost(kind, km) + excess * fine
