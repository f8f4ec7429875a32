import shutil

import pytest

from lmd_core.roads import own_map
from lmd_core.roads.build import build
from tests.road_server import require_osrm
from tests.roads import gulf


@pytest.fixture(scope="session")
def gulf_roads(tmp_path_factory):
    """The roads folder after one build."""
    require_osrm()
    folder = tmp_path_factory.mktemp("gulf")
    (folder / "gulf.osm").write_text(gulf.TEXT)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LMD_DATA_DIR", str(folder))
        build(folder / "gulf.osm", own_map.Truck(), None, lambda *_: None)
    return folder / "roads"


@pytest.fixture
def built(gulf_roads, data_dir, tmp_path):
    """The gulf as this test's own map, with its extract and a sheet in the working folder."""
    shutil.copytree(gulf_roads, data_dir / "roads")
    (tmp_path / "gulf.osm").write_text(gulf.TEXT)
    gulf.write_sheet(tmp_path, "HUB WEST SOUTH")
    return own_map.current()
