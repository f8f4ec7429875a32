"""Text tables: which encoding, and which separator."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from lmd_core.errors import InputError
from lmd_core.messages import _, sentences
from lmd_core.sheets.options import MB, Upload
from lmd_core.sheets.questions.findings import Question

ENCODINGS = ("utf-8", "cp1254", "cp1252", "cp857", "utf-16")
SEPARATORS = "\t;|,"  # in a tie the comma loses, as it may be a decimal one
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip
OTHER_FILES = {
    (b"%PDF",): _("a PDF"),
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"RIFF"): _("an image"),
    (b"\x1f\x8b",): _("a compressed file"),
    (b"{\\rtf",): _("a text document"),
    (b"<?xml",): "XML",
    (b"<html", b"<!DOCTYPE", b"<!doctype", b"<table"): _("a web page"),
}
SAVE_AS = _("Save the table as CSV or XLSX.")
SAMPLE_LINES = 60
# Text may hold a stray control byte; in random bytes, one in twelve is one.
MOST_CONTROL_SHARE = 0.02


def detect_encoding(file: Upload, chosen: str | None) -> str:
    name, data = file
    for starts, what in OTHER_FILES.items():
        if data.startswith(starts):
            raise InputError(sentences(_("{file} is {what}, not a table.", file=name, what=what), SAVE_AS))
    marked = next((encoding for mark, encoding in MARKS if data.startswith(mark)), None)
    encoding = marked or chosen or _unmarked_utf16(data)
    if encoding is None:
        if len(re.findall(rb"[\x00-\x08\x0e-\x19]", head := data[:4096])) > MOST_CONTROL_SHARE * len(head):
            raise InputError(sentences(_("{file} holds no text, so it is not a table.", file=name), SAVE_AS))
        if _decodes(data, "utf-8"):
            return "utf-8"
        # Turkish letters in UTF-8 beside other bytes, or bytes that are letters only in DOS code pages.
        if re.search(rb"[\xc3-\xc5][\x80-\xbf]|[a-z][\x80-\x84\x86-\x90\x98\x9e\x9f\xa6\xa7][a-z]", data):
            line = data.decode(errors="replace").partition("\ufffd")[0].count("\n") + 1
            cause = _("{file}, line {line}: the letters are not all in one known encoding.", file=name, line=line)
            raise Question(sentences(cause, _("Retype that line, or name the encoding.")), "encoding", ENCODINGS)
        encoding = "cp1254"
    if not _decodes(data, encoding):
        cause = _("{file} is not text in the encoding {encoding}.", file=name, encoding=encoding)
        if marked:
            raise InputError(sentences(cause, _("It may be cut short."), SAVE_AS))
        raise Question(sentences(cause, _("Name its encoding, or save it as UTF-8.")), "encoding", ENCODINGS)
    return encoding


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:2000]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[0::2])):
        if high_bytes.count(0) > 0.3 * len(head) and b"\0\0\0" not in head:
            return encoding
    return None


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        with io.TextIOWrapper(io.BytesIO(data), encoding) as stream:
            while stream.read(MB):
                pass
    except (ValueError, LookupError):
        return False
    return True


def text_rows(file: Upload, encoding: str) -> Iterator[list[str]]:
    """Each row as Excel would show it: a `sep=` line is not a row."""

    def lines() -> Iterator[str]:
        stream = io.TextIOWrapper(io.BytesIO(file.data), encoding, newline="")
        return (line.rstrip("\x1a") for line in stream)

    head = [line[:2000] for line in islice(filter(str.strip, lines()), SAMPLE_LINES)]
    stated = re.fullmatch(r'\ufeff?"?sep=([^"\r\n])"?[;,\t]*\s*', next(lines(), ""), re.IGNORECASE)
    separator = stated[1] if stated else _separator(head)
    done = 0
    try:
        for row in csv.reader(islice(lines(), bool(stated), None), delimiter=separator, skipinitialspace=True):
            # A cell may hold a line break, but not whole rows of the table.
            holds_rows = row and row[-1].count(separator) > 1 and re.search(r"[\r\n].*\d", row[-1])
            if holds_rows and file.data.count(b'"') % 2:
                raise csv.Error
            done += 1
            yield row
    except csv.Error:
        cause = _('{file}, row {row}: a quotation mark (") opens a cell and is never closed, or a cell is enormous.')
        raise InputError(sentences(cause.format(file=file.name, row=done + 1), _("Mend that row."))) from None


def _separator(lines: list[str]) -> str:
    """The one that cuts the most lines into the same number of cells."""

    def score(separator: str) -> float:
        cut = (re.sub(r'"[^"]*"', "", line).count(separator) for line in lines)
        widths = Counter(count for count in cut if count)
        return max(widths.values(), default=0) + 0.4 * widths.total()

    best = max(SEPARATORS, key=score)
    return best if score(best) or not all(" " in line.strip() for line in lines) else " "
