"""Range checks shared by everything that a user can set."""

import math
from numbers import Integral, Real
from typing import Any

import numpy as np

from lmd_core.errors import InputError
from lmd_core.messages import _

# Sums of 5,000 such values still fit the integers and the precision of the search.
LARGEST = 1_000_000_000


def wrong(label: str, value: object, remedy: str) -> InputError:
    return InputError(_("{label} is {value}. {remedy}", label=label, value=repr(value), remedy=remedy))


def require_number(label: str, value: object, low: float, high: float = LARGEST) -> None:
    """Refuse anything but a finite number from `low` to `high`."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not (is_number and low <= value <= high and math.isfinite(value)):  # type: ignore[operator, arg-type]
        raise wrong(label, value, _("Give a number from {low:,} to {high:,}.", low=low, high=high))


def require_whole(label: str, value: object, low: int, high: int = LARGEST) -> None:
    """Refuse anything but a whole number from `low` to `high`."""
    if isinstance(value, bool) or not (isinstance(value, Integral) and low <= int(value) <= high):
        raise wrong(label, value, _("Give a whole number from {low:,} to {high:,}.", low=low, high=high))


def builtin(value: Any) -> Any:
    """NumPy's numbers and text as Python's own, and its arrays as tuples. A float32 of 0.1 stays 0.1."""
    if isinstance(value, np.ndarray) and value.ndim:
        return tuple(map(builtin, value))
    if isinstance(value, np.ndarray | np.generic):
        return float(str(value)) if value.dtype.kind == "f" else value.item()
    return value


def use_builtins(frozen: object) -> None:
    """For a new dataclass: kernels, JSON and messages all expect Python's own numbers."""
    for name, value in vars(frozen).items():
        if isinstance(value, np.ndarray | np.generic):
            object.__setattr__(frozen, name, builtin(value))
