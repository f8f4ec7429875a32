"""A table of km between places, wherever it came from."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

from lmd_core.errors import InputError
from lmd_core.messages import _, holds
from lmd_core.model.checks import LARGEST, builtin, require_number
from lmd_core.model.network import Place

EARTH_RADIUS_KM = 6371.0088
DEFAULT_DETOUR = 1.3
OSM_CREDIT = _("© OpenStreetMap contributors")
ROAD_SOURCE = _("road distances (OSRM)")

Matrix = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Distances:
    """`km[i, j]` leads from place i to place j; infinity marks an unreachable pair.

    `minutes` holds driving times where the source has them. `detour` is set for an estimate alone,
    which can be rebuilt from it and is known to obey the triangle inequality. `trucks` is their own table,
    where that differs.
    """

    km: Matrix
    source: str = _("a distance matrix")
    minutes: Matrix | None = None
    detour: float | None = None
    notes: tuple[str, ...] = ()
    trucks: "Distances | None" = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "detour", builtin(self.detour))
        object.__setattr__(self, "km", _frozen(self.km, _("distance")))
        if self.minutes is not None:
            object.__setattr__(self, "minutes", _frozen(self.minutes, _("driving time")))
            if self.minutes.shape != self.km.shape or (np.isinf(self.minutes) & np.isfinite(self.km)).any():
                raise InputError(_("Some distances have no driving time. Give a time for every reachable pair."))
        if self.trucks is not None and (self.trucks.km.shape != self.km.shape or self.detour is not None):
            raise InputError(_("The trucks' table does not fit the vans'. Give two matrices for the same places."))

    @property
    def for_trucks(self) -> "Distances":
        return self.trucks or self

    @property
    def credit(self) -> str:
        """What must be said wherever these km are shown."""
        return OSM_CREDIT if self.by_road or any(holds(note, OSM_CREDIT) for note in self.notes) else ""

    @property
    def by_road(self) -> bool:
        """Whether a road server measured them."""
        return holds(self.source, ROAD_SOURCE)

    def slowed(self, factor: float) -> "Distances":
        """With all its driving times so many times as long."""
        if self.minutes is None and self.trucks is None:
            return self
        minutes = None if self.minutes is None else self.minutes * factor
        if minutes is not None:
            np.minimum(minutes, LARGEST, out=minutes, where=np.isfinite(minutes))
            minutes.flags.writeable = False
        return replace(self, minutes=minutes, trucks=self.trucks and self.trucks.slowed(factor))

    def subset(self, rows: Sequence[int]) -> "Distances":
        """The table for some of the places, in the given order."""
        pick = np.ix_(rows, rows)
        minutes = None if self.minutes is None else self.minutes[pick]
        return Distances(
            self.km[pick], self.source, minutes, self.detour, self.notes, self.trucks and self.trucks.subset(rows)
        )


Source = Callable[[Sequence[Place]], Distances]


def _frozen(values: Matrix, what: str) -> Matrix:
    table = np.ascontiguousarray(values, dtype=np.float64)
    if table.ndim != 2 or table.shape[0] != table.shape[1] or not table.size:
        raise InputError(_("The {what} table has the shape {shape}. It must be square.", what=what, shape=table.shape))
    wrong = ~(table >= 0) | ((table > LARGEST) & (table < np.inf))
    if wrong.any():
        row, column = np.argwhere(wrong)[0]
        message = _(
            "The {what} in row {row}, column {column} is {value}. "
            "Give a number from 0 to {most:,}, or infinity for an unreachable pair.",
            what=what, row=row + 1, column=column + 1, value=table[row, column], most=LARGEST,
        )  # fmt: skip
        raise InputError(message)
    if table.flags.writeable:  # the caller could still change it
        table = table.copy() if np.shares_memory(table, values) else table
        np.fill_diagonal(table, 0.0)
        table.flags.writeable = False
    return table


def great_circle_km(origins: Sequence[Place], targets: Sequence[Place]) -> Matrix:
    # Through the chord, and in place: 5,000 places then need one 200 MB array and no more.
    km: Matrix = cdist(_half_unit_vectors(origins), _half_unit_vectors(targets))
    np.minimum(km, 1.0, out=km)
    np.arcsin(km, out=km)
    km *= 2 * EARTH_RADIUS_KM
    return km


def _half_unit_vectors(places: Sequence[Place]) -> Matrix:
    lat, lon = np.radians([[place.lat, place.lon] for place in places]).T
    return 0.5 * np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


# Those in use. An earlier plan mostly has the same places as today's, and need not have a table of its own.
_estimates = WeakValueDictionary[Hashable, Matrix]()


def estimate(places: Sequence[Place], detour: float = DEFAULT_DETOUR) -> Distances:
    """Road km guessed as `detour` times the great circle."""
    require_number(_("The detour factor"), detour, 1, 10)
    key = detour, *((place.lat, place.lon) for place in places)
    if (km := _estimates.get(key)) is None:
        km = great_circle_km(places, places)
        km *= detour
        km.flags.writeable = False
        _estimates[key] = km
    return Distances(km, _("an estimate ({detour:g} × straight line)", detour=detour), detour=detour)
