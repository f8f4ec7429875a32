"""Minutes and the trucks' tables beside a matrix's km."""

from dataclasses import replace

import numpy as np
import pytest

from lmd_core import Cdp, Distances, InputError, Place, read_matrix
from lmd_core.export.csv_file import matrix_bytes
from lmd_core.sheets import ReadOptions, RowErrors, Upload
from tests.helpers import random_problem, upload
from tests.sheets.formats.test_forms import xlsx

PLACES = [Cdp("1", 41, 29), Cdp("2", 40.9, 29), Place("D", 40.8, 29)]
KM, MINUTES = [[0, 14, 28], [15, 0, 13], [29, 16, 0]], [[0, 18, 30], [21, 0, 12], [36, 15, 0]]
IDS = ["1", "2", "D"]


def square(corner, table, factor=1, order=(0, 1, 2)):
    return [[corner, *(IDS[b] for b in order)], *([IDS[a], *(factor * table[a][b] for b in order)] for a in order)]


def pairs(*titles, **factors):
    rows = [[IDS[a], IDS[b], KM[a][b], factors.get("time", 1) * MINUTES[a][b]] for a in range(3) for b in range(3)]
    return [["from", "to", *titles], *rows]


def text(*rows, mark=","):
    return upload("\n".join(mark.join(map(str, row)) for row in rows))


@pytest.mark.parametrize(
    "file",
    [
        text(*square("km", KM), [], *square("minutes", MINUTES)),
        text(*square("", KM), ["Süre (dk)", "", "", ""], *square("", MINUTES, order=(2, 0, 1)), mark=";"),
        text(*square("Seconds", MINUTES, 60), *square("km", KM)),
        text(*pairs("km", "minutes")),
        text(*pairs("distance_km", "duration_s", time=60)),
        text(*pairs("Mesafe", "Süre (saat)", time=1 / 60)),
        xlsx(Dakika=square(None, MINUTES, order=(1, 2, 0)), Mesafe=square(None, KM)),
        xlsx(Sheet1=square("km", KM), Sheet2=square("min", MINUTES), Notes=[["Made in May"]]),
    ],
    ids=range(8),
)
def test_minutes_may_stand_below_in_a_column_or_in_a_worksheet(file):
    distances = read_matrix(file)(PLACES)
    assert distances.km.tolist() == KM and np.allclose(distances.minutes, MINUTES) and distances.trucks is None
    assert not [note for note in distances.notes if "only one with such a table" not in note]


@pytest.mark.parametrize(
    ("file", "words"),
    [
        (text(*pairs("km", "duration")), "duration” is not used"),
        (text(*square("km", KM), *square("time", MINUTES)), "time” is not used"),
        (text(*pairs("km", "minutes", time=60)), "would mean 0.9 km/h"),
        (text(*square("km", KM), *square("minutes", [[0, "", 30], ["", 0, 12], [36, 15, 0]])), "1 to 2 has km and no"),
        (text(*([*row[:3], "soon" if row[2] in (14, 15) else row[3]] for row in pairs("km", "min"))), "no time"),
    ],
    ids=range(5),
)
def test_times_that_cannot_be_trusted_are_named_and_not_used(file, words):
    distances = read_matrix(file)(PLACES)
    assert distances.minutes is None and words in " ".join(distances.notes).replace('"', "”")


def test_half_a_table_of_minutes_is_mirrored():
    file = text(*square("km", KM), *square("minutes", np.triu(MINUTES)))
    assert read_matrix(file)(PLACES).minutes.tolist() == [[0, 18, 30], [18, 0, 12], [30, 12, 0]]


def test_the_trucks_column_is_not_taken_for_the_vans():
    rows = [[a, b, km + 1 if km else 0, km, minutes] for a, b, km, minutes in pairs()[1:]]
    distances = read_matrix(text(["from", "to", "Truck's km", "Van km", "Kamyon dk"], *rows))(PLACES)
    assert distances.km.tolist() == KM and distances.minutes is None
    assert distances.trucks.km[0].tolist() == [0, 15, 29] and distances.trucks.minutes.tolist() == MINUTES


def test_faults_in_a_further_table_are_named_by_row():
    bad = square("minutes", [[0, "soon", 30], *MINUTES[1:]])
    with pytest.raises(RowErrors, match="The minutes from 1 to 2 are") as errors:
        read_matrix(file := text(*square("km", KM), *bad))
    assert errors.value.findings[0].row == 6
    assert read_matrix(file, ReadOptions(fixes={(6, 3): "18"}))(PLACES).minutes.tolist() == MINUTES
    with pytest.raises(RowErrors, match="These columns have no row: D"):
        read_matrix(text(*square("km", KM), *square("minutes", MINUTES)[:-1]))
    with pytest.raises(InputError, match="worksheet .Times., row 2: The minutes from 1 to 2"):
        read_matrix(xlsx(Km=square(None, KM), Times=bad))


@pytest.mark.parametrize(
    ("titles", "words"),
    [(["km", "km"], "two tables of distances"), (["km", ""], "two tables"), (["km", "dk", "min"], "minutes twice")],
)
def test_two_tables_of_one_kind_are_refused(titles, words):
    with pytest.raises(InputError, match=words):
        read_matrix(text(*(row for title in titles for row in square(title, KM))))


def test_a_fix_of_the_km_does_not_reach_the_minutes_and_a_chosen_worksheet_is_read_alone():
    file = xlsx(Km=square(None, KM), Minutes=square(None, MINUTES))
    distances = read_matrix(file, ReadOptions(fixes={(2, 3): "17"}))(PLACES)
    assert (distances.km[0, 1], distances.minutes[0, 1]) == (17, 18)
    assert read_matrix(file, ReadOptions(worksheet="Km"))(PLACES).minutes is None


@pytest.mark.parametrize("seed", range(8))
def test_the_download_reads_back_whole(seed):
    problem = random_problem(2 * seed, 3 + 4 * seed, holes=0.05)
    km = problem.distances.km
    trucks = Distances(1.1 * km.T, minutes=1.7 * km.T if seed % 2 else None) if seed % 4 < 2 else None
    given = Distances(km, "road distances (OSRM)", 1.2 * km if seed < 6 else None, trucks=trucks)
    data = matrix_bytes(replace(problem, distances=given))
    read = read_matrix(Upload("m.csv", data), ReadOptions(unit="km", mirror=False))(problem.places)
    assert (read.trucks is None) == (trucks is None) and "OpenStreetMap" in read.notes[0]
    for one, other in ((read, given), (read.for_trucks, given.for_trucks)):
        assert np.allclose(one.km, other.km, atol=1e-4)
        assert one.minutes is None if other.minutes is None else np.allclose(one.minutes, other.minutes, atol=0.01)
    assert b"OpenStreetMap" in matrix_bytes(replace(problem, distances=read))
