"""Routes as arrays: measuring them, changing them, and pricing an insertion. Each combines the constraints."""
