"""Made-up input for the sample's shops, to try the product on."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from lmd_core.model.network import Network
from lmd_core.model.settings import Settings
from lmd_core.sheets.fleet import read_fleet
from lmd_core.sheets.inputs import Inputs
from lmd_core.sheets.reader import read_network
from lmd_core.sheets.sample import sample_sheet, site_folder, with_caveat

FOLDER = site_folder() / "sample_data"
TRAFFIC = FOLDER / "day/traffic_istanbul.csv"
FLEET = FOLDER / "day/fleet.csv"
DAY = {"day_end": "18:30", "max_truck_hours": 11.0, "truck_break": "45/4.5"}


@dataclass(frozen=True)
class Example:
    """What it lacks is the sample's."""

    label: str
    caveat: str
    sheet: Path | None = None
    network: Path | None = None
    fleet: Path | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)

    def shops(self) -> Network:
        return _network(self.network) if self.network else sample_sheet().network

    def inputs(self) -> Inputs:
        """On the sample's boxes."""
        fleet = read_fleet(self.fleet)[0] if self.fleet else ()
        return Inputs(sample_sheet().on(self.shops()), replace(Settings(**self.settings), fleet=fleet))


@cache
def _network(path: Path) -> Network:
    return with_caveat(read_network(path)[0])


EXAMPLES = {
    "orders": Example(
        "An order export", "The example's orders, prices and phone numbers are made up.", FOLDER / "orders.csv"
    ),
    "day": Example(
        "Opening hours", "The example's opening hours are made up.", None, FOLDER / "day/network.csv", None, DAY
    ),
    "fleet": Example(
        "Hours and a fleet",
        "The example's opening hours and fleet are made up.",
        None,
        FOLDER / "day/network.csv",
        FLEET,
        DAY,
    ),
}
