"""Mixes of runs, and what follows from them for the life and the shell."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from spinward import InputError, evaluate
from spinward.models.life.rotor import CREEP
from tests.models.caveat_support import caveats_by_code
from tests.support import (
    build,
    example,
    outputs,
)


@pytest.mark.parametrize("notch", ["constant", "relaxing"])
def test_splitting_a_run_or_adding_one_without_a_share_changes_nothing(notch):
    plain = example("swing-bucket", life={"notch_stress": notch}, bucket={"load": "2.5 kg"})
    split = plain | {"duty": [{"share": 0.3}, {"share": 0.7}, {"share": 0, "load": "9 kg"}]}
    expected = outputs(plain, [CREEP])[CREEP]
    assert outputs(split, [CREEP])[CREEP] == pytest.approx(expected)
    assert 0 < expected < 1e6


def test_the_shell_is_judged_on_the_worst_run():
    heavy = {"share": 0.5, "speed": "4000 rpm", "load": "2 kg"}
    result = outputs(example("swing-bucket", duty=[{"share": 0.5}, heavy]), ["containment.energy"])
    moment = (0.82 * 0.1357 + 2 * 0.192) * 4000 * np.pi / 30
    assert result["containment.energy"] == pytest.approx(moment**2 / 2 / 2.82)


def test_a_duty_follows_the_operation_through_a_batch():
    document = example("swing-bucket", duty=[{"share": 1, "speed_share": "50 %"}])
    speeds = np.array([600.0, 900.0])
    result = evaluate(build(document), {"operation.speed": speeds}, [CREEP])[CREEP]
    plain = evaluate(build(example("swing-bucket")), {"operation.speed": speeds / 2}, [CREEP])
    assert_allclose(result, plain[CREEP])
    assert "below operation.min_speed" in caveats_by_code(document)["duty-below-running-range"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"duty": [{"share": 70}]}, "duty.1.share: found 7000 %"),
        ({"duty": [{"share": 0}]}, "more than 0 in some"),
        ({"duty": [{"share": 1, "load": "1 kg", "load_share": 1}]}, "both load and load_share"),
        ({"duty": [{"share": 1, "load": "1 kg"}], "bucket": None}, "needs a .bucket. or a .disc."),
        ({"life": {"notch_stress": "relaxing", "damage_law": "summed"}}, 'needs the damage_law "c'),
        ({"life": {"notch_rule": "nueber"}}, "expected 'makhutov', 'neuber' or 'glinka'"),
    ],
)
def test_a_contradictory_duty_or_choice_of_laws_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        build(example("swing-bucket", **changes))
