"""The PDF's fonts, and what they can print: Latin, Greek, Cyrillic, Hebrew and Arabic, and more with a second font."""

import os
import re
from functools import cache
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path
from unicodedata import normalize
from xml.sax.saxutils import escape

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFError, TTFont

from lmd_core.errors import InputError
from lmd_core.messages import _, translate

FONT, BOLD, SECOND = "DejaVuSans", "DejaVuSans-Bold", "Second"
# Fonts with Chinese that Windows, macOS and Debian may have.
USUAL_SECOND_FONTS = (
    "C:/Windows/Fonts/msyh.ttc", "/System/Library/Fonts/Supplemental/Arial Unicode.ttf",
    "/usr/share/fonts/truetype/wqy/wqy-microhei.ttc", "/usr/share/fonts/truetype/droid/DroidSansFallbackFull.ttf",
)  # fmt: skip
RIGHT_TO_LEFT = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc"
# The scripts of India and South-East Asia join and reorder their letters, which ReportLab does not do.
NEEDS_SHAPING = re.compile("[\u0900-\u0dff\u0f00-\u109f\u1780-\u17ff]")
UNSEEN = re.compile("[\x00-\x1f\x7f-\x9f\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufe00-\ufe0f\ufeff]")
LONGEST_UNBROKEN = 60
# A number or a bracket after a name belongs to it; a time, or a number after a comma, is the sentence's.
RIGHT_TO_LEFT_NAME = re.compile(
    rf"[{RIGHT_TO_LEFT}](?:[ \d,/-]*[{RIGHT_TO_LEFT}]|[ \d]*\([ \d]*[{RIGHT_TO_LEFT}][ \d{RIGHT_TO_LEFT}]*\))*"
    r"(?: \d+\b(?![:.,]\d))?"
)

# The built-in fonts lack Turkish letters. Matplotlib ships DejaVu, and need not be imported for it.
_fonts = Path(str(getattr(find_spec("matplotlib"), "origin", ""))).parent / "mpl-data" / "fonts" / "ttf"
for _name in (FONT, BOLD):
    pdfmetrics.registerFont(TTFont(_name, _fonts / f"{_name}.ttf"))


@cache
def _letters(font: str) -> frozenset[str]:
    return frozenset(map(chr, pdfmetrics.getFont(font).face.charToGlyph))


@cache
def _second_font(named: str) -> str | None:
    for path in [] if named == "none" else [named] if named else filter(os.path.exists, USUAL_SECOND_FONTS):
        try:
            pdfmetrics.registerFont(TTFont(name := f"{SECOND}{abs(hash(path))}", path))
            return name
        except (TTFError, OSError) as error:
            if named:
                failure = _("LMD_PDF_FONT cannot be used: {why}. Name a TrueType font, or unset it.", why=error)
                raise InputError(failure) from None
    return None


def _font_of(letter: str) -> str | None:
    if letter in _letters(FONT):
        return FONT
    second = _second_font(os.environ.get("LMD_PDF_FONT", ""))
    return second if second and letter in _letters(second) and not NEEDS_SHAPING.match(letter) else None


def is_right_to_left(words: str) -> bool:
    return bool(re.search(f"[{RIGHT_TO_LEFT}]", words))


def in_print_order(words: str, part_of: str = "") -> str:
    """Arabic letters joined, and right-to-left text turned round.

    `words` are a sentence with names in it, each of which is kept on one line; or else one line of the planner's text
    `part_of`, whose first letter gives the direction.
    """
    if words.isascii() and words.isprintable():
        return words
    words = UNSEEN.sub(lambda match: " " * match[0].isspace(), normalize("NFC", words))
    if not is_right_to_left(words):
        return words
    from arabic_reshaper import reshape
    from bidi.algorithm import get_display  # the faster bidi.get_display does not mirror brackets

    def turned(name: str) -> str:
        name = str(get_display(reshape(name), base_dir="R"))
        return name.replace(" ", "\u00a0") if len(name) <= LONGEST_UNBROKEN else name

    if is_right_to_left(next(filter(str.isalpha, part_of), "")):
        return turned(words)
    return RIGHT_TO_LEFT_NAME.sub(lambda match: turned(match[0]), words)


def can_print(words: str) -> bool:
    return words.isascii() or all(map(_font_of, in_print_order(words)))


def is_plain(words: str) -> bool:
    """Whether the first font can draw it as it stands."""
    return in_print_order(words) == words and (words.isascii() or _letters(FONT).issuperset(words))


def label(words: str) -> str:
    """For the first font alone."""
    return "".join(letter if letter in _letters(FONT) else "?" for letter in in_print_order(words))


def markup(words: str, part_of: str = "") -> str:
    """For a paragraph. A letter that no font has becomes a question mark."""
    if is_plain(words := translate(words)):
        return escape(words)
    runs = ((font, escape("".join(run))) for font, run in groupby(in_print_order(words, part_of), _font_of))
    return "".join(
        run if font == FONT else f'<font name="{font}">{run}</font>' if font else "?" * len(run) for font, run in runs
    )
