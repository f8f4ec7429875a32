"""The table of methods. A new one is a module with `run(task)`, and a line here."""

from typing import NamedTuple

from lmd_core.errors import InputError
from lmd_core.messages import _, listing
from lmd_core.model.method_names import DEFAULT_METHOD as DEFAULT_METHOD
from lmd_core.model.method_names import LABELS
from lmd_core.model.method_names import method_label as method_label
from lmd_core.model.problem import Problem
from lmd_core.model.progress import StopRule

# A time that follows the size is the stated one for this many CDPs, and four times that for ten times as many.
USUAL_CDPS, GROWTH = 81, 0.6


class Method(NamedTuple):
    """`iterations` and `seconds` are the default budget. `restarts` says whether it can start from a plan.

    With no `iterations`, the time follows the size of the problem.
    """

    label: str
    module: str
    summary: str
    iterations: int | None = None
    seconds: float | None = None
    restarts: bool = False

    def default_seconds(self, problem: Problem | None) -> float | None:
        if problem is None or self.iterations or not self.seconds:
            return self.seconds
        # A day's steps are slower, and its plans harder to find, however few the CDPs.
        least = self.seconds if problem.has_day else 1
        return float(max(least, round(self.seconds * (len(problem.cdps) / USUAL_CDPS) ** GROWTH)))

    def budget(self, rule: StopRule, problem: Problem | None = None) -> StopRule:
        """A count of iterations displaces a default time limit, so that the run is repeatable."""
        seconds = rule.seconds or (None if rule.iterations else self.default_seconds(problem))
        return StopRule(rule.iterations or self.iterations, seconds, rule.cancel)


METHODS = {
    "optimiser": Method(
        LABELS["optimiser"], "lmd_core.solvers.optimiser",
        _("Recommended. Chooses L-CDPs, vans and trucks together for the lowest cost."),
        seconds=5.0, restarts=True,
    ),
    "aco": Method(
        LABELS["aco"], "lmd_core.solvers.colony.aco",
        _("The paper's ACO hybrid. Picks the L-CDPs that serve the most boxes per km."),
        iterations=100, seconds=20.0,
    ),
    "hierarchical": Method(
        LABELS["hierarchical"], "lmd_core.solvers.colony.hierarchical",
        _("The paper's two-phase method. Clusters the shops, then routes each cluster."),
        iterations=100, seconds=20.0,
    ),
}  # fmt: skip


def method_named(name: str) -> Method:
    if name not in METHODS:
        raise InputError(_("There is no method {name!r}. Choose one of: {names}.", name=name, names=listing(METHODS)))
    return METHODS[name]
