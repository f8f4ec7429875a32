import datetime as dt
import random

import pytest

from lmd_core import InputError, ReadOptions, read_sheet
from lmd_core.model.days import Day
from lmd_core.sheets import RowErrors
from lmd_core.sheets.values.dates import find_day, read_day
from tests.helpers import for_seeds
from tests.sheets.columns.test_boxes import BOXES, NETWORK, OTHERS, SHOPS, asked, table, totals

MONDAY = dt.date(2026, 3, 2)
SPELLINGS = [
    "2026-03-02", "2026-03-02 23:59", "2026-03-02T09:14:00Z", "2026-03-02T09:14:00.123+03:00", "2026/3/2", "02.03.2026",
    "2.3.26", "02.03.2026 14.30", "2 Mart 2026 Pazartesi", "March 2nd, 2026 9:14 AM", "02-Mar-26", "20260302", "46083",
    "46083.75", "Mon 02/03/2026", "Mon, 02 Mar 2026 09:14:00 +0300", "02.03.2026 09:00-12:00", "2 Mar", "Pzt",
]  # fmt: skip


def dated(*dates, title="Teslim Tarihi", **more):
    return table(Store=SHOPS, Koli=BOXES, **{title: dates}, **more)


def test_rows_of_one_day_are_one_shipment_however_it_is_spelt():
    dates = ["03.03.2026", *SPELLINGS]
    sheet = read_sheet(table(Store=["CDP1"] * len(dates), Date=dates, Koli=[1] * len(dates)), NETWORK)
    assert sheet.shipments == {"2026-03-02": {"CDP1": len(SPELLINGS)}, "03.03.2026": {"CDP1": 1}}
    assert list(sheet.days.values()) == [Day(0, MONDAY), Day(1, MONDAY + dt.timedelta(1))]
    assert {sheet.shipment_named(name) for name in ("2026-03-03", "Salı", "3 March 2026", 2)} == {"03.03.2026"}


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        (dated("Cuma", "Pzt", "friday", "Pazartesi"), [("Pzt", 20), ("Cuma", 62)]),
        (dated("03/14/2026", "03/02/2026", "04/01/2026", "3/2/2026"),
         [("03/02/2026", 20), ("03/14/2026", 40), ("04/01/2026", 22)]),
        (dated("01.02.2026", "02.01.2026", "02.01.2026", "02.01.2026"), [("02.01.2026", 42), ("01.02.2026", 40)]),
        (dated("02/03/2026", "02/03/2026", "03/03/2026", "03/03/2026"), [("02/03/2026", 47), ("03/03/2026", 35)]),
        (dated("2 Jan", "30 Dec", "2 Jan", "30 Dec"), [("30 Dec", 20), ("2 Jan", 62)]),
        (dated(2, 1, 2, 1, title="Day"), [("2", 62), ("1", 20)]),
        (dated(*["2026-03-02", "2026-03-03"] * 2, Sevkiyat="AAAB"),
         [("A, 2026-03-02", 62), ("A, 2026-03-03", 7), ("B", 13)]),
        (dated(*["2026-03-02"] * 4, **{"Shipment No": [901, 902, 903, 904]}), [("2026-03-02", 82)]),
        (dated(*["2026-03-02"] * 4, **{"Order date": ["1.2.26", "2.2.26"] * 2, "Gün": ["Pzt"] * 4}),
         [("2026-03-02", 82)]),
        (dated("Mon", "Tue", "Mon", "Mon", title="Day", Week=[9, 9, 10, 9]),
         [("9, Mon", 53), ("9, Tue", 7), ("10", 22)]),
        (dated("2020-01-01", "2021-05-06", "2019-01-01", "2024-01-01", title="Last updated"), [("Koli", 82)]),
        (table(Store=SHOPS, Friday=BOXES, Monday=OTHERS), [("Monday", 35), ("Friday", 82)]),
    ],
)  # fmt: skip
def test_shipments_and_their_order(file, expected):
    assert list(totals(file).items()) == expected


@pytest.mark.parametrize(
    ("file", "results"),
    [
        (dated("01/02/2026", "02/01/2026", "02/01/2026", "02/01/2026"), [[42, 40], [40, 42]]),
        (dated("02/03/2026", "2026-03-02", "2026-03-02", "2026-03-02"), [[82], [40, 42]]),
        (table(Store=SHOPS, **{"01/02/2026": BOXES, "02/01/2026": OTHERS}), [[35, 82], [82, 35]]),
        (dated("1.2.26", "2.2.26", "1.2.26", "1.2.26", title="Sipariş Tarihi"), [[75, 7], [82]]),
        (dated(*["Mon", "Tue"] * 2, title="Ship day", **{"Delivery day": ["Wed"] * 4}), [[62, 20], [82], [82]]),
        (dated(901, 902, 903, 904, title="Shipment ID"), [BOXES, [82]]),
    ],
)
def test_a_day_in_doubt_is_a_question(file, results):
    assert [list(totals(file, **answer.options).values()) for answer in asked(file).answers] == results


def test_a_date_that_is_in_doubt_is_not_kept_until_it_is_settled():
    file = dated(*["02/03/2026"] * 4)
    assert read_sheet(file, NETWORK).days == {}
    assert read_sheet(file, NETWORK, ReadOptions(day_first=False)).days == {"02/03/2026": Day.on(dt.date(2026, 2, 3))}


def test_a_bad_or_blank_date_names_its_cell():
    with pytest.raises(RowErrors) as errors:
        totals(dated("02.03.2026", "31.02.2026", "", "02.03.2026"))
    assert [(finding.row, finding.column) for finding in errors.value.findings] == [(3, 3), (4, 3)]


def test_any_date_in_any_form_reads_back():
    forms = ["%Y-%m-%d", "%d.%m.%Y %H:%M", "%d %B %Y", "%b %d, %Y %I:%M %p", "%Y-%m-%dT%H:%M:%S+03:00", "%a %d-%b-%y"]
    rng = random.Random(0)
    for _ in range(2000):
        moment = dt.datetime(2020, 1, 1) + dt.timedelta(minutes=rng.randrange(6_000_000))
        assert read_day(text := moment.strftime(rng.choice(forms))).date(day_first=True) == moment.date(), text


@for_seeds(quick=100, full=600)
def test_fuzzed_dates_give_shipments_that_add_up_or_the_readers_own_error(seeds):
    outcomes = set()
    for seed in seeds:
        rng, dates = random.Random(seed), []
        for text in rng.choices([*SPELLINGS, "29.02", "12/31", "01/02/2026"], k=4):
            at = rng.randrange(len(text) + 1)
            noise = rng.choice(["", "", "", "0", "99", "/", ".", ":", " ", "²", "٣", "T", "9" * 30, "Ara"])
            dates.append(text[:at] + noise + text[at + rng.randrange(2) * bool(noise) :])
            find_day(dates[-1])
        try:
            outcomes.add(sum(totals(dated(*dates)).values()))
        except InputError:
            outcomes.add("refused")
    assert outcomes == {82, "refused"}
