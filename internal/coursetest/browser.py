"""Uses the lessons as a student does: `quantcell lab`, and headless Chromium.

Usage: browser.py QUANTCELL CHROMIUM SCREENSHOT
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Locator, Page, expect, sync_playwright

PATIENCE = 120  # seconds for any one step; each waits for a state, never for a time
FIGURE = ".jp-OutputArea-output img"
CHROMIUM_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
OFFLINE_FLAGS = ["--LabApp.extension_manager=readonly", "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]


@contextmanager
def jupyterlab(quantcell: str, home: Path) -> Iterator[tuple[str, str]]:
    """Runs `quantcell lab` on home/lessons, and yields the server's address and token."""
    settings = home / "settings" / "@jupyterlab" / "apputils-extension"
    settings.mkdir(parents=True)
    (settings / "notification.jupyterlab-settings").write_text('{"fetchNews": "false"}')
    private = {
        "JUPYTER_RUNTIME_DIR": home / "runtime",
        "JUPYTER_DATA_DIR": home / "data",
        "JUPYTER_PATH": home / "data",  # the kernelspec must come from `lab` itself
        "JUPYTERLAB_SETTINGS_DIR": home / "settings",
        "JUPYTERLAB_WORKSPACES_DIR": home / "workspaces",
        # `lab` writes its kernelspec to the user's cache folder, which one of these names.
        **dict.fromkeys(["XDG_CACHE_HOME", "HOME", "LOCALAPPDATA"], home),
    }
    server = subprocess.Popen(
        [quantcell, "lab", str(home / "lessons"), "--", "--no-browser", "--port=0", *OFFLINE_FLAGS],
        env=os.environ | {name: str(path) for name, path in private.items()},
    )
    try:
        deadline = time.monotonic() + PATIENCE
        # Jupyter writes the page for opening a browser after it has written its address.
        while not any((home / "runtime").glob("jpserver-*-open.html")):
            if server.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError("quantcell lab did not start JupyterLab")
            time.sleep(0.1)
        info = json.loads(next((home / "runtime").glob("jpserver-*.json")).read_text())
        if not re.match(r"http://(localhost|127\.0\.0\.1):", info["url"]) or not info["token"]:
            raise RuntimeError(f"want loopback and a token, got {info['url']}")
        yield info["url"], info["token"]
    finally:
        server.terminate()
        try:
            server.wait(PATIENCE)
        finally:
            server.kill()


@contextmanager
def chromium(path: str) -> Iterator[Page]:
    expect.set_options(timeout=PATIENCE * 1000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)
        page = browser.new_page(viewport={"width": 1280, "height": 900})
        page.set_default_timeout(PATIENCE * 1000)
        yield page


def choose(page: Page, menu: str, item: str) -> None:
    page.get_by_role("menuitem", name=menu, exact=True).click()
    page.locator(".lm-Menu-itemLabel").get_by_text(item, exact=True).click()


def cell_with(page: Page, code: str) -> Locator:
    return page.locator(".jp-CodeCell").filter(has=page.locator(".cm-content", has_text=code))


def run_all(page: Page) -> None:
    """Clears the saved outputs, so that all that shows afterwards is the kernel's work."""
    expect(page.get_by_text("Go (quantcell) | Idle")).to_be_visible()
    page.locator(".jp-Cell .jp-InputPrompt").first.click()
    choose(page, "Edit", "Clear Outputs of All Cells")
    expect(page.locator(".jp-OutputArea-output")).to_have_count(0)
    choose(page, "Run", "Run All Cells")
    expect(page.locator(".jp-CodeCell .jp-InputPrompt").last).to_have_text(re.compile(r"\[\d+\]"))


def drawn(figure: Locator) -> str:
    """Waits until the browser has decoded the figure, and returns its source."""
    figure.scroll_into_view_if_needed()
    expect(figure).to_have_js_property("naturalWidth", 720)
    return figure.get_attribute("src") or ""


def find_table_and_chart(page: Page) -> None:
    expect(cell_with(page, "romberg.Table").locator("table")).to_contain_text("0.1219384514")
    fit = cell_with(page, "garch.Fit")
    expect(fit.locator("table").first).to_contain_text("0.80597")
    drawn(fit.locator(FIGURE))
    expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)


def move_slider(page: Page) -> None:
    cell = cell_with(page, "display.Interact")
    before = drawn(cell.locator(FIGURE))
    cell.get_by_role("slider").press("ArrowRight")
    expect(cell).to_contain_text("Sigma = 0.3")
    expect(cell.locator(FIGURE)).not_to_have_attribute("src", before)
    drawn(cell.locator(FIGURE))


def type_in_new_cell(page: Page, code: str) -> Locator:
    cells = page.locator(".jp-Cell")
    count = cells.count()
    page.locator(".jp-Notebook-footer").click()
    expect(cells).to_have_count(count + 1)
    cell = cells.nth(count)
    cell.locator(".cm-content").click()
    page.keyboard.insert_text(code)
    return cell


def complete_with_tab(page: Page) -> None:
    cell = type_in_new_cell(page, "fit")
    page.keyboard.type(".L")
    page.keyboard.press("Tab")
    page.locator(".jp-Completer-item", has_text="LogLik").click()
    expect(cell.locator(".cm-content")).to_have_text("fit.LogLik")
    cell.locator(".cm-content").press("Control+Enter")
    expect(cell.locator(".jp-OutputArea")).to_contain_text("-1106.60788")


def interrupt(page: Page) -> None:
    cell = type_in_new_cell(page, 'fmt.Println("started"); for {}')
    page.keyboard.press("Control+Enter")
    expect(cell.locator(".jp-OutputArea")).to_contain_text("started")
    page.locator("jp-button[data-command='notebook:interrupt-kernel']").click()
    expect(cell.locator(".jp-OutputArea")).to_contain_text(re.compile("interrupt", re.IGNORECASE))
    cell = type_in_new_cell(page, "len(fx.Values)")  # the notebook's state has survived
    page.keyboard.press("Control+Enter")
    expect(cell.locator(".jp-OutputArea")).to_contain_text("1974")


def run_past_an_intended_error(page: Page) -> None:
    run_all(page)
    expect(cell_with(page, "total / len(prices)").locator(".jp-OutputArea")).to_contain_text("mismatched types")


def main(quantcell: str, browser: str, screenshot: str) -> None:
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home,
        jupyterlab(quantcell, Path(home)) as (url, token),
        chromium(browser) as page,
    ):
        try:
            page.goto(f"{url}?token={token}")  # `lab` opens the tour
            for step in (run_all, find_table_and_chart, move_slider, interrupt, complete_with_tab):
                print("step:", step.__name__, flush=True)
                step(page)
            choose(page, "File", "Save Notebook")
            expect(page.locator(".lm-TabBar-tab.jp-mod-dirty")).to_have_count(0)
            page.goto(f"{url}lab/workspaces/second/tree/02-go-for-python-and-matlab.ipynb")
            run_past_an_intended_error(page)
        finally:
            page.screenshot(path=screenshot)


if __name__ == "__main__":
    main(*sys.argv[1:])
