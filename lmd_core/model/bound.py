"""What is proven about the cost of any plan."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Bound:
    """No valid plan costs less than `cost`. `ignored` names what the proof did not use, as in "the opening hours"."""

    cost: float
    ignored: tuple[str, ...]
    seconds: float
