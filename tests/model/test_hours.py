import datetime as dt
import random

import pytest

from lmd_core import InputError, Settings
from lmd_core.model.days import Day
from lmd_core.model.hours import ALWAYS, tidy_hours, time_text, windows_on, windows_text

NINE_TO_SIX, LUNCH = ((540, 1080),), ((540, 750), (810, 1080))
TYPED = {
    "9-18": NINE_TO_SIX, "09.00 - 18.00": NINE_TO_SIX, "9am-6pm": NINE_TO_SIX, "9:00 A.M. to 6 p.m.": NINE_TO_SIX,
    "0900–1800": NINE_TO_SIX, "09:00:00-18:00:00": NINE_TO_SIX, "9h-18h": NINE_TO_SIX, "9-14, 13-18": NINE_TO_SIX,
    "09:00-12:30, 13:30-18:00": LUNCH, "13.30-18 / 9-12.30": LUNCH, "9-12:30 ve 13:30-18 arası": LUNCH,
    "1-5pm": ((780, 1020),), "9-5pm": ((540, 1020),), "12am-12pm": ((0, 720),), "08:00-00:00": ((480, 1440),),
    "24 Saat": ALWAYS, "7/24": ALWAYS, "24/7": ALWAYS, "00:00-24:00": ALWAYS, "KAPALI": (), "closed": (),
    "Her gün 9-18": NINE_TO_SIX, "Mo-Su 09:00-18:00": NINE_TO_SIX,
}  # fmt: skip


@pytest.mark.parametrize(("text", "windows"), TYPED.items())
def test_hours_as_people_type_them(text, windows):
    assert windows_on(tidy_hours(text), None) == windows


@pytest.mark.parametrize(
    "text",
    [
        "Mo-Fr 09:00-18:00; Sa 09:00-13:00", "Mon-Fri: 9am-6pm, Sat 9-13, Sun closed", "Pzt-Cum 09.00-18.00 Cmt 9-13",
        "Hafta içi 9-18 / Cumartesi 9-13 / Pazar kapalı",
    ],
)  # fmt: skip
def test_hours_by_weekday(text):
    days = (Day(1), Day.on(dt.date(2026, 3, 7)), Day(6), None)
    assert [windows_on(tidy_hours(text), day) for day in days] == [NINE_TO_SIX, ((540, 780),), (), None]


@pytest.mark.parametrize(
    ("text", "words"),
    [("18-9", "before they begin"), ("9-6", "24-hour"), ("9-25", "no time of day"), ("9", "cannot"), ("ask", "cannot")],
)
def test_hours_that_cannot_be_used(text, words):
    with pytest.raises(InputError, match=words):
        tidy_hours(text)


def test_fuzzed_hours_are_refused_or_give_ordered_windows_that_read_back():
    outcomes = set()
    for seed in range(4000):
        rng = random.Random(seed)
        text = rng.choice([*TYPED, "Mo-Fr 09:00-18:00; Sa 09:00-13:00", 'Mo 10:00+; PH off "x"', "Pzt-Cum 9-18"])
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text) + 1)
            text = (
                text[:at] + rng.choice([*"0159:.-,; /+ap²٣\0", "", "Su", "99", "off"]) + text[at + rng.randrange(3) :]
            )
        try:
            tidy = tidy_hours(text)
        except InputError:
            outcomes.add("refused")
            continue
        times = [time for window in windows_on(tidy, Day(seed % 7)) for time in window]
        assert tidy_hours(tidy) == tidy and times == sorted(times), text
        outcomes.add("read")
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize(
    "bad",
    [{"day_end": "late"}, {"truck_break": "45"}, {"truck_break": "45/0"}, {"traffic": [100] * 23},
     {"traffic": [0] * 24},
     {"shop_hours": "x"}, {"max_truck_hours": 0}, {"box_minutes": -1},
     {"fleet": [{"vehicle": "T", "level": "bus", "boxes": 1}]}],
)  # fmt: skip
def test_bad_settings_of_the_day_have_a_remedy(bad):
    with pytest.raises(InputError, match="Give"):
        Settings(**bad)


def test_windows_run_on_over_several_days():
    windows = windows_on("Mo-Su 07:00-01:00", None, days=2)
    assert windows == ((0, 60), (420, 1500), (1860, 2880))
    assert windows_text(windows) == "00:00-01:00, 07:00-01:00, 07:00-24:00 +1d"
    assert [time_text(minutes) for minutes in (0, 1440, 1500)] == ["00:00", "24:00", "01:00 +1d"]
    assert windows_on("09:00-18:00", None, days=2) == ((540, 1080), (1980, 2520))
    assert windows_on("00:00-24:00", None, days=2) == ALWAYS
