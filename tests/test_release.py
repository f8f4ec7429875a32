"""The version, and the lock file of the tested versions."""

import re

import pytest
from packaging.utils import canonicalize_name

from lmd_core import __version__
from scripts.platforms import PLATFORMS, requirements
from tests.helpers import ROOT

LINUX = {"sys_platform": "linux", "platform_machine": "x86_64"}


def test_the_command_and_the_changelog_name_this_version(lmd):
    assert lmd("--version") == (0, f"lmd {__version__}\n")
    assert re.findall(r"^## (.*)", (ROOT / "CHANGELOG.md").read_text(encoding="utf-8"), re.M)[0] == __version__


@pytest.mark.parametrize("python", ["3.11", "3.13"])
@pytest.mark.parametrize("platform", [LINUX, *PLATFORMS.values()])
def test_the_lock_has_one_version_within_each_range(platform, python):
    markers = platform | {"python_version": python, "python_full_version": f"{python}.0"}
    pins = requirements("requirements.lock", markers)
    locked = {pin.name: str(pin.specifier).removeprefix("==") for pin in pins}
    assert len(locked) == len(pins)
    for file in ("requirements.txt", "requirements-dask.txt", "requirements-dev.txt"):
        for wanted in requirements(file, markers):
            version = locked.get(canonicalize_name(wanted.name))
            assert version and version in wanted.specifier, f"{wanted}: run scripts/lock"


def test_the_lock_holds_only_pins_and_names_no_registry():
    text = (ROOT / "requirements.lock").read_text()
    assert "://" not in text
    assert all(re.fullmatch(r"#.*|[a-z0-9-]+==[\w.]+( ; .*)?", line) for line in text.splitlines())
