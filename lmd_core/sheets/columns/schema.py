"""What the columns of one kind of file can be. A new column is one more `Role` in that kind's `Schema`."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from lmd_core.sheets.values.cells import header_words, words
from lmd_core.sheets.values.units import Scale

# In `ReadOptions.columns`, the columns that the planner has said to ignore.
IGNORE = "ignore"


@dataclass(frozen=True)
class Role:
    """`names` are patterns for a whole header, the best first. Two columns with the best name are a question, unless
    `takes_first`. A column of numbers with a word of `hints` in its header is asked about. `fits` says whether
    a column with such a name has the right cells.
    """

    label: str
    names: Sequence[str] = ()
    hints: str = ""
    scale: Scale | None = None
    takes_first: bool = False
    fits: Callable[[Sequence[str]], bool] | None = None


@dataclass(frozen=True)
class Schema:
    """The first of the `id_roles` that a row has names it. The header is the row that names the most `key_roles`.

    A `lists` role may have several columns. `unsupported` has the words for rules that plans cannot obey. A file needs
    one role of each group in `required`.
    """

    roles: Mapping[str, Role]
    key_roles: tuple[str, ...]
    unsupported: str
    lists: tuple[str, ...] = ()
    id_roles: tuple[str, ...] = ("cdp",)
    required: tuple[tuple[str, ...], ...] = ()

    def ranked_columns(self, header: Sequence[str], role: str) -> list[list[int]]:
        """The columns whose names fit a role, in groups from the best name down."""
        forms = [(words(cell), header_words(cell.replace("%", " percent "))) for cell in header]
        groups, seen = [], set[int]()
        for pattern in self.roles[role].names:
            found = [column for column, texts in enumerate(forms) if any(re.fullmatch(pattern, text) for text in texts)]
            if fresh := [column for column in found if column not in seen]:
                groups.append(fresh)
                seen.update(fresh)
        return groups

    def match_roles(
        self, header: Sequence[str], cells: Callable[[int], Sequence[str]] = lambda column: ()
    ) -> dict[str, list[int]]:
        """For each role that the header names, the columns with its best name: more than one is a tie."""
        matches: dict[str, list[int]] = {}
        for name, role in self.roles.items():
            taken = {column for columns in matches.values() for column in columns}
            groups = (
                [column for column in group if column not in taken and (not role.fits or role.fits(cells(column)))]
                for group in self.ranked_columns(header, name)
            )
            if found := next(filter(None, groups), None):
                matches[name] = found[:1] if role.takes_first else found
        return matches
