"""Spreads a study's runs over local cores or a Dask cluster."""

import multiprocessing
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing, suppress
from typing import Any

from lmd_core.errors import InputError
from lmd_core.experiments.runs import Journal, Run, blank_run, key_of, perform
from lmd_core.messages import _
from lmd_core.planning.batch import Job
from lmd_core.processes import THREADS_VARIABLE, cores
from lmd_core.solvers.jit.warm_up import load
from lmd_core.solvers.methods import method_named

QUEUED_ON_CLUSTER = 2000
CONNECT_SECONDS = 10
WORKER_WAIT_SECONDS = 30
NO_SCHEDULER = _("No Dask scheduler answers at {address}. Start one, or leave out --scheduler.")
LOST = _("The scheduler at {address} was lost. Run the command again to resume.")
WAITING = _("The scheduler at {address} has no workers. Waiting up to {seconds:g} s for one.")
NO_WORKERS = _(
    "The scheduler at {address} had no workers for {seconds:g} s. Start one with `dask worker {address}`, or raise "
    "--worker-wait, and give the same command to resume."
)


def run_study(
    jobs: Sequence[Job],
    journal: Journal,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int], None] = lambda _done: None,
    warn: Callable[[str], None] = lambda _text: None,
    worker_wait: float = WORKER_WAIT_SECONDS,
) -> list[Run]:
    """A run for each job, in their order. Those already in the journal are not repeated."""
    runs, keys = journal.finished(), [key_of(job) for job in jobs]
    todo = [job for job, key in zip(jobs, keys, strict=True) if key not in runs]
    progress(len(jobs) - len(todo))
    if todo:
        source = _on_cluster(todo, scheduler, warn, worker_wait) if scheduler else _locally(todo, workers or cores())
        with closing(source) as finished:  # type: ignore[type-var]
            for done, run in enumerate(finished, len(jobs) - len(todo) + 1):
                journal.add(run)
                runs[run.key] = run
                progress(done)
    return [runs[key] for key in keys]


def _locally(jobs: Sequence[Job], workers: int) -> Iterator[Run]:
    for method in {job.method for job in jobs}:
        load(method_named(method))  # compile once here, not in every worker
    if min(workers, len(jobs)) == 1:
        yield from map(perform, jobs)
        return
    waiting = deque(jobs)
    while waiting:
        lost = yield from _in_pool(waiting, workers)
        for job in lost:  # alone, to tell the run that killed its worker from those that fell with it
            if (yield from _in_pool(deque([job]), 1)):
                yield blank_run(job)._replace(error=_("The worker died, perhaps for lack of memory."))


def _in_pool(waiting: deque[Job], workers: int) -> Any:
    """Yields runs until none is waiting or a worker dies. Returns the jobs that were then under way."""
    running: dict[Future[Run], Job] = {}
    with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _follow_parent) as pool:
        try:
            while waiting or running:
                while waiting and len(running) < workers:
                    running[pool.submit(perform, waiting[0])] = waiting[0]
                    waiting.popleft()
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    yield future.result()
                    del running[future]
        except BrokenProcessPool:
            pass
    return list(running.values())


def _follow_parent() -> None:
    """A worker ends quietly on Ctrl+C, and when the study is killed."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    os.environ.setdefault(THREADS_VARIABLE, "2")  # the other workers have the other cores
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=watch, daemon=True).start()


def _on_cluster(jobs: Sequence[Job], address: str, warn: Callable[[str], None], worker_wait: float) -> Iterator[Run]:
    """Dask itself repeats the runs of a worker that is lost."""
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError(_("A cluster needs Dask. Install this package with its `dask` extra.")) from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(NO_SCHEDULER.format(address=address)) from error
    with client:
        waiting, running, queue = deque(jobs), dict[object, Job](), as_completed(loop=client.loop)
        while waiting or running:
            while waiting and len(running) < QUEUED_ON_CLUSTER:
                job = waiting.popleft()
                future = client.submit(_OpaqueJob(job), key=f"run-{key_of(job)}-{client.id}")
                running[future.key] = job
                queue.add(future)
            _await_result(client, queue, address, warn, worker_wait)
            future = next(queue)
            job = running.pop(future.key)
            try:
                run = future.result()
            except Exception as error:
                if client.status != "running":
                    raise InputError(LOST.format(address=address)) from error
                run = blank_run(job)._replace(error=f"{type(error).__name__}: {error}")
            yield run


def _await_result(client: Any, queue: Any, address: str, warn: Callable[[str], None], worker_wait: float) -> None:
    """A scheduler with no workers takes runs all the same, and says nothing."""
    looked, alone_since = 0.0, None
    while not queue.has_ready():
        time.sleep(0.02)
        if (now := time.monotonic()) - looked < 1 or client.status != "running":
            continue
        looked = now
        with suppress(OSError):  # a scheduler that is lost fails the runs, and is reported with them
            if client.nthreads():
                alone_since = None
            elif alone_since is None:
                alone_since = now
                warn(WAITING.format(address=address, seconds=worker_wait))
            elif now - alone_since >= worker_wait:
                raise InputError(NO_WORKERS.format(address=address, seconds=worker_wait))


class _OpaqueJob:
    """Hides a job from Dask, which would take its tuples and dataclasses apart."""

    def __init__(self, job: Job) -> None:
        self.job = job

    def __call__(self) -> Run:
        return perform(self.job)
