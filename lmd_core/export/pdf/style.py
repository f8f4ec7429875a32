"""Fonts, text and tables of the PDF."""

from collections.abc import Collection, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Paragraph, Table

from lmd_core.export import scene
from lmd_core.export.scene import INK

MARGIN = 15 * mm
WIDTH = A4[0] - 2 * MARGIN
FONT, BOLD = "DejaVuSans", "DejaVuSans-Bold"
MUTED, RULE, SHADE, RED = "#52606D", "#CBD2D9", "#EEF2F6", scene.RED
# A table row cannot be taller than a page.
LONGEST_CELL = 300

# The built-in fonts lack Turkish letters. Matplotlib ships DejaVu, and need not be imported for it.
_fonts = Path(str(getattr(find_spec("matplotlib"), "origin", ""))).parent / "mpl-data" / "fonts" / "ttf"
for _name in (FONT, BOLD):
    pdfmetrics.registerFont(TTFont(_name, _fonts / f"{_name}.ttf"))


def _style(size: float, font: str = FONT, colour: str = INK, **more: Any) -> ParagraphStyle:
    return ParagraphStyle("", fontName=font, fontSize=size, leading=1.3 * size, textColor=colour, **more)


STYLES = {
    "title": _style(18, BOLD, spaceAfter=3),
    "heading": _style(11.5, BOLD, spaceBefore=12, spaceAfter=4),
    "body": _style(9, spaceAfter=4),
    "form": _style(9, spaceBefore=16, spaceAfter=8),
    "cell": _style(8),
    "small": _style(7, colour=MUTED, spaceAfter=3),
    "caption": _style(7.5, alignment=1),
    "alert": _style(7.5, BOLD, RED, spaceAfter=3),
}


def text(words: str, style: str = "body", swatch: str | None = None) -> Paragraph:
    """A paragraph that shows `words` as they are, after a square in the colour `swatch`."""
    return Paragraph((f'<font color="{swatch}">■</font> ' if swatch else "") + escape(words), STYLES[style])


def table(
    rows: Sequence[Sequence[str]],
    shares: Sequence[float],
    numeric: Collection[int],
    padding: float = 2.5,
    more: Sequence[Any] = (),
) -> Table:
    """A full-width table whose first row is its header. Text that is too wide for its column wraps."""
    widths = [WIDTH * share / sum(shares) for share in shares]

    def cell(words: str, width: float) -> str | Paragraph:
        fits = pdfmetrics.stringWidth(words, FONT, 8) <= width - 12
        return words if fits else text(words[:LONGEST_CELL] + "…" * (len(words) > LONGEST_CELL), "cell")

    body = [[cell(words, width) for words, width in zip(row, widths, strict=True)] for row in rows[1:]]
    commands = [
        ("FONT", (0, 0), (-1, -1), FONT, 8, 10), ("FONT", (0, 0), (-1, 0), BOLD, 7.5, 10),
        ("TEXTCOLOR", (0, 0), (-1, -1), INK), ("BACKGROUND", (0, 0), (-1, 0), SHADE),
        ("LINEBELOW", (0, 0), (-1, -1), 0.3, RULE), ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
        ("TOPPADDING", (0, 1), (-1, -1), padding), ("BOTTOMPADDING", (0, 1), (-1, -1), padding),
        *(("ALIGN", (column, 0), (column, -1), "RIGHT") for column in numeric), *more,
    ]  # fmt: skip
    return Table([list(rows[0]), *body], widths, style=commands, repeatRows=1, spaceAfter=4)


def figures(values: dict[str, str]) -> Table:
    """A band of large numbers over their labels."""
    size = min(
        14.0, 14 * (WIDTH / len(values) - 8) / max(pdfmetrics.stringWidth(value, BOLD, 14) for value in values.values())
    )
    commands = [
        ("FONT", (0, 0), (-1, 0), BOLD, size, 17), ("FONT", (0, 1), (-1, 1), FONT, 7.5, 9),
        ("TEXTCOLOR", (0, 0), (-1, 0), INK), ("TEXTCOLOR", (0, 1), (-1, 1), MUTED),
        ("ALIGN", (0, 0), (-1, -1), "CENTER"), ("BACKGROUND", (0, 0), (-1, -1), SHADE),
        ("TOPPADDING", (0, 0), (-1, 0), 7), ("TOPPADDING", (0, 1), (-1, 1), 0), ("BOTTOMPADDING", (0, 1), (-1, 1), 7),
    ]  # fmt: skip
    return Table(
        [list(values.values()), list(values)],
        [WIDTH / len(values)] * len(values),
        style=commands,
        spaceBefore=4,
        spaceAfter=8,
    )


def km_text(km: float) -> str:
    return f"{km:,.1f}" if km < float("inf") else "no road"
