"""Spends the optimiser's budget: runs coolings side by side, and reports while they go."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait

from lmd_core.model.progress import Monitor
from lmd_core.solvers.optimiser.worker import Candidate, Cooling, Worker

STEPS_PER_ITERATION = 100
# Steps between looks at the clock: a few milliseconds.
CHUNK = 1000
SECONDS_BETWEEN_REPORTS = 0.04
SECONDS_BETWEEN_SNAPSHOTS = 0.4


class Budget:
    """Where steps are counted the clock must not steer, or the run could not be repeated."""

    def __init__(self, monitor: Monitor, threads: ThreadPoolExecutor) -> None:
        self.monitor, self.threads = monitor, threads
        self.counted = monitor.rule.iterations is not None
        self.most_steps = (monitor.rule.iterations or math.inf) * STEPS_PER_ITERATION
        self.most_seconds = monitor.rule.seconds or math.inf
        self.steps = 0
        self._abandoned, self._asked = False, 0.0

    @property
    def used(self) -> float:
        """The share of the budget."""
        return self.steps / self.most_steps if self.counted else self.monitor.seconds / self.most_seconds

    def cool(
        self,
        workers: Sequence[Worker],
        starts: Sequence[Candidate],
        cooling: Cooling,
        until: float,
        costs: Callable[[], tuple[float, float]],
    ) -> list[Candidate]:
        """Cool each plan in its worker until that share of the budget is used. `costs` is what to report."""
        monitor, began = self.monitor, self.monitor.seconds
        steps, seconds = (until * self.most_steps - self.steps) / len(starts), until * self.most_seconds - began
        if (steps if self.counted else seconds) <= 0 or monitor.interrupted:
            return list(starts)

        def done(taken: int) -> float:
            if self._abandoned or monitor.interrupted:
                return 1.0
            return taken / steps if self.counted else (monitor.seconds - began) / seconds

        chunk, elsewhere = int(min(CHUNK, steps / 20 + 1)), self.steps - sum(worker.steps for worker in workers)
        running = [
            self.threads.submit(worker.cool, start, cooling, chunk, done)
            for worker, start in zip(workers, starts, strict=True)
        ]
        try:
            while True:
                waiting = wait(running, SECONDS_BETWEEN_REPORTS).not_done
                self.steps = elsewhere + sum(worker.steps for worker in workers)
                if not waiting:
                    return [job.result() for job in running]  # in worker order, not as they come
                self.report(*costs())
        except BaseException:  # such as Ctrl+C, which must not wait for the workers to finish
            self._abandoned = True
            raise

    def show(self, plans: Sequence[Candidate], workers: Sequence[Worker]) -> None:
        """Pass the best of these to whoever watches, and now and then ask the workers for newer ones."""
        if self.monitor.watch:
            best = min(plans, key=lambda plan: plan.rank)
            self.monitor.show(best.cost, best.layout, best.rank[0])
            if self.monitor.seconds > self._asked + SECONDS_BETWEEN_SNAPSHOTS:
                self._asked = self.monitor.seconds
                for worker in workers:
                    worker.is_asked = True

    def report(self, current: float, best: float) -> None:
        self.monitor.iteration = math.ceil(min(self.steps, self.most_steps) / STEPS_PER_ITERATION)
        self.monitor.report(current, best)
