import pytest

from spinward import InputError, examples, load_study
from tests.support import WALL_STUDY, example, study, write

TEXT = WALL_STUDY.read_text("utf-8")
LOAD = '{ distribution = "normal", cov = 0.02 }'


def load(folder, text):
    write(folder / "swing-bucket.toml", example("swing-bucket"))
    (folder / "s.toml").write_text(text, "utf-8")
    return load_study(folder / "s.toml")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("swing-bucket.toml", "absent.toml", ["machine", "absent.toml", "cannot be read"]),
        ("neck.length", "neck.lenght", ["variables", 'mean "shaft.neck.length"']),
        ('"45 mm"', '"95 mm"', ["variables.shaft.neck.length", "less than max"]),
        ('"45 mm"', "45", ["variables.shaft.neck.length.min", "no unit"]),
        ('"45 mm"', '"-45 mm"', ["variables.shaft.neck.length.min", "above 0"]),
        ('"40 N/mm"', "0", ["variables.mounts.stiffness.min", '"log"']),
        ('"600 N/mm"', '"rigid"', ["variables.mounts.stiffness.max", "finite"]),
        ("bucket.wall_scale", "bucket.count", ["variables.bucket.count.min", "whole number"]),
        (LOAD, '{ distribution = "normal" }', ["uncertain.bucket.load", "std and cov"]),
        (LOAD, '{ distribution = "gauss", cov = 1 }', ["distribution", "gauss", "lognormal"]),
        ("cov = 0.02", 'cov = 0.02, std = "1 g"', ["uncertain.bucket.load", "cov and std"]),
        ("cov = 0.02", "cov = -0.02", ["uncertain.bucket.load.cov", "at least 0"]),
        ("cov = 0.02", "std = 0.02", ["uncertain.bucket.load.std", "no unit"]),
        ('"bucket.load" =', '"mounts.damping" =', ["mounts.damping", "mean of 0"]),
        ("cov = 0.15 }", 'cov = 0.15, mean = "1 N/mm" }', ["mounts.stiffness", "a variable too"]),
        ('["containment.mass"', '["containment.mas"', ["optimize.minimize", '"containment.mass"']),
        ("<= 2 mm", "<= 2", ["optimize.require", "mounts.sag <= 2", "no unit"]),
        ("cycles, 0.01", "cycles, 1e-7", ["too rare"]),
        ("population = 100", "samples = 64", ["cannot see", "at least 512"]),
        ("population = 100", "population = 1", ["optimize.population", "4"]),
        ("population", "populaton", ['mean "population"']),
        ("[monte_carlo]", "[montecarlo]", ['mean "monte_carlo"']),
        ('["quantile(life.cycles, 0.01)"]', '"life.cycles"', ["maximize", "a list, in brackets"]),
        ("cov = 0.04", 'std = "4 %"', ["uncertain.bucket.concentration.std", "give cov"]),
        ("cov = 0.15 }", 'cov = 0.15, min = "100 N/mm" }', ["mounts.stiffness", "is cut off"]),
        ("seed = 1", "seed = -1", ["seed", "0"]),
    ],
)
def test_an_error_names_the_file_the_key_and_the_cause(tmp_path, old, new, words):
    with pytest.raises(InputError) as error:
        load(tmp_path, TEXT.replace(old, new, 1))
    assert all(word in str(error.value) for word in ["s.toml", *words])


def test_paths_need_no_quotes(tmp_path):
    bare = TEXT.replace('"shaft.neck.length"', "shaft.neck.length")
    assert load(tmp_path, bare).variables == load(tmp_path, TEXT).variables


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({}, "nothing to run"),
        ({"optimize": {"minimize": ["containment.mass"]}}, "variables: is missing"),
        ({"monte_carlo": {"outputs": ["containment.margin"]}}, "nothing in this study scatters"),
        ({"life_scatter": False, "sensitivity": {"outputs": ["life.cycles"]}}, "scatters"),
    ],
)
def test_a_study_without_work(tmp_path, tables, words):
    with pytest.raises(InputError, match=words):
        study(tmp_path, **tables)


def test_a_machine_is_no_study():
    with pytest.raises(InputError, match="is a machine file"):
        load_study(examples.path("pico21"))
