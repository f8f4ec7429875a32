"""Chooses the column that tells one place from another."""

from collections.abc import Callable, Sequence

from lmd_core.sheets.columns import headers
from lmd_core.sheets.formats.grid import Row
from lmd_core.sheets.values.cells import header_words, id_key

# A few ids at two positions are mistakes to report. This share shows a column of something else.
MOST_CLASHES = 0.3
FEWEST_MATCHES = 3


def by_positions(header: Row, titles: list[str], body: Sequence[Row], position: Callable[[Row], object]) -> list[int]:
    """The best-named columns in which a value stands for one position. `titles` is blank for those with other roles."""

    def can_be_id(column: int) -> bool:
        pairs = {(id_key(row.at(column)), position(row)) for row in body if row.at(column) and position(row)}
        clashes = len(pairs) - len({key for key, _ in pairs})
        if headers.AREA.fullmatch(header_words(header.at(column))):
            return not clashes
        return (bool(pairs) or not body) and (clashes < 2 or clashes <= MOST_CLASHES * len(pairs))

    return next(filter(None, ([c for c in group if can_be_id(c)] for group in _named(titles))), [])


def by_network(titles: list[str], body: Sequence[Row], knows: Callable[[str], bool]) -> list[int]:
    """The best-named columns whose values the network knows; failing that, any such column, or the best-named."""
    groups = _named(titles)
    for place, group in enumerate(groups):
        if fitting := [column for column in group if _share_known(column, body, knows) >= 0.5]:
            # Orders numbered from 1 pass for shops numbered from 1.
            if header_words(titles[fitting[0]]) == "id" and all(row.at(fitting[0]).isdecimal() for row in body):
                fitting += _disagreeing(fitting[0], groups[place + 1 : place + 2], body, knows)
            return fitting
    known = [column for column in known_columns(len(titles), body, knows) if titles[column]]
    sure = [
        column
        for column in known
        if len({row.at(column) for row in body if row.at(column)[:1].isalpha()}) >= FEWEST_MATCHES
    ]
    return sure if len(sure) == 1 else next(iter(groups), [])


def known_columns(width: int, body: Sequence[Row], knows: Callable[[str], bool]) -> list[int]:
    return [column for column in range(width) if _share_known(column, body, knows) >= 0.8]


def _named(titles: list[str]) -> list[list[int]]:
    """Of equally good names for a place any will do, whereas two ids are a tie."""
    names = [[column] for group in headers.ranked_columns(titles, "name") for column in group]
    ids = headers.ranked_columns(titles, "cdp")
    # A shop's name is a better id than the code of whoever ordered.
    last = [group for group in ids if headers.names_party(titles[group[0]])]
    shop_names = [group for group in names if headers.names_shop_name(titles[group[0]])]
    return [*(group for group in ids if group not in last), *shop_names, *last, *names]


def _share_known(column: int, body: Sequence[Row], knows: Callable[[str], bool]) -> float:
    cells = [row.at(column) for row in body if row.at(column)]
    return sum(map(knows, cells)) / len(cells) if cells else 0.0


def _disagreeing(first: int, groups: list[list[int]], body: Sequence[Row], knows: Callable[[str], bool]) -> list[int]:
    return [
        column
        for group in groups
        for column in group
        if all(row.at(column).isdecimal() and knows(row.at(column)) for row in body)
        and any(row.at(column) != row.at(first) for row in body)
    ]
