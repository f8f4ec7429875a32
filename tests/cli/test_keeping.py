"""The command line loses no plan, input or setting."""

from pathlib import Path

import pytest

from lmd_core.store import Store
from tests.helpers import ROOT, plan_file

SAMPLE = (ROOT / "sample_data/shipments.csv").read_text()


@pytest.fixture
def week(lmd):
    assert lmd("week --quick --iterations 5 --out w.json")[0] == 0
    return plan_file("w.json")["plans"]


def routes(plans):
    return [(plan["shipment"], plan["van_routes"]) for plan in plans]


@pytest.mark.parametrize("flags", ["--repair w.json", "--start w.json --iterations 5", "--iterations 5 --seed 1"])
def test_one_plan_of_a_week_is_replaced_and_the_rest_stay(lmd, week, flags):
    Path("s.csv").write_text(SAMPLE.replace("CDP1,42,39", "CDP1,42,38"))
    code, said = lmd(f"plan s.csv --shipment 2 {flags} --out w.json")
    now = plan_file("w.json")["plans"]
    assert code == 0 and "keeps its 3 other plans" in said and now[1]["input"]["cdps"][0]["boxes"] == 38
    assert routes(now[:1] + now[2:]) == routes(week[:1] + week[2:])


@pytest.mark.parametrize("flag", ["--repair", "--start"])
def test_which_plan_of_a_week_is_asked_when_no_name_matches(lmd, week, flag):
    Path("s.csv").write_text(SAMPLE.replace("Shipment 3", "Day 3"))
    line = f"plan s.csv --shipment 'Day 3' {flag} w.json --iterations 5 --out w.json"
    code, said = lmd(line)
    assert code == 2 and "no plan for Day 3" in said and "--from-plan 3" in said
    assert lmd(f"{line} --from-plan 5")[0] == 2 and lmd(f"{line} --from-plan 3")[0] == 0
    assert [plan["shipment"] for plan in plan_file("w.json")["plans"]] == [
        "Shipment 1",
        "Shipment 2",
        "Day 3",
        "Shipment 4",
    ]


def test_plans_that_would_be_overwritten_are_copied_first(lmd, week):
    Path("s.csv").write_text("cdp,Friday\nCDP1,5\n")
    assert "now in w.before.json" in lmd("plan s.csv --iterations 2 --out w.json")[1]
    assert plan_file("w.json")["shipment"] == "Friday" and plan_file("w.before.json")["plans"] == week


def test_a_week_with_a_failure_keeps_the_old_plan_for_it(lmd, week):
    assert lmd("week --quick --iterations 5 --seed 1 --max-hubs 7 --out w.json")[0] == 1
    now = plan_file("w.json")["plans"]
    assert [plan["seed"] for plan in now] == [1, 1, 1, 0] or [plan["seed"] for plan in now] == [1, 1, 0, 0]


def test_a_repair_keeps_the_plans_shipment_and_settings_unless_flags_say_otherwise(lmd):
    lmd("plan --shipment 3 --van-capacity 90 --van-cost 4 --iterations 5 --out p.json")
    code, said = lmd("plan --repair p.json --van-cost 0 --out q.json")
    now = plan_file("q.json")
    assert code == 0 and "Change: none" in said and "keeps its own settings: Van capacity 90." in said
    assert (now["shipment"], now["settings"]["van_capacity"], now["settings"]["van_cost"]) == ("Shipment 3", 90, 0)
    Path("s.csv").write_text(SAMPLE.replace("Shipment", "Day"))
    code, said = lmd("plan s.csv --repair p.json")
    assert code == 2 and '--shipment "Day 3"' in said


@pytest.mark.parametrize(
    "flags",
    [
        "--out a.csv --matrix-out a.csv", "--problems a.csv --matrix-out a.csv", "--parameters p.json --out p.json",
        "--repair p.json --matrix-out p.json", "--reading r.json --out r.json", "--start p.json --repair p.json",
    ],
)  # fmt: skip
def test_flags_that_would_lose_something_are_refused(lmd, flags):
    lmd("plan --iterations 1 --out p.json")
    before = Path("p.json").read_bytes()
    assert lmd(f"plan --iterations 1 {flags}")[0] == 2 and Path("p.json").read_bytes() == before


def test_a_file_that_cannot_be_written_loses_no_other(lmd, monkeypatch):
    replace = Path.replace

    def locked(draft, target):
        if target.suffix == ".csv":
            raise PermissionError(13, "It is open in Excel")
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", locked)
    code, said = lmd("plan --iterations 1 --out p.csv --out p.json --save")
    assert code == 2 and "open in Excel" in said and plan_file()["hubs"] and len(Store().entries()) == 1


def test_the_list_of_problems_holds_those_of_both_files(lmd):
    Path("n.csv").write_text("cdp,lat,lon\nA,41,29\nB,x,29\n")
    Path("s.csv").write_text("cdp,boxes\nA,1\nA,many\n")
    assert lmd("plan s.csv --network n.csv --depot 41,29 --skip-bad-rows --problems bad.csv --iterations 1")[0] == 0
    assert all(words in Path("bad.csv").read_text() for words in ("latitude of B", "many"))
