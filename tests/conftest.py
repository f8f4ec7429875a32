import gc
import shlex

import pytest

from lmd_core import StopRule, solve
from lmd_core.cli import main
from lmd_core.roads import own_map
from tests.helpers import marmara
from tests.road_server import RoadServer

# With Numba, Streamlit and pandas loaded, collecting as often as usual takes a sixth of the tests' time.
gc.set_threshold(50_000)


@pytest.fixture(autouse=True)
def data_dir(tmp_path, monkeypatch):
    """No test sees the user's saved plans or road server."""
    monkeypatch.setenv("LMD_DATA_DIR", str(tmp_path / "data"))
    monkeypatch.setenv("LMD_DEBUG", "1")
    for name in (*own_map.VARIABLES, "LMD_FERRIES"):
        monkeypatch.delenv(name, raising=False)
    return tmp_path / "data"


@pytest.fixture(scope="session")
def planned():
    """A good plan for the sample's first shipment."""
    return solve(marmara(1), stop=StopRule(300))


@pytest.fixture(scope="module")  # other modules check that no server is left running
def road_server(tmp_path_factory):
    with RoadServer(tmp_path_factory.mktemp("osrm")) as server:
        yield server


@pytest.fixture
def brief_fitting(monkeypatch):
    """Many random days cannot serve every shop, and fitting routes to such a day uses all the steps that it may."""
    monkeypatch.setattr("lmd_core.solvers.optimiser.repair.STEPS_PER_CDP", 100)


@pytest.fixture
def lmd(tmp_path, monkeypatch, capsys):
    """Runs a command line in an empty folder, and gives its exit code and all that it printed."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        try:
            code = main(shlex.split(line))
        except SystemExit as stop:
            code = stop.code
        return code, "".join(capsys.readouterr())

    return run


def pytest_collection_modifyitems(items):
    for item in items:
        if {"browser", "road_server"} & set(item.fixturenames) or "dask" in item.name:
            item.add_marker("slow")
