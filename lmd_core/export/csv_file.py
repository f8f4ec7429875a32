"""CSV that Excel opens with Turkish letters intact, and in which no text is a formula."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence

from lmd_core.export.tables import stop_columns, stop_rows
from lmd_core.model.problem import Problem
from lmd_core.result import Result

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def table_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    buffer = io.BytesIO()
    with io.TextIOWrapper(
        buffer, "utf-8-sig", newline="", write_through=True
    ) as text:  # the mark tells Excel it is UTF-8
        csv.writer(text).writerows([_guarded(cell) for cell in row] for row in rows)
        return buffer.getvalue()


def _guarded(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip(" ").startswith(FORMULA_STARTS) else cell


def render(results: Sequence[Result]) -> bytes:
    columns = stop_columns(results)
    return table_bytes([columns, *(row.values() for result in results for row in stop_rows(result, columns))])


def matrix_bytes(problem: Problem) -> bytes:
    """The km in a form that can be uploaded again. Unreachable pairs are blank."""

    def rows() -> Iterator[Sequence[object]]:
        yield ["km", *(place.id for place in problem.places)]
        for place, km in zip(problem.places, problem.distances.km, strict=True):
            # Four decimals, as 1.234 could be taken for a thousand.
            yield [place.id, *("" if value == float("inf") else f"{value:.4f}" for value in km.tolist())]

    return table_bytes(rows())


def left_out_bytes(results: Sequence[Result]) -> bytes:
    """The boxes that were left out, as a shipment sheet."""
    units = [unit for unit in ("kg", "desi") if any(getattr(result.problem, unit) for result in results)]
    rows = [
        [each.cdp, each.boxes, *(getattr(result.problem.loads[result.problem.index[each.cdp]], unit) for unit in units)]
        for result in results
        for each in result.plan.left_out
        if each.cdp in result.problem.index
    ]
    return table_bytes([["cdp", "boxes", *units], *rows])
