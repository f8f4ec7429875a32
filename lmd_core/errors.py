"""The two ways in which planning fails: bad input, or no valid plan."""

from collections.abc import Iterable


class InputError(ValueError):
    """The input cannot be used. The message names the place, the cause and a remedy."""


class RoadError(InputError):
    """The road server failed, or does not know these places."""


class NoPlanError(Exception):
    """There is no valid plan. `proven` tells "none exists" from "none was found"."""

    def __init__(self, reason: str, proven: bool) -> None:
        super().__init__(reason, proven)
        self.reason = reason
        self.proven = proven

    def __str__(self) -> str:
        verdict = "No valid plan exists" if self.proven else "No valid plan was found"
        return f"{verdict}. {self.reason}"


class ClosedError(InputError, NoPlanError):
    """A shop with boxes is closed on the shipment's day. It is bad input, unless shops may be left out."""

    def __init__(self, reason: str, proven: bool = True) -> None:
        NoPlanError.__init__(self, reason, proven)

    def __str__(self) -> str:
        return self.reason


def listing(items: Iterable[object], most: int = 8) -> str:
    """Join items for a message, and count the ones that would make it too long."""
    names = [str(item) for item in items]
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def counted(number: int, noun: str) -> str:
    """As in "1 van", "3 vans" and "2 boxes"."""
    ending = "" if number == 1 else "es" if noun.endswith("x") else "s"
    return f"{number:,} {noun}{ending}"
