"""The times of many vans at once, each of which goes to one shop.

Any trip of a valid day would be a valid day by itself, so this covers all trips.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lmd_core.model.distances import Matrix
from lmd_core.model.problem import Problem
from lmd_core.rules.schedule import start_windows

FAR = 1e9
# The end of each day, which is FAR where it fails, and its hours.
Days = tuple[Matrix, Matrix]


class Trips(NamedTuple):
    """`there` and `home` are minutes at the usual speed."""

    shops: NDArray[np.intp]
    leaves: Matrix
    there: Matrix
    home: Matrix


class OneStopDays:
    def __init__(self, problem: Problem, service: Matrix, hopeful: bool, margin: float) -> None:
        self.settings, self.service, self.hopeful, self.margin = problem.settings, service, hopeful, margin
        self.fastest = max(self.settings.traffic or [100]) / 100
        windows = [start_windows(problem, *call) for call in zip(problem.index, service.tolist(), strict=True)]
        most = max(1, *map(len, windows))
        padded = np.array([[*each, *[(-1, -1)] * (most - len(each))] for each in windows], float)
        self.windows = np.ascontiguousarray(padded.transpose(1, 2, 0)[::-1])  # the last first

    def in_time(self, trips: Trips, end: float, most_hours: float) -> NDArray[np.bool_]:
        """Traffic is slow to follow, so each way to deal with the break is tried only on the trips still in doubt."""
        least = self._least_minutes(trips)
        doubtful = np.flatnonzero((trips.leaves + least <= end + 1) & (least / 60 <= most_hours + 1e-3))
        with_break = self._leaving_late, self._resting_there, self._resting_home
        works = np.zeros(len(least), bool)
        for way in (self._without_break, *(with_break if self.settings.van_break else ())):
            back, hours = way(Trips._make(column[doubtful] for column in trips))
            works[doubtful] = passed = (back < FAR) & (back <= end) & (hours <= most_hours)
            doubtful = doubtful[~passed]
        return works

    def _without_break(self, trips: Trips) -> Days:
        back, hours = self._day(trips, self._after(trips.leaves, trips.there))
        last = self.settings.van_break_minutes[2] if self.settings.van_break else FAR
        return np.where(back > last + self.margin, FAR, back), hours

    def _leaving_late(self, trips: Trips) -> Days:
        """So late that no break is due."""
        return self._day(trips, self._after(np.maximum(trips.leaves, self.settings.van_break_minutes[1]), trips.there))

    def _resting_there(self, trips: Trips) -> Days:
        back, hours = self._day(trips, self._after_resting(trips.leaves, trips.there))
        return back, hours + self.settings.van_break_minutes[0] / 60

    def _resting_home(self, trips: Trips) -> Days:
        start = self._start(trips, self._after(trips.leaves, trips.there))
        done, (rest, _first, last) = start + self.service[trips.shops], self.settings.van_break_minutes
        back = np.where(done <= last + self.margin, self._after_resting(done, trips.home), FAR)
        return back, self._hours(trips, start, back, rest)

    def _start(self, trips: Trips, arrival: Matrix) -> Matrix:
        start = np.full(arrival.shape, FAR)
        for opens, closes in self.windows:
            start = np.where(
                arrival <= closes[trips.shops] + self.margin, np.maximum(arrival, opens[trips.shops]), start
            )
        return start

    def _day(self, trips: Trips, arrival: Matrix) -> Days:
        start = self._start(trips, arrival)
        back = self._after(start + self.service[trips.shops], trips.home)
        return back, self._hours(trips, start, back, 0.0)

    def _hours(self, trips: Trips, start: Matrix, back: Matrix, rest: float) -> Matrix:
        """`rest` is a break on the way home."""
        if self.settings.traffic is None or self.hopeful:
            return (self._least_minutes(trips) + rest) / 60
        return (back - self._after(start, -trips.there)) / 60

    def _least_minutes(self, trips: Trips) -> Matrix:
        return (trips.there + trips.home) / self.fastest + self.service[trips.shops]

    def _after_resting(self, leaves: Matrix, minutes: Matrix) -> Matrix:
        """The end of a leg with the break on it. That loses the least ground in the slowest traffic."""
        rest, first, _last = self.settings.van_break_minutes
        lost = rest * (min if self.hopeful else max)(self.settings.traffic or [100]) / 100
        return np.maximum(self._after(leaves, minutes + lost), np.maximum(leaves, first) + rest)

    def _after(self, time: Matrix, minutes: Matrix) -> Matrix:
        """`Traffic.arrival`, for arrays."""
        if self.settings.traffic is None:
            return time + minutes
        hours, covered = np.arange(25) * 60.0, np.cumsum([0, *self.settings.traffic]) * 0.6
        time = np.minimum(time, FAR)
        days = np.floor(time / 1440)  # `divmod` takes several times as long
        progress = np.interp(time - 1440 * days, hours, covered) + minutes
        days_too = np.floor(progress / covered[-1])
        later: Matrix = 1440 * (days + days_too) + np.interp(progress - covered[-1] * days_too, covered, hours)
        return later
