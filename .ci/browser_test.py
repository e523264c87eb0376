"""Checks a run's report page in Chromium. `browser-test` calls it with DIR and the suffixlab command."""

import csv
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.chrome.service import Service

WIDTHS = (1280, 800, 320)
# A plot shows a name's first 44 characters, so the element comes first.
HOSTILE = """</text></td><img id="hostile" src=x onerror=alert(1)><script>alert(2)</script>&amp;|*a*[b](c)"""
HOSTILE += "W" * 120

# Each is the body of a function that returns a list of what is wrong.
CHECKS = {
    "the page overflows sideways": """
        const page = document.documentElement;
        return page.scrollWidth > page.clientWidth ? [`${page.scrollWidth} pixels`] : [];""",
    "the answers do not come first": """
        const table = document.querySelector('main > section:first-child table.answers');
        const top = table?.querySelector('.badge')?.getBoundingClientRect().top;
        return top < innerHeight ? [] : ['none is on the first screen'];""",
    "a plot is not drawn": """
        return [...document.querySelectorAll('figure')].filter(figure => {
            const svg = figure.querySelector('svg'), box = svg?.getBoundingClientRect();
            // The legend's markers come before the grid's lines, and those of the data after them.
            const marker = svg?.querySelector('line ~ polygon, line ~ polyline[stroke-width="2"]');
            return !(box?.width > 500 && box.height > 60 && marker?.getBoundingClientRect().width > 0);
        }).map(figure => figure.closest('article').id);""",
    "an experiment has no table": """
        return [...document.querySelectorAll('article')]
            .filter(article => !article.querySelector('tbody td')).map(article => article.id);""",
    "a link leads nowhere": """
        return [...document.querySelectorAll('a[href^="#"]')].map(link => link.hash)
            .filter(hash => !document.getElementById(hash.slice(1)));""",
    "an element could load or run something": """
        return [...document.querySelectorAll('script, link, img, image, iframe, object, embed, #hostile')]
            .map(element => element.outerHTML.slice(0, 80));""",
}


def open_browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or shutil.which("google-chrome")
    # Chromium's sandbox does not start as root, as in a container.
    for flag in ("headless=new", "no-sandbox", "disable-dev-shm-usage", "host-resolver-rules=MAP * ~NOTFOUND"):
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    return webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)


def requests(browser):
    """The addresses that were asked for since the last call."""
    events = (json.loads(entry["message"])["message"] for entry in browser.get_log("performance"))
    return {event["params"]["request"]["url"] for event in events if event["method"] == "Network.requestWillBeSent"}


def check_page(browser, out):
    """Yields what is wrong with the page of the run in `out`, and leaves the page open."""
    page = out / "results" / "index.html"
    requests(browser)
    browser.get(page.as_uri())
    browser.execute_script("document.querySelectorAll('details').forEach(details => details.open = true)")
    for width in WIDTHS:
        screen = {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False}
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        for name, script in CHECKS.items():
            yield from (f"at {width} pixels, {name}: {what}" for what in browser.execute_script(script))

    yield from (f"the page loads {url}" for url in requests(browser) if not url.endswith("/index.html"))
    # What the page's own policy blocks makes no request, and is reported here.
    yield from (f"the console says: {entry['message']}" for entry in browser.get_log("browser"))
    for link in browser.execute_script("return [...document.links].map(link => link.getAttribute('href'))"):
        if not link.startswith("#") and not (page.parent / link).is_file():
            yield f"a link is to no file of the run: {link}"
    for files, selector in (("results/*.csv", "article"), ("plots/*.svg", "article:has(figure svg)")):
        shown = browser.execute_script("return [...document.querySelectorAll(arguments[0])].map(e => e.id)", selector)
        expected = [path.stem for path in out.glob(files)]
        if not shown or sorted(shown) != sorted(expected):
            yield f"{files} has {sorted(expected)}, and the page {sorted(shown)}"


def draw_hostile_copy(out, copy, suffixlab):
    """Redraws the run in `copy`, with HOSTILE before the name of each input."""
    (copy / "results").mkdir()
    for path in out.glob("results/*.csv"):
        with open(path, newline="", encoding="utf-8") as source:
            header, *rows = csv.reader(source)
        for row in rows:
            row[header.index("input")] = HOSTILE + row[header.index("input")]
        with open(copy / "results" / path.name, "w", newline="", encoding="utf-8") as target:
            csv.writer(target).writerows([header, *rows])
    subprocess.run([*suffixlab, "report", "--out", copy], check=True, stdout=subprocess.DEVNULL)


def check_hostile_names(browser, copy):
    yield from check_page(browser, copy)
    for selector, name in ((".inputs tbody th", HOSTILE), ("article", HOSTILE), ("figure", HOSTILE[:40])):
        texts = browser.execute_script(
            "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)", selector
        )
        if not texts or not all(name in text for text in texts):
            yield f"`{selector}` does not show the name as it is"
    for plot in copy.glob("plots/*.svg"):
        browser.get(plot.as_uri())
        if browser.execute_script("return document.querySelector('parsererror, script, #hostile') != null"):
            yield f"{plot.name} takes the name for markup"


def main(out, *suffixlab):
    out = Path(out).resolve()
    if not (out / "results" / "index.html").is_file():
        sys.exit(f"there is no results/index.html in {out}; `suffixlab bench` writes it")
    with tempfile.TemporaryDirectory() as copy, open_browser() as browser:
        problems = list(check_page(browser, out))
        draw_hostile_copy(out, Path(copy), suffixlab)
        problems += (f"with hostile names, {problem}" for problem in check_hostile_names(browser, Path(copy)))
    if problems:
        sys.exit("\n".join(problems))
    print(f"the report page is sound at widths {WIDTHS}")


if __name__ == "__main__":
    main(*sys.argv[1:])
