"""Text, workbooks and JSON, each as a grid of cells."""
