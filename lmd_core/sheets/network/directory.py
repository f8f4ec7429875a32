"""Finds the place that a sheet's id means, or failing that the ones that it may mean."""

import difflib
import re
from collections import Counter
from collections.abc import Iterable
from functools import cached_property

from lmd_core.model.network import Network, Place
from lmd_core.sheets.values.cells import id_key, words

# Each search for near matches takes a pass over the network.
MOST_SEARCHES = 20


class Directory:
    def __init__(self, network: Network, written: Iterable[str] = ()) -> None:
        """`written` holds the ids in the sheet."""
        self.places, self._written = [*network.cdps, *filter(None, [network.depot])], written
        self.by_id = {id_key(place.id): place for place in self.places}
        names = Counter(id_key(place.name) for place in self.places)
        self.by_name = {key: place for place in self.places if (key := id_key(place.name)) and names[key] == 1}
        self._searched: dict[str, list[str]] = {}

    def find(self, text: str) -> Place | None:
        """By id, or else by a name that only one place has."""
        key = id_key(text)
        return self.by_id.get(key) or self.by_name.get(key)

    def knows(self, text: str) -> bool:
        return self.find(text) is not None

    def near_matches(self, text: str) -> list[str]:
        """A mistyped id most likely stands for a place that the sheet otherwise lacks."""
        if _outline(text) in self._by_outline:
            return [self._by_outline[_outline(text)]]
        if text not in self._searched and len(self._searched) < MOST_SEARCHES:
            self._searched[text] = self._closest(text, self._unwritten) or self._closest(text, self.by_id)
        return self._searched.get(text, [])

    def likeliest(self, text: str) -> str:
        """Blank where the guess would add the boxes to another row's shop."""
        near = self.near_matches(text)
        return near[0] if near and (_outline(text) in self._by_outline or id_key(near[0]) in self._unwritten) else ""

    def _closest(self, text: str, keys: Iterable[str]) -> list[str]:
        return [self.by_id[key].id for key in difflib.get_close_matches(id_key(text)[:100], keys, n=3, cutoff=0.7)]

    @cached_property
    def _unwritten(self) -> set[str]:
        return self.by_id.keys() - {id_key(place.id) for text in set(self._written) if (place := self.find(text))}

    @cached_property
    def _by_outline(self) -> dict[str, str]:
        return {_outline(place.id): place.id for place in self.places}


def _outline(text: str) -> str:
    """Without accents, punctuation or the leading zeros that Excel drops."""
    return re.sub(r"(?<!\d)0+(?=\d)", "", words(text)).replace(" ", "")
