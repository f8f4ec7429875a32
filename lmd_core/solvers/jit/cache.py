"""Where compiled kernels are kept. Nothing here imports Numba, which is slow to load."""

import hashlib
import os
import re
import sys
import tempfile
from functools import cache
from importlib.metadata import version
from pathlib import Path

import platformdirs

from lmd_core.folders import data_folder

SHARED = Path(__file__).parents[1]


@cache
def _source_hash() -> str:
    digest = hashlib.sha256(f"{SHARED}{version('numba')}{sys.version}".encode())
    for path in sorted([*SHARED.rglob("*.py"), *(SHARED.parent / "bound").glob("*.py")]):
        if re.search(rb"@(kernel|helper|inline)|(import|from) numba", source := path.read_bytes()):
            digest.update(source)
    return digest.hexdigest()[:16]


@cache
def _choice() -> tuple[Path, bool]:
    usual = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_path("lmd", appauthor=False) / "kernels"
    folders = [Path(root) / _source_hash() for root in (usual, data_folder() / "kernels")]
    return next(((folder, True) for folder in folders if _is_writable(folder)), (folders[0], False))


def cache_folder(package: Path | None = None) -> Path:
    """A folder for this exact kernel source: by itself, Numba misses edits to the files that a kernel calls.

    It is the same for every `package`.
    """
    return _choice()[0]


def can_cache() -> bool:
    """If not, Numba must not cache at all: it would fall back to a folder of its own, which lacks our hash."""
    return _choice()[1]


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
