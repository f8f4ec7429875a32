"""Saved plans, and the network and settings that a planner chose to keep, in one SQLite file."""

from lmd_core.store.database import FILE, StoreError, StoreTooNew
from lmd_core.store.migrations import MIGRATIONS
from lmd_core.store.plans import LONGEST_NAME, RESTORE_DAYS, Entry, SavedPlans
from lmd_core.store.remembered import Remembered

__all__ = ["FILE", "LONGEST_NAME", "MIGRATIONS", "RESTORE_DAYS", "Entry", "Store", "StoreError", "StoreTooNew"]


class Store(SavedPlans, Remembered):
    """Both parts of the file, as its users open it."""
