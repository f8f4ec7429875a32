"""The commands that repeat the paper's experiments."""

from argparse import Namespace
from collections.abc import Sequence
from functools import partial

from tqdm import tqdm

from lmd_core.cli.console import say, say_table
from lmd_core.cli.loading import inputs_of, methods_of, parameters_of, settings_of
from lmd_core.cli.servers import names_road_server, refuse_idle_flags
from lmd_core.errors import InputError, counted
from lmd_core.experiments import comparison, instances, taguchi
from lmd_core.experiments.runs import Journal, Run
from lmd_core.experiments.workers import run_study
from lmd_core.export import make_folder
from lmd_core.model.checks import require_whole
from lmd_core.model.problem import Problem
from lmd_core.planning.batch import Job
from lmd_core.solvers.methods import METHODS, method_label


def experiment(args: Namespace) -> int:
    from lmd_core.experiments.report import write_comparison  # Plotly is slow to import, and other commands need none

    tuned, parameters = parameters_of(args)
    iterations = args.iterations or tuned or METHODS["aco"].iterations or 0
    methods = methods_of(args)
    problems, seeds, about = _instances(args)
    setups = list(comparison.SETUPS) if args.setup == "both" else [args.setup]
    jobs = [
        job
        for setup in setups
        for job in comparison.study_jobs(problems, methods, seeds, setup, iterations, parameters)
    ]
    runs = _run(args, jobs)
    about += f" {counted(iterations, 'iteration')}."
    for setup, findings in write_comparison(args.out, runs, methods, about).items():
        say(comparison.SETUPS[setup])
        say_table(list(map(_finding_row, findings)))
    return _done(args, runs)


def _finding_row(finding: comparison.Finding) -> dict[str, object]:
    test = finding.test
    return {
        "Difference": f"{method_label(finding.first)} - {method_label(finding.second)}", "Measure": finding.measure,
        "Mean": test.mean, "95% from": test.low, "to": test.high, "t": f"{test.t:.3f}", "p": f"{test.p:.3f}",
        "Verdict": finding.verdict,
    }  # fmt: skip


def tune(args: Namespace) -> int:
    from lmd_core.experiments.report import write_tuning

    levels = taguchi.LEVELS | dict(args.levels)
    problems, seeds, about = _instances(args)
    runs = _run(args, taguchi.tuning_jobs(problems, seeds, levels))
    tuning = taguchi.analyse(runs, levels)
    write_tuning(args.out, runs, tuning, levels, about)
    say_table([
        {"Parameter": name, "Chosen": f"{tuning.chosen[name]:g}"}
        | {f"Level {n + 1}: S/N dB": f"{levels[name][n]:g}: {mean:.3f}" for n, mean in enumerate(means)}
        for name, means in tuning.effects.items()
    ])  # fmt: skip
    say(f"To use them: lmd plan --method aco --parameters {args.out / 'parameters.json'}")
    return _done(args, runs)


def _instances(args: Namespace) -> tuple[list[Problem], range, str]:
    """The problems, the seeds, and a sentence on both."""
    require_whole("The seed", args.seed, 0, 2**32 - args.runs)
    if args.sheets:
        problems = instances.from_folder(args.sheets, lambda path: inputs_of(args, path).problems(), args.network)
        problems = problems[: args.instances]
        origin = f"The instances are the sheets in {args.sheets.name}. {problems[0].caveat}"
    elif args.network or args.distances or names_road_server(args) or args.depot:
        raise InputError("Generated instances have their own places. Give a FOLDER of sheets, or leave that flag out.")
    else:
        refuse_idle_flags(args)
        problems, origin = instances.stand_ins(args.instances or args.stand_ins, settings_of(args)), instances.STAND_INS
    about = f"{counted(len(problems), 'instance')}, {counted(args.runs, 'seed')} each. {origin.strip()}"
    about += f" Km are from {problems[0].distances.source}."
    say(about)
    return problems, range(args.seed, args.seed + args.runs), about


def _run(args: Namespace, jobs: Sequence[Job]) -> list[Run]:
    make_folder(args.out)
    with tqdm(total=len(jobs), unit="run", mininterval=1) as bar:

        def show(done: int) -> None:
            bar.update(done - bar.n)

        try:
            journal, warn = Journal(args.out / "runs.jsonl"), partial(say, error=True)
            return run_study(jobs, journal, args.workers, args.scheduler, show, warn, args.worker_wait)
        except KeyboardInterrupt:
            say(f"\n{bar.n:,} finished runs are kept in {args.out}. Give the same command to resume.", error=True)
            raise


def _done(args: Namespace, runs: Sequence[Run]) -> int:
    say(f"The report is {args.out / 'report.html'}.")
    if failed := [run for run in runs if run.error]:
        first = failed[0]
        say(f"{len(failed):,} of {len(runs):,} runs failed. The first, {first.instance}: {first.error}", error=True)
    return 1 if failed else 0
