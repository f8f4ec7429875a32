"""A broken limit."""

from dataclasses import dataclass, field

TOLERANCE = 1e-6


@dataclass(frozen=True)
class Violation:
    """`value` is what the plan needs and `limit` what is allowed, where the rule is a figure or a time."""

    kind: str
    message: str
    cdps: tuple[str, ...] = ()
    value: float = field(default=0.0, compare=False)
    limit: float = field(default=0.0, compare=False)


def above(
    kind: str, value: float, limit: float | None, cdps: tuple[str, ...], template: str, **values: object
) -> list[Violation]:
    """One violation if the value is above the limit, or none. The template may use {value} and {limit}."""
    if limit is None or value <= limit + TOLERANCE:
        return []
    return [Violation(kind, template.format(value=value, limit=limit, **values), cdps, value, limit)]
