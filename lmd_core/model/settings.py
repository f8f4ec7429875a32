"""The fleet, the limits, the prices and the working day."""

import re
from dataclasses import dataclass, fields
from typing import Literal

from lmd_core.errors import InputError
from lmd_core.model.checks import require_number, require_whole

LABELS = {
    "van_capacity": "Van capacity",
    "truck_capacity": "Truck capacity",
    "hub_capacity": "L-CDP capacity",
    "max_hubs": "Most L-CDPs",
    "van_km_cost": "Cost per van km",
    "truck_km_cost": "Cost per truck km",
    "van_cost": "Cost per van route",
    "truck_cost": "Cost per truck route",
    "hub_cost": "Cost per L-CDP",
    "max_route_km": "Longest van route in km",
    "max_route_hours": "Longest van route in hours",
    "departure": "Truck departure",
    "speed_kmh": "Speed",
    "stop_minutes": "Minutes per stop",
    "handover_minutes": "Handover minutes",
}


@dataclass(frozen=True)
class Settings:
    """Capacities are in boxes. `None` means no limit. The default prices make cost equal total km."""

    van_capacity: int = 175
    truck_capacity: int = 1400
    hub_capacity: int | None = 420
    max_hubs: int | Literal["auto"] | None = "auto"
    van_km_cost: float = 1.0
    truck_km_cost: float = 1.0
    van_cost: float = 0.0
    truck_cost: float = 0.0
    hub_cost: float = 0.0
    max_route_km: float | None = None
    max_route_hours: float | None = None
    departure: str = "06:00"
    speed_kmh: float = 60.0
    stop_minutes: float = 10.0
    handover_minutes: float = 30.0

    def __post_init__(self) -> None:
        require_whole(LABELS["van_capacity"], self.van_capacity, 1)
        require_whole(LABELS["truck_capacity"], self.truck_capacity, 1)
        if self.hub_capacity is not None:
            require_whole(LABELS["hub_capacity"], self.hub_capacity, 1)
        if self.max_hubs not in ("auto", None):
            require_whole(LABELS["max_hubs"], self.max_hubs, 1)
        for name in ("van_km_cost", "truck_km_cost", "van_cost", "truck_cost", "hub_cost"):
            require_number(LABELS[name], getattr(self, name), 0)
        for name in ("max_route_km", "max_route_hours"):
            if getattr(self, name) is not None:
                require_number(LABELS[name], getattr(self, name), 0.01)
        require_number(LABELS["speed_kmh"], self.speed_kmh, 1, 300)
        for name in ("stop_minutes", "handover_minutes"):
            require_number(LABELS[name], getattr(self, name), 0, 1440)
        if not re.fullmatch(r"([01]?\d|2[0-3]):[0-5]\d", str(self.departure)):
            raise InputError(f"{LABELS['departure']} is {self.departure!r}. Give a time such as 06:30.")

    @property
    def departure_minutes(self) -> int:
        """When the trucks leave, in minutes after midnight."""
        hours, minutes = self.departure.split(":")
        return 60 * int(hours) + int(minutes)

    @property
    def cost_is_km(self) -> bool:
        """Whether cost is simply van km plus truck km."""
        prices = (self.van_km_cost, self.truck_km_cost, self.van_cost, self.truck_cost, self.hub_cost)
        return prices == (1, 1, 0, 0, 0)

    def differences(self, other: "Settings") -> list[str]:
        """The labels of the settings on which the two disagree."""
        return [LABELS[f.name] for f in fields(self) if getattr(self, f.name) != getattr(other, f.name)]
