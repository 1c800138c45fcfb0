"""A sensitivity report on a small screen, with many inputs and names that look like markup."""

import pytest
from playwright.sync_api import sync_playwright

from spinward import figures, load_study, run_study
from tests.reports.test_browser import BROWSER, QUIET

NAME = "</script><b>[red]$x$ " + 8 * "a long name "
OUTPUT = "<i>y</i>"

pytestmark = pytest.mark.skipif(not BROWSER, reason="Chromium is not on the PATH")


def halving_weights(designs):
    total = sum(designs[f"{NAME}{number}"] / 2**number for number in range(18))
    return designs.assign(**{OUTPUT: total})


def test_the_first_screen_is_whole_and_names_stay_text(tmp_path):
    scatter = {"distribution": "normal", "mean": 10, "std": 1}
    document = {
        "uncertain": {f"{NAME}{number}": scatter for number in range(18)},
        "sensitivity": {"outputs": [OUTPUT], "samples": 1024},
    }
    results = run_study(load_study(document, model=halving_weights), tmp_path / "out", jobs=1)

    faults = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=QUIET)
        page = browser.new_page(offline=True, viewport={"width": 1366, "height": 768})
        page.on("pageerror", lambda error: faults.append(error))
        page.goto((tmp_path / "out" / "report.html").as_uri())
        page.wait_for_selector("#first-figure .point")

        for part in (".finding", ".next-step", ".key-figures", ".chart"):
            box = page.locator(f"#first-screen {part}").bounding_box()
            assert box["y"] + box["height"] <= 768
        assert page.evaluate("document.documentElement.scrollWidth") <= 1366
        assert "</script><b>[red]$x$" in page.locator(".finding").text_content()
        ticks = page.locator("#first-figure .ytick").all_text_contents()
        assert [tick[-1] for tick in ticks] == list("012345")
        assert all(tick.startswith("</script><b>[red]$x$") for tick in ticks)
        assert page.locator(".input-list th").first.text_content() == f"{NAME}0"
        assert page.locator("#sensitivity b, #sensitivity i").count() == 0
        assert page.locator("#sensitivity .js-plotly-plot").count() == len(figures(results))
    assert faults == []
