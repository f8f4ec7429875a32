"""Controls, maps and charts that pages share."""
