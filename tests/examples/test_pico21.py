"""The Pico 21 example against the values that Bobyr et al. (2017) publish."""

import numpy as np
from numpy.testing import assert_allclose

from tests.support import critical_roots, example, one

# Table 2.6: the critical speeds of both whirl directions, in Hz.
PUBLISHED_CRITICAL_SPEEDS = [
    9.8013, 9.8046, 32.5029, 35.164, 211.623, 961.222, 1029.815, 2092.85, 2808.251, 4220.46,
]  # fmt: skip


def test_all_ten_critical_speeds_match_table_2_6_within_a_thousandth():
    undamped = one(example("pico21", mounts={"loss_factor": 0}))
    highest_speed = 2 * np.pi * 10_000  # rad/s, well above the table's last entry
    roots = critical_roots(undamped, highest_speed)
    critical_speeds = np.sort(abs(roots.imag)) / (2 * np.pi)
    assert_allclose(critical_speeds, PUBLISHED_CRITICAL_SPEEDS, rtol=1e-3)
