"""Where things stand on the PDF's pages."""

import io
from itertools import combinations

import pytest
from pypdf import PdfReader
from reportlab.pdfbase.pdfmetrics import stringWidth

from lmd_core import Cdp, Network, Place, Plan, Problem, Result
from lmd_core.export import render
from lmd_core.export.pdf.style import BOLD
from lmd_core.export.pdf.vector_map import NAME_SIZE, NUMBER_SIZE
from tests.helpers import on_line, pdf_pages, route


def stacked(count, apart=0.0):
    """One van to so many shops at one spot, to one at its L-CDP's door and to one under the L-CDP's name."""
    shops = [Cdp(f"P{n}", 40.02 + n * apart, 32.80) for n in range(count)]
    shops += [Cdp("DOOR", 39.95, 32.80), Cdp("NEXT", 39.95, 32.807), Cdp("Q", 40.02, 32.92)]
    network = Network((Cdp("HUB", 39.95, 32.80), *shops), Place("D", 39.90, 32.60))
    problem, boxes = Problem.build(network, dict.fromkeys(network.by_id, 1)), {shop.id: 1 for shop in shops}
    return Result(problem, Plan(("HUB",), (route("HUB", **boxes),), (route(None, HUB=len(shops) + 1),)), "optimiser")


def map_texts(data):
    """The numbers and the L-CDPs' names on the first page's map, each with the box that it fills."""
    found, size = [], [0]

    def visit(operator, operands, page, text):
        if operator == b"Tf":
            size[0] = float(operands[1])
        if operator == b"Tj" and size[0] in (NUMBER_SIZE, NAME_SIZE) and (words := operands[0].decode("latin-1")):
            x, y = page[4] + text[4], page[5] + text[5]
            found.append((words, (x, y, x + stringWidth(words, BOLD, size[0]), y + size[0])))

    PdfReader(io.BytesIO(data)).pages[0].extract_text(visitor_operand_before=visit)
    return [(words, box) for words, box in found if words[0].isdigit() or words == "HUB"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("count", "apart", "only"), [(3, 0, "Van 1"), (3, 0, None), (14, 0.0003, "Van 1"), (30, 0, None), (65, 0, "Van 1")]
)
def test_no_number_on_a_map_hides_another(count, apart, only):
    texts = map_texts(render([stacked(count, apart)], ".pdf", only=only))
    assert sorted(words for words, _ in texts) == sorted(["HUB", *map(str, range(1, count + 4))])
    for (one, a), (other, b) in combinations(texts, 2):
        assert a[2] < b[0] or b[2] < a[0] or a[3] < b[1] or b[3] < a[1], (one, other)


def test_a_truck_has_the_number_and_name_of_each_hub_at_one_spot():
    problem = on_line([10, 10, 10, 10], [1] * 4)
    result = Result(problem, Plan(tuple("ABCD"), (), (route(None, A=1, B=1, C=1, D=1),)), "optimiser")
    texts = dict(map_texts(render([result], ".pdf", only="Truck 1")))
    assert sorted(texts) == ["1. A", "2. B", "3. C", "4. D"] and len({box[:2] for box in texts.values()}) == 4


@pytest.mark.slow
@pytest.mark.parametrize(("count", "pages"), [(7, 1), (15, 1), (25, 2)])
def test_the_report_closes_up_rather_than_end_on_a_few_rows(count, pages):
    printed = pdf_pages(render([stacked(count)], ".pdf"))
    assert printed[pages].count("Handover at HUB") == 1 and printed[pages - 1].count("stop ") > 10
