"""Settings and examples, as flags give them."""

from dataclasses import fields

from lmd_core import Settings
from lmd_core.cli.loading import settings_of
from lmd_core.cli.parser import parse
from lmd_core.sheets.examples import EXAMPLES
from lmd_core.sheets.sample import example_notes


def test_every_setting_has_a_flag():
    assert {field.name for field in fields(Settings)} <= vars(parse(["plan"])).keys()
    assert settings_of(parse(["plan"])) == Settings()


def test_the_flags_for_drivers():
    args = parse(["plan", "--van-break", "30/12-14", "--finish-in-hours", "--balance", "2,5"])
    assert settings_of(args) == Settings(van_break="30/12:00-14:00", finish_in_hours=True, balance=2.5)


def test_the_example_of_plates_is_labelled_as_made_up():
    inputs = (example := EXAMPLES["vehicles"]).inputs()
    assert example_notes(inputs.sheet.network.cdps, inputs.settings) == (example.caveat,)
    assert [each.count for each in inputs.settings.types("van")] == [5, 3, 6, 3]
    row = inputs.settings.by_plate["41 ZZ 104"][0]
    assert (row.driver, row.available, row.shift) == ("Driver 4", False, "09:00-18:30")
    assert (row.cost_per_hour, row.max_stops) == (8, 12)
