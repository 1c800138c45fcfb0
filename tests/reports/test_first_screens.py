"""The first screen of every kind of report, in a real browser of 1366 by 768 pixels."""

import shutil

import pytest

from spinward import examples, run_study
from spinward.reports.page import write_report
from tests.fem_support import needs_fem, plain_disc
from tests.reports.test_browser import BROWSER, browser  # noqa: F401  It is a fixture.
from tests.support import DATA, example, study, write, write_csv
from tests.test_contributing import added_kind  # noqa: F401  It is a fixture.

pytestmark = pytest.mark.skipif(not BROWSER, reason="Chromium is not on the PATH")

WIDTH, HEIGHT = 1366, 768
NARROW = 420
NAME = "<b>$x$</script>"
STIFFNESS = f"bearing.{NAME}.stiffness"
FORCE = "vibration.transmitted_force"
THICKNESS = {"containment.thickness": {"min": "8 mm", "max": "30 mm"}}
SCATTER = {
    "containment.model_factor": {"distribution": "lognormal", "cov": 0.15},
    "bucket.load": {"distribution": "normal", "cov": 0.02},
}
SEARCH = {"minimize": ["containment.mass"], "population": 8, "generations": 2}
SHELL = {"samples": 4000, "risk": 0.01, "failure_probability": 0.05, "materials": ["S355"]}
STOCK = SHELL | {"thicknesses": ["12 mm", "20 mm", "30 mm"]}

# For each study of the long-life machine: its tables, and words of its finding and its next step.
STUDIES = {
    "one objective": (
        {
            "variables": {STIFFNESS: {"min": "1e4 N/mm", "max": "1e5 N/mm"}},
            "optimize": SEARCH | {"minimize": [FORCE]},
        },
        "Force into the frame at speed is",
        "recommended.toml",
    ),
    "pareto": (
        {"variables": THICKNESS, "optimize": SEARCH | {"maximize": ["containment.margin"]}},
        "The objectives conflict",
        "pick another trade-off",
    ),
    "nothing feasible": (
        {
            "variables": {"containment.thickness": {"choices": ["8 mm", "9 mm"]}},
            "optimize": SEARCH | {"require": ["containment.margin >= 9"]},
        },
        "no feasible design",
        "containment margin ≥ 9",
    ),
    "shell": ({"uncertain": SCATTER, "shell": STOCK}, "20 mm of S355", "retire the rotor after"),
    "only the present shell": (
        {"uncertain": SCATTER, "shell": SHELL | {"thicknesses": ["3 mm"], "confidence": 0.99}},
        "None of the candidates",
        "burst test",
    ),
    "unfit": (
        {"uncertain": SCATTER, "shell": STOCK | {"required_life": 1e6}},
        "nothing to build yet",
        "Do not build",
    ),
    "cases": (
        {
            "case": [{"name": "full"}, {"name": "light", "set": {"bucket.load": "0.3 kg"}}],
            "uncertain": SCATTER,
            "shell": STOCK,
        },
        "in every case",
        "retire each rotor",
    ),
    "monte carlo": (
        {"uncertain": SCATTER, "monte_carlo": {"outputs": ["life.cycles"], "samples": 1024}},
        "99 % of rotors last",
        "add a [shell] section",
    ),
    "monte carlo with breaches": (
        {
            "uncertain": {"containment.model_factor": {"distribution": "lognormal", "cov": 0.5}},
            "monte_carlo": {"outputs": ["life.cycles", "containment.margin"], "samples": 1024},
        },
        "The shell is breached",
        "Strengthen the shell",
    ),
    "reliability": (
        {"uncertain": SCATTER, "reliability": {"failure": "containment.margin < 1", "cov": 0.2}},
        "containment margin < 1",
        "factor on the shell's capacity",
    ),
    "calibration": (
        {
            "calibrate": {
                "measured": [{"of": "mounts.sag", "value": "1.5 mm", "error": "2 %"}],
                "inputs": {"mounts.stiffness": {"min": "50 N/mm", "max": "500 N/mm"}},
            }
        },
        "No measurement is left over",
        "into the machine file",
    ),
    "sweep": (
        {"variables": THICKNESS, "sweep": {"outputs": ["containment.margin"], "levels": 4}},
        "",
        "",
    ),
    "sensitivity": (
        {"uncertain": SCATTER, "sensitivity": {"outputs": ["containment.margin"], "samples": 64}},
        "",
        "",
    ),
    "added kind": (
        {"overspeed": {"outputs": ["containment.margin", "rotor.energy"], "factors": [1, 1.2]}},
        "At 5640 rpm, containment margin is",
        "keeps its limits",
    ),
}
OTHER_REPORTS = {
    "demo": ("", ""),
    "first release": ("16 mm of S355", "burst test"),
    "one design": ("does not last long enough", "Do not build"),
    "comparison": ("has the lightest shell", "Choose"),
    "life fit": ("at the lowest tested", "--material"),
    "mount fit": ("One mount has a stiffness", "machine file"),
    "balancing": ("Take the trial mass off", "confirm it"),
    "stress": ("largest principal stress", "spinward life"),
}
KINDS = [pytest.param(kind, marks=needs_fem if kind == "stress" else ()) for kind in OTHER_REPORTS]

# Each pair of a toolbar's group of buttons and a legend that overlap, by their figure's index.
COVERED_LEGENDS = """() => [...document.querySelectorAll('.js-plotly-plot')].flatMap((plot, index) => {
    const boxes = (selector) => [...plot.querySelectorAll(selector)].map((each) => each.getBoundingClientRect());
    const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    const legends = boxes('.legend, .colorbar');
    return boxes('.modebar-group').some((bar) => legends.some((each) => overlap(bar, each))) ? [index] : [];
})"""  # noqa: E501
# The parallel coordinates, which have no toolbar, are slow to draw without a graphics card.
WITHOUT_WEBGL = """const getContext = HTMLCanvasElement.prototype.getContext;
HTMLCanvasElement.prototype.getContext = function (type, ...rest) {
    return type === 'webgl' ? null : getContext.call(this, type, ...rest);
};"""
DRAWN = ".point, .js-line, .js-fill, .hm image, .gl-container canvas"


def named_machine():
    machine = example("long-life-bucket")
    machine["bearing"][1]["name"] = NAME
    return machine


def build_report(kind, folder, spinward, request):
    """The page of this kind of report."""
    out = folder / "out"
    page = folder / "page.html"
    if kind in STUDIES:
        if kind == "added kind":
            request.getfixturevalue("added_kind")
        run_study(study(folder, named_machine(), **STUDIES[kind][0]), out, jobs=1)
    elif kind == "demo":
        out = request.getfixturevalue("demo_folder")
    elif kind == "first release":
        write_report(shutil.copytree(DATA / "format-1", out))
    elif kind == "one design":
        spinward("analyze", examples.path("swing-bucket"), "--out", out)
    elif kind == "stress":
        spinward("stress", write(folder / "disc.toml", plain_disc(10, 100, 10)), "--out", out)
    elif kind == "comparison":
        demo = request.getfixturevalue("demo_folder")
        folders = [shutil.copytree(demo, "a"), shutil.copytree(DATA / "format-1", "b")]
        spinward("compare", *folders, "--report", page)
    elif kind == "life fit":
        rows = [(460, 9100), (460, 12600), (400, 52000), (400, 21500), (340, 81000), (340, 143000)]
        table = write_csv(folder / "tests.csv", "stress,cycles", rows)
        columns = ["--stress", "stress", "--cycles", "cycles"]
        spinward("fit-life", table, *columns, "--distribution", "lognormal", "--report", page)
    elif kind == "mount fit":
        table = examples.path("shaker-test")
        spinward("fit-mount", table, "--mass", "2 kg", "--report", page)
    else:
        spinward("balance", examples.path("balance-runs"), "--report", page)
    return page if page.exists() else out / "report.html"


def text_of(page, selector):
    return page.locator(selector).inner_text().replace("\N{NO-BREAK SPACE}", " ")


@pytest.mark.parametrize("kind", [*STUDIES, *KINDS])
def test_the_first_screen(browser, kind, spinward, tmp_path, request):  # noqa: F811
    report = build_report(kind, tmp_path, spinward, request)
    faults = []
    with browser.new_context(offline=True, viewport={"width": WIDTH, "height": HEIGHT}) as context:
        if kind != "stress":
            context.add_init_script(WITHOUT_WEBGL)
        page = context.new_page()
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.goto(report.as_uri(), timeout=300_000)
        page.wait_for_selector(f"#first-figure :is({DRAWN})", state="attached")

        finding, next_step = STUDIES[kind][1:] if kind in STUDIES else OTHER_REPORTS[kind]
        assert finding in text_of(page, ".finding")
        assert next_step in text_of(page, ".next-step")
        assert 2 <= page.locator(".key-figure").count() <= 4
        parts = ".finding, .next-step, .key-figure, #first-figure .main-svg, #unfit, .problem"
        for part in page.locator(f"{parts}, #first-screen .caution").all():
            box = part.bounding_box()
            assert 0 < box["y"] < box["y"] + box["height"] <= HEIGHT
            assert box["x"] + box["width"] <= WIDTH
        assert page.locator("#first-figure").bounding_box()["height"] >= 200
        if kind in ("demo", "shell", "cases", "unfit", "one design"):
            assert "screening model" in text_of(page, "#first-screen .caution")
        if kind == "one objective":
            it_shows_a_name_as_text_and_its_path_on_hover(page)

        assert page.locator("#first-figure .modebar-group").count()
        assert page.evaluate(COVERED_LEGENDS) == []
        page.set_viewport_size({"width": NARROW, "height": HEIGHT})
        width = "document.querySelector('#first-figure .main-svg').getBoundingClientRect().width"
        page.wait_for_function(f"{width} <= {NARROW}", timeout=300_000)
        assert page.evaluate(COVERED_LEGENDS) == []
    assert faults == []


def it_shows_a_name_as_text_and_its_path_on_hover(page):
    tick = page.locator("#first-figure .ytick text")
    assert tick.text_content() == f"Stiffness of bearing “{NAME}”"
    tick.hover()
    assert page.locator("#first-screen .figure").get_attribute("title") == STIFFNESS
    assert page.locator(".finding .label").get_attribute("title") == FORCE
    assert f"stiffness of bearing “{NAME}”" in text_of(page, "#answer")
    assert page.locator("body b").count() == 0
