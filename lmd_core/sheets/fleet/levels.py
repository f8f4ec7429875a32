"""Whether a row of a fleet is a van or a truck."""

from collections.abc import Iterable

from lmd_core.messages import _, listing
from lmd_core.sheets.questions.findings import Answer, MeaningsQuestion, quoted
from lmd_core.sheets.values.cells import any_of, header_words

UNUSED = "none"
_LEVELS = {
    "van": any_of(
        r"vans?|(panel|mini|cargo|camli) ?van|kamyonet\w*|minibus|hafif ticari|lcv|luton|transit|sprinter|crafter|"
        r"ducato|doblo|fiorino|kangoo|berlingo|caddy|transporter"
    ),
    "truck": any_of(r"trucks?|lorry|lorries|kamyon(u|lar)?|tir|cekici|kirkayak|hgv|artic|semi|lkw"),
}
_SMALL = any_of(r"light|mini|small|pick ?up|hafif")


def level_in(texts: Iterable[str]) -> str | None:
    """By the first text that has a word for one. A light truck may be either."""
    for text in map(header_words, texts):
        if found := [level for level, pattern in _LEVELS.items() if pattern.search(text)]:
            return found[0] if len(found) == 1 and not (found == ["truck"] and _SMALL.search(text)) else None
    return None


def level_question(file: str, names: list[str]) -> MeaningsQuestion:
    message = _(
        "{file} does not say whether these are vans or trucks: {names}. Trucks supply the L-CDPs from the depot, and "
        "vans work from the L-CDPs. Give each van, truck, or none if it makes no deliveries.",
        file=file,
        names=listing(map(quoted, names)),
    )
    answers = [
        Answer(text, {"values": dict.fromkeys(names, level)})
        for level, text in (("van", _("They are vans")), ("truck", _("They are trucks")))
    ]
    return MeaningsQuestion(message, "values", names, "van", answers, (*_LEVELS, UNUSED))
