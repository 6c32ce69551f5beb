"""Every page of the built site, as a reader with no kernel and no other host meets it."""

import re
from urllib.parse import unquote, urlsplit

import pytest
from axe_playwright_python.base import AXE_SCRIPT
from matplotlib.figure import Figure

from psolib import display

READY = """async () => {
  const style = document.head.appendChild(document.createElement("style"));
  style.textContent = "* { transition: none !important; animation: none !important }";
  await window.MathJax?.startup?.promise;
  // Solutions and hidden cells are part of the page.
  document.querySelectorAll("article details").forEach((e) => (e.open = true));
  document.querySelectorAll(".toggle-hidden").forEach((e) => e.classList.remove("toggle-hidden"));
  await new Promise(requestAnimationFrame);
  await document.fonts.ready;
  for (let k = 0; k < 2; k++) await new Promise(requestAnimationFrame);
}"""

RAW_TEX = r"""() => {
  const found = [...document.querySelectorAll("merror, mtext[mathcolor=red]")]
    .map((e) => e.textContent);
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const { parentElement, data } = walker.currentNode;
    if (parentElement.closest("pre, code, script, style, noscript, mjx-container")) continue;
    if (/\\[a-zA-Z]{2,}|\\[([]|\$\$|\$\S([^$]*\S)?\$(?!\d)/.test(data)) found.push(data.trim());
  }
  return found;
}"""

# A wide table or formula may scroll in a box of its own. The article and the page may not.
OVERFLOW = """() => {
  const found = [];
  for (let e = document.querySelector("article") ?? document.body; e; e = e.parentElement) {
    if (e.scrollWidth > e.clientWidth + 1) found.push(`${e.tagName} is ${e.scrollWidth} px wide`);
  }
  for (const e of document.querySelectorAll(".pso-explorer")) {
    if (e.scrollWidth > e.clientWidth + 8 || e.getBoundingClientRect().right > innerWidth + 1) {
      found.push(`an explorer is ${e.scrollWidth} px wide`);
    }
  }
  return found.slice(0, 1);
}"""

UNREACHABLE = """() => [...document.querySelectorAll("article *:not(mjx-container *, pre *)")]
  .filter((e) => e.scrollWidth > e.clientWidth + 1)
  .filter((e) => /auto|scroll/.test(getComputedStyle(e).overflowX))
  .filter((e) => !e.hasAttribute("tabindex") && !e.querySelector("a, input, [tabindex]"))
  .map((e) => e.outerHTML.slice(0, 100))"""

# Most of a page is glyphs of formulas. Once they are checked, the rest goes faster without them.
LIGHTEN = """() => document.querySelectorAll("mjx-math, mjx-assistive-mml")
  .forEach((e) => e.replaceChildren())"""

# Axe is slow over colours, so it gets three samples of each look of text on each ground. `met`
# counts those that it has had from earlier pages.
AXE = """async ([theme, runOnly, met]) => {
  document.documentElement.dataset.theme = theme;
  const [tokens, spare] = [{}, []];
  const early = (counts, key) => (counts[key] = (counts[key] ?? 0) + 1) <= 3;
  const visit = (e, ground) => {
    const s = getComputedStyle(e);
    const paint = `${s.backgroundColor} ${s.opacity}`;
    if (paint !== "rgba(0, 0, 0, 0) 1") ground += paint;
    const words = [...e.childNodes].some((node) => /\\w\\w/.test(node.data ?? ""));
    const look = [ground, e.tagName, s.color, s.fontSize, s.fontWeight, s.textDecoration].join();
    const candidate = (words || e.matches("a")) && e.checkVisibility({ visibilityProperty: true });
    const sample = candidate && early(met, look);
    e.toggleAttribute("data-sample", sample);
    for (const child of [...e.children]) visit(child, ground);
    // A token's class decides its colour in either theme, so a few of each class are enough.
    const kind = e.matches("pre span, .sig span") && !e.children.length && ground + e.className;
    if (kind && !sample && !early(tokens, kind)) spare.push(e);
  };
  visit(document.body, theme);
  for (const e of spare) e.replaceWith(e.textContent);
  document.body.normalize();
  axe.configure({ rules: [
    { id: "color-contrast", selector: "[data-sample]" },
    { id: "link-in-text-block", selector: "a[href][data-sample]" },
  ] });
  const { violations } = await axe.run({ runOnly, resultTypes: ["violations"], preload: false });
  return [met, violations.map(({ id, nodes: [{ html, failureSummary }] }) =>
    `${id}: ${theme} theme, ${html.slice(0, 200)} ${failureSummary}`)];
}"""
WCAG = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"]
COLOUR_RULES = ["color-contrast", "link-in-text-block"]  # all that a theme can change

ABOUT = """(e) =>
  [e.labels[0]?.firstChild.textContent.trim(), e.value, e.options ? "ArrowDown" : "ArrowRight"]"""

RESTORE = """(e, value) => {
  e.value = value;
  for (const type of ["input", "change"]) e.dispatchEvent(new Event(type));
}"""


def dead_controls(explorer, look):
    """Move each control by keyboard, to each end and then stop by stop, and put it back."""
    before, leaves_marks = None, explorer.locator(".pso-tried").count()
    for control in explorer.locator("input, select").all():
        label, start, step = control.evaluate(ABOUT)
        if not label:
            yield "a control has no label"
        if before is None or leaves_marks:
            before = look(explorer)
        for key in ["End", "Home", *[step] * 12]:
            control.press(key)
            if control.input_value() != start and look(explorer) != before:
                break
        else:
            yield f"dead control: {label}"
        control.evaluate(RESTORE, start)
    for handle in explorer.locator(".pso-handle").all():
        place = handle.get_attribute("style")
        for key in ("Shift+ArrowLeft", "Shift+ArrowUp"):
            handle.press(key)
        if handle.get_attribute("style") == place:
            yield f"dead control: {handle.get_attribute('aria-label')}"


def still_faults(page, when):
    for explorer in page.locator(".pso-explorer:visible").all():
        still = explorer.locator(".pso-still img")
        drawn = still.is_visible() and still.evaluate("e => e.naturalWidth > 100 && e.alt !== ''")
        if not drawn or explorer.locator(":is(input, select, button):visible").count():
            yield f"no still figure {when}"


def faults(revisit, look, base, folder, name, met):
    """Open a page on a phone, widen it, and return everything that is wrong with it."""
    page = revisit(base, name, width=390)
    if name == "index.html":  # only a redirect, to a page that has its own turn
        page.wait_for_url("**/chapters/*")
        assert (folder / page.url.removeprefix(base)).exists()
        return page.faults
    page.evaluate(READY)
    found = [f"raw TeX: {text[:100]}" for text in page.evaluate(RAW_TEX)]

    for link in set(page.eval_on_selector_all("a[href]", "links => links.map((a) => a.href)")):
        if urlsplit(link).netloc == urlsplit(base).netloc:
            path = unquote(urlsplit(link.removeprefix(base)).path)
            if not link.startswith(base) or not (folder / path).exists():
                found.append(f"broken link: {link}")

    found += [f"overflow at 390 px: {what}" for what in page.evaluate(OVERFLOW)]
    found += [f"no keyboard can scroll: {what}" for what in page.evaluate(UNREACHABLE)]

    page.evaluate(LIGHTEN)
    page.evaluate(AXE_SCRIPT)
    page.set_viewport_size({"width": 1280, "height": 1000})
    for theme, rules in (("dark", COLOUR_RULES), ("light", WCAG)):
        counts, violations = page.evaluate(AXE, [theme, rules, met])
        met |= counts
        found += violations

    for explorer in page.locator(".pso-explorer").all():
        controls = explorer.locator("input, select, .pso-handle")
        if not controls.count() or explorer.locator(".pso-still").is_visible():
            found.append("an explorer did not start")
        found += dead_controls(explorer, look)

    if page.locator(".pso-explorer").count():
        page.emulate_media(media="print")
        found += still_faults(page, "in print")
        found += still_faults(revisit(base, name, java_script_enabled=False), "without JavaScript")
    return found + page.faults


@pytest.fixture(scope="session")
def met():
    return {}


def test_page_is_sound(site, name, address, revisit, look, met):
    found = faults(revisit, look, address, site, name, met)
    assert not found, "\n".join(found)


@pytest.mark.parametrize("opening", ["intro", "short"])
def test_the_opening_swarm_is_near_the_top_below_a_button_that_says_its_size(
    address, opening, revisit
):
    page = revisit(address, f"chapters/{opening}.html")
    for width in (1280, 390):
        page.set_viewport_size({"width": width, "height": 844})
        page.evaluate(READY)
        assert page.locator(".pso-sky").first.bounding_box()["y"] <= 330
        button = page.get_by_role("link", name=re.compile(r"Run in your browser.*\d MB")).first
        assert button.bounding_box()["height"] < 30


def test_a_phone_gets_a_figures_panels_stacked(site, address, revisit):
    pages = [p for p in site.glob("chapters/*.html") if "<picture>" in p.read_text("utf-8")]
    page = revisit(address, f"chapters/{min(pages, key=lambda p: p.stat().st_size).name}")
    image, shape = page.locator("picture img").first, "e => e.naturalHeight / e.naturalWidth"
    wide = image.evaluate(shape)
    page.set_viewport_size({"width": 390, "height": 844})
    loaded = "e => e.complete && e.currentSrc.includes('/stacked/')"
    page.wait_for_function(loaded, arg=image.element_handle())
    assert image.evaluate(shape) > 1.5 * wide
    assert page.faults == []


def test_every_chapter_has_an_explorer(site):
    chapters = [p for p in site.glob("chapters/*.html") if re.match(r"\d\d_", p.name)]
    assert chapters
    assert [p.name for p in chapters if 'class="pso-explorer"' not in p.read_text("utf-8")] == []


@pytest.fixture
def explorer_html():
    def draw(used, ignored):
        figure = Figure(figsize=(2, 1.5), dpi=100)
        figure.subplots().plot([0, used])
        return figure

    controls = {name: display.Slider(name, [-1, 1]) for name in ("used", "ignored")}
    return display.explore(draw, alt="A line.", **controls).to_html()


def test_the_checks_catch_what_they_are_for(tmp_path, serve, revisit, look, explorer_html):
    elsewhere = serve(tmp_path)  # another port is another origin
    (tmp_path / "bad.html").write_text(
        f"""<!doctype html><meta charset="utf-8"><article>
        <img src="{elsewhere}a.png"><img src="absent.png"><a href="/bad.html">rooted link</a>
        <script>null.x</script><p>$w^2$</p><div style="width: 500px">wide</div>
        <style>[data-theme=dark] h1, [data-theme=light] .k {{ color: #ddd }}</style><h1>Pale</h1>
        <div class="highlight"><pre><span class="k">if</span> <span class="k">or</span></pre></div>
        <div style="overflow: auto"><p style="width: 450px">This scrolls on a phone.</p></div>
        <style>.pso-still img {{ display: none !important }}</style>{explorer_html}</article>""",
        encoding="utf-8",
    )
    found = faults(revisit, look, serve(tmp_path), tmp_path, "bad.html", {})
    assert {fault.split(":")[0] for fault in found} == {
        "request elsewhere",
        "missing file",
        "broken link",
        "script error",
        "raw TeX",
        "overflow at 390 px",
        "dead control",
        *("color-contrast", "no keyboard can scroll", "image-alt"),
        *("document-title", "html-has-lang"),
        "no still figure in print",
        "no still figure without JavaScript",
    }
    assert [fault for fault in found if "dead" in fault] == ["dead control: ignored"]
    pale = [fault.split()[1] for fault in found if "color-contrast" in fault]
    assert pale == ["dark", "light"]
