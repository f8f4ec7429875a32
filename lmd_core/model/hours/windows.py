"""Time windows, in minutes after a midnight, and their text."""

import math
from collections.abc import Iterable

Window = tuple[float, float]
Windows = tuple[Window, ...]

DAY, NOON = 1440, 720
ALWAYS: Windows = ((0.0, math.inf),)
ALL_DAY, CLOSED = "00:00-24:00", "closed"


def merged(windows: Iterable[Window]) -> Windows:
    """In order, with those that meet made one."""
    found: list[Window] = []
    for opens, closes in sorted(windows):
        if found and opens <= found[-1][1]:
            found[-1] = found[-1][0], max(closes, found[-1][1])
        else:
            found.append((opens, closes))
    return tuple(found)


def overlap(first: Windows, second: Windows) -> Windows:
    shared = ((max(one[0], other[0]), min(one[1], other[1])) for one in first for other in second)
    return merged((opens, closes) for opens, closes in shared if opens < closes)


def without(windows: Windows, breaks: Iterable[Window]) -> Windows:
    for start, end in breaks:
        windows = overlap(windows, ((0, start), (end, math.inf)))
    return windows


def time_text(minutes: float) -> str:
    """As 09:30, 24:00 or, on the next day, 01:00 +1d."""
    days = 0 if minutes == math.inf else max(0, round(minutes) - 1) // DAY
    return _clock(minutes) + (f" +{days}d" if days else "")


def windows_text(windows: Windows) -> str:
    """As 07:00-01:00. A window that opens on the next day is followed by +1d."""
    spans = (
        f"{_clock(opens % DAY)}-{_clock(closes)}" + (f" +{opens // DAY:.0f}d" if opens >= DAY else "")
        for opens, closes in windows
    )
    return ", ".join(spans) or CLOSED


def _clock(minutes: float) -> str:
    minute = DAY if minutes == math.inf else round(minutes)
    return "{:02}:{:02}".format(*divmod(minute and (minute % DAY or DAY), 60))
