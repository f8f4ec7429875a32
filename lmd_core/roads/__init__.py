"""Road km, driving times and road lines from OSRM."""
