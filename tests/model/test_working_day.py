"""Which hours belong to a plan's day."""

import datetime as dt
import math
from dataclasses import replace

import pytest

from lmd_core import Settings
from lmd_core.model.days import Day
from lmd_core.model.hours import ALWAYS
from lmd_core.model.network import Depot
from tests.helpers import on_line, with_hours

SUNDAY = Day(6)


def shop(hours, day=None, **settings):
    return replace(with_hours(on_line([10], [5], **settings), A=hours), day=day)


@pytest.mark.parametrize(
    ("departure", "end", "minutes"),
    [("06:00", "18:30", 1110), ("22:00", "05:00", 1740), ("06:00", "06:00", 1800), ("00:00", "00:00", 1440)],
)
def test_an_end_at_or_before_the_departure_is_the_next_days(departure, end, minutes):
    assert Settings(departure=departure, day_end=end).day_end_minutes == minutes


@pytest.mark.parametrize(
    ("hours", "day", "settings", "windows"),
    [
        ("09:00-18:00", None, {}, ((540, 1080),)),
        ("09:00-18:00", None, {"departure": "17:45"}, ((540, 1080),)),
        ("09:00-18:00", None, {"departure": "19:00"}, ((540, 1080),)),
        ("09:00-18:00", None, {"departure": "22:00"}, ((1980, 2520),)),
        ("09:00-18:00", None, {"departure": "22:00", "day_end": "05:00"}, ((540, 1080),)),
        ("09:00-18:00", None, {"departure": "16:00", "day_end": "12:00"}, ((540, 1080), (1980, 2520))),
        ("Mo-Su 07:00-01:00", None, {}, ((420, 1500),)),
        ("Mo-Sa 00:00-24:00", SUNDAY, {"departure": "17:00"}, ()),
        ("Mo-Sa 00:00-24:00", Day(5), {}, ((0, 1440),)),
        ("Mo-Sa 00:00-24:00", Day(2), {}, ALWAYS),
        ("Mo 01:00-04:00", SUNDAY, {"departure": "22:00", "day_end": "05:00"}, ((1500, 1680),)),
        ("01:00-04:00; Jan 01 off", Day.on(dt.date(2026, 12, 31)), {"departure": "22:00"}, ((60, 240),)),
        ("00:00-24:00", None, {"departure": "22:00", "day_end": "05:00"}, ALWAYS),
    ],
)
def test_the_next_days_hours_count_only_where_they_begin_in_the_working_day(hours, day, settings, windows):
    assert shop(hours if day is None or hours[0] == "M" else f"Mo-Su {hours}", day, **settings).windows == (windows,)


def test_a_plan_saved_before_the_clock_passed_midnight_keeps_its_hours():
    night = shop("09:00-23:00", departure="22:00")
    saved = replace(night, one_day_hours=True)
    assert saved.windows == (((540, 1380),),)


@pytest.mark.parametrize(
    ("hours", "departure", "first", "back_by"),
    [
        (None, "06:00", 360, math.inf),
        ("08:00-17:00", "06:00", 480, 1020),
        ("08:00-12:00, 13:00-17:00", "12:30", 780, 1020),
        ("Mo-Su 20:00-04:00", "19:00", 1200, 1680),
        ("closed", "06:00", 360, 0),
    ],
)
def test_the_depots_hours_bound_the_trucks(hours, departure, first, back_by):
    problem = replace(on_line([10], [5], departure=departure), depot=Depot("D", 41, 29, hours=hours))
    assert (problem.first_departure, problem.trucks_back_by, problem.has_day) == (first, back_by, bool(hours))
