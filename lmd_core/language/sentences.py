"""Translates finished English sentences. Plan files keep their notes as such, so the parts must be found again.

In a pattern, {n…} is a number, {d} a date, {l…} a list of names, and {t…} more of the product's words. Any other
field is the planner's own text, and stays as it is. "(s)" and "(es)" mark a plural that may be missing.
"""

import re
from collections.abc import Callable, Mapping
from functools import lru_cache

FIELDS = {"n": r"[-+]?\d[\d,]*(?:\.\d+)?", "d": r"\d{4}-\d\d-\d\d"}
# A name such as "Dr. No" breaks a sentence into so many pieces at most.
MOST_PIECES = 12
MORE = "{list} and {n} more"


def _compiled(pattern: str) -> re.Pattern[str]:
    parts = re.split(r"\{(\w+)}", pattern)
    parts[::2] = [re.sub(r"\\\((e?s)\\\)", r"(?:\1)?", re.escape(words)) for words in parts[::2]]
    parts[1::2] = [f"(?P<{name}>{FIELDS.get(name.rstrip('0123456789'), '.+?')})" for name in parts[1::2]]
    return re.compile("".join(parts), re.DOTALL)


class Reteller:
    def __init__(self, patterns: Mapping[str, str], number: Callable[[str], str], date: Callable[[str], str]) -> None:
        """The pattern with the most words of its own is tried first."""
        ranked = sorted(patterns.keys() - {MORE}, key=lambda pattern: -len(re.sub(r"\{\w+}", "", pattern)))
        self.patterns = [(_compiled(pattern), patterns[pattern]) for pattern in ranked]
        self.more = [(_compiled(MORE), patterns[MORE])]
        self.kinds: dict[str, Callable[[str], str]] = {
            "n": number,
            "d": date,
            "t": self.text,
            "l": lambda names: self._match(names, self.more) or names,
        }
        self._known = lru_cache(4096)(lambda english: self._match(english, self.patterns))

    def text(self, english: str) -> str:
        """What no pattern fits stays in English."""
        pieces, told = re.split(r"(?<=\.) ", english), []
        while pieces:
            spans = (
                (count, self._known(" ".join(pieces[:count]))) for count in range(1, min(MOST_PIECES, len(pieces)) + 1)
            )
            count, words = next((span for span in spans if span[1]), (1, None))
            told.append(words or pieces[0])
            del pieces[:count]
        return " ".join(told)

    def _match(self, english: str, patterns: list[tuple[re.Pattern[str], str]]) -> str | None:
        for pattern, translation in patterns:
            if match := pattern.fullmatch(english):
                fields = match.groupdict().items()
                return translation.format(**{k: self.kinds.get(k.rstrip("0123456789"), str)(v) for k, v in fields})
        return None
