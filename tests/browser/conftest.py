import pytest
from playwright.sync_api import Error, expect, sync_playwright

from benchmarks.browser import Planner, Server, launch
from tests.browser.steps import assert_fits
from tests.helpers import missing

# A map can take longer than the usual five seconds while other tests have the cores.
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        try:
            chromium = launch(playwright)
        except Error:
            missing("Chromium")
        yield chromium
        chromium.close()


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("data"), LMD_PARALLEL_RUNS="1", LMD_ABANDON_SECONDS="12") as running:
        yield running


@pytest.fixture
def visit(browser):
    """Opens a new browser at an address. When the test ends, none may show a traceback or scroll sideways."""
    planners, errors = [], []

    def open_at(url):
        planners.append(Planner(browser, url))
        planners[-1].page.on("pageerror", lambda error: errors.append(error.stack))
        return planners[-1]

    yield open_at
    for planner in planners:
        if not planner.page.is_closed():
            assert_fits(planner)
            assert planner.outside <= {None, "127.0.0.1", "tile.openstreetmap.org"}
        planner.context.close()
    assert errors == []


@pytest.fixture
def planner(visit, server):
    return visit(server.url)
