"""The page of a sweep of 100,000 named designs in Chromium, beside that of 1,000.

python -m benchmarks.sweep_page
"""

import shutil
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import tomli_w
from playwright.sync_api import sync_playwright

import spinward

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("chrome")
STUDY = {
    "format": 1,
    "sweep": {
        "designs": "designs.csv",
        "minimize": ["mass"],
        "require": ["stress <= 2", "sag <= 1"],
    },
}
# Milliseconds from an action until the page has laid out its result.
TIMED = """(action) => {
  const list = document.getElementById("design-list");
  const start = performance.now();
  if (action.search) {
    const input = list.querySelector("input");
    input.value = action.search;
    input.dispatchEvent(new Event("input"));
  } else {
    list.querySelector(`th[title="${action.sort}"] button`).click();
  }
  list.getBoundingClientRect();
  return performance.now() - start;
}"""
ACTIONS = ({"sort": "stress"}, {"sort": "name"}, {"search": "D-777"})


def beam(table):
    width, depth, span = table["width"], table["depth"], table["span"]
    return {
        "mass": width * depth * span,
        "stress": table["load"] * span / (width * depth**2),
        "sag": table["load"] * span**3 / (4 * width * depth**3),
    }


def write_report(folder, count):
    """Random numbers, which compress least."""
    random = np.random.default_rng(1)
    table = pd.DataFrame(
        random.uniform(1, 3, (count, 4)), columns=["width", "depth", "span", "load"]
    )
    table["name"] = [f"D-{number}" for number in random.permutation(count)]
    table["note"] = [f"lot {number}" for number in random.integers(500, size=count)]
    table.to_csv(folder / "designs.csv", index=False)
    (folder / "study.toml").write_text(tomli_w.dumps(STUDY))
    spinward.run_study(spinward.load_study(folder / "study.toml", beam), folder / "out", jobs=1)
    return folder / "out" / "report.html"


def measure(count):
    """The page's megabytes, and the seconds to open it and for each of `ACTIONS`."""
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        report = write_report(Path(folder), count)
        browser = playwright.chromium.launch(executable_path=BROWSER)
        page = browser.new_page(offline=True, viewport={"width": 1366, "height": 768})
        page.set_default_timeout(120_000)
        start = time.perf_counter()
        page.goto(report.as_uri())
        page.wait_for_selector("#design-list tbody tr")
        seconds = [time.perf_counter() - start]
        seconds += [page.evaluate(TIMED, action) / 1000 for action in ACTIONS]
        return report.stat().st_size / 1e6, seconds


def main():
    print("| Designs | Page | Open | Sort numbers | Sort names | Search |")
    opening = []
    for count in (1000, 100_000):
        megabytes, seconds = measure(count)
        cells = " | ".join(f"{each:.2f} s" for each in seconds)
        print(f"| {count:,} | {megabytes:.1f} MB | {cells} |", flush=True)
        opening.append(seconds[0])
    holds = megabytes < 15 and opening[1] < 3 * opening[0] and max(seconds[1:]) < opening[0]
    sys.exit(0 if holds else "The large page is over its limit.")


if __name__ == "__main__":
    main()
