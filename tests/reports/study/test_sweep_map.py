"""The map of a grid, and the chart of other sweeps."""

import numpy as np

from benchmarks.running import run
from spinward import figures, run_study
from tests.support import study

FOUR = {"choices": [1, 2, 3, 4]}


def model(table):
    outputs = {f"{name}_out": table[name] for name in "abc" if name in table}
    return outputs | {"cost": sum(outputs.values())}


def drawn(variables, **sweep):
    return figures(run(model, {"variables": variables, "sweep": {"minimize": ["cost"]} | sweep}))


def layers(figure):
    """For each entry of the legend, which cells it colours, (up, across)."""
    maps = [trace for trace in figure.data if trace.type == "heatmap"]
    return {trace.name: np.isfinite(trace.z).astype(int).tolist() for trace in maps}


def star(figure):
    return figure.data[-1].x[0], figure.data[-1].y[0]


def test_two_variables_are_coloured_by_what_stops_them():
    variables = {"a": {"min": 1, "max": 100, "scale": "log"}, "b": {"choices": [1, 2]}}
    figure = drawn(variables, levels=3, require=["a_out >= 5", "b_out >= 2"])["sweep.map"]
    assert layers(figure) == {
        "Passes": [[0, 0, 0], [0, 1, 1]],
        "Misses: a_out ≥ 5": [[0, 0, 0], [1, 0, 0]],
        "Misses: b_out ≥ 2": [[0, 1, 1], [0, 0, 0]],
        "Misses several": [[1, 0, 0], [0, 0, 0]],
    }
    assert figure.layout.xaxis.type == "log"
    assert figure.data[0].x == (1, 10, 100)
    assert star(figure) == (10, 2)


def test_one_variable_is_a_strip_under_the_objective():
    figure = drawn({"a": {"choices": [1, 2, 7]}}, require=["a_out >= 2"])["sweep.map"]
    assert layers(figure) == {"Passes": [[0, 1, 1]], "Misses: a_out ≥ 2": [[1, 0, 0]]}
    assert star(figure) == ("2", 2)


def test_a_variable_that_decides_nothing_is_the_one_left_off():
    both = drawn({"a": FOUR, "b": FOUR, "c": FOUR}, require=["a_out >= 4", "c_out >= 3"])
    figure = both["sweep.map"]
    assert (figure.layout.xaxis.title.text, figure.layout.yaxis.title.text) == ("a", "c")
    assert layers(figure)["All pass"] == [[0, 0, 0, 0]] * 2 + [[0, 0, 0, 1]] * 2


def test_a_cell_shows_whether_all_or_some_of_its_designs_pass():
    both = drawn({"a": FOUR, "b": FOUR, "c": {"choices": [0, 1]}}, require=["cost >= 8"])
    total = np.add.outer([1, 2, 3, 4], [1, 2, 3, 4])
    assert layers(both["sweep.map"])["All pass"] == (total == 8).tolist()
    assert layers(both["sweep.map"])["Some pass"] == (total == 7).tolist()
    assert layers(both["sweep.slice"])["Passes"] == (total >= 7).tolist()


def test_a_fine_grid_keeps_its_only_passing_design():
    variables = {"a": {"min": 0, "max": 999}, "b": {"choices": [0, 1]}}
    require = ["a_out >= 500.5", "cost <= 501.5"]
    figure = drawn(variables, levels=1000, require=require)["sweep.map"]
    ((up, across),) = np.argwhere(layers(figure)["Some pass"])
    assert up == 0
    assert figure.data[0].x[across] < 501 < figure.data[0].x[across + 1]


def test_a_catalogue_is_one_axis_of_names(tmp_path):
    rows = "name,containment.thickness [mm]\n007,4\n7,4\n<b>,16\n1e5,16\n"
    (tmp_path / "shells.csv").write_text(rows)
    variables = {
        "containment.height": {"min": "100 mm", "max": "200 mm"},
        "shell": {"catalogue": "shells.csv"},
    }
    sweep = {"levels": 2, "outputs": ["containment.mass"], "require": ["containment.mass < 10 kg"]}
    results = run_study(study(tmp_path, variables=variables, sweep=sweep), jobs=1)
    figure = figures(results)["sweep.map"]
    assert figure.layout.yaxis.type == "category"
    assert figure.layout.yaxis.ticktext == ("007", "7", "&lt;b&gt;", "1e5")
    assert layers(figure)["Passes"] == [[1, 1], [1, 1], [0, 0], [0, 0]]


def test_a_sample_shows_the_objective_against_what_stops_it():
    span = {"min": 0, "max": 1}
    all_figures = drawn({"a": span, "b": span}, samples=40, require=["b_out >= 0.5"])
    assert "sweep.map" not in all_figures
    assert "sweep" in all_figures
    points = {trace.name: trace for trace in all_figures["sweep.designs"].data}
    assert len(points["Passes"].x) == 20
    assert min(points["Passes"].x) >= 0.5 > max(points["Misses: b_out ≥ 0.5"].x)
    assert points["Best"].y[0] == min(points["Passes"].y)
