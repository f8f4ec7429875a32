"""The windows that hours give on a day, at a place."""

import datetime as dt
import random

import pytest

from lmd_core import Cdp, InputError, Network, Place, Problem, Settings
from lmd_core.model.days import Day
from lmd_core.model.hours import ALWAYS, tidy_hours, time_text, windows_on, windows_text
from lmd_core.model.hours.windows import merged

ISTANBUL, BERLIN = (41.0, 28.9), (52.5, 13.4)


def on(date):
    return Day.on(dt.date.fromisoformat(date))


def built(hours, day=None, **settings):
    network = Network((Cdp("A", *ISTANBUL, hours=hours),), Place("D", 41, 29))
    return Problem.build(network, {"A": 1}, Settings(**settings), day=day)


def test_windows_run_on_over_several_days():
    windows = windows_on("07:00-01:00", None, days=2)
    assert windows == ((0, 60), (420, 1500), (1860, 2880))
    assert windows_text(windows) == "00:00-01:00, 07:00-01:00, 07:00-24:00 +1d"
    assert [time_text(minutes) for minutes in (0, 1440, 1500)] == ["00:00", "24:00", "01:00 +1d"]
    assert windows_on("00:00-24:00", None, days=2) == ALWAYS and windows_on("Mo-Fr 09:00-18:00", None) is None


@pytest.mark.parametrize(
    ("hours", "date", "position", "expected"),
    [
        ("24/7; PH off", "2026-10-29", ISTANBUL, "closed"),
        ("24/7; PH off", "2026-10-29", BERLIN, "00:00-24:00"),
        ("24/7; PH off", "2026-05-27", ISTANBUL, "closed"),
        ("Mo-Fr 09:00-18:00; Sa,PH 10:00-12:00", "2026-03-20", ISTANBUL, "10:00-12:00"),
        ("09:00-18:00; PH -1 day 09:00-13:00", "2026-10-28", ISTANBUL, "09:00-13:00"),
        ("09:00-18:00; PH Sa-Su off", "2026-10-29", ISTANBUL, "09:00-18:00"),
        ("09:00-18:00; PH Sa-Su off", "2026-10-31", ISTANBUL, "09:00-18:00"),
        ("09:00-18:00; PH Sa-Su off", "2026-08-30", ISTANBUL, "closed"),
        ("PH 20:00-02:00", "2026-10-30", ISTANBUL, "00:00-02:00"),
        ("01:00-09:00; PH off", "2026-03-29", BERLIN, "01:00-09:00"),  # the clocks go forward
        ("sunrise-sunset", "2026-03-02", (41, 29), "07:37-18:55"),
        ("Apr-Oct 09:00-18:00; Nov-Mar 10:00-16:00", "2026-03-02", None, "10:00-16:00"),
        ("Mo-Fr 08:00-12:00; Mo 14:00-18:00", "2026-03-02", None, "14:00-18:00"),
        ("Mo-Fr 08:00-12:00, Mo 14:00-18:00", "2026-03-02", None, "08:00-12:00, 14:00-18:00"),
        ("Mo 08:00-12:00 || 14:00-16:00", "2026-03-02", None, "08:00-12:00, 14:00-16:00"),
        ("Mo, Tu 09:00-10:00", "2026-03-02", None, "09:00-10:00"),
        ("Su 22:00-26:00", "2026-03-02", None, "00:00-02:00"),
        ('Mo 10:00-16:00+ open "later if busy"', "2026-03-02", None, "10:00-16:00"),
    ],
)
def test_openstreetmap_hours(hours, date, position, expected):
    assert windows_text(windows_on(tidy_hours(hours), on(date), position)) == expected


def test_any_week_in_googles_words_gives_its_own_windows():
    def dial(minutes, with_half=True):
        return f"{minutes // 60 % 12 or 12}:{minutes % 60:02}" + f"\u202f{'AP'[minutes // 720 % 2]}M" * with_half

    for seed in range(150):
        rng, lines, week = random.Random(seed), [], []
        for weekday in range(7):
            times = sorted(rng.sample(range(360, 1410, 30), 2 * rng.randrange(3)))
            spans = list(zip(times[::2], times[1::2], strict=True))
            if spans and spans[-1][0] > 1080 and rng.random() < 0.5:
                spans[-1] = spans[-1][0], 1440 + rng.randrange(0, 300, 30)
            week += [(opens + 1440 * weekday, closes + 1440 * weekday) for opens, closes in spans]
            said = (f"{dial(a, not 720 <= a <= 1020 or b >= 1440)}\u2009–\u2009{dial(b)}" for a, b in spans)
            lines.append(f"{Day(weekday)}: {', '.join(said) or 'Closed'}")
        rng.shuffle(lines)
        found = windows_on(tidy_hours(rng.choice(["\n", " | ", ", "]).join(lines)), Day(0), days=8)
        assert [each for each in found if 300 < each[0] < 7 * 1440] == list(merged(week)), lines


def test_a_day_off_leaves_the_usual_hours_on_other_days():
    assert built("Pazar kapalı", Day(6), shop_hours="9-18").windows == ((),)
    assert built("Pazar kapalı", Day(5), shop_hours="9-18").windows == (((540, 1080),),)
    assert built("Pazar kapalı", Day(2)).windows == (ALWAYS,)


def test_no_problem_is_built_on_a_guess():
    assert built("Mo-Fr 09:00-18:00; Th unknown", Day(1)).windows == (((540, 1080),),)
    with pytest.raises(InputError, match=r'hours of A.*more than one way.*"Mo-Fr 09:00-18:00; Th off"'):
        built("Mo-Fr 09:00-18:00; Th unknown", Day(3))
    with pytest.raises(InputError, match='shop hours "9-1".*"09:00-01:00" or "09:00-13:00"'):
        built(None, shop_hours="9-1")
    for hours in ("Apr-Oct 09:00-18:00", "08:00-sunset"):
        with pytest.raises(InputError, match="change through the year.*--day"):
            built(hours, Day(0))
    assert built("09:00-18:00; Dec 25 off", Day(0)).windows == (((540, 1080),),)
