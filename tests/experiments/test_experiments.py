import csv
import json
import math
import multiprocessing
from collections import Counter
from itertools import combinations

import pytest
from distributed import LocalCluster

from lmd_core import InputError, Parameters
from lmd_core.cli import main
from lmd_core.experiments import workers
from lmd_core.experiments.comparison import paired_findings, study_jobs, table3
from lmd_core.experiments.instances import generate, stand_ins
from lmd_core.experiments.runs import Journal, Run, blank_run
from lmd_core.experiments.taguchi import L18, LEVELS, analyse, read_tuned, signal_to_noise, tuning_jobs
from lmd_core.experiments.workers import run_study
from tests.helpers import ROOT, csv_rows, on_line, upload

METHODS = ["aco", "hierarchical"]


@pytest.fixture(scope="module")
def jobs():
    return study_jobs([generate(f"I{n}", 30, n) for n in range(3)], ["aco"], range(6), "equal", 5, Parameters())


@pytest.fixture(scope="module")
def serial(jobs, tmp_path_factory):
    return figures(run_study(jobs, Journal(tmp_path_factory.mktemp("serial") / "runs.jsonl"), workers=1))


def figures(runs):
    return [run._replace(seconds=0) for run in runs]


def paper_table_3():
    with (ROOT / "tests/fixtures/paper_table_3.csv").open() as file:
        return list(csv.DictReader(file))


def test_the_papers_table_3_gives_its_t_values():
    findings = paired_findings(paper_table_3(), METHODS)
    assert [finding.test.t for finding in findings] == pytest.approx([-16.799, -21.846, 15.130, 17.855], abs=0.001)
    assert (findings[0].test.low, findings[0].test.high) == pytest.approx((-5.43237, -4.26096), abs=1e-4)
    assert [finding.verdict for finding in findings[1:3]] == ["Ant colony is lower", "Hierarchical is lower"]


def test_the_stand_ins_have_the_papers_sizes_and_are_seeded():
    assert [len(problem.cdps) for problem in stand_ins()] == [int(row["cdps"]) for row in paper_table_3()]
    assert stand_ins(3)[2].cdps == stand_ins(3)[2].cdps != stand_ins(3)[0].cdps


def test_table_3_of_a_case_worked_on_paper():
    cases = [("aco", 100, 6, ""), ("aco", 120, 5, ""), ("aco", 0, 0, "failed"), ("hierarchical", 110, 2, "")]
    (row,) = table3(
        [Run("", "paper", "I", 9, m, 0, km, 50, hubs=hubs, error=error) for m, km, hubs, error in cases], METHODS
    )
    assert [row[f"aco_{name}"] for name in ("km_best", "km_mean", "hubs_best", "hubs_mean")] == [100, 110, 6, 5.5]
    assert (row["hier_gap_best"], row["hier_gap_mean"]) == (10, 0)


def test_the_l18_array_is_orthogonal():
    assert len(L18) == 18
    for one, other in combinations(zip(*L18, strict=True), 2):
        assert Counter(zip(one, other, strict=True)) == {(a, b): 2 for a in range(3) for b in range(3)}


def test_tuning_finds_planted_levels():
    best = {"iterations": 50, "ants": 1000, "alpha": 0.1, "beta": 5, "rho": 0.65}

    def cost(job):
        levels = {name: job.iterations if name == "iterations" else getattr(job.parameters, name) for name in LEVELS}
        return 100 * math.prod(1 if levels[name] == best[name] else 1.1 for name in LEVELS)

    tuning = analyse([blank_run(job)._replace(cost=cost(job)) for job in tuning_jobs(stand_ins(1), range(2))])
    assert tuning.chosen == best
    assert tuning.effects["beta"][1] - tuning.effects["beta"][0] == pytest.approx(20 * math.log10(1.1))
    assert signal_to_noise([10, 10]) == -20


@pytest.mark.parametrize("text", ["[]", "{", '{"gamma": 1}', '{"ants": 0}', '{"iterations": "many"}'])
def test_bad_parameter_files_are_refused(text):
    with pytest.raises(InputError, match="p.json"):
        read_tuned(upload(text, "p.json"))


def test_an_interrupted_study_resumes(jobs, serial, tmp_path, monkeypatch):
    def interrupt(done):
        if done == 5:
            raise KeyboardInterrupt

    journal, performed, perform = Journal(tmp_path / "runs.jsonl"), [], workers.perform
    with pytest.raises(KeyboardInterrupt):
        run_study(jobs, journal, workers=1, progress=interrupt)
    journal.path.write_bytes(journal.path.read_bytes()[:-20])
    monkeypatch.setattr(workers, "perform", lambda job: performed.append(job) or perform(job))
    assert figures(run_study(jobs, journal, workers=1)) == serial
    assert performed == jobs[4:] and len(journal.finished()) == len(jobs)


def test_one_failed_run_loses_no_other(jobs, serial, tmp_path):
    failed, *rest = run_study(
        [jobs[0]._replace(problem=on_line([1], [999])), *jobs[:3]], Journal(tmp_path / "r"), workers=1
    )
    assert "999 boxes" in failed.error and figures(rest) == serial[:3]


@pytest.mark.slow
def test_local_cores_give_the_serial_results_also_when_a_worker_is_killed(jobs, serial, tmp_path):
    def kill_one(done):
        if done == 2:
            multiprocessing.active_children()[0].kill()

    assert figures(run_study(jobs, Journal(tmp_path / "r"), workers=2, progress=kill_one)) == serial


def test_a_dask_cluster_gives_the_serial_results_also_when_a_worker_is_lost(jobs, serial, tmp_path):
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        worker = cluster.workers[0].process.process._process

        def kill_one(done):
            if done == 2:
                worker.kill()

        runs = run_study(jobs, Journal(tmp_path / "r"), scheduler=cluster.scheduler_address, progress=kill_one)
        assert figures(runs) == serial and not worker.is_alive()


def test_a_dask_scheduler_with_no_workers_is_reported(lmd):
    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        code, said = lmd(f"experiment --instances 1 --runs 1 --scheduler {cluster.scheduler_address} --worker-wait 1")
    assert code == 2 and "has no workers. Waiting" in said and "had no workers for 1 s" in said


@pytest.mark.slow
def test_lmd_experiment_writes_tables_and_a_report(tmp_path):
    flags = [
        "--instances",
        "3",
        "--runs",
        "2",
        "--iterations",
        "2",
        "--setup",
        "both",
        "--workers",
        "1",
        "--out",
        str(tmp_path),
    ]
    assert main(["experiment", *flags]) == 0
    assert [len(csv_rows((tmp_path / f"{name}.csv").read_bytes())) for name in ("runs", "table3", "tests")] == [
        24,
        6,
        8,
    ]
    assert "stand-ins" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_lmd_tune_on_own_sheets_writes_levels_that_lmd_plan_loads(tmp_path):
    (tmp_path / "sheets").mkdir()
    (tmp_path / "sheets/<b>.csv").write_text("cdp,A,B,C,D\n" + "".join(f"CDP{n},40,9,8,7\n" for n in range(1, 14)))
    levels = ["--levels", "iterations=1,2,3", "--levels", "ants=2,3,4", "--workers", "1"]
    assert main(["tune", str(tmp_path / "sheets"), *levels, "--out", str(tmp_path)]) == 0
    assert len((tmp_path / "runs.jsonl").read_text().splitlines()) == 18 * 4
    assert (
        main(
            [
                "plan",
                "--method",
                "aco",
                "--parameters",
                str(tmp_path / "parameters.json"),
                "--out",
                str(tmp_path / "p.json"),
            ]
        )
        == 0
    )
    chosen, run = (
        json.loads((tmp_path / "parameters.json").read_text()),
        json.loads((tmp_path / "p.json").read_bytes())["run"],
    )
    assert chosen == {name: (run["parameters"] | run)[name] for name in LEVELS}
