"""Moves a map's marks apart, so that none hides another. `spread` in web_map.js does the same on screen."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from lmd_core.model.distances import Matrix

Box = tuple[float, float, float, float]  # left, bottom, right, top

# A moved mark keeps this far from the others, so that the line to its place shows.
GAP = 2.5
STEP, FARTHEST = 4, 120


@cache
def _moves() -> Matrix:
    """The shortest first."""
    steps = range(-FARTHEST, FARTHEST + 1, STEP)
    return np.array(sorted(((x, y) for x in steps for y in steps), key=lambda move: np.hypot(*move)), float)


def overlaps(box: Box | Matrix, others: Matrix, gap: float = 0) -> bool:
    return bool(((others[:, :2] - gap < box[2:]) & (others[:, 2:] + gap > box[:2])).all(axis=1).any())


def spread(boxes: Sequence[Box], frame: Box) -> Matrix:
    """How far to move each box. Of two that overlap the earlier stays, and so does one for which there is no room."""
    wanted, moves = np.reshape(boxes, (-1, 4)), np.zeros((len(boxes), 2))
    taken, hidden = np.empty((0, 4)), []
    for number, box in enumerate(wanted):
        if overlaps(box, taken):
            hidden.append(number)
        else:
            taken = np.vstack([taken, box])
    for number in hidden:
        places = wanted[number] + np.tile(_moves(), 2)
        places = places[(places[:, :2] >= frame[:2]).all(axis=1) & (places[:, 2:] <= frame[2:]).all(axis=1)]
        place = next((place for place in places if not overlaps(place, taken, GAP)), wanted[number])
        moves[number], taken = (place - wanted[number])[:2], np.vstack([taken, place])
    return moves
