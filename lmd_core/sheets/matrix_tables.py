"""The tables that a matrix file may hold beside its km: driving times, and the trucks' own km and times."""

import re
from collections.abc import Mapping

import numpy as np

from lmd_core.model.distances import Matrix
from lmd_core.sheets.cells import header_words

KM, MINUTES, TRUCK_KM, TRUCK_MINUTES = "km", "minutes", "truck km", "truck minutes"

_MINUTES_IN = {"minutes?|mins?|dakika|dk": 1.0, "seconds?|secs?|saniye|sn|s": 1 / 60, "hours?|saat": 60.0}


def kind_of(title: str) -> tuple[str, float] | None:
    """Which further table a title names, and its factor to minutes or km. A time with no unit is not guessed at."""
    words = f"{header_words(title)} {' '.join(re.findall(r'[a-z]+', title.lower()))}"
    by_truck = bool(re.search(r"\b(trucks?|kamyon\w*)\b", words))
    for units, factor in _MINUTES_IN.items():
        if re.search(rf"\b({units})\b", words):
            return TRUCK_MINUTES if by_truck else MINUTES, factor
    return (TRUCK_KM, 1.0) if by_truck and re.search(r"\bkm\b", words) else None


def times_for(
    km: Matrix, tables: Mapping[str, Matrix], kind: str, rows: list[int], file: str, notes: list[str]
) -> Matrix | None:
    """None, with a note, unless every pair that has km has a time, one way or the other."""
    if kind not in tables:
        return None
    minutes = tables[kind][np.ix_(rows, rows)]
    minutes = np.where(np.isinf(minutes) & np.isfinite(km), minutes.T, minutes)
    if (np.isinf(minutes) & np.isfinite(km)).any():
        notes.append(f"The times in {file} are not used, as some pairs have km and no time. Fill them in.")
        return None
    return np.where(np.isfinite(km), minutes, np.inf)
