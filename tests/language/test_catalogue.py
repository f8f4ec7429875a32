"""Holds the Turkish catalogue against the source, so that new or reworded text cannot stay English unnoticed."""

import ast
import re

import pytest
from babel.messages.extract import extract_from_dir

from lmd_core.language import catalogue
from tests.helpers import ROOT

CORE = ROOT / "lmd_core"
# Where the sentences that reach an export are written: all of a file, or the functions named.
WRITERS = {
    "evaluate.py": "", "result.py": "", "rules/faults.py": "", "feasibility/reasons.py": "",
    "feasibility/limits.py": "", "geography/water.py": "", "left_out.py": "_cause", "solve.py": "_cut_short",
    "solvers/crewing.py": "", "solvers/colony/aco.py": "", "clustering/phase.py": "cluster", "planning/repair.py": "",
    "plan_file/read.py": "_wrong_totals to_result", "roads/lines.py": "", "roads/osrm.py": "", "roads/snaps.py": "",
    "roads/cache.py": "_tolerant", "solvers/bound/ignored.py": "",
}  # fmt: skip
# In these, whatever is added to a list of notes.
NOTE_TAKERS = sorted(f"sheets/{file.name}" for file in CORE.glob("sheets/matrix*.py"))
NOT_FOR_EXPORTS = {
    "Fitting the routes to the day",
    "vans or trips",
    "The run time",
    "Fetching road distances",
    "Fetching the roads to draw",
}


def entries(*contexts):
    return {entry.id: entry.string for entry in catalogue("tr") if entry.id and entry.context in contexts}


def texts(node):
    """The literal strings in it, but for docstrings and refusals."""
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value
    elif not isinstance(node, ast.Raise) and not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        for child in ast.iter_child_nodes(node):
            yield from texts(child)


def writers(file):
    tree = ast.parse((CORE / file).read_bytes())
    if file in NOTE_TAKERS:
        steps = (node for node in ast.walk(tree) if isinstance(node, ast.Expr | ast.AugAssign))
        return [node for node in steps if re.match(r"(self\.)?notes(\.append| \+=)", ast.unparse(node))]
    names = WRITERS[file].split()
    found = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef) and node.name in names]
    assert len(found) == len(names)
    return found or [tree]


def test_every_marked_text_is_translated():
    marked = {found[2] for found in extract_from_dir(CORE, keywords={"_": None})}
    assert len(marked) > 100 and not marked - entries(None).keys()


def test_a_translation_keeps_the_fields():
    for english, turkish in [pair for context in (None, "told", "part") for pair in entries(context).items()]:
        assert turkish and sorted(re.findall(r"\{\w+}", english)) == sorted(re.findall(r"\{\w+}", turkish)), english


@pytest.mark.parametrize("file", [*WRITERS, *NOTE_TAKERS])
def test_every_sentence_of_the_core_has_a_pattern(file):
    patterns = "\n".join(entries("told", "part"))
    known = "\n".join(re.sub(r"\((e?s)\)", plural, patterns) for plural in ("", r"\1"))
    phrases = {
        phrase.strip(" ,.;:()0")
        for node in writers(file)
        for text in texts(node)
        for phrase in re.split(r"[.:;] ", text)
    }
    wordy = {phrase for phrase in phrases if len(re.findall(r"\b[A-Za-z]+( |$)", phrase)) > 2}
    assert not {phrase for phrase in wordy - NOT_FOR_EXPORTS if phrase not in known}
