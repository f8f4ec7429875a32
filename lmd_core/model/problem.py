"""One shipment to plan: frozen and validated once."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from lmd_core.errors import InputError, listing
from lmd_core.model.checks import require_whole
from lmd_core.model.distances import Distances, Source, estimate
from lmd_core.model.network import Cdp, Network, Place, require_distinct_ids
from lmd_core.model.settings import Settings

MAX_CDPS = 5000
MAX_FULL_TRIPS = 20_000
UNLIMITED_BOXES = 2**53


@dataclass(frozen=True, eq=False)
class Problem:
    """The rows of `distances` are the CDPs in order, then the depot.

    `auto_hub_limit` pins what "auto" came to, so that a saved plan is always judged by the same limit.
    """

    shipment: str
    depot: Place
    cdps: tuple[Cdp, ...]
    boxes: tuple[int, ...]
    distances: Distances
    settings: Settings = field(default_factory=Settings)
    caveat: str = ""
    auto_hub_limit: int | None = None

    def __post_init__(self) -> None:
        require_plannable_size(len(self.cdps))
        require_distinct_ids(list(self.places))
        if len(self.boxes) != len(self.cdps) or len(self.distances.km) != len(self.places):
            raise InputError("Give one box count for each CDP, and one row of km for each CDP and the depot.")
        for cdp, boxes in zip(self.cdps, self.boxes, strict=True):
            require_whole(f"The box count of {cdp.id}", boxes, 0)
        object.__setattr__(self, "boxes", tuple(int(boxes) for boxes in self.boxes))
        if self.auto_hub_limit is not None:
            require_whole("The automatic limit on L-CDPs", self.auto_hub_limit, 0)
        smallest = min(self.settings.van_capacity, self.settings.truck_capacity)
        if self.total_boxes // smallest > MAX_FULL_TRIPS:
            raise InputError(
                f"{self.shipment} has {self.total_boxes:,} boxes: over {MAX_FULL_TRIPS:,} loads of {smallest:,}. "
                "Check the box counts and the vehicle capacities."
            )

    @classmethod
    def build(
        cls,
        network: Network,
        boxes: Mapping[str, int],
        settings: Settings | None = None,
        *,
        shipment: str = "Shipment",
        distances: Source = estimate,
    ) -> "Problem":
        """The problem for the CDPs named in `boxes`."""
        require_plannable_size(len(boxes))
        if network.depot is None:
            raise InputError("The network has no depot. Give one row the role depot, or set the depot's position.")
        unknown = [cdp for cdp in boxes if cdp not in network.by_id]
        if unknown:
            raise InputError(f"These CDPs are not in the network: {listing(unknown)}. Add them, or correct the ids.")
        cdps = tuple(network.by_id[cdp] for cdp in boxes)
        table = distances([*cdps, network.depot])
        return cls(shipment, network.depot, cdps, tuple(boxes.values()), table, settings or Settings(), network.caveat)

    @property
    def places(self) -> tuple[Place, ...]:
        return (*self.cdps, self.depot)

    @property
    def depot_index(self) -> int:
        return len(self.cdps)

    @cached_property
    def index(self) -> dict[str, int]:
        """The row of each CDP id."""
        return {cdp.id: row for row, cdp in enumerate(self.cdps)}

    @cached_property
    def boxes_by_id(self) -> dict[str, int]:
        return dict(zip(self.index, self.boxes, strict=True))

    @cached_property
    def total_boxes(self) -> int:
        return sum(self.boxes)

    @cached_property
    def hub_capacities(self) -> NDArray[np.int64]:
        """The boxes that each CDP could handle as an L-CDP, its own included."""
        default = self.settings.hub_capacity or UNLIMITED_BOXES
        return np.array([default if cdp.capacity is None else cdp.capacity for cdp in self.cdps], dtype=np.int64)

    @cached_property
    def opening_costs(self) -> NDArray[np.float64]:
        default = self.settings.hub_cost
        return np.array([default if cdp.opening_cost is None else cdp.opening_cost for cdp in self.cdps], dtype=float)

    def cdp(self, cdp_id: str) -> Cdp:
        return self.cdps[self.index[cdp_id]]

    def place(self, cdp_id: str | None) -> Place:
        """A CDP, or the depot for None, which is the `hub` of a truck route."""
        return self.depot if cdp_id is None else self.cdp(cdp_id)

    def boxes_of(self, cdp_id: str) -> int:
        return self.boxes[self.index[cdp_id]]

    def driving_minutes(self, origin: int, target: int) -> float:
        if self.distances.minutes is not None:
            return float(self.distances.minutes[origin, target])
        return float(self.distances.km[origin, target]) * 60 / self.settings.speed_kmh


def require_plannable_size(cdps: int) -> None:
    if cdps > MAX_CDPS:
        raise InputError(f"The shipment has {cdps:,} CDPs; the limit is {MAX_CDPS:,} in one plan. Split it by region.")
    if cdps == 0:
        raise InputError("The shipment has no CDPs. Add a row for each shop.")
