"""The JSON plan file: `write` and `read`, side by side."""
