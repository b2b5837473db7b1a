import shutil

import pytest

from fastlingam.report import html_page


@pytest.fixture(scope="module")
def browser():
    driver = pytest.importorskip("playwright.sync_api", reason="needs playwright to drive Chromium")
    pytest.importorskip("pygraphviz")
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("needs chromium on the PATH")
    with driver.sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=program)
        yield chromium
        chromium.close()


@pytest.fixture
def open_report(browser, tmp_path):
    """Opens a result's page. The test fails if the page logs anything or asks for any other URL."""
    path = tmp_path / "report.html"
    page = browser.new_page(viewport={"width": 1360, "height": 1000}, offline=True)
    complaints, requests = [], set()
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("request", lambda request: requests.add(request.url))

    def show(result):
        path.write_text(html_page(result), encoding="utf-8")
        page.goto(path.as_uri())
        return page

    yield show
    page.close()
    assert complaints == []
    assert requests == {path.as_uri()}
