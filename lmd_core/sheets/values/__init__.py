"""What one cell says: numbers, dates, hours and units."""
