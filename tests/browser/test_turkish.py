"""A Turkish browser walks through every page and the main errors, beside an English one."""

import re
from functools import cache

from playwright.sync_api import expect

from benchmarks.browser import PATIENCE_MS, Planner
from lmd_core.messages import Message, translate
from lmd_core.messages.catalogue import catalogue
from lmd_ui.frame import PAGES
from tests.browser.steps import assert_fits, assert_plan_in_view, sheet_of
from tests.helpers import pdf_pages

STREAMLITS = "browse choose drag drop enter file menu options per press results running select upload"
# A language's own name, a licence, the names in the examples' files, and a level's value behind its Turkish label.
NAMES = re.compile(
    r"English|CC BY|Gebze main depot|Koli: Shipment 1, .*4\.|(Large|Small) van|Truck( \(|$)|Driver \d+|^van$"
)
# A table is a canvas, with a copy of its cells for screen readers. An icon is its English name in a font of pictures.
TEXTS = """() => {
  const texts = [document.title], walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const parent = walker.currentNode.parentElement;
    if (parent.closest("style, script, code, [translate=no]")) continue;
    if (parent.closest("canvas") || parent.checkVisibility()) texts.push(walker.currentNode.data);
  }
  for (const each of document.querySelectorAll("input, textarea")) texts.push(each.placeholder);
  for (const each of document.querySelectorAll("[role=combobox]")) texts.push(each.value ?? "");
  for (const each of document.querySelectorAll("[title]:not(iframe)")) texts.push(each.title);
  return texts;
}"""


def words(text):
    return set(re.findall(r"[^\W\d_]{2,}", re.sub(r"\{.*?\}|\S+\.\w{3,4}\b", " ", text).lower()))


@cache
def english_words():
    """All that the English templates use, and no Turkish one does."""
    entries = [entry for entry in catalogue("tr") if entry.id]
    english, turkish = (
        words(" ".join(each if isinstance(each, str) else " ".join(each) for each in texts))
        for texts in ([entry.id for entry in entries], [entry.string for entry in entries])
    )
    return (english - turkish | words(STREAMLITS) | {"van", "truck"}) - {"cdp"}


def tr(english):
    return translate(Message(english, "", {}), "tr")


class Walk:
    def __init__(self, planner):
        self.planner, self.found = planner, {}

    def look(self):
        planner = self.planner
        expect(planner.page.get_by_test_id("stSkeleton")).to_have_count(0)
        planner.page.wait_for_timeout(300)  # tables are drawn a moment later
        assert_fits(planner)
        title = planner.page.get_by_role("heading", level=1).inner_text()
        for text in (text for frame in planner.page.frames for text in frame.evaluate(TEXTS)):
            if english := words(NAMES.sub("", text)) & english_words():
                self.found.setdefault(text, f"{title}: {sorted(english)[:3]} in {text!r}")

    def unfold_all(self):
        """Every folded section and every tab of the page."""
        main = self.planner.page.get_by_test_id("stMain")
        self.look()
        for kind in ("details:not([open]) > summary", "[role=tab]"):
            for label in main.locator(kind).filter(visible=True).all_inner_texts():
                main.locator(kind).filter(has_text=label.splitlines()[-1]).first.click()
                self.planner.page.wait_for_timeout(300)
                self.planner.settled()
                self.look()

    def open_popovers(self):
        for button in self.planner.page.get_by_test_id("stPopoverButton").filter(visible=True).all():
            self.planner.click(button)
            self.look()
            self.planner.click(button)

    def go(self, page):
        self.planner.go(tr(page))
        self.unfold_all()

    def pick(self, label):
        self.planner.pick(tr(label))
        self.look()

    def run(self, label):
        self.planner.press(tr(label))
        expect(self.planner.button(tr("Stop##verb"))).to_have_count(0, timeout=PATIENCE_MS)
        self.planner.settled()
        self.unfold_all()


def test_every_page_and_the_main_errors_are_turkish(browser, server, visit):
    context = browser.new_context(viewport={"width": 1366, "height": 768}, reduced_motion="reduce", locale="tr-TR")
    planner, neighbour = Planner(context, server.url), visit(server.url)
    walk = Walk(planner)
    planner.sees("yapay zekâ modeli")
    walk.unfold_all()
    for page in list(PAGES)[1:]:
        walk.go(page)
        if page == "Network":
            walk.pick("Table")

    planner.go(tr("Shipments"))
    planner.press(tr("See a ready plan"))
    planner.sees("2.900,0")
    assert_plan_in_view(planner)
    buttons = planner.button("PDF"), planner.button("CSV"), planner.page.locator(".st-key-other_files button").first
    assert len({round(each.bounding_box()["y"]) for each in buttons}) == 1
    walk.open_popovers()
    walk.unfold_all()
    assert "Panelvan" in pdf_pages(planner.download("PDF"))[0]

    planner.go(tr("Shipments"))
    for name, data in (
        ("tarama.csv", b"%PDF-1.7"),
        ("bozuk.csv", b"Nokta Kodu;Koli\nCDP1;4\nCDP2;-3\nCDP999;5\nCDP3;bir\n"),
        ("soru.csv", b"Nokta Kodu;Koli\nCDP1;1.200\nCDP2;4\n"),
        ("liste.csv", sheet_of(40, title="Pazartesi")),
    ):
        planner.upload(tr("Shipment sheet"), name, data)
        walk.look()

    planner.go(tr("Plan"))
    planner.unfold(tr("Advanced"))
    planner.fill(tr("Iterations"), 3)
    planner.fill(tr("Optimiser time (s)"), 600)
    planner.press(tr("Run"))
    planner.sees("en iyi maliyet", PATIENCE_MS)
    walk.look()
    neighbour.press("Plan this shipment")
    neighbour.sees("Waiting for its turn")
    neighbour.run("Stop", until="Stopped before its turn")
    planner.run(tr("Stop##verb"), until="Erken durduruldu")
    walk.look()
    planner.fill(tr("Optimiser time (s)"), 0.1)
    for page, button in (("Week", "Plan the week"), ("Clusters", "Find clusters"), ("Compare", "Compare")):
        planner.go(tr(page))
        walk.run(button)
    for view in ("Two saved plans", "How many vans?", "How many L-CDPs?"):
        walk.pick(view)
    walk.run("Try each number")
    walk.go("Saved plans")

    planner.go(tr("Shipments"))
    planner.press(tr("Use the sample"))
    planner.press(tr("Plates and drivers"))
    planner.go(tr("Plan"))
    planner.unfold(tr("Advanced"))
    planner.fill(tr("Optimiser time (s)"), 1)
    walk.run("Run")
    walk.go("Adjust")
    walk.go("Fleet and hours")
    for view in ("Who drives today", "Traffic", "Opening hours", "Working day"):
        walk.pick(view)
    planner.fill(tr("End of the day"), "akşam")
    walk.look()
    planner.fill(tr("End of the day"), "19:10")
    walk.pick("Limits")
    planner.fill(tr("L-CDP capacity (boxes)"), 5)
    planner.go(tr("Plan"))
    planner.run(tr("Run"), until="Geçerli bir plan yok")
    walk.look()
    assert not walk.found, "\n".join(walk.found.values())

    planner.pick("English")
    planner.reload()
    planner.sees("No valid plan exists")
    planner.sees("End of the day: 19:10")
    context.close()
