"""The firm's vehicles, by type."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from lmd_core.errors import InputError
from lmd_core.messages import _, listing
from lmd_core.model.checks import require_number, require_whole, use_builtins, wrong

Level = Literal["van", "truck"]
MOST_TYPES = 100
MOST_TRIPS = 50
# Sums of kg must not turn a load of exactly the limit into a breach.
KG_TOLERANCE = 1e-6


class Load(NamedTuple):
    boxes: int
    kg: float = 0.0
    desi: float = 0.0

    def part(self, boxes: int) -> "Load":
        """Kg and desi divide as the boxes do."""
        if boxes == self.boxes:
            return self
        share = boxes / self.boxes if self.boxes else 0.0
        return Load(boxes, self.kg * share, self.desi * share)


def total_load(loads: Sequence[Load]) -> Load:
    return Load(sum(load.boxes for load in loads), sum(load.kg for load in loads), sum(load.desi for load in loads))


@dataclass(frozen=True)
class VehicleType:
    """`vehicle` is its name. None means no limit. `max_km` and `max_hours` are for a vehicle's whole day."""

    vehicle: str
    level: Level
    boxes: int
    count: int | None = None
    kg: float | None = None
    desi: float | None = None
    cost_per_km: float = 1.0
    cost_per_day: float = 0.0
    max_trips: int = 1
    max_km: float | None = None
    max_hours: float | None = None

    def __post_init__(self) -> None:
        use_builtins(self)
        name = self.vehicle
        if not isinstance(name, str) or not name.strip():
            raise InputError(_("The vehicle type {name} has no name. Give it one.", name=repr(name)))
        if self.level not in ("van", "truck"):
            raise wrong(_field("level", name), self.level, _("Give van or truck."))
        require_whole(_field("boxes", name), self.boxes, 1)
        if self.count is not None:
            require_whole(_field("count", name), self.count, 0)
        require_whole(_field("max_trips", name), self.max_trips, 1, MOST_TRIPS if self.level == "van" else 1)
        for field in ("cost_per_km", "cost_per_day"):
            require_number(_field(field, name), getattr(self, field), 0)
        for field in ("kg", "desi", "max_km", "max_hours"):
            if getattr(self, field) is not None:
                require_number(_field(field, name), getattr(self, field), 0.01)

    def holds(self, load: Load) -> bool:
        limits = zip(load[1:], (self.kg, self.desi), strict=True)
        return load.boxes <= self.boxes and all(limit is None or has <= limit + KG_TOLERANCE for has, limit in limits)

    def most_of(self, load: Load) -> int:
        """How many boxes like these it holds."""
        limits = zip(load[1:], (self.kg, self.desi), strict=True)
        return min(
            [self.boxes, *(math.floor(limit * load.boxes / has + 1e-9) for has, limit in limits if limit and has)]
        )


def _field(column: str, vehicle: str) -> str:
    return _("The {column} of {vehicle}", column=column, vehicle=vehicle)


def require_sound_fleet(fleet: Sequence[VehicleType]) -> None:
    if len(fleet) > MOST_TYPES:
        message = _("The fleet has {count:,} types; the limit is {limit}. Give like vehicles one row.")
        raise InputError(message.format(count=len(fleet), limit=MOST_TYPES))
    if twice := [name for name, times in Counter(each.vehicle for each in fleet).items() if times > 1]:
        raise InputError(_("The fleet has {names} more than once. Give each type its own name.", names=listing(twice)))


def full_load(types: Sequence[VehicleType], load: Load) -> int:
    """The boxes of a full direct trip to a stop with this load: the most that a type in service holds of it."""
    in_service = [each for each in types if each.count != 0] or types
    return max(1, *(each.most_of(load) for each in in_service))


def may_split_freely(types: Sequence[VehicleType], load: Load) -> bool:
    """Whether its direct trips may be of any size: several types are in service, and one is too small for it."""
    in_service = [each for each in types if each.count != 0]
    return len(in_service) > 1 and not all(each.holds(load) for each in in_service)


def direct_boxes(types: Sequence[VehicleType], load: Load, chosen: Sequence[int] = ()) -> list[int]:
    """The boxes on each direct trip to a stop, which leave at least one for its ordinary route.

    The `chosen` sizes come first, as far as they are allowed and needed. Full trips carry what is then still too much.
    """
    full, rest, sizes = full_load(types, load), load.boxes, []
    for size in chosen if chosen and may_split_freely(types, load) else ():
        if (size := min(size or full, full)) >= rest:
            break
        sizes.append(size)
        rest -= size
    return sizes + [full] * (max(rest - 1, 0) // full)


def has_counts(types: Sequence[VehicleType]) -> bool:
    return any(each.count is not None for each in types)
