"""A matrix, held against the map."""

import numpy as np
import pytest

from lmd_core import ReadOptions, read_matrix, sample_sheet
from lmd_core.model.distances import great_circle_km
from lmd_core.sheets import Question, RowErrors
from tests.helpers import upload

PLACES = sample_sheet().places[-25:]
STRAIGHT = great_circle_km(PLACES, PLACES)
ROADS = STRAIGHT * np.random.default_rng(0).uniform(1.1, 1.5, STRAIGHT.shape)
SYMMETRIC = np.minimum(ROADS, ROADS.T)


def square(km, corner=""):
    rows = (
        [place.id, *("" if np.isinf(cell) else f"{cell:.4f}" for cell in row)]
        for place, row in zip(PLACES, km, strict=True)
    )
    return upload("\n".join(map(",".join, [[corner, *(place.id for place in PLACES)], *rows])))


def listed(km, header="from,to,km"):
    pairs = (
        (a.id, b.id, km[i, j]) for i, a in enumerate(PLACES) for j, b in enumerate(PLACES) if np.isfinite(km[i, j])
    )
    return upload("\n".join([header, *(f"{a},{b},{value:.4f}" for a, b, value in pairs)]).strip())


def marked(value):
    km = ROADS.copy()
    km[0, 3] = km[5, 1] = value
    return km


def upper(fill):
    return np.where(np.tri(len(PLACES), k=-1, dtype=bool), fill, SYMMETRIC)


@pytest.mark.parametrize(
    ("file", "right"),
    [
        (square(ROADS * 1000, "km"), ROADS), (square(ROADS / 1.609344), ROADS), (square(upper(0)), SYMMETRIC),
        (square(upper(np.inf)), SYMMETRIC), (listed(upper(np.inf)), SYMMETRIC), (square(marked(9999)), marked(np.inf)),
        (square(marked(65535)), marked(np.inf)), (square(ROADS, "Süre (dk)"), ROADS),
        (listed(ROADS, "from,to,minutes"), ROADS),
    ],
)  # fmt: skip
def test_one_question_whose_first_answer_is_right(file, right):
    with pytest.raises(Question) as asked:
        read_matrix(file)(PLACES)
    km = [read_matrix(file, ReadOptions(**answer.options))(PLACES).km for answer in asked.value.answers]
    np.testing.assert_allclose(km[0], right, atol=1e-3)
    assert not any(np.allclose(other, right, atol=1e-3) for other in km[1:])


@pytest.mark.parametrize(
    ("file", "right", "note"),
    [
        (square(ROADS), ROADS, ""), (square(STRAIGHT.round()), STRAIGHT.round(), ""), (listed(ROADS), ROADS, ""),
        (listed(ROADS, "Nereden,Nereye,Mesafe"), ROADS, ""), (listed(ROADS, "a,b,c"), ROADS, ""),
        (listed(ROADS, ""), ROADS, ""),
        (listed(ROADS * 1000, "origin_id,destination_id,distance_m"), ROADS, "read as metres"),
        (square(marked(2**31 - 1)), marked(np.inf), "read as no road"),
        (square(ROADS * 3), ROADS * 3, "not in minutes"),
        (square(marked(0)), marked(0), "have 0 km"), (square(ROADS * 100), ROADS * 100, "times the straight line"),
        (square(ROADS[::-1, ::-1] * 1000), ROADS[::-1, ::-1] * 1000, "times the straight line"),
    ],
)  # fmt: skip
def test_at_most_a_note(file, right, note):
    distances = read_matrix(file)(PLACES)
    np.testing.assert_allclose(distances.km, right, atol=1e-3)
    assert note in " ".join(distances.notes) and bool(distances.notes) == bool(note)


def test_the_long_form_names_bad_rows_and_passes_over_minutes():
    assert read_matrix(upload("from,to,minutes,km\n,,-,km\nA,B,9,5\nB,A,9,6\nTotal,,18,11")).km.tolist() == [
        [0, 5],
        [6, 0],
    ]
    with pytest.raises(RowErrors) as errors:
        read_matrix(upload("from,to,km\nA,B,5\nB,A,far\n,A,3\na,B,7\n"))
    assert [(finding.row, finding.column) for finding in errors.value.findings] == [(2, 0), (3, 3), (4, 1)]
