"""Which road servers a command uses. Those of the own map run until the command ends."""

import os
from argparse import Namespace

from lmd_core.errors import InputError
from lmd_core.roads import own_map
from lmd_core.roads.own_map import VARIABLES, Servers


def road_url(args: Namespace) -> str:
    """Empty for no outside server. `--osrm none` overrides the environment."""
    return _address(args.osrm, VARIABLES[0])


def _address(flag: str | None, variable: str) -> str:
    url = os.environ.get(variable, "") if flag is None else flag
    return "" if url == "none" else url


def names_road_server(args: Namespace) -> bool:
    """By a flag, not merely in the environment."""
    return bool(args.roads or (args.osrm and road_url(args)))


def allows_ferries(args: Namespace) -> bool:
    return bool(args.ferries) or own_map.ferries_by_default()


def servers_of(args: Namespace, own_by_default: bool = False) -> Servers | None:
    """None for the estimate. With `own_by_default`, the own map is used unless something else is asked for."""
    if args.roads and (args.osrm is not None or args.osrm_trucks):
        raise InputError("--roads uses the map that `lmd roads build` made, and --osrm another. Give one of them.")
    if not args.roads and (url := road_url(args)):
        named = os.environ.get(VARIABLES[2], "") if args.osrm is None and args.osrm_trucks is None else ""
        return Servers(url, _address(args.osrm_trucks, VARIABLES[1]), named)
    if args.roads or (own_by_default and args.osrm is None and not args.osrm_trucks and own_map.current()):
        if "own_servers" not in args:  # a study asks once for each sheet
            args.own_servers = args.stack.enter_context(own_map.serving())
        own: Servers = args.own_servers
        return own
    refuse_idle_flags(args)
    return None


def refuse_idle_flags(args: Namespace) -> None:
    """For km that come from no server, where these would do nothing, in silence."""
    if args.osrm_trucks not in (None, "none"):
        raise InputError("--osrm-trucks is a second road server. Give the vans' server too, with --osrm URL.")
    if args.ferries:
        raise InputError("--ferries lets road km take ferries. Give --roads or --osrm URL too.")
