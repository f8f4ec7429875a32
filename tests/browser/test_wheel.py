import os
import subprocess
import sys
import zipfile

import psutil
from playwright.sync_api import expect

from benchmarks.browser import Server
from lmd_core import __version__
from tests.helpers import ROOT


def test_the_wheel_alone_serves_the_dashboard_with_its_sample_and_theme(visit, tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob(f"lmd-{__version__}-*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    (elsewhere := tmp_path / "elsewhere").mkdir()
    path = {"PYTHONPATH": str(tmp_path / "site")}
    check = [sys.executable, "-m", "lmd_core", "check", ROOT / "tests/fixtures/plan_format_1.json", "--out", "p.pdf"]
    check += ["--language", "tr"]
    subprocess.run(check, cwd=elsewhere, env=os.environ | path, check=True, capture_output=True)
    old_name = [sys.executable, "-c", "from lmd_core.distances import Place"]
    subprocess.run(old_name, cwd=elsewhere, env=os.environ | path, check=True)
    with Server(tmp_path / "data", folder=elsewhere, **path) as server:
        planner = visit(server.url)
        expect(planner.map().locator("path.leaflet-interactive")).to_have_count(81)
        expect(planner.button("Plan this shipment")).to_have_css("background-color", "rgb(11, 107, 168)")
        planner.go("Plan")
        sockets = psutil.Process(server.process.pid).children()[0].net_connections()
        assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}
