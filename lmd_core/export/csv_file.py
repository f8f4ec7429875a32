"""CSV that Excel opens with Turkish letters intact, and in which no text is a formula."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence

from lmd_core.export.tables import stop_columns, stop_rows
from lmd_core.model.problem import Problem
from lmd_core.result import Result
from lmd_core.sheets.matrix.tables import KM, MINUTES, TRUCK_KM, TRUCK_MINUTES

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def table_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    buffer = io.BytesIO()
    # The byte order mark tells Excel that it is UTF-8.
    with io.TextIOWrapper(buffer, "utf-8-sig", newline="", write_through=True) as text:
        csv.writer(text).writerows([_guarded(cell) for cell in row] for row in rows)
        return buffer.getvalue()


def _guarded(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip(" ").startswith(FORMULA_STARTS) else cell


def render(results: Sequence[Result]) -> bytes:
    columns = stop_columns(results)
    return table_bytes([columns, *(row.values() for result in results for row in stop_rows(result, columns))])


def matrix_bytes(problem: Problem) -> bytes:
    """The km, and below them any minutes and trucks' tables, to be uploaded again. Unreachable pairs are blank."""
    vans, trucks = problem.distances, problem.distances.trucks
    tables = {KM: vans.km, MINUTES: vans.minutes} | (
        {TRUCK_KM: trucks.km, TRUCK_MINUTES: trucks.minutes} if trucks else {}
    )

    def rows() -> Iterator[Sequence[object]]:
        if vans.credit:
            yield [vans.credit]
        for title, table in tables.items():
            if table is None:
                continue
            yield from [[]] * (title != KM)
            yield [title, *(place.id for place in problem.places)]
            form = ".4f" if title in (KM, TRUCK_KM) else ".2f"  # never three decimals: 1.234 could be a thousand
            for place, row in zip(problem.places, table, strict=True):
                yield [place.id, *("" if value == math.inf else format(value, form) for value in row.tolist())]

    return table_bytes(rows())
