"""The land and the water of the world, for maps and for legs that no road can follow."""
