"""A minimum cut in a small dense graph. SciPy's takes whole numbers only, and longer to call than this to run."""

from lmd_core.solvers.arrays import Array
from lmd_core.solvers.jit.kernel import helper, kernel

EMPTY = 1e-7


@kernel
def max_flow(room: Array, source: int, sink: int, came_from: Array, queue: Array) -> float:
    """Uses up `room`. Afterwards `came_from` is negative for the places on the sink's side of a minimum cut."""
    total = 0.0
    while _find_path(room, source, sink, came_from, queue):
        flow, place = room[came_from[sink], sink], sink
        while place != source:
            flow, place = min(flow, room[came_from[place], place]), came_from[place]
        place = sink
        while place != source:
            room[came_from[place], place] -= flow
            room[place, came_from[place]] += flow
            place = came_from[place]
        total += flow
    return total


@helper
def _find_path(room: Array, source: int, sink: int, came_from: Array, queue: Array) -> bool:
    for place in range(len(room)):
        came_from[place] = -1
    came_from[source], queue[0] = source, source
    done, found = 0, 1
    while done < found and came_from[sink] < 0:
        for place in range(len(room)):
            if came_from[place] < 0 and room[queue[done], place] > EMPTY:
                came_from[place], queue[found] = queue[done], place
                found += 1
        done += 1
    return came_from[sink] >= 0
