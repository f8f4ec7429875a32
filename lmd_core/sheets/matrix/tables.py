"""The tables that a matrix file may hold beside its km: driving times, and the trucks' own km and times."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lmd_core.errors import InputError
from lmd_core.messages import _, series
from lmd_core.model.checks import LARGEST
from lmd_core.model.distances import Matrix
from lmd_core.sheets.matrix.checks import stated_unit
from lmd_core.sheets.questions.findings import quoted
from lmd_core.sheets.values.cells import header_words, id_key

KM, MINUTES, TRUCK_KM, TRUCK_MINUTES = "km", "minutes", "truck km", "truck minutes"
# A table's title is not translated, as it is what the file must hold.
TITLES = series([MINUTES, TRUCK_KM, TRUCK_MINUTES])
KIND_NAMES = {KM: KM, MINUTES: _("minutes"), TRUCK_KM: _("truck km"), TRUCK_MINUTES: _("truck minutes")}
NOT_USED = _(
    "In {file}, {title} is not used. A further table needs one of the titles {titles}; times may also be in seconds or "
    "hours."
)
NO_TIME = _("The {kind} in {file} are not used, as {origin} to {target} has km and no time. Fill them in.")
ODD_SPEED = _("The {kind} in {file} are not used, as they would mean {kmh:,.1f} km/h. Check the unit in their title.")
# Typical speeds outside these show that a table of times is not what its title says.
SPEEDS_KMH = (4, 140)

_MINUTES_IN = {"minutes?|mins?|dakika|dk": 1.0, "seconds?|secs?|saniye|sn|s$": 1 / 60, "hours?|saat|(?<!km )h$": 60.0}


class Titled(NamedTuple):
    title: str
    labels: tuple[str, ...]
    values: Matrix


def kind_of(title: str) -> tuple[str, float] | None:
    """Which further table a title names, and its factor to minutes or km. A time with no unit is not guessed at."""
    words = header_words(title)
    by_truck = bool(re.search(r"\b(trucks?|lorry|lorries|hgv|kamyon\w*)\b", words))
    factors = [factor for units, factor in _MINUTES_IN.items() if re.search(rf"\b({units})\b", words)]
    if re.search(r"\b(km|kilomet\w+)\b", words):
        return (TRUCK_KM, 1.0) if by_truck and not factors else None
    return (TRUCK_MINUTES if by_truck else MINUTES, factors[0]) if len(factors) == 1 else None


def is_further(title: str) -> bool:
    """Whether a title says that its table is not the vans' distances."""
    return bool(kind_of(title)) or stated_unit(title) == "time"


def further_tables(main: Titled, others: Sequence[Titled], file: str, notes: list[str]) -> dict[str, Matrix]:
    """By kind, in km or minutes, and in the order of the main table's labels."""
    tables: dict[str, Matrix] = {}
    for other in others:
        if (found := kind_of(other.title)) is None:
            notes.append(NOT_USED.format(file=file, title=quoted(other.title), titles=TITLES))
        elif found[0] in tables:
            message = _("{file} has {kind} twice, the second time as {title}. Remove one.")
            raise InputError(message.format(file=file, kind=KIND_NAMES[found[0]], title=quoted(other.title)))
        else:
            tables[found[0]] = _aligned(other, main.labels)
            tables[found[0]] *= found[1]
            np.fill_diagonal(tables[found[0]], 0.0)
    return tables


def _aligned(table: Titled, labels: tuple[str, ...]) -> Matrix:
    if table.labels == labels:
        return table.values
    row_of = {id_key(label): row for row, label in enumerate(table.labels)}
    rows = [row_of.get(id_key(label), -1) for label in labels]
    return np.pad(table.values, (0, 1), constant_values=np.inf)[np.ix_(rows, rows)]


def usable_times(
    km: Matrix, minutes: Matrix, kind: str, file: str, ids: Sequence[str], notes: list[str]
) -> Matrix | None:
    """None, with a note, unless they fit the km. A pair with no time takes that of the way back."""
    has_km = np.isfinite(km)

    def gaps() -> np.ndarray:
        return has_km & ((minutes > LARGEST) | ((minutes == 0) & (km > 2)))

    minutes = np.where(gaps(), minutes.T, minutes)
    if (lacking := gaps()).any():
        origin, target = divmod(int(lacking.argmax()), len(km))
        notes.append(NO_TIME.format(kind=KIND_NAMES[kind], file=file, origin=ids[origin], target=ids[target]))
        return None
    step = len(km) // 300 + 1
    far, long = km[::step, ::step], minutes[::step, ::step]
    timed = np.isfinite(far) & (far > 0) & (long > 0)
    if timed.any() and not SPEEDS_KMH[0] <= (kmh := np.median(60 * far[timed] / long[timed])) <= SPEEDS_KMH[1]:
        notes.append(ODD_SPEED.format(kind=KIND_NAMES[kind], file=file, kmh=kmh))
        return None
    minutes[~has_km] = np.inf
    minutes.flags.writeable = False
    return minutes
