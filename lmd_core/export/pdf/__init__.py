"""A PDF to hand out: summary, map and routes, then a sheet for each L-CDP and for each driver."""

import io
from collections.abc import Callable, Sequence
from functools import partial

from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, NextPageTemplate, PageBreak, PageTemplate

from lmd_core.errors import InputError, listing
from lmd_core.export.pdf.driver import driver_sheet
from lmd_core.export.pdf.handover import handover_sheet
from lmd_core.export.pdf.report import overview, plan_report
from lmd_core.export.pdf.style import MARGIN, WIDTH, text
from lmd_core.export.wording import km_source, shipment_title
from lmd_core.language import _, retold
from lmd_core.result import Result

NUMBER_WIDTH = 16 * mm


def sheets(result: Result) -> dict[str, Callable[[], list[Flowable]]]:
    """By the id of an L-CDP, or the name of a vehicle."""
    figures = result.evaluation
    return {f"L-CDP {hub}": partial(handover_sheet, result, hub) for hub in figures.hub_boxes} | {
        each.name: partial(driver_sheet, result, each.trips[0]) for each in figures.vehicles
    }


def render(results: Sequence[Result], only: str | None = None) -> bytes:
    """With `only`, just the sheet of that name: "Van 3", "Truck 1" or "L-CDP" and an id."""
    parts: list[tuple[Sequence[Result], list[Flowable]]] = []
    parts += [(results, overview(results))] if len(results) > 1 and not only else []
    for result in results:
        if not only:
            pages = [part for sheet in sheets(result).values() for part in (PageBreak(), *sheet())]
            parts.append(([result], [*plan_report(result), *pages]))
        parts += [
            ([result], sheet()) for name, sheet in sheets(result).items() if only and name.casefold() == only.casefold()
        ]
    if not parts:
        raise InputError(f"There is no sheet {only!r}. Choose one of: {listing(sheets(results[0]), 40)}.")
    story = list(parts[0][1])
    for number, part in enumerate(parts[1:], 1):
        story += [NextPageTemplate(str(number)), PageBreak(), *part[1]]
    buffer, title = io.BytesIO(), _("Dispatch plan: {shipment}", shipment=", ".join(map(shipment_title, results)))
    templates = [_page(str(number), part[0]) for number, part in enumerate(parts)]
    BaseDocTemplate(buffer, pagesize=A4, pageTemplates=templates, title=title, author="").build(story)
    return buffer.getvalue()


def _page(name: str, results: Sequence[Result]) -> PageTemplate:
    """Pages get separated, so each says what it belongs to, where its km come from and whether the plan is valid."""
    shipment = (
        f"{shipment_title(results[0])[:40]} · {retold(results[0].label)[:40]}" if len(results) == 1 else _("Overview")
    )
    verdict = (
        "" if all(result.evaluation.valid for result in results) else _("NOT VALID: THIS PLAN BREAKS A LIMIT.") + " "
    )
    verdict += _("SHOPS ARE LEFT OUT.") + " " if any(result.plan.left_out for result in results) else ""
    source = _("Km from {source}", source=km_source(results[0]))

    def footer(canvas: Canvas, _document: BaseDocTemplate) -> None:
        about = text(f"{verdict}{shipment} · {source}", "alert" if verdict else "small")
        number = text(_("Page {n}", n=canvas.getPageNumber()), "small")
        for line, left, width in ((about, 0, WIDTH - NUMBER_WIDTH), (number, WIDTH - NUMBER_WIDTH + 3 * mm, WIDTH)):
            line.drawOn(canvas, MARGIN + left, 15 * mm - line.wrap(width, 12 * mm)[1])

    frame = Frame(MARGIN, 17 * mm, WIDTH, A4[1] - 17 * mm - MARGIN, 0, 0, 0, 0)
    return PageTemplate(name, [frame], onPage=footer)
