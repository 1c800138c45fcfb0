"""A support's table and its scales, as inputs that can be varied."""

from numpy.testing import assert_allclose

from spinward import evaluate
from tests.support import build, example, outputs


def test_a_scale_and_each_entry_of_a_table_can_be_varied():
    table = {"frequencies": ["5 Hz", "50 Hz", "90 Hz"], "stiffness": ["120 N/mm"] * 3}
    names = ["critical.first", "mounts.sag", "vibration.transmitted_force"]
    tabled = build(example("swing-bucket", mounts=table))
    expected = outputs(
        example("swing-bucket", mounts={"stiffness": "240 N/mm", "tilt_stiffness": "5000 N*m/rad"})
    )
    entries = {f"mounts.stiffness.{n}": [240e3] for n in (1, 2, 3)} | {
        "mounts.tilt_stiffness": [5000]
    }
    for designs in ({"mounts.stiffness_scale": [2]}, entries):
        assert_allclose(
            evaluate(tabled, designs, names)[names].iloc[0], expected[names].astype(float), 1e-6
        )
