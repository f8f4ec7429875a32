"""Opening hours. They are kept as text in OpenStreetMap's syntax, and become windows for one day and place.

`words` and `spans` read what people type, and `osm` knows that syntax. `tidy` chooses between the two, and finds the
readings of an ambiguous text. `schedule` gives the windows.
"""

from lmd_core.model.hours.schedule import depends_on_date, distinct_readings, is_definite, windows_on
from lmd_core.model.hours.spans import read_time
from lmd_core.model.hours.tidy import only_days_off, or_usual, parts_of, tidy_hours, within
from lmd_core.model.hours.windows import ALWAYS, Windows, time_text, windows_text

__all__ = [
    "ALWAYS", "Windows", "depends_on_date", "distinct_readings", "is_definite", "only_days_off",
    "or_usual", "parts_of", "read_time", "tidy_hours", "time_text", "windows_on", "windows_text", "within",
]  # fmt: skip
