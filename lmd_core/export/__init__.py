"""Plans as files. Every format takes one plan or a week's."""

import importlib
import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from lmd_core.errors import InputError
from lmd_core.messages import LANGUAGES, _, listing, speaking
from lmd_core.result import Result


class Format(NamedTuple):
    """`module` has `render(results) -> bytes`. It is imported on first use, as some are slow to load."""

    label: str
    mime: str
    module: str


FORMATS = {
    ".pdf": Format("PDF", "application/pdf", ".pdf"),
    ".csv": Format("CSV", "text/csv", ".csv_file"),
    ".xlsx": Format("Workbook", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", ".workbook"),
    ".html": Format("HTML map", "text/html", ".web_map"),
    ".geojson": Format("GeoJSON", "application/geo+json", ".geojson"),
    ".json": Format("Plan file", "application/json", "..plan_file.write"),
}
TRANSLATED = (".pdf", ".xlsx")


def render(results: Sequence[Result], extension: str, language: str = "en", only: str | None = None) -> bytes:
    """The language is that of the PDF and the workbook; the other formats are for programs. `only` is for the PDF."""
    if language not in LANGUAGES:
        raise InputError(
            _("There is no language {name}. Choose one of: {names}.", name=repr(language), names=listing(LANGUAGES))
        )
    options = {"only": only} if extension == ".pdf" else {}
    with speaking(language if extension in TRANSLATED else "en"):
        data: bytes = importlib.import_module(FORMATS[extension].module, __name__).render(results, **options)
    return data


def require_target(path: Path) -> None:
    """Refuse a file that cannot be written, before any time is spent on its content."""
    if path.suffix.lower() not in FORMATS:
        raise InputError(_("{file} has no known extension. Use one of: {names}.", file=path, names=" ".join(FORMATS)))
    if path.is_dir():
        raise InputError(_("{file} is a folder. Give the name of a file.", file=path))
    make_folder(path.parent)


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        failure = _("The folder {folder} cannot be made: {why}. Choose another.", folder=folder, why=error.strerror)
        raise InputError(failure) from error


def write_plans(
    results: Result | Sequence[Result], path: str | os.PathLike[str], language: str = "en", only: str | None = None
) -> None:
    """Write a plan, or several, in the format that the extension names.

    `language` is "en" or "tr", for a PDF or a workbook. `only` cuts a PDF down to one sheet, such as "Van 3"; it may
    also be a plate or a driver's name.
    """
    target = Path(path)
    require_target(target)
    write_whole(
        target, render([results] if isinstance(results, Result) else results, target.suffix.lower(), language, only)
    )


def write_whole(path: Path, data: bytes) -> None:
    """A write that fails leaves the old file as it was."""
    draft = path.with_name(f".{os.getpid()}.lmd.part")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    except OSError as error:
        draft.unlink(missing_ok=True)
        failure = _("{file} cannot be written: {why}. Close it if it is open, or choose another.")
        raise InputError(failure.format(file=path, why=error.strerror)) from error
