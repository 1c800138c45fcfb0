"""A sweep's first screen, map and table, in a real browser with no network."""

import re
from contextlib import contextmanager

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.running import run
from spinward import load_study, run_study
from spinward.reports.study.sweep import held_rows
from tests.reports.test_browser import BROWSER, QUIET
from tests.support import write

pytestmark = pytest.mark.skipif(not BROWSER, reason="Chromium is not on the PATH")

NAMES = ["<b>x</b>", "</script><img src=x>", "=1+1", "007", "1e5", "NA", "[red]", "%{x}"]


@contextmanager
def opened(folder):
    """Any error, dialog or request for another file fails the test."""
    faults = []
    address = (folder / "report.html").as_uri()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=QUIET)
        page = browser.new_page(offline=True, viewport={"width": 1366, "height": 768})
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda sent: re.match("http|file", sent.url) and faults.append(sent.url))
        page.set_default_timeout(120_000)
        page.goto(address)
        page.wait_for_selector("#design-list tbody tr")
        yield page
    assert faults == [address]


def column(page, heading):
    headings = page.locator("#design-list th").all_text_contents()
    return page.locator(
        f"#design-list td:nth-child({headings.index(heading) + 1})"
    ).all_text_contents()


def sort_by(page, heading):
    page.locator("#design-list").get_by_role("button", name=heading, exact=True).press("Enter")


def status(page):
    return page.locator("#design-list .status").text_content()


def bars(table):
    area = 1e6 * table["area"]
    return {"stress [Pa]": 1e3 / table["area"], "life": np.where(area > 50, np.inf, area**3)}


def sweep_bars(folder, names, areas):
    table = {"name": names, "area [mm^2]": areas, "note": [f"lot {area}" for area in areas]}
    pd.DataFrame(table).to_csv(folder / "bars.csv", index=False)
    sweep = {"designs": "bars.csv", "minimize": ["life"], "require": ["stress <= 120 MPa"]}
    file = write(folder / "study.toml", {"format": 1, "sweep": sweep})
    run_study(load_study(file, bars), folder / "out", jobs=1)
    return folder / "out"


def test_the_table_sorts_filters_and_searches(tmp_path):
    areas = ["9", "10", "100", "2", "?", "20", "8", "30"]
    with opened(sweep_bars(tmp_path, NAMES, areas)) as page:
        expect(page.locator(".finding")).to_contain_text("The best is <b>x</b> (design 1)")
        ticks = page.locator("#first-figure .ytick text").all_text_contents()
        assert sorted(tick.rpartition(" (")[0] for tick in ticks) == sorted(NAMES)
        assert column(page, "name") == [NAMES[row] for row in (0, 1, 5, 7, 2, 6, 3, 4)]

        sort_by(page, "life")
        lives = ["8", "512", "729", "1000", "8000", "27,000", "unbounded"]
        assert column(page, "life") == [*lives, "–"]
        sort_by(page, "life")
        assert column(page, "life") == [*reversed(lives), "–"]
        sort_by(page, "note")
        assert column(page, "note")[-3:] == ["lot 20", "lot 30", "lot 100"]

        for name in NAMES:
            page.get_by_label("Search").fill(name)
            assert column(page, "name") == [name]
        page.get_by_label("Search").fill("LOT 10")
        assert column(page, "Design") == ["2", "3"]
        page.get_by_label("Search").fill("nobody")
        assert status(page) == "No match among all 8 designs."

        page.get_by_role("button", name="Reset", exact=True).press("Enter")
        menu = page.locator("#design-list .show")
        menu.select_option(label="Misses: stress ≤ 120 MPa (2)")
        assert column(page, "name") == ["[red]", "007"]
        menu.select_option(label="Could not be evaluated (1)")
        assert column(page, "name") == ["1e5"]
        menu.select_option(label="Passes (5)")
        page.get_by_role("button", name="Limit a column").press("Enter")
        for keys in ("10", "30"):
            page.keyboard.press("Tab")
            page.keyboard.type(keys)
        assert column(page, "Design") == ["2", "6", "8"]


def test_a_table_that_leaves_designs_out_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(held_rows, "_MOST_ROWS", 100)
    monkeypatch.setattr(held_rows, "_ROWS_OF_A_LARGER_SWEEP", 100)
    names = [f"bar {row}" for row in range(500)]
    areas = np.arange(500, 0, -1) / 10  # 417 of them are above 8.33 mm².
    with opened(sweep_bars(tmp_path, names, areas)) as page:
        assert column(page, "name") == names[416:396:-1]
        page.get_by_role("button", name="Next", exact=True).press("Enter")
        assert column(page, "Rank")[0] == "21"
        page.locator("#design-list .show").select_option(label="Passes (417)")
        held = int(re.search(r"of (\d+) matches", status(page))[1])
        note = page.locator("#design-list .held").text_content()
        assert "holds 100 of the 500 designs" in note
        assert f"leaves out 400 designs, of which {417 - held} pass" in note
        page.get_by_label("Search").fill("nobody")
        assert "other 400 designs were not searched, and may match" in status(page)


def test_the_map_is_on_the_first_screen_and_tells_what_stops_a_design(tmp_path):
    def model(table):
        return {"load": table["size"] * (1 + (table["grade"] == "<b>x</b>"))}

    variables = {"size": {"min": 1, "max": 100, "scale": "log"}, "grade": {"choices": NAMES[:4]}}
    sweep = {"levels": 3, "maximize": ["load"], "require": ["load <= 15"]}
    run(model, {"variables": variables, "sweep": sweep}, tmp_path)
    with opened(tmp_path) as page:
        chart = page.locator("#first-figure")
        box = chart.bounding_box()
        assert box["y"] + box["height"] < 768
        assert page.locator(".js-plotly-plot:has(.hm)").count() == 1
        assert chart.locator(".ytick text").all_text_contents() == NAMES[:4]
        legend = chart.locator(".legendtext").all_text_contents()
        assert legend == ["Passes", "Misses: load ≤ 15", "Best"]
        area = chart.locator(".nsewdrag").bounding_box()
        page.mouse.move(area["x"] + area["width"] / 2, area["y"] + area["height"] * 7 / 8)
        expect(chart.locator(".hovertext")).to_have_text("10, <b>x</b>Misses: load ≤ 15")

        assert page.locator("#sweep .parcoords").count() == 0
        page.locator("#sweep div.lines").evaluate("(plot) => plot.scrollIntoView()")
        page.wait_for_selector("#sweep .parcoords .y-axis", state="attached")
