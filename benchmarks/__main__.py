"""Runs the benchmark suites, and writes a CSV for each."""

import argparse
import os
import platform
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import fmean

from benchmarks import (
    balance,
    beside,
    bound,
    dashboard,
    days,
    every_rule,
    marmara,
    public,
    scale,
    steadiness,
    vehicles,
    weeks,
)
from lmd_core.cli.console import say, say_table
from lmd_core.export.csv_file import table_bytes

Suite = Callable[[], Iterator[dict[str, object]]]


def suites(folder: Path, share: float, earlier: Path | None = None) -> dict[str, Suite]:
    return {
        "marmara": partial(marmara.van_km, (5 * share, 2 * share)),
        "marmara_paper": marmara.paper_methods,
        "marmara_methods": marmara.against_an_analyst,
        "seeds": partial(steadiness.sample_seeds, 5 * share),
        "fleet_seeds": partial(steadiness.fleet_seeds, 5 * share),
        "large_seeds": partial(steadiness.large_seeds, 10 * share),
        "large_fleet": partial(steadiness.large_seeds, 10 * share, steadiness.LARGE_FLEET),
        "every_rule": partial(every_rule.whole_command, 20 * share),
        "clrp_prodhon": partial(public.gaps, folder / "clrp_prodhon", 30 * share),
        "2elrp_prodhon": partial(public.gaps, folder / "2elrp_prodhon", 30 * share),
        "2ecvrp": partial(public.gaps, folder / "2ecvrp", 30 * share),
        "clrp_schneider": partial(public.gaps, folder / "clrp_schneider", 120 * share),
        "cvrp_X": partial(public.beside_pyvrp, folder / "cvrp_X", 30 * share),
        "cvrp_A": partial(public.ant_routing, folder / "cvrp_A"),
        "pmed": partial(public.medians, folder / "pmed"),
        "bound_van_km": partial(bound.van_km, 15 * share),
        "bound_marmara": partial(bound.total_km, 120 * share),
        "bound_fleet": partial(bound.fleet, 60 * share),
        "bound_clrp": partial(bound.public, folder / "clrp_prodhon", 10 * share),
        "bound_2elrp": partial(bound.public, folder / "2elrp_prodhon", 10 * share),
        "bound_sizes": partial(bound.sizes, 60 * share),
        "large_day": scale.large_day,
        "marmara_day": partial(days.example_week, "day", 10 * share, 1),
        "marmara_fleet": partial(days.example_week, "fleet", 20 * share, 3),
        "margin": partial(days.margins, 20 * share),
        "vrptw": partial(days.public, folder / "vrptw", 10 * share),
        "hfvrp": partial(days.public, folder / "hfvrp", 30 * share),
        "sdvrptw": partial(days.public, folder / "sdvrptw", 20 * share),
        "vrpspd": partial(days.public, folder / "vrpspd", 15 * share),
        "vroom": partial(vehicles.beside_vroom, 10 * share),
        "plates": partial(vehicles.plates, max(1, round(1000 * share))),
        "equal_time": partial(beside.equal_time, folder, share, earlier),
        "second_trips": partial(days.second_trips, 10 * share),
        "balance": partial(balance.longest_days, max(1, round(5000 * share))),
        "weeks": partial(weeks.in_a_row, 5 * share),
        "week_rivals": partial(weeks.against_rivals, 5 * share),
        "scale": scale.large_shipments,
        "compile": scale.compiling,
        "reader": scale.large_files,
        "repair": partial(scale.repairs, earlier),
        "dashboard": partial(dashboard.redraws, earlier),
        "dashboard_crowded": dashboard.crowded,
        "board": dashboard.large_board,
        "live_map": dashboard.live_map,
    }


def main() -> None:
    names = list(suites(Path(), 1))
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("folder", type=Path, help="holds a folder for each set of public instances")
    parser.add_argument("--only", nargs="+", choices=names, default=names, metavar="SUITE", help=" ".join(names))
    parser.add_argument("--share", type=float, default=1.0, help="of the stated time limits, for a quick look")
    parser.add_argument("--beside", type=Path, metavar="FOLDER", help="an unpacked earlier release to measure too")
    parser.add_argument("--out", type=Path, default=Path(__file__).parent / "results")
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    say(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for name in args.only:
        say(f"\n{name}")
        rows: list[dict[str, object]] = []
        for row in suites(args.folder, args.share, args.beside)[name]():
            rows.append(row)
            (args.out / f"{name}.csv").write_bytes(table_bytes([rows[0].keys(), *(row.values() for row in rows)]))
        say_table(
            [
                {key: f"{value:,.2f}" if isinstance(value, float) else value for key, value in row.items()}
                for row in rows
            ]
        )
        for key in (key for key in rows[0] if key.endswith("gap %")):
            say(f"Mean {key}: {fmean(float(str(row[key])) for row in rows):.3f}")


if __name__ == "__main__":
    main()
