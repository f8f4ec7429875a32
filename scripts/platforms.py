"""Checks that the requirements have wheels for Windows and for both kinds of Mac. It runs on any system."""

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


def resolves(platform: str) -> bool:
    """Pip would judge the markers by this machine, so they are judged here."""
    lines = (Path(__file__).parent.parent / "requirements.txt").read_text().splitlines()
    wanted = [Requirement(line.partition("#")[0]) for line in lines if line.partition("#")[0].strip()]
    names = [
        f"{each.name}{each.specifier}"
        for each in wanted
        if not each.marker or each.marker.evaluate(PLATFORMS[platform])
    ]
    with TemporaryDirectory() as folder:
        flags = ["--quiet", "--only-binary", ":all:", "--platform", platform, "--dest", folder]
        failed = subprocess.run([sys.executable, "-m", "pip", "download", *flags, *names]).returncode
        chosen = [path.name.split("-cp")[0] for path in sorted(Path(folder).glob("num*"))]
    print(f"{platform}: {'does not resolve' if failed else 'resolves, with ' + ', '.join(chosen)}")
    return not failed


if __name__ == "__main__":
    sys.exit(not all([resolves(platform) for platform in PLATFORMS]))  # noqa: C419  (each is to be tried)
