"""Reports as a person gets them: in a real browser, with no network."""

import shutil
import tomllib

import pytest
from playwright.sync_api import expect, sync_playwright

from spinward import evaluate, figures, load_machine, load_results, run_study
from tests.support import example, study

MARKUP = "<script>alert(1)</script>"
BROWSER = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("chrome")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
DRAWN_ELEMENTS = ".point, .js-line, .js-fill, .parcoords .y-axis"

pytestmark = pytest.mark.skipif(not BROWSER, reason="Chromium is not on the PATH")


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER, args=QUIET)


@pytest.fixture
def open_report(browser):
    """Open a folder's report. Any error, dialog or request for another file fails the test."""
    context = browser.new_context(offline=True, viewport={"width": 1280, "height": 800})
    faults = []

    def open_page(folder):
        page = context.new_page()
        address = (folder / "report.html").as_uri()
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda sent: sent.url != address and faults.append(sent.url))
        page.goto(address, timeout=300_000)
        page.wait_for_function("Boolean(document.querySelector('.explorer .points')?.on)")
        return page

    yield open_page
    context.close()
    assert faults == []


def centre(box):
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_the_demo(open_report, demo_folder, tmp_path):
    """One visit, since a page is slow to open without a graphics card."""
    page = open_report(demo_folder)
    results = load_results(demo_folder)
    it_answers_and_draws_every_figure(page, results)
    a_click_on_the_front_shows_that_design(page, results.pareto, tmp_path)
    the_axes_can_be_chosen_and_the_designs_filtered(page, results.pareto)


def it_answers_and_draws_every_figure(page, results):
    assert page.locator("#answer dt").count() == 5
    # Python does not have the parallel coordinates, and has the first screen's chart only once.
    element_counts = page.locator(".js-plotly-plot").evaluate_all(
        "(plots, selector) => plots.map((plot) => plot.querySelectorAll(selector).length)",
        DRAWN_ELEMENTS,
    )
    is_repeated = page.locator("#first-screen h3").text_content() == "The Pareto front"
    assert len(element_counts) == len(figures(results)) + 1 + is_repeated
    assert all(element_counts)


def a_click_on_the_front_shows_that_design(page, front, tmp_path):
    others = front[~front["recommended"]]
    row = others["containment.mass"].idxmax()
    point = page.locator("#front .points .trace:has(.point:nth-child(2)) .point").nth(row)
    point.scroll_into_view_if_needed()
    box = point.bounding_box()
    x, y = centre(box)
    page.mouse.move(x, y)
    page.wait_for_selector("#front .hovertext")
    page.mouse.click(x, y)
    page.wait_for_selector(f"#front .picked h3:text-is('Row {row + 1}')")
    shown = page.locator("#front .picked").text_content()
    assert f"{front['containment.mass'][row]:.4g} kg" in shown
    assert f"{100 * (1 - front['mounts.sag'][row] / 0.002):.2g} % to spare" in shown

    (tmp_path / "m.toml").write_text(page.locator("#front .picked pre").text_content(), "utf-8")
    names = ["containment.mass", "vibration.transmitted_force", "life.cycles"]
    values = evaluate(load_machine(tmp_path / "m.toml"), outputs=names)
    assert list(values[names].iloc[0]) == pytest.approx(list(front[names].iloc[row]), rel=1e-7)


def the_axes_can_be_chosen_and_the_designs_filtered(page, front):
    page.locator("#front select").first.select_option(label="Length of shaft section “neck” [mm]")
    across = page.evaluate("document.querySelector('#front .points').data.at(-2).x")
    assert across == pytest.approx(list(1e3 * front["shaft.neck.length"]), rel=1e-5)

    axis = page.locator("#front .lines .axis-brush .background").first
    axis.scroll_into_view_if_needed()
    box = axis.bounding_box()
    x, y = centre(box)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x, box["y"] - 5, steps=5)
    page.mouse.up()
    count = page.locator("#front .count")
    expect(count).to_contain_text(f" of {len(front)} designs pass")
    stiffness = front["mounts.stiffness"]
    height = (stiffness - stiffness.min()) / (stiffness.max() - stiffness.min())
    # The mouse finds the middle of the axis to a few pixels.
    assert (height > 0.52).sum() <= int(count.text_content().split()[0]) <= (height > 0.48).sum()


def test_a_name_shows_as_text(open_report, tmp_path):
    machine = example("swing-bucket") | {"name": MARKUP}
    machine["bearing"][1]["name"] = MARKUP
    tables = {"name": MARKUP}
    tables["variables"] = {f"bearing.{MARKUP}.stiffness": {"min": "1e4 N/mm", "max": "1e5 N/mm"}}
    goals = {"minimize": ["vibration.transmitted_force"], "maximize": ["critical.first"]}
    plan = study(tmp_path, machine, **tables, optimize=goals | {"population": 6, "generations": 2})
    run_study(plan, tmp_path / "out", jobs=1)
    page = open_report(tmp_path / "out")
    assert page.locator("h1").text_content() == MARKUP
    assert MARKUP in page.locator("#answer dd").first.text_content()
    assert tomllib.loads(page.locator("#front .picked pre").text_content())["name"] == MARKUP
