"""What evening out the work buys, on the made-up examples."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from benchmarks.public import Rows
from lmd_core import StopRule, solve
from lmd_core.result import Workload
from lmd_core.sheets.examples import EXAMPLES


def longest_days(iterations: int, examples: Sequence[str] = ("day", "fleet"), seeds: int = 2) -> Rows:
    """For 3% more. Iterations are counted, so every machine gets the same figures."""
    for name in examples:
        for problem, seed in product(EXAMPLES[name].inputs().problems(), range(seeds)):
            settings = replace(problem.settings, balance=3)
            result = solve(replace(problem, settings=settings), stop=StopRule(iterations), seed=seed)
            after = Workload.of(result.evaluation)
            before = result.balanced or after
            yield {
                "example": name, "shipment": problem.shipment, "seed": seed,
                "longest h before": before.longest, "longest h": after.longest,
                "shortest h before": before.shortest, "shortest h": after.shortest,
                "shorter %": 100 * (1 - after.longest / before.longest),
                "cost gap %": 100 * (after.cost / before.cost - 1),
            }  # fmt: skip
