"""A PDF to hand out: summary, map, trucks, a section for each L-CDP, then a sheet for each driver."""

import io
from collections.abc import Sequence

from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, NextPageTemplate, PageBreak, PageTemplate

from lmd_core.export.pdf.driver import driver_sheet
from lmd_core.export.pdf.report import overview, plan_report
from lmd_core.export.pdf.style import MARGIN, WIDTH, text
from lmd_core.export.tables import km_source
from lmd_core.result import Result

NUMBER_WIDTH = 13 * mm


def render(results: Sequence[Result]) -> bytes:
    parts: list[tuple[Sequence[Result], list[Flowable]]] = [(results, overview(results))] if len(results) > 1 else []
    for result in results:
        sheets = [
            part for each in result.evaluation.vehicles for part in (PageBreak(), *driver_sheet(result, each.trips[0]))
        ]
        parts.append(([result], [*plan_report(result), *sheets]))
    story = list(parts[0][1])
    for number, (_, flowables) in enumerate(parts[1:], 1):
        story += [NextPageTemplate(str(number)), PageBreak(), *flowables]
    buffer, title = io.BytesIO(), "Dispatch plan: " + ", ".join(result.problem.shipment for result in results)
    pages = [_page(str(number), shown) for number, (shown, _) in enumerate(parts)]
    BaseDocTemplate(buffer, pagesize=A4, pageTemplates=pages, title=title, author="").build(story)
    return buffer.getvalue()


def _page(name: str, results: Sequence[Result]) -> PageTemplate:
    """Pages get separated, so each says what it belongs to, where its km come from and whether the plan is valid."""
    shipment = f"{results[0].problem.shipment[:40]} · {results[0].label[:30]}" if len(results) == 1 else "Overview"
    verdict = "" if all(result.evaluation.valid for result in results) else "NOT VALID: THIS PLAN BREAKS A LIMIT. "
    verdict += "SHOPS ARE LEFT OUT. " if any(result.plan.left_out for result in results) else ""

    def footer(canvas: Canvas, _document: BaseDocTemplate) -> None:
        about = text(f"{verdict}{shipment} · Km from {km_source(results[0])}", "alert" if verdict else "small")
        number = text(f"Page {canvas.getPageNumber()}", "small")
        for line, left, width in ((about, 0, WIDTH - NUMBER_WIDTH), (number, WIDTH - NUMBER_WIDTH + 3 * mm, WIDTH)):
            line.drawOn(canvas, MARGIN + left, 15 * mm - line.wrap(width, 12 * mm)[1])

    frame = Frame(MARGIN, 17 * mm, WIDTH, A4[1] - 17 * mm - MARGIN, 0, 0, 0, 0)
    return PageTemplate(name, [frame], onPage=footer)
