"""Hours as people write them, and what they are read as."""

import random

import pytest

from lmd_core import Cdp, InputError, Settings
from lmd_core.model.days import Day
from lmd_core.model.hours import distinct_readings, is_definite, tidy_hours, windows_on, windows_text

CLEAR = {
    "09:00-18:00": [
        "9-18", "09.00 - 18.00", "9am-6pm", "9:00 A.M. to 6 p.m.", "0900–1800", "09:00:00-18:00:00", "9h-18h", "9-6",
        "9-14, 13-18", "Her gün 9-18", "9a-6p", "9am-6", "09,00-18,00", "09:00/18:00", "sabah 9 akşam 6",
        "09:00'dan 18:00'e kadar", "9-12, 12-6", "9:00\u202fAM\u2009–\u20096:00\u202fPM",
    ],
    "08:30-12:00, 13:00-17:00": [
        "8:30-12:00, 1:00-5:00", "13-17 / 8.30-12", "8:30-12 ve 13-17 arası", "08:30-12:00; 13:00-17:00",
        "08:30-17:00 (12:00-13:00 öğle arası)", "8:30-5, closed for lunch 12-1", "8:30-5 closed 12-1",
        "8:30AM–12PM, 1–5PM", "8.30-17, 12-13 arası kapalı",
    ],
    "00:00-24:00": ["24 Saat Açık", "7/24", "24/7", "Open 24 hours", "7 gün 24 saat", "00:00-00:00"],
    "closed": ["KAPALI", "closed", "Her gün kapalı"],
    "07:00-01:00": ["07:00-01:00", "7am-1am", "07:00-25:00", "07.00-01.00"],
    "18:00-22:00": ["6:00 – 10:00 PM"], "13:00-17:00": ["1-5pm"], "11:00-14:00": ["11-2pm"], "18:00-09:00": ["18-9"],
    "12:00-24:00": ["noon-midnight", "12-00", "after 12:00"], "00:00-12:00": ["12am-12pm", "12:00'ye kadar"],
    "04:00-28:00": ["4am-4am"], "19:00-21:00": ["1900-2100"], "11:00-14:00, 17:00-22:00": ["11-2, 5-10"],
    "Mo-Fr 09:00-17:00": [
        "Mon-Fri 9:00-5:00", "Mo-Fr 9:00-5:00", "M-F: 9-5", "Mon‑Fri 09:00 AM ‑ 05:00 PM", "9-5 Mon-Fri, Sun closed",
        "closed Sat, Sun, Mon-Fri 9-5", "Mon-Fri 9-5 closed Sunday", "Monday to Friday from 9 to 5",
        "Pazartesiden Cumaya 9-17", "Mo-Fr 09:00–17:00;",
    ],
    "Mo-Sa 09:00-18:00": [
        "Pazar kapalı, her gün 9-18", "09:00-18:00, Pazar kapalı", "9-18 Pazar kapalı", "9-18 (Pazar hariç)",
        "Pazar hariç her gün 09:00-18:00 arası açık", "daily except Sunday 9-6", "Su off; 09:00-18:00",
    ],
    "Mo-Fr 09:00-18:00; Sa 09:00-13:00": [
        "Mon-Fri: 9am-6pm, Sat 9-13, Sun closed", "Pzt-Cum 09.00-18.00 Cmt 9-13", "9-6 Mon-Fri, 9-1 Sat, Sun closed",
        "Hafta içi 9-18 / Cumartesi 9-13 / Pazar kapalı", "Cumartesi 9-13, Pazar kapalı, her gün 9-18",
        "<b>Hafta içi:</b>&nbsp;9-18<br/>Cumartesi 9-13",
    ],
    "Mo-Fr 09:00-12:00,13:00-18:00": ["Hafta içi 09:00-12:00, hafta içi 13:00-18:00"],
    "Mo-Fr 11:00-14:00,18:00-22:00": ["Monday-Friday: 11:00 AM – 2:00 PM, 6:00 – 10:00 PM"],
    "Mo-Fr 09:00-18:00; PH off": ["Hafta içi 9-18, hafta sonu ve resmi tatillerde kapalı", "PH off; Mo-Fr 09:00-18:00"],
    "Mo 00:00-24:00, Sa 17:00-02:00": ['["Monday: Open 24 hours", "Tuesday: Closed", "Saturday: 5:00 PM – 2:00 AM"]'],
    "Mo-Th 09:00-17:00; Fr 09:00-12:00,14:00-17:00": ["Mon-Fri 9-5, Fri closed 12-2"],
    "Mo 11:00-21:00; Su 11:00-21:00": ["Sunday & Monday: 11 am - 9 pm", "Sun-Mon 11-9"],
    "Mo-Fr 09:00-17:00; Dec 25 off": ["Mon-Fri 9:00-17:00; Dec 25 off", "Dec 25 off; Mo-Fr 09:00-17:00"],
    "Su off": ["Pazar kapalı", "closed on Sundays"], "09:00-18:00; Su off": [], "24/7; PH off": [],
}  # fmt: skip
# What each may mean on a Thursday.
AMBIGUOUS = {
    "9-1": ["00:00-01:00, 09:00-24:00", "09:00-13:00"],
    "Th 09:00-05:00": ["09:00-24:00", "09:00-17:00"],
    "1-5": ["01:00-05:00", "13:00-17:00"],
    "8-10pm": ["08:00-22:00", "20:00-22:00"],
    "08:30-12:00, 01:00-05:00": ["01:00-05:00, 08:30-12:00", "08:30-12:00, 13:00-17:00"],
    "8:30-12:00, 1:00-17:00": ["01:00-17:00", "08:30-12:00, 13:00-17:00"],
    "10:00-10:00": ["00:00-24:00", "10:00-22:00", "10:00-10:01"],
    "9.5-17": ["09:30-17:00", "09:50-17:00"],
    "Mon-Fri 8-12, Thu 14-18": ["14:00-18:00", "08:00-12:00, 14:00-18:00"],
    "Mo-Fr 09:00-12:00; Mo-Fr 13:00-18:00": ["13:00-18:00", "09:00-12:00, 13:00-18:00"],
    "Mo-Fr 09:00-18:00; Th unknown": ["00:00-24:00", "09:00-18:00", "closed"],
    'Mo-Fr 09:00-18:00 "ring; then wait"': ["09:00-18:00", "closed"],
    'Mo-Fr 08:00-12:00 || "by appointment"': ["00:00-24:00", "08:00-12:00"],
    "Mo-Fr 09:00-18:00; SH off": ["09:00-18:00", "closed"],
    "18:00+": ["18:00-24:00", "18:00-19:00"],
    "randevu ile": ["00:00-24:00", "closed"],
}


@pytest.mark.parametrize(("tidy", "texts"), CLEAR.items())
def test_hours_with_one_meaning(tidy, texts):
    for text in [tidy, *texts]:
        assert Cdp("A", 41, 29, hours=text).hours == Settings(shop_hours=text).shop_hours == tidy, text
    assert is_definite(tidy)


@pytest.mark.parametrize(("text", "meanings"), AMBIGUOUS.items())
def test_ambiguous_hours_stay_as_written_and_each_answer_settles_them(text, meanings):
    readings = distinct_readings(tidy_hours(text), Day(3))
    assert tidy_hours(text) == text and [windows_text(windows) for windows in readings.values()] == meanings
    assert all(is_definite(tidy_hours(answer)) for answer in readings if answer)


@pytest.mark.parametrize(
    ("text", "words"),
    [("9-25", "no time of day"), ("9", "cannot"), ("Hafta içi 8-17 Cumartesi yarım gün", '"yarim" cannot'),
     ("9-18 Cumartesi, Pazar kapalı", "not clear"), ("Pazar açık", "not clear"), ("9-18, " * 200, "too long")],
)  # fmt: skip
def test_hours_that_cannot_be_used(text, words):
    with pytest.raises(InputError, match=f"{words}.*Give hours such as"):
        tidy_hours(text)


def test_fuzzed_hours_are_refused_or_give_ordered_windows_that_read_back():
    outcomes, texts = set(), [*AMBIGUOUS, *(text for each in CLEAR.values() for text in each)]
    for seed in range(1200):
        rng = random.Random(seed)
        text = rng.choice(texts)
        for _ in range(rng.randint(1, 2)):
            at, new = rng.randrange(len(text) + 1), rng.choice([*'0159:.-,; /+ap²٣\0"', "", "Su", "99", " off"])
            text = text[:at] + new + text[at + rng.randrange(3) :]
        try:
            tidy = tidy_hours(text)
        except InputError:
            outcomes.add("refused")
            continue
        times = [time for window in windows_on(tidy, Day(seed % 7), days=2) for time in window]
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


@pytest.mark.parametrize(
    ("text", "tidy"),
    [
        ("SH off; Pazar kapalı", "SH off; Su off"),
        ("Pzt-Cum 9-5 / SH 24 saat", "Mo-Fr 09:00-17:00; SH 00:00-24:00"),
        ("Su[1] 9am-1pm, Cmt. kapalı", "Su[1] 09:00-13:00; Sa off"),
        ("Pazar kapalı, diğer günler 9-18", "Mo-Sa 09:00-18:00"),
    ],
)
def test_words_may_be_mixed_with_the_syntax_of_openstreetmap(text, tidy):
    assert tidy_hours(text) == tidy


@pytest.mark.parametrize(("text", "hours"), [("after 2", (2, 14)), ("3'ten sonra", (3, 15)), ("Mo,SH 8-10pm", (8, 20))])
def test_a_bare_opening_hour_may_be_in_the_afternoon(text, hours):
    found = distinct_readings(tidy_hours(text), Day(0))
    assert tuple(windows[0][0] / 60 for windows in found.values()) == hours
