import numpy as np
import pytest

from lmd_core import Cdp, InputError, Place, read_matrix
from lmd_core.export.csv_file import matrix_bytes
from lmd_core.sheets import RowErrors, Upload
from tests.helpers import random_problem, upload
from tests.sheets.formats.test_forms import xlsx

PLACES = [Cdp("1", 41, 29, "İzmir"), Cdp("2", 40, 29, "Iğdır"), Place("D", 39, 29)]


@pytest.mark.parametrize(
    "file",
    [
        upload(",1,2,D\n1,0,1.5,2\n2,3,0,\nD,5,6,0\n"),
        upload("Km\n\nİL ADI;IĞDIR;depo;İZMİR\nİZMİR;1,5;2;\nDepo;6;-;5\nIĞDIR;0;;3\n", encoding="cp1254"),
        upload(",1,Not,2,D,Toplam\n,km,,km,km,km\n1,0,by ferry,1.5,2,3.5\n2,3,,0,,3\nD,5,,6,0,11\n"),
        xlsx(
            S=[
                [None, 1, 2, "d", "Other"],
                [1, 0, 1.5, 2, 9],
                [2, 3, 0, None, 9],
                ["D", "5", 6, 0, 9],
                ["Other", 9, 9, 9, 0],
            ]
        ),
    ],
)
def test_labels_match_by_id_or_name_in_any_order_and_blank_is_unreachable(file):
    distances = read_matrix(file)(PLACES)
    assert distances.km.tolist() == [[0, 1.5, 2], [3, 0, np.inf], [5, 6, 0]]
    assert "1 pair with no km" in distances.notes[-1]


def test_a_column_of_remarks_is_noted_but_one_of_km_needs_its_row():
    assert read_matrix(upload(",1,2,Not\n1,0,7,ferry\n2,8,0,\n")).notes == ("Columns of sheet.csv not used: Not.",)
    with pytest.raises(RowErrors, match="These columns have no row: 3"):
        read_matrix(upload(",1,2,3\n1,0,7,9\n2,8,0,\n"))


def test_a_place_that_nothing_reaches_keeps_its_column():
    assert read_matrix(upload(",1,2,3\n1,0,7,-\n2,8,0,-\n3,4,4,-\n")).labels == ("1", "2", "3")


def test_thousands_marks_are_told_from_decimals():
    assert read_matrix(upload(";1;2;D\n1;0;1.234;20\n2;30;0;40\nD;50;60;0\n"))(PLACES).km[0, 1] == 1234
    assert read_matrix(upload(";1;2;D\n1;0;1.234;2.5\n2;3;0;4\nD;5;6;0\n"))(PLACES).km[0, 1] == 1.234


def test_bad_cells_and_rows_are_named():
    with pytest.raises(RowErrors) as errors:
        read_matrix(upload(",1,2,D\n1,0,far,2\n2,-3,0,1\nE,5,6,0\n"))
    assert [(f.row, f.column) for f in errors.value.findings] == [(1, 0), (2, 3), (3, 2), (4, 1)]


def test_a_missing_depot_is_named_unless_it_stands_beside_a_cdp():
    matrix = read_matrix(upload(",1,2\n1,0,7\n2,8,0\n"))
    with pytest.raises(InputError, match="no row for D, the depot"):
        matrix(PLACES)
    beside = matrix([*PLACES[:2], Place("D", 40.001, 29)])
    assert beside.km[2].tolist() == [8, 0, 0] and "Iğdır" in beside.notes[0]


def test_a_table_without_labels_is_refused():
    with pytest.raises(InputError, match="not a labelled matrix"):
        read_matrix(upload("0,11,12\n13,0,14\n15,16,0\n"))


def test_a_downloaded_matrix_can_be_uploaded_again():
    problem = random_problem(1, 12, holes=0.2)
    again = read_matrix(Upload("km.csv", matrix_bytes(problem)))(problem.places)
    np.testing.assert_allclose(again.km, problem.distances.km, atol=1e-4)
