"""What the bodies get from balance grades, buckets and a carried shell."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support import example, oscillator, outputs


@pytest.mark.parametrize("grade", ["G 6.3", "G6.3", "6.3 mm/s"])
def test_a_grade_is_the_eccentricity_times_the_top_speed(grade):
    on_body = oscillator(stiffness="rigid")
    on_rotor = oscillator(stiffness="rigid")
    on_body["body"][0] |= {"eccentricity": 0, "grade": grade}
    on_rotor["body"][0]["eccentricity"] = 0
    on_rotor["unbalance"] = [{"at": 0, "grade": grade, "share": share} for share in (0.25, "75 %")]
    for actual in map(outputs, (on_body, on_rotor)):
        assert actual["bearing.1.force"] == pytest.approx(10 * 6.3e-3 * 300)
        assert actual["rotor.balance_grade"] == pytest.approx(6.3e-3)


def test_buckets_and_a_carried_shell_act_as_their_mass_and_inertia():
    carried = example("swing-bucket", containment={"carried_by": "housing", "at": "75 mm"})
    shell = 7850 * np.pi * (0.23**2 - 0.22**2) * 0.15
    inertia = 0.04 + shell * (3 * (0.23**2 + 0.22**2) + 0.15**2) / 12
    housing = {"mass": f"{9 + shell} kg", "diametral_inertia": f"{inertia} kg*m^2"}
    lumped = example("swing-bucket", bucket=None, containment=None, housing=housing)
    mass = 3.5 + 4 * 1.62
    ring = 4 * (0.82 * 0.1357**2 + 0.8 * 0.192**2)
    lumped["body"][1] |= {
        "mass": f"{mass} kg",
        "polar_inertia": f"{0.025 + ring} kg*m^2",
        "diametral_inertia": f"{0.013 + ring / 2} kg*m^2",
    }
    lumped["unbalance"] = [{"at": "neck.end", "amount": "960 g*mm"}]
    # Without buckets, the machine's life is that of its shaft alone.
    others = ["status", "reason", "life.machine_cycles", "life.machine_running_time"]
    expected = outputs(lumped).drop(others).astype(float)
    assert_allclose(outputs(carried)[expected.index].astype(float), expected, rtol=1e-6)
