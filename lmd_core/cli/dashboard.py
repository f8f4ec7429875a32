"""`lmd app`: runs the dashboard's server as a process of its own, and ends as that does."""

import ipaddress
import os
import signal
import subprocess
from argparse import Namespace
from collections.abc import Sequence

from lmd_core.cli.console import handling
from lmd_core.cli.servers import allows_ferries, servers_of
from lmd_core.processes import child_environment, python_command
from lmd_core.roads.client import OsrmClient
from lmd_core.roads.own_map import FERRIES_VARIABLE, VARIABLES, Servers
from lmd_core.sheets.sample import site_folder

LOOPBACK_NAMES = ("localhost", "127.0.0.1", "::1")


def app(args: Namespace) -> int:
    servers = servers_of(args, own_by_default=True) or Servers("")
    for url in filter(None, (servers.vans, servers.trucks)):
        OsrmClient(url)  # a bad address is refused here, not in a planner's browser
    # Streamlit takes its theme and settings from the .streamlit folder beside the script.
    flags = [f"--server.address={args.address}", *([f"--server.port={args.port}"] if args.port else [])]
    flags += ["--server.headless=true"] if args.no_browser else []
    flags += [f"--server.allowedHosts={host}" for host in allowed_hosts(args.address, args.allow_host)]
    variables = dict(zip(VARIABLES, servers, strict=True)) | {FERRIES_VARIABLE: "1" * allows_ferries(args)}
    return supervise(python_command("lmd_ui", str(site_folder() / "app.py"), *flags), **variables)


def allowed_hosts(address: str, named: Sequence[str]) -> list[str]:
    """There is no login, so a web page whose name is made to point at this machine must not get in."""
    try:
        is_loopback = ipaddress.ip_address(address).is_loopback
    except ValueError:
        is_loopback = address == "localhost"
    return list(dict.fromkeys([*LOOPBACK_NAMES, address, *named])) if is_loopback or named else ["*"]


def supervise(command: Sequence[str], **variables: str) -> int:
    """Its exit code. It is told of Ctrl+C and termination, and its input closes if this process is killed."""
    child = subprocess.Popen(
        command, stdin=subprocess.PIPE, env=child_environment() | variables,
        start_new_session=True,  # or it would get Ctrl+C twice; Windows ignores this, and tells both
    )  # fmt: skip

    def pass_on(number: int, _frame: object) -> None:
        if os.name == "posix":
            child.send_signal(number)
        elif number == signal.SIGTERM:
            child.terminate()

    with handling(pass_on, signal.SIGINT, signal.SIGTERM):
        code = child.wait()
    return code if code >= 0 else 128 - code
