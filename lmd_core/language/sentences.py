"""Translates finished English sentences. Plan files keep their notes as such, so the parts must be found again.

In a pattern, {n} is a number, {d} a date, {c} a time, {v} a vehicle or its trip, {l} a list of names, {f} a file,
{t} more sentences, and {s} a series of parts, which have patterns of their own. A digit may follow each, as in {n2}.
Any other field is the planner's own text, and stays as it is. "(s)" and "(es)" mark a plural that may be missing.
"""

import re
from collections.abc import Callable, Mapping
from functools import lru_cache, partial

FIELDS = {
    "n": r"[-+]?(?:\d(?:[\d,]*\d)?(?:\.\d+)?(?:e[-+]\d+)?|inf)",
    "d": r"\d{4}-\d\d-\d\d",
    "c": r"\d\d:\d\d(?: [-+]+\d+d)?",
    "v": r"(?:Van|Truck) \d+(?:, trip \d+)?",
}
# A name such as "Dr. No" breaks a sentence into so many pieces at most.
MOST_PIECES = 12
AND = " and "
# The only words of the product's that these fields can hold.
FRAMES = {"l": "{list} and {n} more", "f": "the trucks' table of {file}"}

Patterns = list[tuple[re.Pattern[str], str]]


def _compiled(patterns: Mapping[str, str]) -> Patterns:
    """The pattern with the most words of its own comes first."""

    def regex(pattern: str) -> re.Pattern[str]:
        parts = re.split(r"\{(\w+)}", pattern)
        parts[::2] = [re.sub(r"\\\((e?s)\\\)", r"(?:\1)?", re.escape(words)) for words in parts[::2]]
        parts[1::2] = [f"(?P<{name}>{FIELDS.get(_kind(name), '.+?')})" for name in parts[1::2]]
        return re.compile("".join(parts), re.DOTALL)

    return [(regex(each), patterns[each]) for each in sorted(patterns, key=lambda p: -len(re.sub(r"\{\w+}", "", p)))]


def _kind(field: str) -> str:
    return field.rstrip("0123456789")


class Reteller:
    """What no pattern fits stays in English."""

    def __init__(
        self,
        told: Mapping[str, str],
        parts: Mapping[str, str],
        number: Callable[[str], str],
        date: Callable[[str], str],
    ) -> None:
        sentences = _compiled({pattern: words for pattern, words in told.items() if pattern not in FRAMES.values()})
        self._sentence = lru_cache(4096)(partial(self._match, sentences))
        self._part = partial(self._match, _compiled(parts))
        self._and = parts[AND]
        self._kinds: dict[str, Callable[[str], str]] = {
            **dict.fromkeys("tcv", self.text),
            "n": lambda figure: number(figure).replace("inf", "∞"),
            "d": date,
            **{kind: partial(self._framed, _compiled({frame: told[frame]})) for kind, frame in FRAMES.items()},
            "s": partial(self._in_pieces, self._part, f"(; |, |{AND})"),
        }

    def text(self, english: str) -> str:
        return self._in_pieces(self._sentence, r"(?<=\.)( )", english)

    def _framed(self, frame: Patterns, names: str) -> str:
        return self._match(frame, names) or names

    def _in_pieces(self, translate: Callable[[str], str | None], joint: str, english: str) -> str:
        """Pieces and joints alternate. A piece that fits nothing is tried together with those after it."""
        pieces, told, first = re.split(joint, english), [], 0
        while first < len(pieces):
            ends = range(first + 1, min(first + 2 * MOST_PIECES, len(pieces) + 1), 2)
            spans = ((end, translate("".join(pieces[first:end]))) for end in ends)
            end, words = next((span for span in spans if span[1]), (first + 1, None))
            told += [words or pieces[first], *(self._and if each == AND else each for each in pieces[end : end + 1])]
            first = end + 1
        return "".join(told)

    def _match(self, patterns: Patterns, english: str) -> str | None:
        for pattern, translation in patterns:
            if match := pattern.fullmatch(english):
                fields = match.groupdict().items()
                return translation.format(**{name: self._kinds.get(_kind(name), str)(value) for name, value in fields})
        return None
