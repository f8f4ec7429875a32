"""Single values of a plan file, which may have any form in a damaged one."""

import math
from collections.abc import Iterable
from dataclasses import fields
from typing import Any, TypeVar

from lmd_core.errors import InputError
from lmd_core.messages import _, from_json, to_json

Json = dict[str, Any]
T = TypeVar("T")


def from_fields(cls: type[T], values: Json) -> T:
    """Keys that this release does not know are passed over."""
    return cls(**{field.name: values[field.name] for field in fields(cls) if field.name in values})  # type: ignore[arg-type]


def text(value: Any, key: str) -> str:
    if not isinstance(value, str):
        raise InputError(_("{key} holds {value}, which is not text. Put it in quotes.", key=key, value=str(value)[:40]))
    return value.encode(errors="replace").decode()  # JSON can hold half a character, which nothing can print


def texts(values: Any, key: str) -> tuple[str, ...]:
    if not isinstance(values, list):
        raise InputError(_("{key} is not a list. Put it in square brackets.", key=key))
    return tuple(text(value, key) for value in values)


def finite(value: Any) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


def messages_part(sentences: Iterable[str]) -> Json:
    """The template and values of each message, by its English."""
    return {"messages": {each: data for each in sentences if isinstance(data := to_json(each), dict)}}


def message(part: Json, english: str) -> str:
    """Translatable again, if the part that held it has its template, or if it is a template itself."""
    stored = part["messages"].get(english) if isinstance(part.get("messages"), dict) else None
    return english and from_json(stored or {"template": english, "values": {}}, english)
