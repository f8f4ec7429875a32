"""Holds a table of distances against the straight lines between its places."""

import re
from collections.abc import Sequence

import numpy as np

from lmd_core.errors import counted
from lmd_core.model.checks import LARGEST
from lmd_core.model.distances import Matrix, great_circle_km
from lmd_core.model.network import Place
from lmd_core.sheets.cells import header_words
from lmd_core.sheets.findings import Answer, Question
from lmd_core.sheets.options import ReadOptions

KM_PER_UNIT = {"km": 1.0, "m": 0.001, "mi": 1.609344}
UNIT_NAMES = {"km": "km", "m": "metres", "mi": "miles"}
# The table's figure for each straight km, where its unit is another and its roads are ordinary.
RATIOS = {"m": (980, 3000), "mi": (0.61, 0.89)}
USUAL_RATIOS = (0.97, 2.0)
MOST_JUDGED = 300
APART_KM = 1.0
HALF_THE_EARTH_KM = 20_000

_UNIT_WORDS = {
    "m": re.compile(r"(?<!k )\b(m|metres?|meters?)\b"),
    "mi": re.compile(r"\b(mi|mil|miles?)\b"),
    "time": re.compile(r"\b(minutes?|mins?|dakika|dk|seconds?|secs?|saniye|hours?|saat|durations?|sure\w*|times?)\b"),
    "km": re.compile(r"\b(km|kilomet\w+)\b"),
}


def stated_unit(text: str) -> str:
    """What a header says that it holds: a unit, "time" or nothing."""
    found = [unit for unit, pattern in _UNIT_WORDS.items() if pattern.search(header_words(text))]
    return found[0] if len(found) == 1 else ""


def unit_question(name: str) -> Question:
    answers = [Answer(label.capitalize(), {"unit": unit}) for unit, label in UNIT_NAMES.items()]
    return Question(f"Say what the unit of {name} is.", "unit", answers=answers)


class MatrixCheck:
    """Mends `km` in place as the options say, and adds to `notes`. Raises a Question where they do not say enough."""

    def __init__(self, name: str, km: Matrix, places: Sequence[Place], options: ReadOptions, notes: list[str]) -> None:
        self.name, self.km, self.options, self.notes = name, km, options, notes
        self.judged = np.unique(np.linspace(0, len(places) - 1, MOST_JUDGED).astype(int))
        self.places = [places[row] for row in self.judged]
        self.straight = great_circle_km(self.places, self.places)

    def settle(self, stated: str) -> None:
        self._no_road()
        self._empty_half()
        unit = self.options.unit or self._unit(stated)
        if unit != "km":
            self.km *= KM_PER_UNIT[unit]
            self.notes.append(f"The distances in {self.name} were read as {UNIT_NAMES[unit]}.")
        self._remarks()

    def _sample(self) -> Matrix:
        return self.km[np.ix_(self.judged, self.judged)]

    def _no_road(self) -> None:
        km, marker = self.km, self.options.no_road
        if (beyond := (km > LARGEST) & np.isfinite(km)).any():
            self._unreachable(beyond, f"over {LARGEST:,}")
        if marker is None:
            self._ask_about_largest()
        elif (marked := (km >= marker) & np.isfinite(km)).any():
            self._unreachable(marked, f"{marker:,.0f}")

    def _unreachable(self, pairs: np.ndarray, figure: str) -> None:
        self.km[pairs] = np.inf
        self.notes.append(f"In {self.name}, a distance of {figure} was read as no road.")

    def _ask_about_largest(self) -> None:
        km = self.km
        largest = float(np.max(km, where=np.isfinite(km), initial=0))
        other = float(np.max(km, where=km < largest, initial=0))
        is_marker = re.fullmatch(r"9{3,}|10{3,}", f"{largest:.0f}") is not None
        if largest < 999 or not other or largest < (2 if is_marker else 10) * other:
            return
        if self._ratios(only=largest).min(initial=np.inf) < 2 * np.median(self._ratios()) < np.inf:
            return  # one place really is that far from the rest
        pairs = counted(int((km == largest).sum()), "pair")
        found = f"{self.name} has {largest:,.0f} for {pairs}, and at most {other:,.1f} for the rest."
        if not is_marker and largest < HALF_THE_EARTH_KM and largest % 100:
            self.notes.append(f"{found} It was read as a distance; leave a cell blank for no road.")
            return
        answers = [
            Answer(f"It stands for no road: {pairs} cannot be driven", {"no_road": largest}),
            Answer("It is a distance like the others", {"no_road": float("inf")}),
        ]
        raise Question(f"{found} Say what it means.", "no_road", answers=answers)

    def _empty_half(self) -> None:
        sample = self._sample()
        empty = (sample == 0) | np.isinf(sample)
        one_way, filled = int((empty & ~empty.T).sum()), int((~(empty & empty.T)).sum()) // 2
        if self.options.mirror:
            gaps = (self.km == 0) | np.isinf(self.km)
            gaps &= ~gaps.T
            self.km[gaps] = self.km.T[gaps]
            if gaps.any():
                self.notes.append(f"In {self.name}, {counted(int(gaps.sum()), 'pair')} took the km of the way back.")
        elif self.options.mirror is None and one_way >= max(3, 0.8 * filled):
            zeros = bool((sample[empty & ~empty.T] == 0).any())
            answers = [
                Answer("Each way is as long as the way back", {"mirror": True}),
                Answer(f"Those ways really {'are 0 km' if zeros else 'cannot be driven'}", {"mirror": False}),
            ]
            back = "0" if zeros else "nothing"
            message = f"{self.name} gives its distances one way only, with {back} for the way back."
            raise Question(f"{message} Say what that means.", "mirror", answers=answers)

    def _ratios(self, only: float | None = None) -> Matrix:
        """The table's figure for each straight km. Short pairs, which rounding distorts, count only if all are."""
        sample = self._sample()
        usable = np.isfinite(sample) & (sample > 0) & (self.straight > 0)
        if only is not None:
            usable &= sample == only
        elif (far := usable & (self.straight > 3 * APART_KM)).sum() >= 3:
            usable = far
        return sample[usable] / self.straight[usable] if usable.any() else np.array([np.inf])

    def _unit(self, stated: str) -> str:
        ratios = self._ratios()
        low, middle = np.quantile(ratios, [0.05, 0.5], method="lower")
        # No road is shorter than the straight line, which tells another unit from a table that is unlike the map.
        fitting = [
            unit
            for unit, (least, most) in RATIOS.items()
            if least <= middle < most and low * KM_PER_UNIT[unit] >= 0.95 and np.quantile(ratios, 0.75) < 1.6 * middle
        ]
        if stated in RATIOS and (stated in fitting or not USUAL_RATIOS[0] <= middle <= USUAL_RATIOS[1]):
            return stated
        if not fitting and stated in ("", "km"):
            return "km"
        a, b, figure, straight = self._example()
        example = f"{self.name} has {figure:,.6g} from {a.id} to {b.id}, which lie {straight:,.1f} km apart."
        units = dict.fromkeys([*fitting, *([stated] if stated in RATIOS else []), "km"])
        answers = [
            Answer(f"{UNIT_NAMES[u].capitalize()}: {figure * KM_PER_UNIT[u]:,.1f} km by road", {"unit": u})
            for u in units
        ]
        cause = (
            " It is labelled as times, which cannot stand for km: give a table of km, or" if stated == "time" else ""
        )
        raise Question(f"{example}{cause} {'say' if cause else 'Say'} what its unit is.", "unit", answers=answers)

    def _example(self) -> tuple[Place, Place, float, float]:
        sample = self._sample()
        a, b = np.unravel_index(
            np.argmax(np.where(np.isfinite(sample) & (sample > 0), self.straight, -1)), sample.shape
        )
        return self.places[a], self.places[b], float(sample[a, b]), float(self.straight[a, b])

    def _remarks(self) -> None:
        middle = float(np.median(self._ratios()))
        if middle < np.inf and not USUAL_RATIOS[0] <= middle <= USUAL_RATIOS[1]:
            doubt = "miles" if middle < 1 else "minutes, or in another unit"
            self.notes.append(
                f"The km in {self.name} are typically {middle:,.2f} times the straight line, where roads are 1.1 to "
                f"1.6 times. Check the positions, and that the table is not in {doubt}."
            )
        if (zeros := np.argwhere((self._sample() == 0) & (self.straight > 2 * APART_KM))).size:
            a, b = zeros[0]
            others = ", as do other pairs" if len(zeros) > 2 else ""
            self.notes.append(
                f"{self.places[a].id} and {self.places[b].id} lie {self.straight[a, b]:,.1f} km apart but have 0 km in "
                f"{self.name}{others}. That counts as no distance; leave a cell blank for no road."
            )
