"""The Shipments page: loading files, and settling how they are read."""
