"""What the dashboard's pages share."""

import lmd_core  # noqa: F401  (it keeps the old module paths importable)
