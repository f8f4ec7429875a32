"""The shipment sheet: boxes by day and shop."""
