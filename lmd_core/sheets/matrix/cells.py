"""The km in a matrix's cells."""

import numpy as np

from lmd_core.messages import _
from lmd_core.model.distances import Matrix
from lmd_core.model.problem import MAX_CDPS
from lmd_core.sheets.questions.findings import Kind
from lmd_core.sheets.values.cells import cell_text
from lmd_core.sheets.values.numbers import number

MOST_PLACES = MAX_CDPS + 1000
MOST_FINDINGS = 2000
SAMPLE_CELLS = 100_000
UNREACHABLE = ("", "-", "–", "x", "inf", "infinity", "∞", "nan", "na", "n/a", "null")

BAD_KM = Kind(
    _("Distances that cannot be used"), _("Give km from 0 up, or leave the cell blank for an unreachable pair.")
)
BAD_CELL = _("The {kind} from {origin} to {target} are {text}.")
TOO_MANY_PLACES = _("{file} has over {most:,} places, which is the limit. Split it by region.")


def km_cells(cells: list[object], marks: str) -> Matrix:
    """Infinite for an unreachable pair, NaN for a bad cell."""
    km = None if marks else _plain_numbers(cells)
    if km is None or np.isnan(km).any():
        texts = [cell_text(cell).lower() for cell in cells]
        km = np.array(
            [np.inf if text in UNREACHABLE else number(text.removesuffix("km").strip(), marks) for text in texts], float
        )
    km[km < 0] = np.nan
    return km


def _plain_numbers(cells: list[object]) -> Matrix | None:
    """The quick way, for the 25 million cells of a large matrix."""
    try:
        return np.array([(cell.replace(",", ".") or "inf") if isinstance(cell, str) else cell for cell in cells], float)
    except (ValueError, TypeError):
        return None
