"""Keeps the module paths and names of release 0.1, which old_names.txt lists, importable wherever they live now.

After a move, do nothing: a module is found by its last name, and a name by its definition.
After a rename, add the new name below. If a module was split or merged, its old path just lends its old names.
Then run tests/test_promises.py, which fails if a name of 0.1 is gone.
"""

import importlib
import os
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType

PACKAGES = ("lmd_core", "lmd_ui")
# The end of the old path, and the end of the new one.
RENAMED_MODULES = {
    "distances.matrix": "distances", "osrm_client": "client", "road_cache": "cache", "plan_reader": "plan_file.read",
    "export.plan_file": "plan_file.write", "adjust_view": "adjust", "compare_view": "views.compare",
    "plan_view": "views.plan", "saved_view": "saved", "week_view": "views.week", "desk": "workspace",
    "mending": "corrections",
    "lane": "worker", "pace": "budget", "race": "multistart", "strings": "ruin",
}  # fmt: skip
# The end of the path that defined them in 0.1, and "old=new" for each. A new name may be "module.name".
RENAMED_NAMES = {
    "optimiser": "LANES=WORKERS", "lane": "Lane=Worker", "pace": "Pace=Budget", "trucks": "fined_cost=penalised_cost",
    "anneal": "FINE_FALL=PENALTY_FALL FINE_RISE=PENALTY_RISE",
    "districts": "Chain=Part",
    "state": "fined=penalised loosen=unassign drop_loose=drop_unassigned refresh_truck=remeasure",
    "race": "Race=Multistart HEAT=EXPLORATION HEATS_END=EXPLORATION_END HEAT_STEPS_PER_CDP=EXPLORATION_STEPS_PER_CDP "
    "MOST_HEATS=MOST_EXPLORATIONS SEMIFINAL=REFINEMENT SEMIFINAL_END=REFINEMENT_END",
}  # fmt: skip


@cache
def old_names() -> dict[str, dict[str, str]]:
    """For each module of 0.1, the full path that each of its names came from."""
    lines = (line.partition(":") for line in Path(__file__).with_name("old_names.txt").read_text().splitlines()[1:])
    return {
        module: {
            name.rpartition(".")[2]: f"lmd_core{name}" if "." in name else f"{module}.{name}" for name in names.split()
        }
        for module, _, names in lines
    }


@cache
def _files(package: str) -> dict[str, Path]:
    root = Path(__file__).parents[1]
    files = sorted((root / package).rglob("*.py"))
    return {".".join(file.relative_to(root).with_suffix("").parts).removesuffix(".__init__"): file for file in files}


@cache
def _defined(module: str) -> set[str]:
    source = _files(module.partition(".")[0])[module].read_text(encoding="utf-8")
    found = re.findall(r"^(?:def |class )(\w+)|^(\w[\w, ]*)(?::| =)", source, re.MULTILINE)
    return {name for definition, targets in found for name in (definition or targets).split(", ")}


def _ends(path: str, end: str) -> bool:
    return f".{path}".endswith(f".{end}")


def _nearest(modules: Iterable[str], to: str) -> list[str]:
    """First those that start most like it, and of these the shortest."""
    return sorted(modules, key=lambda each: (-len(os.path.commonprefix([each, to])), len(each)))  # noqa: RUF071


def _is_package(old: str) -> bool:
    return any(each.startswith(f"{old}.") for each in old_names())


@cache
def new_module(old: str) -> str:
    """Of several namesakes, the one that defines most of its names, and then the nearest. With none, `old` itself."""
    files = _files(old.partition(".")[0])
    if old in files:
        return old
    own = {name for name, origin in old_names()[old].items() if origin == f"{old}.{name}"}
    renamed = next((new for end, new in RENAMED_MODULES.items() if _ends(old, end)), "")
    namesakes = [
        module
        for module, file in files.items()
        if _ends(module, renamed or old.rpartition(".")[2])
        and (renamed or not own or own & _defined(module))
        and (file.stem == "__init__" or not _is_package(old))
    ]
    return max(_nearest(namesakes, old), key=lambda module: len(own & _defined(module)), default=old)


def _find(origin: str) -> object:
    """What 0.1 defined at this path: in that module's successor, or else by the nearest definition."""
    if origin in old_names():
        return importlib.import_module(origin)
    module, _, name = origin.rpartition(".")
    renames = (pair.split("=") for end, pairs in RENAMED_NAMES.items() if _ends(module, end) for pair in pairs.split())
    end, _, name = dict(renames).get(name, name).rpartition(".")
    if not end and name in (held := vars(importlib.import_module(module))):
        return held[name]
    for home in _nearest(_files("lmd_core"), new_module(module)):
        if (not end or _ends(home, end)) and name in _defined(home):
            return getattr(importlib.import_module(home), name)
    raise AttributeError(f"{origin} of release 0.1 is gone")


def _old_attribute(holder: ModuleType, name: str) -> object:
    module = holder.__name__
    # Python asks for dunders and for submodules on its ordinary imports, which must not start a search.
    if not name.startswith("__") and not PathFinder.find_spec(name, vars(holder).get("__path__", [])):
        if f"{module}.{name}" in old_names():
            return importlib.import_module(f"{module}.{name}")
        for old, origins in old_names().items():
            if name in origins and new_module(old) == module:
                return _find(origins[name])
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


def _lend_old_names(module: ModuleType, execute: Callable[[ModuleType], None] | None = None) -> None:
    if execute:
        execute(module)
    vars(module).setdefault("__getattr__", partial(_old_attribute, module))


class _OldPaths(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        parent, _, last = name.rpartition(".")
        if parent.partition(".")[0] not in PACKAGES:
            return None
        # Under the old path of a package, a module must not be loaded a second time.
        new = f"{sys.modules[parent].__name__}.{last}" if parent in sys.modules else name
        spec = PathFinder.find_spec(new, path)
        if spec and spec.loader and new == name:
            spec.loader.exec_module = partial(_lend_old_names, execute=spec.loader.exec_module)  # type: ignore[method-assign]
            return spec
        if name in old_names():
            return ModuleSpec(name, self, loader_state=new_module(name), is_package=_is_package(name))
        return ModuleSpec(name, self, loader_state=new) if spec and new != name else None

    def exec_module(self, module: ModuleType) -> None:
        new = module.__spec__.loader_state  # type: ignore[union-attr]
        if new == module.__name__:
            _lend_old_names(module)
        else:
            # The very same module, so that its state is shared and a patch on it takes effect.
            sys.modules[module.__name__] = importlib.import_module(new)


# On import, as the package's own modules are imported right after this one.
sys.meta_path.insert(0, _OldPaths())
_lend_old_names(sys.modules["lmd_core"])
