"""Finds the columns of kg and desi, which go with the boxes and limit only a fleet that has such capacities."""

import re
from collections.abc import Collection, Mapping, Sequence

from lmd_core.messages import _
from lmd_core.sheets.columns.quantities import VOLUME, WEIGHT, name_evidence
from lmd_core.sheets.formats.grid import Row
from lmd_core.sheets.questions.findings import quoted
from lmd_core.sheets.values.cells import header_words

_TOTAL = r"((total|toplam|gross|brut) )?"
NAMES = {
    "kg": rf"{_TOTAL}((weight|agirlik|agirligi) )?(in )?(kg|kilo)|{_TOTAL}agirlik",
    "desi": rf"{_TOTAL}(hacim |volume )?desi",
}


def find_measures(
    header: Row, boxes: Sequence[int], taken: Collection[int], chosen: Mapping[str, list[int]], added: bool
) -> dict[str, list[int]]:
    """For several shipments side by side there must be a column for each, as in "Monday kg"."""
    titles = {c: header_words(cell) for c, cell in enumerate(header.cells) if c not in taken}
    shipments = (
        [""]
        if added or len(boxes) < 2
        else [re.sub(r" ?\b(boxes|koli)\b", "", header_words(header.at(c))) for c in boxes]
    )
    found = {}
    for unit, pattern in NAMES.items():
        named = [
            [column for column, title in titles.items() if re.fullmatch(f"{re.escape(shipment)} ?({pattern})", title)]
            for shipment in shipments
        ]
        columns = chosen.get(unit, [each[0] for each in named if len(each) == 1])
        if len(columns) == len(shipments):
            found[unit] = columns
    return found


def doubtful_measures(header: Row, unused: Sequence[int], found: Collection[str]) -> dict[str, str]:
    """By unit, why a fleet that limits it must not plan this sheet: an unused column may hold it."""
    message = _(
        "{column} may be the {unit}. Say so with --columns {unit}={number}, or ignore it with --columns "
        "ignore={number}. On the Shipments page, press Change."
    )
    return {
        unit: message.format(column=quoted(header.at(column)), unit=unit, number=column + 1)
        for unit, seems in (("kg", WEIGHT), ("desi", VOLUME))
        for column in reversed(unused)
        if unit not in found and name_evidence(header.at(column))[1] == seems
    }
