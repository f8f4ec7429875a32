"""Holds a table of distances against the straight lines between its places."""

import re
from collections.abc import Sequence

import numpy as np

from lmd_core.messages import Message, _, ngettext, sentences
from lmd_core.model.checks import LARGEST
from lmd_core.model.distances import Matrix, great_circle_km
from lmd_core.model.network import Place
from lmd_core.sheets.options import ReadOptions
from lmd_core.sheets.questions.findings import Answer, Question
from lmd_core.sheets.values.cells import header_words

KM_PER_UNIT = {"km": 1.0, "m": 0.001, "mi": 1.609344}
UNIT_NAMES = {"km": _("Km"), "m": _("Metres"), "mi": _("Miles")}
# The table's figure for each straight km, where its unit is another and its roads are ordinary.
RATIOS = {"m": (980, 3000), "mi": (0.61, 0.89)}
USUAL_RATIOS = (0.97, 2.0)
MOST_JUDGED = 300
APART_KM = 1.0
HALF_THE_EARTH_KM = 20_000

READ_AS = {
    "m": _("The distances in {file} were read as metres."),
    "mi": _("The distances in {file} were read as miles."),
}
UNUSUAL = _("The km in {file} are typically {ratio:,.2f} times the straight line, where roads are 1.1 to 1.6 times.")
ZERO_KM = _("{origin} and {target} lie {km:,.1f} km apart but have 0 km in {file}.")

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
    answers = [Answer(label, {"unit": unit}) for unit, label in UNIT_NAMES.items()]
    return Question(_("Say what the unit of {file} is.", file=name), "unit", answers=answers)


def counted_pairs(marked: np.ndarray) -> Message:
    return ngettext("{n:,} pair", "{n:,} pairs", int(marked.sum()))


class MatrixCheck:
    """Mends `km` in place as the options say, and adds to `notes`. Raises a Question where they do not say enough."""

    def __init__(self, name: str, km: Matrix, places: Sequence[Place], options: ReadOptions, notes: list[str]) -> None:
        self.name, self.km, self.options, self.notes = name, km, options, notes
        self.judged = np.unique(np.linspace(0, len(places) - 1, MOST_JUDGED).astype(int))
        judged = [places[row] for row in self.judged]
        self.ids, self.straight = [place.id for place in judged], great_circle_km(judged, judged)

    def settle(self, stated: str) -> None:
        self._no_road()
        self._empty_half()
        unit = self.options.unit or self._unit(stated)
        if unit != "km":
            self.km *= KM_PER_UNIT[unit]
            self._note(READ_AS[unit])
        self._remarks()

    def _note(self, message: Message, **values: object) -> None:
        self.notes.append(message.format(file=self.name, **values))

    def _sample(self) -> Matrix:
        return self.km[np.ix_(self.judged, self.judged)]

    def _no_road(self) -> None:
        km, marker = self.km, self.options.no_road
        if (beyond := (km > LARGEST) & np.isfinite(km)).any():
            km[beyond] = np.inf
            self._note(_("In {file}, a distance of over {km:,} was read as no road."), km=LARGEST)
        if marker is None:
            self._ask_about_largest()
        elif (marked := (km >= marker) & np.isfinite(km)).any():
            km[marked] = np.inf
            self._note(_("In {file}, a distance of {km:,.0f} was read as no road."), km=marker)

    def _ask_about_largest(self) -> None:
        km = self.km
        largest = float(np.max(km, where=np.isfinite(km), initial=0))
        other = float(np.max(km, where=km < largest, initial=0))
        is_marker = re.fullmatch(r"9{3,}|10{3,}", f"{largest:.0f}") is not None
        if largest < 999 or not other or largest < (2 if is_marker else 10) * other:
            return
        if self._ratios(only=largest).min(initial=np.inf) < 2 * np.median(self._ratios()) < np.inf:
            return  # one place really is that far from the rest
        pairs = counted_pairs(km == largest)
        found = _("{file} has {largest:,.0f} for {pairs}, and at most {other:,.1f} for the rest.")
        found = found.format(file=self.name, largest=largest, pairs=pairs, other=other)
        if not is_marker and largest < HALF_THE_EARTH_KM and largest % 100:
            self.notes.append(sentences(found, _("It was read as a distance; leave a cell blank for no road.")))
            return
        answers = [
            Answer(_("It stands for no road: {pairs} cannot be driven", pairs=pairs), {"no_road": largest}),
            Answer(_("It is a distance like the others"), {"no_road": float("inf")}),
        ]
        raise Question(sentences(found, _("Say what it means.")), "no_road", answers=answers)

    def _empty_half(self) -> None:
        sample = self._sample()
        empty = (sample == 0) | np.isinf(sample)
        one_way, filled = int((empty & ~empty.T).sum()), int((~(empty & empty.T)).sum()) // 2
        if self.options.mirror:
            gaps = (self.km == 0) | np.isinf(self.km)
            gaps &= ~gaps.T
            self.km[gaps] = self.km.T[gaps]
            if gaps.any():
                self._note(_("In {file}, {pairs} took the km of the way back."), pairs=counted_pairs(gaps))
        elif self.options.mirror is None and one_way >= max(3, 0.8 * filled):
            zeros = (sample[empty & ~empty.T] == 0).any()
            really = _("Those ways really are 0 km") if zeros else _("Those ways really cannot be driven")
            answers = [
                Answer(_("Each way is as long as the way back"), {"mirror": True}),
                Answer(really, {"mirror": False}),
            ]
            message = _("{file} gives its distances one way only, with {back} for the way back. Say what that means.")
            raise Question(
                message.format(file=self.name, back="0" if zeros else _("nothing")), "mirror", answers=answers
            )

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
        raise self._unit_question([*fitting, *([stated] if stated in RATIOS else []), "km"], stated == "time")

    def _unit_question(self, units: list[str], says_time: bool) -> Question:
        """With the pair that lies farthest apart as an example."""
        sample = self._sample()
        a, b = divmod(np.where(np.isfinite(sample) & (sample > 0), self.straight, -1).argmax(), len(sample))
        example = _("{file} has {figure:,.6g} from {origin} to {target}, which lie {km:,.1f} km apart.").format(
            file=self.name, figure=sample[a, b], origin=self.ids[a], target=self.ids[b], km=self.straight[a, b]
        )
        times = _("It is labelled as times, which cannot stand for km: give a table of km, or say what its unit is.")
        by_road = _("{unit}: {km:,.1f} km by road")
        answers = [
            Answer(by_road.format(unit=UNIT_NAMES[unit], km=sample[a, b] * KM_PER_UNIT[unit]), {"unit": unit})
            for unit in dict.fromkeys(units)
        ]
        return Question(sentences(example, times if says_time else _("Say what its unit is.")), "unit", answers=answers)

    def _remarks(self) -> None:
        middle = float(np.median(self._ratios()))
        if middle < np.inf and not USUAL_RATIOS[0] <= middle <= USUAL_RATIOS[1]:
            miles = _("Check the positions, and that the table is not in miles.")
            other = _("Check the positions, and that the table is not in minutes, or in another unit.")
            self.notes.append(sentences(UNUSUAL.format(file=self.name, ratio=middle), miles if middle < 1 else other))
        if (zeros := np.argwhere((self._sample() == 0) & (self.straight > 2 * APART_KM))).size:
            a, b = zeros[0]
            found = ZERO_KM.format(origin=self.ids[a], target=self.ids[b], km=self.straight[a, b], file=self.name)
            others = _("So do other pairs.") if len(zeros) > 2 else ""
            self.notes.append(
                sentences(found, others, _("That counts as no distance; leave a cell blank for no road."))
            )
