"""GeoJSON points and plain JSON lists, as a table with a row for each entry."""

import json
import re
from typing import Any, NamedTuple

from lmd_core.errors import InputError
from lmd_core.messages import Message, _, listing, ngettext, sentences
from lmd_core.sheets.options import Upload
from lmd_core.sheets.values.cells import words

DEEPEST = 3
_POSITION_KEYS = re.compile(r"lat|latitude|enlem|lon|lng|long|longitude|boylam")
EXPECTED = _("Give GeoJSON points, or a list such as {example}.", example='[{"id": "S1", "lat": 41.06, "lon": 28.98}]')
IS_A_PLAN = _(
    "{file} is an exported plan (a plan file), not a table. Import it on the Saved plans page, or give it to "
    "`lmd check`."
)

Entry = dict[str, object]


class JsonTable(NamedTuple):
    """`keys` is empty for a list of lists, whose header is then a row like the others."""

    keys: tuple[str, ...]
    rows: list[list[object]]
    notes: tuple[str, ...] = ()


def json_table(file: Upload, encoding: str) -> JsonTable | None:
    """None for a file that is not JSON."""
    start = file.data[:400].decode(encoding, "ignore").lstrip("\ufeff \t\r\n")
    if not re.match(r'\{\s*["}]|\[\s*[\[{\]]', start) and not file.name.lower().endswith("json"):
        return None
    whole = _parsed(file.name, file.data.decode(encoding).lstrip("\ufeff"))
    if isinstance(whole, dict) and "format" in whole and whole.keys() & {"van_routes", "plans"}:
        raise InputError(IS_A_PLAN.format(file=file.name))
    _require_degrees(file.name, whole)
    entries = _entries(file.name, whole)
    if all(isinstance(entry, list) for entry in entries):
        return JsonTable((), [[_cell(value) for value in entry] for entry in entries])
    if stray := [number for number, entry in enumerate(entries, 1) if not isinstance(entry, dict)]:
        raise _no_table(_("In {file}, entry {entries} is not a place.", file=file.name, entries=listing(stray, 3)))
    records = [_feature(entry) if _is_feature(entry) else _flat(entry) for entry in entries]
    keys = tuple(dict.fromkeys(key for record in records for key in record))
    if len(keys) * len(records) > 20 * len(file.data):
        raise _no_table(_("The entries of {file} have {n:,} different keys.", file=file.name, n=len(keys)))
    lines = sum(not record for record in records)
    features = ngettext("{n:,} feature", "{n:,} features", lines)
    note = _("Passed over in {file}: {features} with a line or nothing.", file=file.name, features=features)
    notes = (note,) if lines else ()
    return JsonTable(tuple(map(_text, keys)), [[record.get(key, "") for key in keys] for record in records], notes)


def _no_table(cause: Message) -> InputError:
    return InputError(sentences(cause, EXPECTED))


def _parsed(name: str, text: str) -> Any:
    """One value, or one on each line. Numbers that Python would not take stay text, and are bad cells."""
    decoder = json.JSONDecoder(parse_int=str, parse_constant=str)
    try:
        values, at = [], 0
        while rest := re.compile(r"\S").search(text, at):
            value, at = decoder.raw_decode(text, rest.start())
            values.append(value)
    except json.JSONDecodeError as error:
        message = _("{file} is not valid JSON (line {line}, column {column}). Mend it there, or export it again.")
        raise InputError(message.format(file=name, line=error.lineno, column=error.colno)) from None
    except (ValueError, RecursionError):
        raise InputError(_("{file} is not valid JSON. Export it again.", file=name)) from None
    return values[0] if len(values) == 1 else values


def _require_degrees(name: str, whole: Any) -> None:
    crs = whole.get("crs") if isinstance(whole, dict) else None
    if crs and not re.search(r"CRS:?84|4326|4258|4269|4979|5252", json.dumps(crs)):
        raise InputError(_("{file} states a map projection, not degrees. Export it in WGS 84 (EPSG:4326).", file=name))


def _entries(name: str, whole: Any, depth: int = 0) -> list[Any]:
    if isinstance(whole, list):
        return whole
    if not isinstance(whole, dict) or depth > DEEPEST:
        raise _no_table(_("{file} holds no list of places.", file=name))
    if _is_feature(whole):
        return [whole]
    if isinstance(whole.get("features"), list):
        return whole["features"]
    lists = [key for key, value in whole.items() if isinstance(value, list) and value and isinstance(value[0], dict)]
    depots = [
        {**whole[key], "role": "depot"} for key in whole if words(key) in ("depot", "depo") and _is_place(whole[key])
    ]
    if len(lists) > 1:
        message = _("{file} holds several lists: {lists}. Save the one with the places alone.")
        raise InputError(message.format(file=name, lists=listing(map(_text, lists))))
    if lists:
        return [*whole[lists[0]], *({"id": "DEPOT", **depot} for depot in depots)]
    if whole and all(map(_is_place, whole.values())):
        return [{"id": key, **value} for key, value in whole.items()]
    inner = [value for value in whole.values() if isinstance(value, dict)]
    return _entries(name, inner[0] if len(inner) == 1 else None, depth + 1)


def _is_feature(entry: dict[str, Any]) -> bool:
    return entry.get("type") == "Feature" or {"geometry", "properties"} <= entry.keys()


def _is_place(value: Any) -> bool:
    return isinstance(value, dict) and any(_POSITION_KEYS.fullmatch(key.lower()) for key in _flat(value))


def _feature(feature: dict[str, Any]) -> Entry:
    """The geometry gives the position, whatever the properties say."""
    properties, geometry = feature.get("properties"), feature.get("geometry")
    record = _flat(properties) if isinstance(properties, dict) else {}
    if "id" in feature and not any(words(key) == "id" for key in record):
        record["feature id"] = _cell(feature["id"])
    if not isinstance(geometry, dict):
        return record
    if geometry.get("type") in ("LineString", "MultiLineString"):
        return {}
    return {key: value for key, value in record.items() if not _POSITION_KEYS.fullmatch(words(key))} | _point(geometry)


def _point(geometry: dict[str, Any]) -> Entry:
    shape, at = geometry.get("type"), geometry.get("coordinates")
    if shape == "MultiPoint" and isinstance(at, list) and len(at) == 1:
        shape, at = "Point", at[0]
    if shape == "Point" and isinstance(at, list) and len(at) >= 2:
        return {"lat": _cell(at[1]), "lon": _cell(at[0])}
    return dict.fromkeys(("lat", "lon"), f"{_cell(shape)}, not one point")


def _flat(entry: dict[str, Any], depth: int = 0) -> Entry:
    """Nested keys are joined, as in "address city"; those of a position stand alone."""
    record: Entry = {}
    for key, value in entry.items():
        if isinstance(value, dict) and value.get("type") == "Point":
            record |= _point(value)
        elif isinstance(value, dict) and depth < DEEPEST:
            for inner, cell in _flat(value, depth + 1).items():
                alone = _POSITION_KEYS.fullmatch(inner.lower()) and inner not in record and inner not in entry
                record[inner if alone else f"{key} {inner}"] = cell
        elif (
            isinstance(value, list)
            and len(value) == 2
            and words(key) in ("coordinates", "coords", "location", "position")
        ):
            # A bare pair is written either way round, so the planner is asked which is which.
            record |= {f"{key} [{place}]": _cell(part) for place, part in zip(("first", "second"), value, strict=True)}
        else:
            record[key] = _cell(value)
    return record


def _cell(value: Any) -> object:
    if isinstance(value, float):
        return value
    if isinstance(value, dict | list):
        return "(a list)"
    return "" if value is None else _text(str(value))


def _text(text: str) -> str:
    return text.encode(errors="replace").decode()  # JSON can hold half a character, which nothing can print
