"""Works the dispatch board with the mouse. The browser tests use this too."""

from collections.abc import Sequence
from typing import Any

from playwright.sync_api import Locator

from benchmarks.browser import PATIENCE_MS, Planner

Pixel = tuple[float, float]
MAP = "document.querySelector('.st-key-map-adjust iframe')?.contentWindow?.lmdMap"
# Every event has been answered, and the map shows the answer.
AT_REST = f"""document.querySelector('.board[data-pending="0"]') && {MAP}?.sceneText === lmdBoard.latest.scene"""


class Board:
    def __init__(self, planner: Planner) -> None:
        self.planner, self.page, self.mouse = planner, planner.page, planner.page.mouse
        self.rest()

    def rest(self) -> None:
        self.page.wait_for_function(AT_REST, timeout=PATIENCE_MS)
        self.planner.settled()

    def on_map(self, script: str, argument: object = None) -> Any:
        """`script` is a function of the Leaflet map and the argument."""
        return self.page.evaluate(f"(argument) => ({script})({MAP}, argument)", argument)

    def pixel(self, cdp: str) -> Pixel:
        """With the page scrolled to its top."""
        find = """(map, id) => {
            document.querySelector("[data-testid=stMain]").scrollTo(0, 0);
            const at = map.latLngToContainerPoint(map.placeOf(map.scene.markers.find((mark) => mark.id === id)));
            const frame = map.getContainer().ownerDocument.defaultView.frameElement.getBoundingClientRect();
            return [frame.x + at.x, frame.y + at.y];
        }"""
        x, y = self.on_map(find, cdp)
        return x, y

    def part(self, selector: str, text: str | None = None) -> Locator:
        return self.page.locator(f".board {selector}", has_text=text)

    def press(self, text: str, selector: str = ".action") -> None:
        self.part(selector, text).first.click()
        self.rest()

    def undo(self) -> None:
        self.planner.press("Undo")
        self.rest()

    def click(self, at: str | Pixel) -> None:
        self.mouse.click(*(self.pixel(at) if isinstance(at, str) else at))
        self.rest()

    def trace(self, path: Sequence[Pixel]) -> None:
        """With the button held. It does not wait for the answer."""
        self.mouse.move(*path[0])
        self.mouse.down()
        for pixel in path[1:]:
            self.mouse.move(*pixel)
        self.mouse.up()

    def drag(self, cdp: str, to: str | Pixel) -> None:
        self.trace([self.pixel(cdp), self.pixel(to) if isinstance(to, str) else to])
        self.rest()

    def lasso(self, cdps: Sequence[str]) -> None:
        """A box round these."""
        xs, ys = zip(*map(self.pixel, cdps), strict=True)
        left, right, top, bottom = min(xs) - 12, max(xs) + 12, min(ys) - 12, max(ys) + 12
        self.page.keyboard.down("Shift")
        self.trace([(left, top), (right, top), (right, bottom), (left, bottom)])
        self.page.keyboard.up("Shift")
        self.rest()
