"""`lmd roads`: builds the map for real km, and says what is there."""

import sys
from argparse import Namespace

from lmd_core.cli.console import progress_bar, say
from lmd_core.geography.world import Window
from lmd_core.model.checks import require_number
from lmd_core.model.distances import OSM_CREDIT
from lmd_core.roads import programs
from lmd_core.roads.cutting import surroundings
from lmd_core.roads.own_map import Truck, current
from lmd_core.sheets import read_network
from lmd_core.sheets.sample import sample_sheet
from lmd_core.store import Store


def build(args: Namespace) -> int:
    from lmd_core.roads.build import build as build_map  # only now, as other commands need none of it

    window, said = _window(args), set[str]()
    with progress_bar() as bar:

        def tell(words: str, fraction: float) -> None:
            bar.set_description_str(words, refresh=False)
            bar.n = fraction
            bar.refresh()
            if words not in said and not sys.stderr.isatty():
                said.add(words)
                say(f"{fraction:4.0%} {words}", error=True)

        build_map(args.extract, Truck(args.truck_height, args.truck_weight, args.truck_speed), window, tell, args.force)
    return status(args)


def _window(args: Namespace) -> Window | None:
    if not (args.cut or args.network or "margin" in args.given):
        return None
    require_number("The margin in km", args.margin, 0.1)
    network = read_network(args.network)[0] if args.network else Store().kept_network()
    say(
        f"Cutting to {args.margin:g} km around "
        f"{args.network or ('the remembered network' if network else 'the sample')}."
    )
    network = network or sample_sheet().network
    return surroundings([*network.cdps, *filter(None, [network.depot])], args.margin)


def status(_args: Namespace) -> int:
    say(f"OSRM's programs: {programs.found() or 'not yet fetched'}")
    if (own := current()) is None:
        say("No map has been built, so km are estimated. Build one with `lmd roads build FILE.osm.pbf`.")
        return 0
    megabytes = sum(path.stat().st_size for path in own.folder.rglob("*") if path.is_file()) / 2**20
    say(
        f"Map: {own.extract}, {OSM_CREDIT}. Built {own.built} in {own.seconds:,.0f} s; {megabytes:,.1f} MB in "
        f"{own.folder}."
    )
    if own.cut:
        say("Cut to {1:g} to {3:g} north, {0:g} to {2:g} east.".format(*own.cut))
    say(
        f"Trucks: {own.truck.metres:g} m high, {own.truck.tonnes:g} t, up to {own.truck.kmh:g} km/h. Vans drive "
        "as cars."
    )
    say("`lmd app` and `lmd plan --roads` use it." if megabytes else "Its files are gone. Build it again.")
    return 0
