import subprocess
import sys

import pytest

from lmd_core.solvers.jit import cache, warm_up
from lmd_core.solvers.methods import method_named
from tests.helpers import METHODS, ROOT


@pytest.mark.parametrize("method", METHODS)
def test_compiling_is_announced_once(method, monkeypatch, tmp_path):
    warm_up.load(method_named(method))
    phases = []
    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path)
    for _ in range(2):
        monkeypatch.setattr(warm_up, "_loaded", {})
        warm_up.load(method_named(method), lambda progress: phases.append(progress.phase))
    assert phases == [warm_up.COMPILING, "Loading the method"]


@pytest.mark.slow
@pytest.mark.parametrize("data_is_writable", [True, False])
def test_kernels_are_cached_under_the_hash_of_their_source_or_not_at_all(tmp_path, monkeypatch, data_is_writable):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file/cache"))
    monkeypatch.setenv("LMD_DATA_DIR", str(tmp_path / ("data" if data_is_writable else "file/data")))
    script = "from lmd_core.solvers.routes.tours import clear; print(clear.stats.cache_path)"
    path = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).strip()
    assert path.startswith(str(tmp_path / "data/kernels" / cache.cache_folder().name) if data_is_writable else "None")
