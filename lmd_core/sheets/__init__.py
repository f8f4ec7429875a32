"""One reader for shipment sheets, networks and distance matrices, however they were saved."""

from lmd_core.sheets.matrix import MatrixFile, read_matrix
from lmd_core.sheets.options import ReadOptions, Upload
from lmd_core.sheets.questions.findings import Answer, Finding, Question, RowErrors
from lmd_core.sheets.reader import read_network, read_sheet
from lmd_core.sheets.shipments.sheet import Sheet

__all__ = [
    "Answer",
    "Finding",
    "MatrixFile",
    "Question",
    "ReadOptions",
    "RowErrors",
    "Sheet",
    "Upload",
    "read_matrix",
    "read_network",
    "read_sheet",
]
