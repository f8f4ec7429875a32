"""Good plans that differ from one another, as parents for `crossover`."""

import math
from collections.abc import Iterable
from itertools import combinations, pairwise
from statistics import fmean
from typing import NamedTuple

import numpy as np

from lmd_core.model.plan import Layout
from lmd_core.solvers.optimiser.worker import Candidate, Rank

# Of the mean distance between the first plans.
FIRST_SPREAD = 0.5


class Member(NamedTuple):
    """`legs` are those of its vans, without their direction."""

    rank: Rank
    layout: Layout
    legs: frozenset[frozenset[int]]

    def distance_to(self, other: "Member") -> int:
        return len(self.legs ^ other.legs)


def _member(plan: Candidate) -> Member:
    layout = plan.layout()
    legs = (frozenset(leg) for hub, stops in layout.vans for leg in pairwise([hub, *stops, hub]))
    return Member(plan.rank, layout, frozenset(legs))


class Population:
    def __init__(self, plans: Iterable[Candidate]) -> None:
        self.members = [*map(_member, plans)]
        self.size = len(self.members)
        self.first_distance = fmean(one.distance_to(other) for one, other in combinations(self.members, 2))

    def parents(self, draw: np.random.Generator) -> tuple[Layout, Layout]:
        first, second = draw.choice(len(self.members), 2, replace=False)
        return self.members[first].layout, self.members[second].layout

    def add(self, plans: Iterable[Candidate], time_left: float) -> None:
        """Keep the best that are far enough apart, and then the farthest. They may draw closer as time runs out."""
        enough = FIRST_SPREAD * self.first_distance * time_left
        rest = sorted([*self.members, *map(_member, plans)], key=lambda member: member.rank)
        self.members, distances = [], [math.inf] * len(rest)
        while len(self.members) < self.size:
            apart = (place for place, distance in enumerate(distances) if distance > enough)
            place = next(apart, int(np.argmax(distances)))
            self.members.append(kept := rest.pop(place))
            del distances[place]
            distances = [
                min(distance, kept.distance_to(other)) for distance, other in zip(distances, rest, strict=True)
            ]
