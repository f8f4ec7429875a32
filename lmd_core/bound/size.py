"""The problems that are small enough for a bound."""

import numpy as np
from numpy.typing import NDArray

from lmd_core.errors import InputError
from lmd_core.messages import _
from lmd_core.model.problem import Problem

MOST_CDPS = 400
MOST_PAIRS = 40_000


def site_rows(problem: Problem) -> NDArray[np.intp]:
    """The CDPs that could be an L-CDP with a load."""
    roles = np.array([cdp.role for cdp in problem.cdps])
    return np.flatnonzero((roles != "never") & (np.maximum(problem.boxes, 1) <= problem.hub_capacities))


def require_boundable_size(problem: Problem) -> None:
    cdps, sites = len(problem.cdps), len(site_rows(problem))
    if cdps > MOST_CDPS:
        too_many = _(
            "{shipment} has {cdps:,} CDPs, and a lower bound can be proven for at most {most}. "
            "Ask for the bound of one region at a time."
        )
        raise InputError(too_many.format(shipment=problem.shipment, cdps=cdps, most=MOST_CDPS))
    if cdps * sites > MOST_PAIRS:
        too_many = _(
            "{shipment} has {sites} possible L-CDPs, and with {cdps} CDPs a lower bound can be proven for at most "
            "{most}. Give more shops the role never, or ask for the bound of one region at a time."
        )
        raise InputError(too_many.format(shipment=problem.shipment, sites=sites, cdps=cdps, most=MOST_PAIRS // cdps))
