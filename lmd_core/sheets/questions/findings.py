"""What stops a file from being read: rows to mend, or a question to answer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from lmd_core.errors import InputError, counted, listing
from lmd_core.model.network import Cdp

SHOWN_PER_KIND = 5
LONGEST_QUOTE = 60


class Kind(NamedTuple):
    title: str
    remedy: str


@dataclass(frozen=True)
class Finding:
    """`column` counts from 1, and is 0 where no one cell is at fault."""

    kind: Kind
    row: int
    message: str
    column: int = 0
    value: str = ""
    suggestion: str = ""


class RowErrors(InputError):
    """All of a file's bad rows at once. The message is a summary; `findings` is the whole list."""

    def __init__(self, file: str, findings: Sequence[Finding]) -> None:
        self.file, self.findings = file, sorted(findings, key=lambda finding: finding.row)
        lines = [f"{file} has {counted(len(findings), 'problem')}."]
        for kind, group in self.groups().items():
            lines.append(f"{kind.title} ({len(group):,}). {kind.remedy}")
            rows = list(dict.fromkeys(finding.row for finding in group))
            for row in rows[:SHOWN_PER_KIND]:
                lines.append(f"  Row {row}: " + " ".join([f.message for f in group if f.row == row][:4]))
            if len(rows) > SHOWN_PER_KIND:
                lines.append(f"  Also {rows_text(rows[SHOWN_PER_KIND:], 15)}.")
        super().__init__("\n".join(lines))

    def groups(self) -> dict[Kind, list[Finding]]:
        groups: dict[Kind, list[Finding]] = {}
        for finding in self.findings:
            groups.setdefault(finding.kind, []).append(finding)
        return groups

    def table(self) -> list[Sequence[object]]:
        rows = [(f.row, f.kind.title, f.message, f.kind.remedy) for f in self.findings]
        return [("Row", "Problem", "Detail", "Remedy"), *rows]


class SetAside(NamedTuple):
    """A shop of a network's file that is not in the network. `cdp` has what could be read of it, and lies at 0, 0."""

    cdp: Cdp
    file: str
    findings: tuple[Finding, ...]
    lacks_only_position: bool = False


def errors_of(shops: Sequence[SetAside]) -> RowErrors:
    return RowErrors(shops[0].file, list(dict.fromkeys(finding for shop in shops for finding in shop.findings)))


class Answer(NamedTuple):
    """`text` says what the answer gives, and `options` holds the fields of ReadOptions that choose it."""

    text: str
    options: Mapping[str, Any]


class Question(InputError):
    """The file can be read in more than one way. `option` names the field of ReadOptions that settles it."""

    def __init__(self, message: str, option: str, choices: Sequence[str] = (), answers: Sequence[Answer] = ()) -> None:
        """`choices` are values for `option`, and stand for the `answers` where none are given."""
        super().__init__("\n".join([message, *(f"  {answer.text}" for answer in answers)]))
        self.message, self.option, self.choices = message, option, tuple(choices)
        self.answers = tuple(answers) or tuple(Answer(choice, {option: choice}) for choice in choices)


def rows_text(rows: Sequence[int], most: int = 8) -> str:
    distinct = list(dict.fromkeys(rows))
    return f"row{'s' if len(distinct) > 1 else ''} {listing(distinct, most)}"


def quoted(text: str) -> str:
    short = text if len(text) <= LONGEST_QUOTE else text[:LONGEST_QUOTE] + "…"
    return f'"{short}"' if text else "blank"
