"""Time, peak memory and disk of `lmd roads build`, beside what the build expects to need.

python -m benchmarks.roads FILE.osm.pbf [--copies N] [flags of `lmd roads build`]
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import osmium
import psutil

from lmd_core.cli.console import say_table
from lmd_core.roads.resources import MB, needs_of_build, needs_of_cut


def copied(extract: Path, copies: int, target: Path) -> Path:
    """A larger stand-in: the extract again and again, in rows of 30 a tenth of a degree apart, and not joined."""
    ids: dict[tuple[str, int], int] = {}
    for each in osmium.FileProcessor(extract):
        ids[each.type_str(), each.id] = len(ids) + 1
    with osmium.SimpleWriter(target) as writer:
        for kind in (osmium.osm.NODE, osmium.osm.WAY):
            for copy in range(copies):
                (up, across), first = divmod(copy, 30), copy * len(ids)
                for each in osmium.FileProcessor(extract, kind):
                    number = first + ids[each.type_str(), each.id]
                    if isinstance(each, osmium.osm.Node):
                        writer.add(each.replace(id=number, location=(each.lon + across / 10, each.lat - up / 10)))
                    elif isinstance(each, osmium.osm.Way):
                        nodes = [first + ids["n", node.ref] for node in each.nodes if ("n", node.ref) in ids]
                        writer.add(each.replace(id=number, nodes=nodes))
    return target


def measured(extract: Path, flags: list[str], folder: Path) -> dict[str, object]:
    """Memory is that of `lmd` and all its children together, and like the disk is looked at 20 times a second."""

    def disk() -> int:
        return sum(path.lstat().st_blocks * 512 for path in (folder / "roads/maps").rglob("*"))

    command = [sys.executable, "-m", "lmd_core", "roads", "build", str(extract), *flags]
    began, memory, most_disk = time.monotonic(), 0, 0
    process = psutil.Popen(command, env=os.environ | {"LMD_DATA_DIR": str(folder)}, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error, OSError):
            memory = max(memory, sum(each.memory_info().rss for each in [process, *process.children(recursive=True)]))
            most_disk = max(most_disk, disk())
        time.sleep(0.05)
    if process.returncode:
        sys.exit("The build failed.")
    used, size = resource.getrusage(resource.RUSAGE_CHILDREN), extract.stat().st_size
    expected = needs_of_cut(size) if {"--cut", "--network", "--depot"} & set(flags) else needs_of_build(size)
    return {
        "Extract MB": size / MB, "Seconds": time.monotonic() - began, "CPU s": used.ru_utime + used.ru_stime,
        "Memory MB": memory / MB, "expected": expected.memory / MB, "Disk MB": most_disk / MB,
        "expected disk": expected.disk / MB, "Map MB": disk() / MB,
    }  # fmt: skip


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.roads", description=__doc__)
    parser.add_argument("extract", type=Path)
    parser.add_argument("--copies", type=int, default=1, help="build from so many copies of it")
    args, flags = parser.parse_known_args()
    with tempfile.TemporaryDirectory() as name:
        extract = copied(args.extract, args.copies, Path(name, "copies.osm.pbf")) if args.copies > 1 else args.extract
        say_table([measured(extract, flags, Path(name))])


if __name__ == "__main__":
    main()
