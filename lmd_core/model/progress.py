"""When a search stops, and what it tells the caller on the way."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from lmd_core.model.checks import require_number, require_whole, use_builtins
from lmd_core.model.plan import Layout

MOST_CURVE_POINTS = 600


@dataclass(frozen=True)
class StopRule:
    """Stop at whichever comes first. What is left out falls back to the method's default.

    Setting `cancel` stops the search at once, with the best plan so far.
    """

    iterations: int | None = None
    seconds: float | None = None
    cancel: threading.Event = field(default_factory=threading.Event, compare=False, repr=False)

    def __post_init__(self) -> None:
        use_builtins(self)
        if self.iterations is not None:
            require_whole("The number of iterations", self.iterations, 1)
        if self.seconds is not None:
            require_number("The time limit in seconds", self.seconds, 0.001)


class Point(NamedTuple):
    """One point of a convergence curve. `best` is None until there is a valid plan."""

    seconds: float
    iteration: int
    current: float | None
    best: float | None


class Progress(NamedTuple):
    """`fraction` runs from 0 to 1. `curve` is all of the curve so far."""

    phase: str
    fraction: float
    curve: tuple[Point, ...]


class Monitor:
    """A solver's link to the outside: it says when to stop, and passes progress on."""

    def __init__(self, rule: StopRule, callback: Callable[[Progress], None] | None = None) -> None:
        self.rule, self._callback = rule, callback
        self._started = time.perf_counter()
        self.iteration = 0
        self.curve: list[Point] = []
        self._phase = ""
        self.watch: Callable[[Callable[[], Layout]], None] | None = None
        self._shown = math.inf, math.inf

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def fraction(self) -> float:
        by_count = self.iteration / (self.rule.iterations or math.inf)
        return min(1.0, max(by_count, self.seconds / (self.rule.seconds or math.inf)))

    def past(self, share: float) -> bool:
        """Cancelled, or beyond this share of the time limit."""
        return self.rule.cancel.is_set() or self.seconds >= share * (self.rule.seconds or math.inf)

    @property
    def interrupted(self) -> bool:
        return self.past(1.0)

    @property
    def finished(self) -> bool:
        return self.interrupted or self.fraction >= 1

    def phase(self, text: str) -> None:
        self._phase = text
        self._tell()

    def report(self, current: float, best: float) -> None:
        """Add a point to the curve. An infinite cost stands for no valid plan."""
        if len(self.curve) >= MOST_CURVE_POINTS:
            self.curve = self.curve[::2]
        now, record = (float(cost) if math.isfinite(cost) else None for cost in (current, best))
        self.curve.append(Point(round(self.seconds, 4), self.iteration, now, record))
        self._tell()

    def show(self, cost: float, layout: Callable[[], Layout], left_out: float = 0) -> None:
        """Offer a better plan to whoever watches. Any thread may call `layout` later, or none."""
        if self.watch and math.isfinite(cost) and (left_out, cost) < self._shown:
            self._shown = left_out, cost
            self.watch(layout)

    def _tell(self) -> None:
        if self._callback:
            self._callback(Progress(self._phase, self.fraction, tuple(self.curve)))
