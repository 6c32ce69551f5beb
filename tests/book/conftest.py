"""A browser that can reach only loopback, and a server that puts a folder under a sub-path.

Settings, as environment variables:
    PSOLIB_SITE       the built site (default: _build/html)
    PSOLIB_CHROMIUM   the browser (default: Chromium or Chrome on PATH)
"""

import functools
import os
import shutil
import threading
from contextlib import ExitStack, contextmanager
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SITE = Path(os.environ.get("PSOLIB_SITE", ROOT / "_build" / "html")).resolve()
PREFIX = "/some/book/"  # as on GitHub Pages, where a link that starts with "/" breaks
PATIENCE = 120_000  # ms. Tests wait for conditions, so only a failure waits this long.
BROWSERS = (
    "chromium-headless-shell",  # Chromium without its window, which saves a sixth of the work
    *("chromium", "chromium-browser", "google-chrome", "google-chrome-stable"),
)
# The browser itself refuses other hosts, since Playwright can do so only with the cache off.
LOOPBACK_ONLY = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"]


def unavailable(reason):
    if os.environ.get("CI", "").lower() == "true":
        pytest.fail(f"{reason} With CI=true the browser tests may not be skipped.", pytrace=False)
    pytest.skip(f"BROWSER TESTS SKIPPED. {reason}")


def pytest_generate_tests(metafunc):
    if "name" in metafunc.fixturenames:
        pages = sorted(SITE.glob("chapters/*.html")) + sorted(SITE.glob("*.html"))
        names = [page.relative_to(SITE).as_posix() for page in pages]
        metafunc.parametrize("name", names or ["no pages"])


@pytest.fixture(scope="session")
def site():
    if not any(SITE.glob("chapters/*.html")):
        unavailable(f"There is no built site in {SITE}: run `make book`, or set PSOLIB_SITE.")
    return SITE


@pytest.fixture(scope="session")
def pyodide():
    if not (ROOT / ".pyodide" / "pyodide-lock.json").exists():
        unavailable("The tests of JupyterLite need a copy of Pyodide: run `make pyodide`.")
    return ROOT / ".pyodide"


@pytest.fixture(scope="session")
def browser():
    chosen = os.environ.get("PSOLIB_CHROMIUM")
    path = next(filter(None, map(shutil.which, [chosen] if chosen else BROWSERS)), None)
    if path is None:
        unavailable("No Chromium was found: install it, or set PSOLIB_CHROMIUM to its path.")
    try:
        from playwright.sync_api import expect, sync_playwright
    except ImportError:
        unavailable("Playwright is not installed: pip install -r requirements.txt.")
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=LOOPBACK_ONLY)
        yield browser
        browser.close()


class Handler(SimpleHTTPRequestHandler):
    def send_head(self):
        if not self.path.startswith(PREFIX):
            return self.send_error(404)
        self.path = self.path[len(PREFIX) - 1 :]
        return super().send_head()

    def log_message(self, *args):
        pass


class Server(ThreadingHTTPServer):
    request_queue_size = 64  # a page asks for dozens of files at once


@contextmanager
def serving(folder):
    with Server(("127.0.0.1", 0), functools.partial(Handler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}{PREFIX}"
        finally:
            server.shutdown()


@pytest.fixture
def serve():
    """Return a function that serves a folder and gives its address."""
    with ExitStack() as stack:
        yield lambda folder: stack.enter_context(serving(folder))


@pytest.fixture(scope="session")
def address(site):
    """The site's address. It stays the same, so a tab that is used again has its scripts cached."""
    with serving(site) as base:
        yield base


def new_tab(browser, **options):
    """Open a tab with storage of its own, for which a request beyond its `origin` is a fault."""
    options.setdefault("reduced_motion", "reduce")  # or a swarm moves with no control moved
    context = browser.new_context(**options)
    context.set_default_timeout(PATIENCE)
    page = context.new_page()

    def note(request):
        if not request.url.startswith((page.origin, "blob:", "data:")):
            page.faults.append(f"request elsewhere: {request.url}")

    context.on("request", note)
    page.on("pageerror", lambda error: page.faults.append(f"script error: {error}"))
    page.on("response", lambda r: r.status < 400 or page.faults.append(f"missing file: {r.url}"))
    return page


def go(page, base, name, width):
    page.origin, page.faults = "/".join(base.split("/")[:3]) + "/", []
    page.set_viewport_size({"width": width, "height": 1000})
    page.goto(base + name)
    return page


@pytest.fixture
def visit(browser):
    """Return a function that opens base + name in a new tab. page.faults lists what goes wrong."""
    with ExitStack() as stack:

        def visit(base, name, *, width=1280, **options):
            page = new_tab(browser, **options)
            stack.callback(page.context.close)
            return go(page, base, name, width)

        yield visit


@pytest.fixture(scope="session")
def tabs(browser):
    return functools.cache(functools.partial(new_tab, browser))


@pytest.fixture
def revisit(tabs):
    """The same, for pages that store nothing. Opening a tab takes longer than loading most."""
    used = set()

    def revisit(base, name, *, width=1280, **options):
        used.add(page := tabs(**options))
        return go(page, base, name, width)

    yield revisit
    for page in used:
        page.goto("about:blank")
        page.emulate_media(media="null")


@pytest.fixture(scope="session")
def look():
    """Return a function that gives the pixels of an explorer's picture, without its controls."""
    # What floats over the page would make a mere scroll look like a change.
    style = """.bd-header-article, .bd-sidebar-secondary, #pst-back-to-top { opacity: 0 !important }
               .pso-handle { outline: none !important }"""
    # The style is added once: each change of style has the whole of a long page laid out again.
    ready = """async (e, text) => {
      window.still ??= document.head.appendChild(document.createElement("style")).append(text) ?? 1;
      const images = [...e.querySelectorAll("img, image")];
      await Promise.all(images.map((image) => image.decode().catch(() => {})));
    }"""

    def look(explorer):
        explorer.evaluate(ready, style)
        return explorer.locator(".pso-picture").screenshot(caret="initial")

    return look
