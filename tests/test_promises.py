"""What release 0.1 offered still works."""

import hashlib
import importlib
import json
import shutil
import subprocess
import sys

import pytest

from lmd_core import StopRule, solve
from lmd_core.old_paths import new_module, old_names
from tests.helpers import ROOT, marmara, random_problem

FIXTURES = ROOT / "tests/fixtures"


def test_every_old_path_and_name_can_be_imported():
    lines = (line.partition(":") for line in (FIXTURES / "names_0.1.txt").read_text().splitlines())
    imports = [
        f"from {module} import {', '.join(names.split())}" if names else f"import {module}"
        for module, _, names in lines
    ]
    checks = (
        "import lmd_core; assert callable(lmd_core.solve) and callable(lmd_core.evaluate) and lmd_core.limits.settle"
    )
    lazy = "import lmd_core.cli.parser; assert not lmd_core.old_paths._files.cache_info().currsize"
    subprocess.run([sys.executable, "-c", "\n".join([lazy, checks, *imports, checks])], cwd=ROOT, check=True)
    assert len(imports) > 90


def test_an_old_path_is_the_very_module():
    for old in old_names():
        assert importlib.import_module(old) is importlib.import_module(new_module(old))
        assert importlib.import_module(old).__spec__.name == new_module(old)
    for old, new in {"plan": "model.plan", "distances.matrix": "model.distances", "week": "planning.week"}.items():
        assert new_module(f"lmd_core.{old}") == f"lmd_core.{new}"
    assert all(importlib.import_module(old).__file__ for old in old_names() if old.startswith("lmd_ui"))


@pytest.mark.parametrize(
    "code",
    [
        "import lmd_core.cli.problem",
        "import lmd_core.problems",
        "from lmd_core import Trip",
        "from lmd_core.errors import Problem",
        "from lmd_core.distances import Problem",
    ],
)
def test_what_never_was_there_is_not_found(code):
    with pytest.raises(ImportError):
        exec(code)


MOVED = {
    "__init__": "from lmd_core import old_paths",
    "new/__init__": "",
    "new/folders": "def data_folder(): ...",
    "folders_too/folders": "OTHER = 1",
    "new/limits": "LARGEST, OTHER = 7, 8\ndef check_whole(): ...",
    "bound/__init__": "",
    "bound/cuts": "",
    "solvers/__init__": "",
}
AFTER_THE_MOVE = """
import lmd_core
from lmd_core.new import folders
assert not lmd_core.old_paths._files.cache_info().currsize
lmd_core.old_paths.RENAMED_NAMES["checks"] = "require_whole=check_whole"
import lmd_core.folders, lmd_core.solvers.bound.cuts as cuts, lmd_core.bound.cuts
from lmd_core.checks import LARGEST
from lmd_core.parameters import require_whole
assert lmd_core.folders is lmd_core.new.folders and cuts is lmd_core.bound.cuts
assert LARGEST == 7 and require_whole is lmd_core.new.limits.check_whole
assert not hasattr(lmd_core.checks, "require_number") and not hasattr(lmd_core.checks, "OTHER")
"""


def test_moves_need_no_entry_and_nothing_is_searched_at_start_up(tmp_path):
    for name, source in MOVED.items():
        (file := tmp_path / f"lmd_core/{name}.py").parent.mkdir(parents=True, exist_ok=True)
        file.write_text(source)
    (tmp_path / "lmd_core/solvers/bound").mkdir()  # as Git leaves a folder that held compiled files
    for name in ("old_paths.py", "old_names.txt"):
        shutil.copy(ROOT / "lmd_core" / name, tmp_path / "lmd_core")
    subprocess.run([sys.executable, "-c", AFTER_THE_MOVE], cwd=tmp_path, check=True)


def fingerprint(case, method):
    problem = marmara(3, max_route_hours=5) if case == "marmara" else random_problem(int(case), 25, 0.05, True)
    plan = solve(problem, method, StopRule(3), seed=7).plan
    routes = [(route.hub, route.cdps) for route in (*plan.van_routes, *plan.truck_routes)]
    return hashlib.sha256(repr(routes).encode()).hexdigest()[:12]


@pytest.mark.skipif(sys.platform != "linux", reason="the last digits of logarithms differ between systems")
def test_the_papers_methods_give_the_same_plan_for_the_same_seed_and_iterations():
    known = json.loads((FIXTURES / "plans_0.1.json").read_bytes())
    known = {key: value for key, value in known.items() if "optimiser" not in key}  # it improves between releases
    assert {key: fingerprint(*key.split()) for key in known} == known
