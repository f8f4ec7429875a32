"""Hours that could mean several things on a shipment's day. No problem is built on a guess at them."""

from collections.abc import Iterable
from typing import NamedTuple

from lmd_core.errors import InputError
from lmd_core.messages import _, either, sentences
from lmd_core.model.days import Day
from lmd_core.model.hours import Windows, depends_on_date, distinct_readings, or_usual, parts_of
from lmd_core.model.hours.windows import DAY
from lmd_core.model.network import Cdp, Depot, Place
from lmd_core.model.settings import Settings

NEEDS_DATE = _(
    'The hours of {place}, "{hours}", change through the year. Give the shipment a date: in the sheet, or with --day.'
)


class Unsettled(NamedTuple):
    """`readings` gives the windows of each meaning of `hours`. `place` is None for the usual shop hours."""

    place: Cdp | Depot | None
    hours: str
    readings: dict[str, Windows | None]

    def cause(self) -> str:
        if self.place is None:
            return _('The shop hours "{hours}" can be read in more than one way.', hours=self.hours)
        return _(
            'The hours of {place}, "{hours}", can be read in more than one way.',
            place=_named(self.place),
            hours=self.hours,
        )

    def error(self) -> InputError:
        meanings = either(f'"{text}"' if text else _("no hours") for text in self.readings)
        return InputError(sentences(self.cause(), _("Give {meanings}.", meanings=meanings)))


def visited(cdps: Iterable[Cdp], boxes: Iterable[int]) -> list[Cdp]:
    """A shop with no boxes may still be an L-CDP."""
    return [cdp for cdp, count in zip(cdps, boxes, strict=True) if count or cdp.role != "never"]


def unsettled_hours(places: Iterable[Place | None], settings: Settings, day: Day | None) -> list[Unsettled]:
    """One for each distinct text. Raises InputError for hours that need a date, where there is none."""
    found, days = dict[str, Unsettled](), 1 + (settings.last_opening > DAY)
    for place in places:
        if not isinstance(place, Cdp | Depot):
            continue
        position, usual = (place.lat, place.lon), settings.shop_hours if isinstance(place, Cdp) else None
        for part in parts_of(hours) if (hours := or_usual(place.hours, usual)) else ():
            if depends_on_date(part, day):
                raise InputError(NEEDS_DATE.format(place=_named(place), hours=part))
            if len(readings := distinct_readings(part, day, position, days)) > 1:
                found.setdefault(part, Unsettled(place if part in (place.hours or "") else None, part, readings))
    return list(found.values())


def _named(place: Cdp | Depot) -> str:
    return _("{id} ({cell})", id=place.id, cell=place.hours_cell) if place.hours_cell else place.id
