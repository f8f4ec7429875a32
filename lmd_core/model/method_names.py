"""What the methods are called. A plan can be shown with these alone, and no solver."""

from lmd_core.messages import _

LABELS = {"optimiser": _("Optimiser"), "aco": _("Ant colony"), "hierarchical": _("Hierarchical")}
DEFAULT_METHOD = "optimiser"


def method_label(name: str) -> str:
    """Plan files from elsewhere may name any method."""
    return LABELS.get(name, name)
