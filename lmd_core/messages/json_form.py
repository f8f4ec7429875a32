"""What a file keeps beside a message's English, so that it can still be translated after reading."""

import datetime as dt
import math
from typing import Any

from lmd_core.messages.catalogue import catalogue
from lmd_core.messages.message import Joined, Message, Value


def to_json(value: Value) -> Any:
    """Plain text stays as it is."""
    if isinstance(value, Message):
        return {"template": value.template, "values": {name: to_json(each) for name, each in value.values.items()}}
    if isinstance(value, Joined):
        return {"separator": to_json(value.separator), "parts": list(map(to_json, value.parts)), "trim": value.trim}
    if isinstance(value, dt.date):
        return {"date": value.isoformat()}
    return {"number": str(value)} if isinstance(value, float) and not math.isfinite(value) else value


def from_json(data: Any, english: str) -> str:
    """The message, if this release has its templates and they give this English. Otherwise the English itself."""
    try:
        message = _read(data, len(english))
    except (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError):
        return english
    return message if isinstance(message, str) and message == english else english


def _read(data: Any, longest: int) -> Any:
    match data:
        case {"template": str(template), "values": values} if template:
            # A file's own template is never formatted: it could ask for any attribute, or any width.
            known = catalogue("tr")[template]
            singular, plural = known.id if known.pluralizable else (known.id, "")
            value: Value = Message(singular, plural, {name: _read(each, longest) for name, each in values.items()})
        case {"separator": separator, "parts": list(parts), "trim": trim} if len(parts) <= longest + 1:
            value = Joined(_read(separator, longest), (_read(part, longest) for part in parts), trim)
        case {"date": date}:
            value = dt.date.fromisoformat(date)
        case {"number": number}:
            value = float(number)
        case _:
            value = data
    if isinstance(value, str) and len(value) > longest + 1:
        raise ValueError("A part is longer than the whole.")
    return value
