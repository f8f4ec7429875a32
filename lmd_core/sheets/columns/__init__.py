"""Finds the header row, and what each column holds, for every kind of file."""
