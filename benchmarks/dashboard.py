"""How long a click takes to show, on the sample."""

import json
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

from benchmarks.browser import Planner, Server, launch
from benchmarks.public import Rows

REPEATS = 6
PLANNERS = 5


def redraws() -> Rows:
    with TemporaryDirectory() as folder, Server(Path(folder)) as server, sync_playwright() as playwright:
        browser = launch(playwright)
        planner = Planner(browser, server.url)
        began = time.perf_counter()
        planner.run("Plan this shipment", until="Valid plan")
        first = time.perf_counter() - began
        yield {"click": "The first plan, once", "median seconds": first, "longest seconds": first}

        def timed(
            name: str, click: Callable[[int], object], before: Callable[[], object] = lambda: None
        ) -> dict[str, object]:
            seconds = []
            for turn in range(REPEATS):
                before()
                if planner.page.locator("iframe").count():  # a map stays in place, so wait for its next legend
                    planner.map().locator(".legend").evaluate("legend => legend.remove()")
                began = time.perf_counter()
                click(turn)
                planner.map().locator(".legend").wait_for()
                seconds.append(time.perf_counter() - began)
            return {"click": name, "median seconds": median(seconds), "longest seconds": max(seconds)}

        yield timed("Single out a route", lambda turn: planner.choose("Show on the map", f"Van {turn + 1} from"))
        yield timed("Open the Plan page", lambda _: planner.go("Plan"), lambda: planner.go("Saved plans"))
        yield timed("Open the Shipments page", lambda _: planner.go("Shipments"), lambda: planner.go("Saved plans"))
        yield timed("Pick a shipment", lambda turn: planner.choose("Shipment", f"Shipment {2 - turn % 2}"))
        planner.go("Adjust")
        yield timed("Move a CDP, or undo", lambda turn: planner.press("Undo" if turn % 2 else "Move"))

        others = [_start_own_run(Planner(browser, server.url), number) for number in range(1, PLANNERS + 1)]
        yield timed(
            f"The same, with {PLANNERS} runs queued", lambda turn: planner.press("Undo" if turn % 2 else "Move")
        )
        for number, other in enumerate(others, 1):
            other.sees("best cost")
            other.run("Stop", until="Valid plan")
            plan = json.loads(other.download("Plan file"))
            trucked = sum(stop["boxes"] for truck in plan["truck_routes"] for stop in truck["stops"])
            assert (plan["shipment"], trucked, plan["violations"]) == (f"Day {number}", 81 * number, [])


def _start_own_run(planner: Planner, number: int) -> Planner:
    rows = "".join(f"CDP{shop},{number}\n" for shop in range(1, 82))
    planner.upload("Shipment sheet", "day.csv", f"cdp,Day {number}\n{rows}".encode())
    planner.go("Plan")
    planner.unfold("Advanced")
    planner.fill("Optimiser time (s)", 600)
    planner.press("Run")
    return planner
