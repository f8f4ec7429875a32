"""Range checks shared by everything that a user can set."""

import math
from numbers import Integral, Real

from lmd_core.errors import InputError

# Sums of 5,000 such values still fit the integers and the precision of the search.
LARGEST = 1_000_000_000


def require_number(label: str, value: object, low: float, high: float = LARGEST) -> None:
    """Refuse anything but a finite number from `low` to `high`."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not (is_number and low <= value <= high and math.isfinite(value)):  # type: ignore[operator, arg-type]
        raise InputError(f"{label} is {value!r}. Give a number from {low:,} to {high:,}.")


def require_whole(label: str, value: object, low: int, high: int = LARGEST) -> None:
    """Refuse anything but a whole number from `low` to `high`."""
    if isinstance(value, bool) or not (isinstance(value, Integral) and low <= int(value) <= high):
        raise InputError(f"{label} is {value!r}. Give a whole number from {low:,} to {high:,}.")
