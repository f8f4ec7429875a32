"""Made-up shipments of several kinds, so that no figure rests on one shape of network."""

from collections.abc import Callable

import numpy as np

from lmd_core import Cdp, Network, Place, Problem, sample_sheet

CENTRE, HALF_SPAN = np.array([39.5, 32.5]), np.array([1.2, 2.0])


def _towns(rng: np.random.Generator, size: int) -> np.ndarray:
    """A few large towns and many small ones."""
    weights = 1 / np.arange(1, size // 25 + 3)
    town = rng.choice(len(weights), size, p=weights / weights.sum())
    centres = rng.uniform(-1, 1, (len(weights), 2))
    return CENTRE + HALF_SPAN * centres[town] + rng.normal(0, 1, (size, 2)) * (0.03 + 0.1 * weights[town, None])


def _marmara(rng: np.random.Generator, size: int) -> np.ndarray:
    """Around the sample's shops."""
    shops = np.array([(cdp.lat, cdp.lon) for cdp in sample_sheet().network.cdps])
    return shops[np.arange(size) % len(shops)] + rng.normal(0, 0.05, (size, 2))


def _even(rng: np.random.Generator, size: int) -> np.ndarray:
    return CENTRE + HALF_SPAN * rng.uniform(-1, 1, (size, 2))


KINDS: dict[str, Callable[[np.random.Generator, int], np.ndarray]] = {
    "towns": _towns,
    "marmara": _marmara,
    "even": _even,
}


def generated(kind: str, size: int, seed: int) -> Problem:
    """Each shop has 5 to 60 boxes, and the depot lies among them."""
    rng = np.random.default_rng([seed, size])
    spots = KINDS[kind](rng, size).round(5)
    cdps = tuple(Cdp(f"CDP{number}", lat, lon) for number, (lat, lon) in enumerate(spots.tolist(), 1))
    boxes = dict(zip((cdp.id for cdp in cdps), rng.integers(5, 61, size).tolist(), strict=True))
    depot = Place("DEPOT", *(spots.mean(axis=0) + rng.normal(0, 0.3, 2)).tolist())
    return Problem.build(Network(cdps, depot), boxes, shipment=f"{kind} {size}, seed {seed}")
