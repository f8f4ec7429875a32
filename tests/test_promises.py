"""What release 0.1 offered still works."""

import hashlib
import importlib
import json
import subprocess
import sys

import pytest

from lmd_core import StopRule, solve
from lmd_core.old_paths import MODULES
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
    subprocess.run([sys.executable, "-c", "\n".join([checks, *imports, checks])], cwd=ROOT, check=True)
    assert len(imports) > 90


def test_an_old_path_is_the_very_module():
    for old, new in MODULES.items():
        assert importlib.import_module(old) is importlib.import_module(new)
        assert importlib.import_module(new).__spec__.name == new


def fingerprint(case, method):
    problem = marmara(3, max_route_hours=5) if case == "marmara" else random_problem(int(case), 25, 0.05, True)
    plan = solve(problem, method, StopRule(40 if method == "optimiser" else 3), seed=7).plan
    routes = [(route.hub, route.cdps) for route in (*plan.van_routes, *plan.truck_routes)]
    return hashlib.sha256(repr(routes).encode()).hexdigest()[:12]


@pytest.mark.skipif(sys.platform != "linux", reason="the last digits of logarithms differ between systems")
def test_the_same_seed_and_iterations_give_the_same_plan():
    known = json.loads((FIXTURES / "plans_0.1.json").read_bytes())
    assert {key: fingerprint(*key.split()) for key in known} == known
