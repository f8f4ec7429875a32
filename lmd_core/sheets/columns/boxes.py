"""Decides which columns are boxes. None is without evidence, and where several have it, the planner is asked."""

import re
import string
from collections.abc import Sequence
from typing import NamedTuple

from lmd_core.sheets.columns import quantities
from lmd_core.sheets.columns.headers import says_total
from lmd_core.sheets.columns.quantities import FEW_ROWS, Evidence, cell_evidence, name_evidence
from lmd_core.sheets.formats.grid import Row
from lmd_core.sheets.values.cells import header_words, id_key
from lmd_core.sheets.values.numbers import box_number

# Shipment sheets carry these beside their boxes. Any other figure shows that the file describes something else.
COMPANIONS = (
    quantities.ID, quantities.ROW_NUMBERS, quantities.MONEY, quantities.WEIGHT, quantities.VOLUME, quantities.TOTAL,
)  # fmt: skip
MOST_BESIDE_UNNAMED = 5
MOST_BESIDE_FLAGS = 5
_ONE_BOX = ("box", "parcel", "package", "carton", "paket", "kutu")
_BOX_UNITS = re.compile(r"box(es)?|koli|kutu|adet|ad|pcs?|pieces?|ea|each|units?|cartons?|ctn|cases?|parcels?|paket|")


class Verdict(NamedTuple):
    """Either `boxes`, or the `rivals` that have evidence too. `against` says what other columns seem to be."""

    boxes: list[int]
    rivals: list[int]
    against: dict[int, str]


def weigh_columns(header: Row, free: Sequence[int], body: Sequence[Row], shops: Sequence[str]) -> Verdict:
    """`shops` holds the id in each row of `body`."""
    found: dict[Evidence, list[int]] = {kind: [] for kind in Evidence}
    against: dict[int, str] = {}
    letters = [column for column in free if re.fullmatch("[a-z]", header_words(header.at(column)))]
    lettered = len(letters) > 1 and string.ascii_lowercase.startswith("".join(id_key(header.at(c)) for c in letters))
    for column in free:
        kind, what = (Evidence.SHIPMENT, "") if lettered and column in letters else name_evidence(header.at(column))
        cells = [row.at(column) for row in body]
        what = what or cell_evidence(cells, named=kind is not Evidence.NONE) or _numbers_boxes(header.at(column), cells)
        if what:
            against[column] = what
        else:
            found[kind].append(column)
    run, named = found[Evidence.SHIPMENT], found[Evidence.BOXES]
    if len(run) > 1:
        sums = [column for column in named if says_total(header.at(column)) or _is_sum(column, run, body)]
        against |= dict.fromkeys(sums, quantities.TOTAL)
        named = [column for column in named if column not in sums]
        # "Shipment 1", "Shipment 2", "Ek": the last may be one more.
        strays = [column for column in found[Evidence.NONE] if run[0] < column <= run[-1] + 1]
        rivals = sorted([*run, *named, *strays])
        # A day with only 0 and 1, beside fuller ones, may say whether the shop is served.
        figures = [{box_number(row.at(column)) or 0 for row in body} for column in run]
        has_flag = {0, 1} in figures and max(map(max, figures)) > MOST_BESIDE_FLAGS
        return Verdict(run, [], against) if rivals == run and not has_flag else Verdict([], rivals, against)
    likely = sorted([*run, *named]) or found[Evidence.WEAK]
    if len(likely) > 2:
        likely = [
            column for column in likely if says_total(header.at(column)) and _is_sum(column, likely, body)
        ] or likely
    likely += [column for column in found[Evidence.NONE] if run and abs(column - run[0]) == 1]
    if len(likely) == 1 and not _in_other_units(header, body):
        return Verdict(likely, [], against)
    if likely:
        return Verdict([], sorted(likely), against)
    # Better to name its bad cells than to deny that a column called "Boxes" is that.
    spoilt = [column for column, what in against.items() if what == quantities.TEXT and _is_plural(header.at(column))]
    return Verdict(spoilt[:1] or _only_candidate(found[Evidence.NONE], free, against, body, shops), [], against)


def _numbers_boxes(title: str, cells: Sequence[str]) -> str:
    """Under "Parcel", 1, 2, 3, 4 tell one from the next."""
    values = [value for value in map(box_number, cells) if value is not None]
    singular = header_words(title) in _ONE_BOX[:4]
    return quantities.ID if singular and len(values) > FEW_ROWS and quantities.are_row_numbers(values) else ""


def _is_plural(title: str) -> bool:
    return name_evidence(title)[0] is Evidence.BOXES and header_words(title) not in _ONE_BOX


def _is_sum(column: int, parts: Sequence[int], body: Sequence[Row]) -> bool:
    def value(row: Row, place: int) -> float:
        return box_number(row.at(place)) or 0

    return all(value(row, column) == sum(value(row, part) for part in parts if part != column) for row in body)


def _in_other_units(header: Row, body: Sequence[Row]) -> bool:
    """A quantity, where a column beside it gives the unit as kg or pallets."""
    titles = [header_words(cell) for cell in header.cells]
    units = [column for column, title in enumerate(titles) if re.fullmatch("unit|uom|(olcu )?birimi?", title)]
    says_boxes = any(re.search(r"\b(box|koli)", title) for title in titles)
    return not says_boxes and any(
        not _BOX_UNITS.fullmatch(header_words(row.at(column))) for column in units for row in body
    )


def _only_candidate(
    unnamed: list[int], free: Sequence[int], against: dict[int, str], body: Sequence[Row], shops: Sequence[str]
) -> list[int]:
    """The one column of whole numbers, if nothing speaks against it."""
    repeats = len(set(map(id_key, shops))) < len(shops)
    filled = [column for column in free if any(row.at(column) for row in body)]
    if len(filled) == 1 and not unnamed and not repeats:
        # It is no total of other columns, and a few bad cells say too little against the only candidate.
        what = against[filled[0]]
        return filled if what == quantities.TOTAL or (what == quantities.TEXT and len(body) <= FEW_ROWS) else []
    figures = [
        column
        for column, what in against.items()
        if what not in COMPANIONS and holds_whole_numbers([row.at(column) for row in body])
    ]
    if len(unnamed) != 1 or figures or len(filled) > 1 + MOST_BESIDE_UNNAMED:
        return []
    # The same figure on all the rows of each shop describes the shop.
    pairs = {(id_key(shop), row.at(unnamed[0])) for shop, row in zip(shops, body, strict=True)}
    return [] if repeats and len(pairs) == len(set(map(id_key, shops))) else unnamed


def holds_whole_numbers(cells: Sequence[str]) -> bool:
    values = [box_number(cell) for cell in cells if cell]
    return 2 * sum(value is not None and value.is_integer() for value in values) > len(values)
