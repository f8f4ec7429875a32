"""Plans two-level parcel delivery: trucks to local hubs (L-CDPs), and vans from those to the other shops.

The names in `__all__` are the public API. All else may change between releases.
"""

from lmd_core import old_paths as old_paths
from lmd_core.errors import InputError, NoPlanError
from lmd_core.evaluate import evaluate
from lmd_core.export import write_plans
from lmd_core.model.distances import Distances
from lmd_core.model.network import Cdp, Network, Place
from lmd_core.model.parameters import Parameters
from lmd_core.model.plan import Plan, Route, Stop
from lmd_core.model.problem import Problem
from lmd_core.model.progress import StopRule
from lmd_core.model.settings import Settings
from lmd_core.plan_file.read import read_plans
from lmd_core.result import Result
from lmd_core.sheets import ReadOptions, read_matrix, read_network, read_sheet
from lmd_core.sheets.sample import sample_sheet
from lmd_core.solve import solve

__version__ = "0.2.0"
__all__ = [
    "Cdp", "Distances", "InputError", "Network", "NoPlanError", "Parameters", "Place", "Plan", "Problem", "ReadOptions",
    "Result", "Route", "Settings", "Stop", "StopRule", "evaluate", "read_matrix", "read_network", "read_plans",
    "read_sheet", "sample_sheet", "solve", "write_plans",
]  # fmt: skip
