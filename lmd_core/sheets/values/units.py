"""Limits and durations in other units than the plan's own."""

import re
from collections.abc import Collection, Mapping, Sequence
from statistics import median
from typing import NamedTuple

from lmd_core.messages import _
from lmd_core.sheets.values.cells import header_words
from lmd_core.sheets.values.numbers import number

UNIT_WORDS = {
    "seconds": "s|secs?|seconds?|sn|saniye", "minutes": "mins?|minutes?|dk|dakika(si)?",
    "hours": "h|hrs?|hours?|saati?", "km": "kms?", "metres": "m|metres?|meters?", "miles": "mi|mil|miles?",
    "kg": "kgs?|kilo", "tonnes": "t|tons?|tonnes?|tonaj", "pounds": "lbs?|pounds?", "desi": "desi", "m3": "m 3|m3|cbm",
    "litres": "l|lt|lit(re|er)s?", "ft3": "cu ?ft|ft 3",
}  # fmt: skip
UNIT_NAMES = {
    "seconds": _("seconds"), "minutes": _("minutes"), "hours": _("hours"), "clock": _("clock times"), "km": "km",
    "metres": _("metres"), "miles": _("miles"), "kg": "kg", "tonnes": _("tonnes"), "pounds": _("pounds"),
    "desi": "desi", "m3": "m³", "litres": _("litres"), "ft3": "ft³",
}  # fmt: skip


def stated_unit(text: str, among: Collection[str]) -> str:
    """The unit that a header or a cell names. A leading "min" is a minimum."""
    plain = header_words(text).removeprefix("min ")
    return next((unit for unit in reversed(list(among)) if re.search(rf"\b({UNIT_WORDS[unit]})\b", plain)), "")


def amount(text: str, thousands: str = "") -> float | None:
    """The number in 12, 12 min or 1.5 t. In 0:10:30 each part is a sixtieth of the one before."""
    if re.fullmatch(r"\d+(:[0-5]\d){1,2}", text):
        return sum(int(part) / 60**place for place, part in enumerate(text.split(":")))
    return number(re.sub(r"(?<=\d) ?([^\W\d]+\.?|m[3³])$", "", text), thousands)


class Scale(NamedTuple):
    """`factors` turn each unit into the first, which is the plan's. Most amounts lie within `usual`."""

    factors: Mapping[str, float]
    usual: tuple[float, float]

    @property
    def own_unit(self) -> str:
        return next(iter(self.factors))

    def value(self, text: str, unit: str) -> float | None:
        """In the plan's unit. A unit in the cell comes before that of the column."""
        factor = self.factors[stated_unit(text, self.factors) or unit]
        found = amount(text, ".," if factor < 0.1 else "")  # nobody gives seconds or metres to three decimals
        return None if found is None else round(found * factor, 6)

    def converted(self, text: str, unit: str) -> str:
        """Unchanged if it is in the plan's unit already, or is no amount."""
        is_own = (stated_unit(text, self.factors) or unit) == self.own_unit and ":" not in text
        value = None if is_own else self.value(text, unit)
        return text if value is None else f"{value:.6f}"

    def likely_units(self, title: str, cells: Sequence[str]) -> list[str]:
        """One unit if the header or the size of the amounts leaves no doubt; else all, the likeliest first."""

        def is_usual(unit: str) -> bool:
            values = [value for cell in cells if (value := self.value(cell, unit) or 0) > 0]
            if unit == self.own_unit and any(re.fullmatch(r"\d+[.,]\d{3}", cell) for cell in cells):
                return True  # whether that is a thousand is another question
            return not values or self.usual[0] <= median(values) <= self.usual[1]

        stated = stated_unit(title, self.factors)
        if "hours" in self.factors and any(":" in cell for cell in cells):
            return ["hours"] if is_usual("hours") else ["minutes", "hours"]
        if stated or is_usual(self.own_unit):
            return [stated or self.own_unit]
        return sorted(self.factors, key=lambda unit: not is_usual(unit))


STOP_MINUTES = Scale({"minutes": 1, "seconds": 1 / 60, "hours": 60}, (1, 90))
DAY_HOURS = Scale({"hours": 1, "minutes": 1 / 60, "seconds": 1 / 3600}, (0, 24))
DAY_KM = Scale({"km": 1, "metres": 0.001, "miles": 1.609344}, (0, 3000))
PAYLOAD_KG = Scale({"kg": 1, "tonnes": 1000, "pounds": 0.45359237}, (45, 60_000))
# A desi is 3,000 cm³.
VOLUME_DESI = Scale({"desi": 1, "m3": 1000 / 3, "litres": 1 / 3, "ft3": 28.316847 / 3}, (120, 60_000))
