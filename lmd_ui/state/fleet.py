"""The fleet as a planner edits it: rows that may be unfinished, with the vehicles that are off today."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from functools import lru_cache
from typing import Any

from lmd_core.errors import InputError
from lmd_core.model.fleet import VehicleType
from lmd_core.sheets import ReadOptions, Upload
from lmd_core.sheets.fleet import COLUMNS, read_fleet

Rows = Sequence[Mapping[str, Any]]


def rows_of(fleet: Sequence[VehicleType]) -> list[dict[str, Any]]:
    return [asdict(kind) | {"off": 0} for kind in fleet]


def whole_fleet(rows: Rows) -> tuple[VehicleType, ...]:
    """Through the reader, so that a bad cell is named as in a file."""
    return _read(json.dumps([{column: row.get(column) for column in COLUMNS} for row in rows])) if rows else ()


@lru_cache(16)
def _read(text: str) -> tuple[VehicleType, ...]:
    return read_fleet(Upload("The table on the Fleet and hours page", text.encode()), ReadOptions(thousands=False))[0]


def fleet_today(rows: Rows) -> tuple[VehicleType, ...]:
    fleet = []
    for kind, row in zip(whole_fleet(rows), rows, strict=False):
        off = int(row.get("off") or 0)
        if off > (kind.count or 0):
            raise InputError(
                f"{kind.vehicle} has {off} off today, and a count of {kind.count}. Give it a count of at least {off}."
            )
        fleet.append(replace(kind, count=kind.count and kind.count - off))
    return tuple(fleet)
