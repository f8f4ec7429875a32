"""Proves how little a plan can cost. Nothing here imports Numba or HiGHS until a bound is asked for."""

import threading
from collections.abc import Callable

from lmd_core.bound.size import require_boundable_size
from lmd_core.messages import _
from lmd_core.model.bound import Bound
from lmd_core.model.checks import require_number
from lmd_core.model.plan import Plan
from lmd_core.model.problem import Problem

__all__ = ["lower_bound", "require_boundable_size"]


def lower_bound(
    problem: Problem,
    seconds: float,
    plan: Plan | None = None,
    progress: Callable[[Bound], None] | None = None,
    cancel: threading.Event | None = None,
) -> Bound:
    """A cost that no valid plan is below, whenever it is stopped. Raises InputError for a problem that is too large.

    It starts from the routes of `plan`, and ends once that is proven optimal to within a millionth. Where shops may be
    left out, the bound is for the plans that leave out no more boxes than `plan` does.
    """
    require_number(_("The time for the bound, in seconds,"), seconds, 0.001)
    require_boundable_size(problem)
    from lmd_core.bound.proof import Proof, load

    load()
    return Proof(problem, seconds, plan, progress, cancel).run()
