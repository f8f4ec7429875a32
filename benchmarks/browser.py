"""Starts the dashboard and drives it in Chromium, with the network blocked. The browser tests use this too."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

import psutil
from playwright.sync_api import Browser, BrowserContext, FrameLocator, Locator, Playwright, expect

ROOT = Path(__file__).parent.parent
# Long enough for a method to compile on a slow machine.
PATIENCE_MS = 180_000
FOLDED_FILES = ("Phone pages", "Workbook", "HTML map", "GeoJSON", "Plan file")
IDLE = "document.querySelector('[data-test-script-state=notRunning]')"
LAST_DRAWN = "Math.max(0, ...[...document.querySelectorAll('[data-drawn]')].map((mark) => mark.dataset.drawn / 1e6))"


def releases(earlier: Path | None) -> dict[str, Path]:
    """The folders of this release, and of one to measure beside it."""
    return {"now": ROOT} | ({"earlier": earlier} if earlier else {})


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def is_open(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def wait_for_port(port: int, process: subprocess.Popen[bytes]) -> None:
    while process.poll() is None:
        if is_open(port):
            return
        time.sleep(0.05)
    raise RuntimeError(f"{process.args!r} ended with {process.returncode}")


class Server:
    def __init__(self, data: Path, command: Sequence[str | Path] = (), folder: Path = ROOT, **variables: str) -> None:
        self.port, self.folder = free_port(), folder
        self.url = f"http://127.0.0.1:{self.port}"
        self.command = [
            *(command or [sys.executable, "-m", "lmd_core"]),
            "app",
            "--no-browser",
            "--port",
            str(self.port),
        ]
        self.environment = os.environ | {"LMD_DATA_DIR": str(data), "LMD_OSRM_URL": ""} | variables

    def __enter__(self) -> "Server":
        self.process = subprocess.Popen(self.command, cwd=self.folder, env=self.environment, stdout=subprocess.DEVNULL)
        wait_for_port(self.port, self.process)
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()

    def kill(self) -> None:
        if self.process.poll() is None:
            command = psutil.Process(self.process.pid)
            for process in [*command.children(recursive=True), command]:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
            self.process.wait()
            while is_open(self.port):
                time.sleep(0.05)


def launch(playwright: Playwright) -> Browser:
    """The Chromium on PATH, or else Playwright's own. No name but this machine's address resolves in it."""
    flags = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server", "--disable-gpu"]
    return playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)


class Planner:
    """One person at one browser."""

    def __init__(self, browser: Browser | BrowserContext, url: str) -> None:
        """With another planner's `context` it is a second tab of theirs."""
        self.context = (
            browser.new_context(viewport={"width": 1366, "height": 768}, reduced_motion="reduce")
            if isinstance(browser, Browser)
            else browser
        )
        self.page = self.context.new_page()
        self.outside: set[str | None] = set()
        self.page.on("request", lambda request: self.outside.add(urlsplit(request.url).hostname))
        self.page.goto(url)
        self.settled()

    def settled(self, drawn_before: float = 0) -> None:
        """Wait for a redraw after the given one."""
        self.page.wait_for_function(f"{LAST_DRAWN} > {drawn_before} && {IDLE}", timeout=PATIENCE_MS)

    def click(self, target: Locator) -> None:
        drawn = self.page.evaluate(LAST_DRAWN)
        target.click()
        self.settled(drawn)

    def button(self, label: str) -> Locator:
        buttons = self.page.locator("[data-testid^=stBaseButton]:visible")
        return buttons.filter(has=self.page.get_by_text(label, exact=True)).first

    def press(self, label: str) -> None:
        self.click(self.button(label))

    def go(self, page: str) -> None:
        self.click(self.page.get_by_test_id("stSidebar").get_by_text(page, exact=True))
        expect(self.page.get_by_role("heading", level=1)).to_have_text(page)

    def reload(self) -> None:
        self.page.reload()
        self.settled()

    def unfold(self, label: str) -> None:
        """Open an expander or a tab, unless it is open."""
        target = self.page.locator("summary, [role=tab]").filter(has_text=label)
        if target.evaluate("(each) => !each.parentElement.open && each.ariaSelected !== 'true'"):
            self.click(target)

    def pick(self, label: str) -> None:
        """Choose a segment, a radio button or a switch by its label."""
        self.click(self.page.get_by_text(label, exact=True).and_(self.page.locator(":not(td)")).first)

    def choose(self, label: str, option: str) -> None:
        box = self.page.get_by_role("combobox", name=re.compile(rf"(^|\. ){re.escape(label)}$"))
        if box.input_value().startswith(option):
            return
        box.click()
        box.fill(option)
        self.click(self.page.get_by_role("option").filter(has_text=option).first)

    def fill(self, label: str, value: object) -> None:
        box, drawn = self.page.get_by_label(label, exact=True), self.page.evaluate(LAST_DRAWN)
        box.fill(str(value))
        box.press("Enter")
        self.settled(drawn)

    def edit_cell(self, row: int, column: int, value: object) -> None:
        """In the page's first table that can be edited. It is a canvas, so the cell is reached by keys."""
        drawn = self.page.evaluate(LAST_DRAWN)
        self.page.wait_for_timeout(700)
        self.page.get_by_test_id("stDataFrame").first.click(position={"x": 70, "y": 50})
        selected = self.page.get_by_test_id("stDataFrame").first.locator("td[aria-selected=true]")
        for key in ["ArrowDown"] * row + ["ArrowRight"] * column:  # a key is lost if the one before is not yet drawn
            before = selected.get_attribute("id") or ""
            self.page.keyboard.press(key)
            expect(selected).not_to_have_id(before)
        self.page.keyboard.press("Enter", delay=80)
        if not isinstance(value, bool):  # Enter has turned a tick over
            self.page.locator("#portal input, #portal textarea").fill(str(value))
            self.page.keyboard.press("Enter", delay=80)
        self.settled(drawn)

    def upload(self, label: str, name: str, data: bytes) -> None:
        field = self.page.get_by_test_id("stFileUploader").filter(has=self.page.get_by_text(label, exact=True))
        drawn = self.page.evaluate(LAST_DRAWN)
        field.locator("input[type=file]").set_input_files({"name": name, "mimeType": "text/csv", "buffer": data})
        self.settled(drawn)

    def download(self, label: str) -> bytes:
        """From under "Other files", if it is there."""
        is_folded = label in FOLDED_FILES and not self.button(label).count()
        if is_folded:
            self.other_files()
        with self.page.expect_download(timeout=60_000) as download:
            self.button(label).click()
        if is_folded:
            self.other_files()
        return download.value.path().read_bytes()

    def other_files(self) -> None:
        """Open them, or close them."""
        self.click(self.page.locator(".st-key-other_files").get_by_role("button"))

    def sees(self, text: str, timeout: float = 60_000) -> None:
        """Case counts, or "No valid plan" would pass for "Valid plan"."""
        words = re.compile(r"\s+".join(map(re.escape, text.split())))
        expect(self.page.get_by_text(words).filter(visible=True).first).to_be_visible(timeout=timeout)

    def sees_note(self, text: str) -> None:
        """The notes unfold without a redraw."""
        notes = self.page.locator("summary").filter(has_text="Notes and caveats").first
        if not notes.evaluate("(each) => each.parentElement.open"):
            notes.click()
        self.sees(text)

    def run(self, label: str, until: str) -> None:
        self.press(label)
        expect(self.button("Stop")).to_have_count(0, timeout=PATIENCE_MS)
        self.sees(until)
        self.settled()

    def figure(self, label: str) -> float:
        metric = self.page.get_by_test_id("stMetric").filter(has=self.page.get_by_text(label, exact=True))
        return float(metric.get_by_test_id("stMetricValue").inner_text().replace(",", ""))

    def map(self, number: int = 0) -> FrameLocator:
        return self.page.locator("iframe").nth(number).content_frame
