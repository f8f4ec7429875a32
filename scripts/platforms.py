"""Checks that the locked requirements have wheels for Windows and for both kinds of Mac. It runs on any system."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from packaging.requirements import Requirement

PLATFORMS = {
    "win_amd64": {"sys_platform": "win32", "platform_machine": "AMD64"},
    "macosx_14_0_arm64": {"sys_platform": "darwin", "platform_machine": "arm64"},
    "macosx_14_0_x86_64": {"sys_platform": "darwin", "platform_machine": "x86_64"},
}


def requirements(file: str, markers: dict[str, str]) -> list[Requirement]:
    """Those that apply there. Pip would judge the markers by this machine."""
    lines = (line.partition("#")[0].strip() for line in (Path(__file__).parents[1] / file).read_text().splitlines())
    return [each for each in map(Requirement, filter(None, lines)) if not each.marker or each.marker.evaluate(markers)]


def resolves(platform: str) -> bool:
    names, pins = (
        [f"{each.name}{each.specifier}" for each in requirements(file, PLATFORMS[platform])]
        for file in ("requirements.txt", "requirements.lock")
    )
    with TemporaryDirectory() as folder:
        (lock := Path(folder, "lock.txt")).write_text("\n".join(pins))
        flags = ["--quiet", "--only-binary", ":all:", "--platform", platform, "--dest", folder, "-c", str(lock)]
        failed = subprocess.run([sys.executable, "-m", "pip", "download", *flags, *names]).returncode
        chosen = [path.name.split("-cp")[0] for path in sorted(Path(folder).glob("num*"))]
    print(f"{platform}: {'does not resolve' if failed else 'resolves, with ' + ', '.join(chosen)}")
    return not failed


if __name__ == "__main__":
    sys.exit(not all([resolves(platform) for platform in PLATFORMS]))  # noqa: C419  (each is to be tried)
