"""The English and Turkish words of opening hours, and a text cut into them."""

import re
from typing import Any, NamedTuple

from lmd_core.errors import InputError
from lmd_core.messages import _
from lmd_core.model.hours.spans import SPAN, TIME, Span, Time, folded, read_span

HOLIDAY = 7
WEEK = frozenset(range(7))
DAYS = {
    r"week ?days?|working days|hafta ?ici(leri)?( her ?gun)?|is gun(u|leri)|m ?- ?f": range(5),
    r"week ?ends?|hafta ?son(u|lari)": (5, 6),
    r"daily|every ?day|all week|7 days( a week)?|(haftanin )?(her ?gunu?|7 gunu?)|tum gunler": WEEK,
    r"(all )?other days|diger gun\w*": WEEK,
    r"((public|bank|national) )?holidays?|ph|(resmi tatil|tatil gun|(dini |resmi )?bayram)\w*|tatiller\w*": (HOLIDAY,),
    r"mo(n|ndays?)?|pazartesi\w*|pzt": (0,),
    r"tu(es?|esdays?)?|sali\w*|sal": (1,),
    r"we(ds?|dnesdays?)?|carsamba\w*|car|crs": (2,),
    r"th(u|urs?|ursdays?)?|persembe\w*|per|prs": (3,),
    r"sa(t|turdays?)?|c\.?tesi|cumartesi\w*|cmt|cts": (5,),
    r"fr(i|idays?)?|cuma\w*|cum": (4,),
    r"su(n|ndays?)?|pazar\w*|paz|pzr": (6,),
}
ALL_DAY_WORDS = (
    r"24 ?[/x] ?7|7 ?[/x] ?24|24/24|24 ?(saat|hours?|hrs?|h)|always|all day|any ?time|(tum|tam) gun|gun boyu|surekli|"
    r"non ?stop"
)
# The symbols of the grammar in `words`, besides D for days and T for a span of time.
SYMBOLS = {
    "X": r"closed?|off|kapali\w*|tatil",
    "U": r"unknown|(by )?appointment( only)?|on request|varies|randevu(lu|yla| ile)|degisken",
    "B": r"lunch( break| time)?|break|ogle (arasi|tatili|molasi)|(yemek )?mola(si)?",
    "<": r"except|excluding",
    ">": r"haric|disinda",
    "-": r"-|–|to|through|thru",
    "&": r"&|\+|/|and|ve|ile",
    ",": r"[,;|()·•]",
    "": r"open|opens|from|on|at|for|only|hours|hrs|acik\w*|arasi\w*|saat\w*|gun(u|leri)\w*|kadar|uhr|[\s:.=\"'\[\]{}]",
}
# Other ways to write a time, as what the pattern of a span reads.
_RESPELT = {
    r"<br ?/?>": ";",
    r"</?[a-z]+>|&nbsp;|\*\*": " ",
    r"(?<=\d)['’]?[dt][ae]n (?=\d)|(?<=si|li|ba|be|ma|ar)['’]?d[ae]n (?=[a-z])": "-",
    r"(?<=\w)['’][a-z]+|(?<=\d)y?[ae](?= kadar)": "",
    r"(12 ?)?(noon|midday)": "12pm",
    r"(12 ?)?(midnight|gece ?yarisi)": "12am",
    rf"sabah ({TIME}) ?[-–]? ?aksam ({TIME})": r"\1am-\5pm",
    r"(?<![\d:.-])(\d\d?),([0-5][05]) ?- ?(\d\d?),([0-5][05])(?![\d:.]| ?-)": r"\1:\2-\3:\4",
    r"^(\d\d?[:.]\d\d) ?[ /] ?(\d\d?[:.]\d\d)$": r"\1-\2",
    r"^(?:until|before|by|bis|en gec) (\d.*)$|^(\d[\d:.]*) (?:kadar|once)$": r"00:00-\1\2",
    r"^(?:from|after|en erken) ([1-7](?:[:.]\d\d)?)$|^([1-7](?:[:.]\d\d)?) (?:sonra|itibaren)$": r"\1\2-12am",
    r"^(?:from|after|en erken) (\d[\d:. apm]*)$|^(\d[\d:.]*) (?:sonra|itibaren)$": r"\1\2-24:00",
    r"(?<=[a-z])(?=\d)(?<!\dh)(?<![47]x)": " ",
}
_WORD_END = r"(?:(?<![a-z])|(?![a-z]))"


class Token(NamedTuple):
    symbol: str
    value: Any = None


_FIXED = [
    (ALL_DAY_WORDS, Token("T", Span(Time(0, 24), Time(0, 24)))),
    *((names, Token("D", frozenset(days))) for names, days in DAYS.items()),
    *((names, Token(symbol)) for symbol, names in SYMBOLS.items()),
]
_PATTERNS = [(re.compile(f"(?:{names}){_WORD_END}"), token) for names, token in _FIXED]


def tokens_of(text: str) -> list[Token]:
    """Refuses a text with any word that is not known, as that word may change the hours."""
    text = folded(text)
    for pattern, spelling in _RESPELT.items():
        text = re.sub(pattern, spelling, text)
    tokens, at = [], 0
    while at < len(text):
        token, at = _token_at(text, at)
        if token.symbol:
            tokens.append(token)
    return tokens


def _token_at(text: str, at: int) -> tuple[Token, int]:
    if match := SPAN.match(text, at):
        return Token("T", read_span(match)), match.end()
    for pattern, token in _PATTERNS:
        if match := pattern.match(text, at):
            return token, match.end()
    raise InputError(_('"{word}" cannot be read.', word=text[at:].split()[0][:30]))
