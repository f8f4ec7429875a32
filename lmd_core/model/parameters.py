"""What can be adjusted in the methods. Each method reads only its own."""

from dataclasses import dataclass

from lmd_core.messages import _
from lmd_core.model.checks import require_number, require_whole, use_builtins


@dataclass(frozen=True)
class Parameters:
    """The first four belong to the ant colony, with the paper's values (Table 2).

    `k` fixes the hierarchical method's number of clusters; `min_hubs` makes the optimiser open that many L-CDPs.
    """

    ants: int = 10
    alpha: float = 1.0
    beta: float = 9.0
    rho: float = 0.65
    k: int | None = None
    min_hubs: int | None = None

    def __post_init__(self) -> None:
        use_builtins(self)
        require_whole(_("The number of ants"), self.ants, 1, 100_000)
        require_number(_("Alpha"), self.alpha, 0, 50)
        require_number(_("Beta"), self.beta, 0, 50)
        require_number(_("Rho"), self.rho, 0.0001, 1)
        if self.k is not None:
            require_whole(_("The number of clusters"), self.k, 1)
        if self.min_hubs is not None:
            require_whole(_("The fewest L-CDPs"), self.min_hubs, 1)
