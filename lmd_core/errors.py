"""The two ways in which planning fails: bad input, or no valid plan. `str(error)` can be translated."""

from lmd_core.messages import _
from lmd_core.messages import counted as counted
from lmd_core.messages import listing as listing


class InputError(ValueError):
    """The input cannot be used. The message names the place, the cause and a remedy."""

    def __str__(self) -> str:
        return self.args[0] if len(self.args) == 1 and isinstance(self.args[0], str) else super().__str__()


class RoadError(InputError):
    """The road server failed, or does not know these places."""


class NoPlanError(Exception):
    """There is no valid plan. `proven` tells "none exists" from "none was found".

    `limits` names those that bind, as in "route_km" or "van_count", where they are known.
    """

    def __init__(self, reason: str, proven: bool, limits: tuple[str, ...] = ()) -> None:
        super().__init__(reason, proven)
        self.reason = reason
        self.proven = proven
        self.limits = limits

    def __str__(self) -> str:
        verdict = _("No valid plan exists. {reason}") if self.proven else _("No valid plan was found. {reason}")
        return verdict.format(reason=self.reason)


class ClosedError(InputError, NoPlanError):
    """A shop with boxes is closed on the shipment's day. It is bad input, unless shops may be left out."""

    def __init__(self, reason: str, proven: bool = True, limits: tuple[str, ...] = ("hours",)) -> None:
        NoPlanError.__init__(self, reason, proven, limits)

    def __str__(self) -> str:
        return self.reason
