"""Puts small faults into the code, one at a time, and lists those that no test notices. Needs Linux or macOS.

python -m scripts.mutate [MODULE ...] [--share 0.3]
"""

import argparse
import ast
import copy
import gc
import importlib
import os
import random
import signal
import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FrameType, FunctionType
from typing import Any, NamedTuple

import pytest

from lmd_core.solvers.jit.warm_up import load
from lmd_core.solvers.methods import METHODS

TARGETS = (
    "lmd_core.evaluate", *(f"lmd_core.rules.{file.stem}" for file in Path("lmd_core/rules").glob("[a-z]*.py")),
    "lmd_core.plan_file.read", "lmd_core.plan_file.write",
    *(f"lmd_core.store.{file.stem}" for file in Path("lmd_core/store").glob("[a-z]*.py")),
    "lmd_core.planning.repair", "lmd_core.planning.local_repair", "lmd_core.feasibility.limits",
    "lmd_core.feasibility.refusals", "lmd_core.feasibility.reach",
)  # fmt: skip
TESTS = (
    "test_evaluate.py",
    "rules",
    "test_store.py",
    "plan_file",
    "export/test_day.py",
    "planning/test_adjust.py",
    "planning/test_repair.py",
    "feasibility",
)
SWAPS: dict[type, type] = {
    ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt, ast.Eq: ast.NotEq, ast.NotEq: ast.Eq,
    ast.In: ast.NotIn, ast.NotIn: ast.In, ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult,
    ast.And: ast.Or, ast.Or: ast.And, ast.BitAnd: ast.BitOr,
}  # fmt: skip
OPPOSITES = {"min": "max", "max": "min", "any": "all", "all": "any"}
QUIET = ["-q", "-x", "-p", "no:cacheprovider", "-p", "no:xdist", "--assert=plain", "--tb=no", "-m", "not slow"]


class Mutant(NamedTuple):
    path: str
    function: str
    line: int
    change: str
    code: CodeType


class Reach:
    """Learns which tests call which function, and how long each takes."""

    def __init__(self, paths: set[str]) -> None:
        self.paths, self.tests, self.seconds = paths, defaultdict[tuple[str, str], set[str]](set), dict[str, float]()

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item: Any) -> Iterator[None]:
        def note(frame: FrameType, *_: object) -> None:
            if frame.f_code.co_filename in self.paths:
                self.tests[frame.f_code.co_filename, frame.f_code.co_qualname].add(item.nodeid)

        began = time.perf_counter()
        sys.settrace(note)
        outcome = yield
        sys.settrace(None)
        self.seconds[item.nodeid] = time.perf_counter() - began
        return outcome


def _changed(node: ast.AST) -> ast.AST | None:
    new: Any = copy.deepcopy(node)
    if isinstance(node, ast.Compare) and type(node.ops[0]) in SWAPS:
        new.ops[0] = SWAPS[type(node.ops[0])]()
    elif isinstance(node, ast.BinOp | ast.BoolOp | ast.AugAssign) and type(node.op) in SWAPS:
        new.op = SWAPS[type(node.op)]()
    elif isinstance(node, ast.Constant) and isinstance(node.value, int | float):
        new.value = not node.value if isinstance(node.value, bool) else node.value + 1
    elif isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not):
        return new.operand
    elif isinstance(node, ast.Name) and node.id in OPPOSITES:
        new.id = OPPOSITES[node.id]
    else:
        return None
    return new


def _codes(code: CodeType) -> Iterator[CodeType]:
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield inner
            yield from _codes(inner)


def mutants(path: str) -> Iterator[Mutant]:
    tree = ast.parse(Path(path).read_bytes())
    functions = [("", node) for node in tree.body]
    functions += [(f"{top.name}.", node) for top in tree.body if isinstance(top, ast.ClassDef) for node in top.body]
    for prefix, function in functions:
        if not isinstance(function, ast.FunctionDef):
            continue
        for node in [inner for statement in function.body for inner in ast.walk(statement)]:
            if (new := _changed(node)) is None:
                continue
            change, before = f"{ast.unparse(node)[:70]}  ->  {ast.unparse(new)[:70]}", (type(node), vars(node))
            node.__class__, node.__dict__ = type(new), vars(new)
            codes = _codes(compile(tree, path, "exec"))
            node.__class__, node.__dict__ = before
            name = prefix + function.name
            yield Mutant(path, name, vars(node)["lineno"], change, next(c for c in codes if c.co_qualname == name))


def is_caught(mutant: Mutant, function: FunctionType, tests: list[str], seconds: float) -> bool:
    """In a fork, which has the kernels loaded already. A run that never ends counts as caught."""
    if not tests:
        return False
    if not (child := os.fork()):
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        signal.alarm(int(10 + 3 * seconds))
        function.__code__ = mutant.code
        os._exit(pytest.main([*QUIET, *tests]))
    return os.waitpid(child, 0)[1] != 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("modules", nargs="*", default=TARGETS)
    parser.add_argument("--share", type=float, default=1.0, help="try this seeded share of the faults")
    args = parser.parse_args()
    paths = [str(importlib.import_module(name).__file__) for name in args.modules]
    for method in METHODS.values():
        load(method)
        load(method, day=True)
    reach = Reach(set(paths))
    if pytest.main([*QUIET, *(str(path) for name in TESTS for path in Path("tests").glob(name))], [reach]):
        sys.exit("The tests fail as the code is.")
    functions = {
        (each.__code__.co_filename, each.__code__.co_qualname): each
        for each in gc.get_objects()
        if type(each) is FunctionType
    }
    for path in paths:
        caught = []
        for mutant in mutants(path):
            if random.Random(f"{mutant.function} {mutant.change}").random() < args.share:
                key = mutant.path, mutant.function
                tests = sorted(reach.tests[key], key=reach.seconds.__getitem__)
                caught.append(is_caught(mutant, functions[key], tests, sum(map(reach.seconds.__getitem__, tests))))
                if not caught[-1]:
                    print(f"  {Path(path).name}:{mutant.line}  {mutant.change}", flush=True)
        print(f"{Path(path).name}: {sum(caught)} of {len(caught)} caught", flush=True)


if __name__ == "__main__":
    main()
