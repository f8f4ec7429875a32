"""The planner's tools, built on `solve` and `evaluate`."""
