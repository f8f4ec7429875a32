"""The kernels' forms for a day with a clock or a fleet.

A function marked `@instead_of(plain)` is compiled in place of that helper wherever the tours are `DayTours`. The search
is thus the same for both, and a plain problem pays nothing for these rules, in speed or in compile time.
"""

from lmd_core.solvers.day import ants, hub_moves, placing, routes, supply, trucks

__all__ = ["ants", "hub_moves", "placing", "routes", "supply", "trucks"]
