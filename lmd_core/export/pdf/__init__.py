"""A PDF to hand out: summary, map and routes, then a sheet for each L-CDP and for each driver."""

import io
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, NextPageTemplate, PageBreak, PageTemplate

from lmd_core.errors import InputError
from lmd_core.export.pdf.driver import driver_sheet
from lmd_core.export.pdf.handover import handover_sheet
from lmd_core.export.pdf.report import overview, plan_report
from lmd_core.export.pdf.style import MARGIN, WIDTH, page_frame, small_print, text
from lmd_core.export.wording import km_source, shipment_title
from lmd_core.messages import _, joined, listing, sentences, translate
from lmd_core.result import Result
from lmd_core.sheets.values.cells import id_key

NUMBER_WIDTH = 16 * mm
HUB = "L-CDP "


class _Part(NamedTuple):
    """It starts on a new page. `sheet` is blank for the planner's pages."""

    results: Sequence[Result]
    sheet: str
    story: list[Flowable]


def sheets(result: Result) -> dict[str, Callable[[], list[Flowable]]]:
    """By the id of an L-CDP, or the name of a vehicle."""
    figures = result.evaluation
    return {HUB + hub: partial(handover_sheet, result, hub) for hub in figures.hub_boxes} | {
        each.name: partial(driver_sheet, result, each.trips[0]) for each in figures.vehicles
    }


def render(results: Sequence[Result], only: str | None = None) -> bytes:
    """With `only`, just the sheet of that name: "Van 3", "Truck 1", a plate, a driver, or "L-CDP" and an id."""
    parts = [_Part(results, "", overview(results))] if len(results) > 1 and not only else []
    for result in results:
        drivers = _drivers(result)
        parts += [] if only else [_Part([result], "", plan_report(result))]
        parts += [
            _Part([result], _printed(name), sheet())
            for name, sheet in sheets(result).items()
            if not only or _is_among(only, name, _printed(name), name.removeprefix(HUB), drivers.get(name, ""))
        ]
    if not parts:
        raise _no_sheet(results, str(only))
    story = list(parts[0].story)
    for number, part in enumerate(parts[1:], 1):
        story += [NextPageTemplate(str(number)), PageBreak(), *part.story]
    buffer, title = io.BytesIO(), _("Dispatch plan: {shipment}", shipment=joined(", ", map(shipment_title, results)))
    templates = [_page(str(number), part.results, part.sheet) for number, part in enumerate(parts)]
    BaseDocTemplate(buffer, pagesize=A4, pageTemplates=templates, title=translate(title), author="").build(story)
    return buffer.getvalue()


def _drivers(result: Result) -> dict[str, str]:
    return {each.name: each.driver for each in result.evaluation.vehicles if each.driver}


def _is_among(wanted: str, *names: str) -> bool:
    return any(name and id_key(name) == id_key(wanted) for name in names)


def _no_sheet(results: Sequence[Result], only: str) -> InputError:
    cause, names = _("There is no sheet {name}.", name=repr(only)), dict[str, str]()
    for result in results:
        drivers = _drivers(result)
        names |= {name: f"{name} ({drivers[name]})" if name in drivers else name for name in sheets(result)}
        if any(_is_among(only, row.plate, row.driver) for row in result.problem.settings.fleet):
            cause = _("{name} has no work in this plan, and so no sheet.", name=repr(only))
    remedy = _("Choose one of: {names}.", names=listing(names.values(), 60))
    return InputError(sentences(cause, remedy if names else _("The plan has no L-CDP or vehicle.")))


def _printed(name: str) -> str:
    return translate(_("L-CDP {hub}", hub=name.removeprefix(HUB)) if name.startswith(HUB) else name)


def _page(name: str, results: Sequence[Result], sheet: str) -> PageTemplate:
    """Pages get separated, so each says what it belongs to, where its km come from and whether the plan is valid."""
    titles = [sheet, shipment_title(results[0]), results[0].label] if len(results) == 1 else [_("Overview")]
    shipment = " · ".join(translate(title)[:40] for title in titles if title)
    alerts = [_("NOT VALID: THIS PLAN BREAKS A LIMIT.")] * any(not result.evaluation.valid for result in results)
    alerts += [_("SHOPS ARE LEFT OUT.")] * any(result.plan.left_out for result in results)
    source = _("Km from {source}", source=joined("; ", dict.fromkeys(map(km_source, results))))

    def footer(canvas: Canvas, _document: BaseDocTemplate) -> None:
        about = small_print(sentences(*alerts), joined(" · ", [shipment, source]))
        number = text(_("Page {n}", n=canvas.getPageNumber()), "small, right")
        for line, left, width in ((about, 0, WIDTH - NUMBER_WIDTH), (number, 0, WIDTH)):
            line.drawOn(canvas, MARGIN + left, 15 * mm - line.wrap(width, 12 * mm)[1])

    return PageTemplate(name, [page_frame()], onPage=footer)
