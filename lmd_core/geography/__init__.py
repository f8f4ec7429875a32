"""The land and the countries of the world."""
