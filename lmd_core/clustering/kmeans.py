"""K-means on projected coordinates (Algorithm 2), with the elbow and the silhouette that judge each k."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from sklearn.cluster import KMeans
from sklearn.metrics import silhouette_samples
from threadpoolctl import ThreadpoolController

from lmd_core.clustering.report import Score
from lmd_core.feasibility.median import Rows
from lmd_core.model.distances import EARTH_RADIUS_KM, Matrix
from lmd_core.model.network import Place

# Silhouettes closer than this count as level, and the elbow decides between them.
LEVEL = 0.01
RESTART_WORK = 100_000

_threads = ThreadpoolController()


class Fit(NamedTuple):
    score: Score
    centres: Matrix


def project(places: Sequence[Place]) -> Matrix:
    """Km east and north. In degrees, a step east would count a third too much around Marmara."""
    lat, lon = np.radians([[place.lat, place.lon] for place in places]).T
    east = (lon - lon[0] + np.pi) % (2 * np.pi) - np.pi
    return np.column_stack([east * np.cos(lat.mean()), lat - lat.mean()]) * EARTH_RADIUS_KM


def fit(points: Matrix, gaps: Matrix, k: int, allowed: bool, seed: int) -> Fit:
    """`gaps` holds the distances between the points, which every k shares."""
    distinct = np.unique(points, axis=0)
    if k >= len(distinct):  # k-means has nothing to decide; spare clusters share a position
        return Fit(Score(k, 0.0, None, allowed), np.resize(distinct, (k, 2)))
    restarts = int(np.clip(RESTART_WORK // (k * len(points)), 1, 10))
    with _threads.limit(limits=1, user_api="openmp"):  # threads would add up in a different order each time
        model = KMeans(k, n_init=restarts, random_state=seed).fit(points)
    silhouette = float(silhouettes(gaps, model.labels_).mean()) if k > 1 else None
    return Fit(Score(k, float(model.inertia_), silhouette, allowed), model.cluster_centers_)


def silhouettes(gaps: Matrix, labels: Rows) -> Matrix:
    """For each point, from -1 (nearer to another cluster) to 1 (well inside its own)."""
    defined = 1 < len(np.unique(labels)) < len(gaps)
    return np.asarray(silhouette_samples(gaps, labels, metric="precomputed")) if defined else np.zeros(len(gaps))


def elbow(scores: Sequence[Score]) -> int:
    """The k at which the curve of squared error lies farthest below the line between its ends."""
    k, sse = np.array([(score.k, score.sse) for score in scores]).T
    return int(k[np.argmax(np.interp(k, k[[0, -1]], sse[[0, -1]]) - sse)])


def by_preference(scores: Sequence[Score]) -> list[Score]:
    """The allowed k, best silhouette first; among those level with the best, the nearest to the elbow first."""
    bend, allowed = elbow(scores), [score for score in scores if score.allowed]
    level = max(score.silhouette or 0.0 for score in allowed) - LEVEL
    return sorted(allowed, key=lambda score: (-min(score.silhouette or 0.0, level), abs(score.k - bend)))
