"""Whatever a solver does with its table, each result lands on its own design, or is refused."""

import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import pytest

from benchmarks.running import run
from spinward import InputError, evaluate, load_study
from tests.support import write

GRID = pd.DataFrame([(a, b) for a in np.linspace(1, 2, 9) for b in range(3, 8)], columns=["a", "b"])


def outputs(model, designs=GRID):
    """The model's y for these designs, from one batch."""
    variables = {name: {"min": 1, "max": 7} for name in "ab"}
    document = {"format": 1, "variables": variables, "sweep": {"levels": 2, "outputs": ["y"]}}
    with TemporaryDirectory() as folder:
        machine = load_study(write(Path(folder, "study.toml"), document), model).machine
    return list(evaluate(machine, designs, "y").y)


def solved(table):
    return table.assign(y=table.a**2 + np.pi * table.b)


def by_b(table, reset=True):
    return solved(table.sort_values("b", ascending=False, ignore_index=reset))


def sorted_in_place(table):
    with warnings.catch_warnings(action="ignore"):  # Some versions of pandas advise against it.
        table.sort_values("b", inplace=True, ignore_index=True)
    return table


def overwritten_in_place(table):
    table[:] = table.sort_values("b").to_numpy()
    return table


def filtered_and_joined(table):
    is_special = (table.a == 1.5) & (table.b == 5)
    return solved(pd.concat([table[~is_special], table[is_special]], ignore_index=True))


def grouped(table):
    return pd.concat(solved(group).reset_index(drop=True) for _, group in table.groupby("b"))


RIGHT = {
    "sorted": by_b,
    "sorted, with its index": lambda t: by_b(t, reset=False)[["y"]],
    "sorted twice": lambda t: by_b(t).sort_values("y"),
    "a Series": lambda t: by_b(t, reset=False).y,
    "a dict of Series": lambda t: {"y": by_b(t, reset=False).y, "z": t.a},
    "a dict of arrays": lambda t: {name: c.to_numpy() for name, c in by_b(t).items()},
    "shuffled": lambda t: solved(t.sample(frac=1, ignore_index=True)),
    "grouped": grouped,
    "indexed by its inputs": lambda t: solved(t).groupby(["b", "a"]).sum(),
    "merged": lambda t: t[["b"]].drop_duplicates()[::-1].merge(solved(t)),
    "filtered": filtered_and_joined,
    "in place": lambda t: solved(sorted_in_place(t)),
    "bare arrays in order": lambda t: {"y": solved(t).y.to_numpy()},
    "an input in other units": lambda t: solved(t).assign(a=1000 * t.a).reset_index(drop=True),
}
REFUSED = {
    "bare table": lambda t: by_b(t)[["y"]],
    "bare Series": lambda t: by_b(t).y,
    "bare array": lambda t: {"y": by_b(t).y.to_numpy()},
    "a sort that the grid has already": lambda t: {"y": list(solved(t.sort_values(["a", "b"])).y)},
    "shuffled": lambda t: {"y": list(solved(t.sample(frac=1, random_state=1)).y)},
    "grouped": lambda t: grouped(t)[["y"]],
    "filtered": lambda t: filtered_and_joined(t)[["y"]],
    "in place": lambda t: {"y": solved(sorted_in_place(t)).y},
    "overwritten": lambda t: {"y": solved(overwritten_in_place(t)).y},
    "an input with ties": lambda t: by_b(t)[["b", "y"]],
    "an array beside a Series": lambda t: {"z": t.a, "y": by_b(t).y.to_numpy()},
    "rows left out": lambda t: solved(t[t.b < 7]),
}


@pytest.mark.parametrize("name", RIGHT)
def test_rows_that_say_where_they_belong(name):
    assert outputs(RIGHT[name]) == pytest.approx(list(solved(GRID).y))


@pytest.mark.parametrize("name", REFUSED)
def test_rows_that_do_not_are_refused(name):
    with pytest.raises(InputError, match=r"another order|a row for each design"):
        outputs(REFUSED[name])


def test_two_rows_that_are_reversed():
    with pytest.raises(InputError, match="another order"):
        outputs(lambda t: {"y": solved(t).y.to_numpy()[::-1]}, GRID[:2])


def test_a_sweep_on_a_solver_that_sorts():
    tables = {"variables": {"a": {"min": 1, "max": 2}, "b": {"min": 3, "max": 7}}}
    sweep = run(by_b, tables, sweep={"levels": 20, "outputs": ["y"]}).sweep
    assert list(sweep.y) == pytest.approx(list(solved(sweep).y))


@pytest.mark.parametrize("seed", [None, 1])
def test_noise_is_not_taken_for_another_order(seed):
    shared = np.random.default_rng(0)

    def noisy(table):
        random = np.random.default_rng(seed) if seed else shared
        return {"y": table.a.to_numpy() + random.normal(0, 0.01, len(table))}

    assert outputs(noisy) == pytest.approx(list(GRID.a), abs=0.06)


@pytest.mark.parametrize("model", [solved, lambda t: {"y": t.a * t.b}])
def test_a_solver_that_keeps_the_index_solves_no_design_twice(model):
    rows = []
    outputs(lambda table: rows.append(len(table)) or model(table))
    assert rows == [1, len(GRID)]  # The first is the starting design.
