"""The memory and the disk that building a map needs, from the size of its extract as a .pbf."""

import shutil
from typing import NamedTuple

import psutil

from lmd_core.errors import InputError
from lmd_core.messages import _, sentences
from lmd_core.roads.own_map import maps_folder

MB = 2**20
# An extract of roads alone needs so many times more for each byte than one that holds everything.
ONLY_ROADS = 3
NO_MEMORY = _("The build needs about {needed:,.0f} MB of memory, and {free:,.0f} MB are free. Close other programs.")
NO_DISK = _(
    "The build needs about {needed:,.0f} MB of disk in {folder}, and {free:,.0f} MB are free. "
    "Set LMD_DATA_DIR to a larger disk."
)


class Needs(NamedTuple):
    memory: float
    disk: float


def needs_of_build(size: float) -> Needs:
    return Needs(200 * MB + 8 * size, 20 * MB + 12 * size)


def needs_of_cut(size: float) -> Needs:
    """Libosmium keeps a bit for every id up to the world's highest, and the ids of even one town are spread wide."""
    return Needs(200 * MB + min(1200 * size, 2000 * MB), 20 * MB + 4 * size)


def require_resources(needs: Needs, remedy: str) -> None:
    """`remedy` says how to need less."""
    folder = maps_folder()
    for needed, free, shortage in (
        (needs.memory, psutil.virtual_memory().available, NO_MEMORY),
        (needs.disk, shutil.disk_usage(folder).free, NO_DISK),
    ):
        if needed > free:
            cause = shortage.format(needed=needed / MB, free=free / MB, folder=folder)
            raise InputError(sentences(cause, remedy, _("To try all the same, add --force.")))
